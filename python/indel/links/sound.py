# SPDX-License-Identifier: GPL-3.0-or-later
"""Sound channels, and a file sent over them by gr_indel send and by other modems."""

import difflib
import math
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Iterable, Iterator, Union

import numpy
import scipy

from ..analysis.workers import Row
from ..recordings.wav import library
from . import freedv, paths
from .settings import Setting

RATE = 48000
BAUD = 1600
DROPPED = 1024  # samples, about every 3 s

NOISES = {f"noise, {level} dB": level for level in (10, 4, 2, 0)}  # the SNR in 3 kHz
CODECS = {"MP3, 32 kbit/s": "-C 32 coded.mp3", "GSM": "-r 8000 coded.gsm"}
EFFECTS = {"telephone": "sinc 300-3000 gain -20 speed 1.001 rate 44100",
           "tempo 1.01": "tempo 1.01", "reverb": "gain -6 reverb"}
SWEPT = ("HF good", "HF poor", "hall")
LEVELS = range(-4, 11, 2)  # of a sweep
# These are made at FreeDV's sample rate, and the others by sox.
ECHOES = {f"{name}, {level} dB": (name, level) for name in paths.PATHS for level in LEVELS}
CHANNELS = [*NOISES, "dropouts", *CODECS, *EFFECTS,
            *(f"{name}, {level} dB" for name in paths.PATHS for level in (10, 4))]

COMMAND = [sys.executable, "-c", f"import sys; sys.path[:] = {sys.path!r}\n"
           "from gnuradio.indel.cli.main import main; sys.exit(main())"]


def sox(words: str, folder: Path) -> None:
    """With -R, it gives the same every time."""
    result = subprocess.run(["sox", "-R", *words.split()], cwd=folder, capture_output=True,
                            text=True)
    if result.returncode != 0:
        raise ValueError(f"{result.stderr.strip()}: MP3 needs the package libsox-fmt-mp3")


def apply(channel: str, before: Path, after: Path, seed: int) -> None:
    """The two files are in one folder."""
    folder, (wave, rate) = before.parent, library().read(before)
    if channel in ECHOES:
        name, level = ECHOES[channel]
        received = paths.received_over(paths.PATHS[name], wave, rate, level, seed)
        library().write(after, received * (0.9 / abs(received).max()), rate)
    elif channel in NOISES:
        # sox's white noise is uniform, so its power is a third, spread up to half the rate.
        power = numpy.mean(wave[wave != 0]**2) * 10 ** (-NOISES[channel] / 10) * RATE / 2 / 3000
        sox(f"-r {RATE} -n noise.wav synth {len(wave) + seed % RATE}s whitenoise "
            f"trim {seed % RATE}s", folder)
        sox(f"-m -v 0.1 {before.name} -v {0.1 * math.sqrt(3 * power)} noise.wav {after.name}",
            folder)
    elif channel in CODECS:
        sox(f"{before.name} {CODECS[channel]}", folder)
        sox(f"{CODECS[channel].split()[-1]} -e signed -b 16 {after.name}", folder)
    elif channel in EFFECTS:
        sox(f"{before.name} {after.name} {EFFECTS[channel]}", folder)
    else:
        gaps = numpy.random.default_rng(seed).uniform(2.5, 3.5, len(wave) // RATE) * RATE
        cuts = [f"={int(start) + end}s" for start in gaps.cumsum() if start + DROPPED < len(wave)
                for end in (0, DROPPED)]
        sox(f"{before.name} {after.name} trim 0 {' '.join(cuts)}", folder)


def share_of(sent: bytes, arrived: bytes) -> float:
    """In order, and in runs too long for chance, wherever they lie."""
    runs = difflib.SequenceMatcher(None, sent, arrived, autojunk=False).get_matching_blocks()
    return sum(run.size for run in runs if run.size > 2) / len(sent)


class Command:
    """A modem that is a pair of programs. The latency is in seconds."""

    def __init__(self, sender: list[str], receiver: list[str], latency: float) -> None:
        self.sender, self.receiver, self.latency = sender, receiver, latency

    @staticmethod
    def run(words: list[str], file: Path, rate: int, data: bytes = b"") -> bytes:
        given = {"FILE": str(file), "RATE": str(rate)}
        return subprocess.run([given.get(word, word) for word in words], input=data,
                              capture_output=True).stdout

    def send(self, data: bytes, file: Path, rate: int) -> None:
        self.run(self.sender, file, rate, data)

    def share_of(self, data: bytes, file: Path) -> float:
        arrived = self.run(self.receiver, file, 0)
        if len(arrived) <= len(data) and all(got in (0, sent) for got, sent in zip(arrived, data)):
            return sum(got == sent for got, sent in zip(arrived, data)) / len(data)
        return min(share_of(data, arrived), len(data) / (len(data) + 1))


class FreeDV:
    def __init__(self, mode: str) -> None:
        self.modem = freedv.Modem(mode)
        self.latency = self.modem.frame_samples / freedv.RATE

    def send(self, data: bytes, file: Path, rate: int) -> None:
        wave = scipy.signal.resample_poly(self.modem.send(data), rate, freedv.RATE)
        library().write(file, wave, rate)

    def share_of(self, data: bytes, file: Path) -> float:
        wave, rate = library().read(file)
        return self.modem.share_of(data, scipy.signal.resample_poly(wave, freedv.RATE, rate))


Modem = Union[Command, FreeDV]


def ours(profile: str, symbols: str) -> Command:
    return Command([*COMMAND, "send", "-", "FILE", "--sample-rate", "RATE", "--profile", profile,
                    "--symbols", symbols], [*COMMAND, "receive", "FILE", "-", "--profile", profile],
                   Setting(profile, symbols).latency / BAUD)


def modems_for(profiles: Iterable[str], coded_only: bool) -> dict[str, Modem]:
    """Those of the others that are installed."""
    modems: dict[str, Modem] = {}
    for name in profiles:
        modems.update({name: ours(name, "qpsk"), f"{name}, BPSK": ours(name, "bpsk")})
    if freedv.library():
        modems.update({mode: FreeDV(mode) for mode in freedv.MODES})
    if shutil.which("minimodem") and not coded_only:
        modems["minimodem"] = Command(
            ["minimodem", "--tx", "-v", "0.7", "-R", str(RATE), "-f", "FILE", "1200"],
            ["minimodem", "--rx", "-q", "-f", "FILE", "1200"], 10 / 1200)
    return modems


def compare(channel: str, modems: dict[str, Modem], size: int, seeds: range) -> Iterator[Row]:
    """Each seed is another channel. No byte of the file is 0, which a lost one comes out as."""
    if channel not in ECHOES and not shutil.which("sox"):
        raise ValueError(f"the channel {channel} needs the package sox")
    data = numpy.random.default_rng(seeds[0]).integers(1, 256, size, numpy.uint8).tobytes()
    with tempfile.TemporaryDirectory() as folder:
        sent, received = Path(folder, "sent.wav"), Path(folder, "heard.wav")
        for name, modem in modems.items():
            modem.send(data, sent, freedv.RATE if channel in ECHOES else RATE)
            shares, seconds, duration = [], 0.0, library().info(sent).duration
            for seed in seeds:
                apply(channel, sent, received, seed)
                start = time.monotonic()
                shares.append(modem.share_of(data, received))
                seconds += time.monotonic() - start
            yield {"scheme": name, "trials": len(seeds), "whole": min(shares) == 1,
                   "whole_files": shares.count(1),
                   "delivered": float(numpy.mean(shares)), "bit_rate": 8 * size / duration,
                   "latency": modem.latency, "times_real_time": duration * len(seeds) / seconds}

"""Sound channels made with sox, and a file sent over them by gr_indel send and by minimodem."""

import difflib
import math
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Iterable, Iterator

import numpy

from ..analysis.workers import Row
from ..recordings.wav import library

RATE = 48000
DROPPED = 1024  # samples, about every 3 s

NOISES = {f"noise, {level} dB": level for level in (10, 4, 2, 0)}  # the SNR in 3 kHz
CODECS = {"MP3, 32 kbit/s": "-C 32 coded.mp3", "GSM": "-r 8000 coded.gsm"}
EFFECTS = {"telephone": "sinc 300-3000 gain -20 speed 1.001 rate 44100",
           "tempo 1.01": "tempo 1.01", "reverb": "gain -6 reverb"}
CHANNELS = [*NOISES, "dropouts", *CODECS, *EFFECTS]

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
    folder, (wave, _) = before.parent, library().read(before)
    if channel in NOISES:
        # sox's white noise is uniform, so its power is a third, spread up to half the rate.
        power = numpy.mean(wave**2) * 10 ** (-NOISES[channel] / 10) * RATE / 2 / 3000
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


def compare(channel: str, profiles: Iterable[str], size: int, seed: int) -> Iterator[Row]:
    if missing := [name for name in ("sox", "minimodem") if not shutil.which(name)]:
        raise ValueError(f"the sound channels need the package {' and '.join(missing)}")
    data = numpy.random.default_rng(seed).bytes(size)
    with tempfile.TemporaryDirectory() as folder:
        sent, heard = Path(folder, "sent.wav"), Path(folder, "heard.wav")
        modems = {name: ([*COMMAND, "send", "-", str(sent), "--profile", name],
                         [*COMMAND, "receive", str(heard), "-", "--profile", name])
                  for name in profiles}
        modems["minimodem"] = (["minimodem", "--tx", "-v", "0.7", "-f", str(sent), "1200"],
                               ["minimodem", "--rx", "-q", "-f", str(heard), "1200"])
        for name, (send, receive) in modems.items():
            subprocess.run(send, input=data, capture_output=True, check=True)
            apply(channel, sent, heard, seed)
            start = time.monotonic()
            arrived = subprocess.run(receive, capture_output=True).stdout
            seconds, duration = time.monotonic() - start, library().info(sent).duration
            yield {"scheme": name, "whole": arrived == data, "bit_rate": 8 * size / duration,
                   "delivered": 1.0 if arrived == data else share_of(data, arrived),
                   "times_real_time": duration / seconds}

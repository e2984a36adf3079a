"""Sound in any file but plain WAV: through libsndfile where that can, and otherwise ffmpeg."""

import itertools
import mmap
import os
import re
import shutil
import subprocess
import tempfile
from typing import IO, Any, Iterator

from . import wav
from .raw import Samples
from .source import Recording, Source, joined

# Raw samples never begin with the first kind, and may with the second: AIFF, CAF, W64, AU, MP4,
# Matroska and WebM, ASF, AMR, WavPack, SPHERE, VOC, AVI, FLV, MP3 and AAC.
SURE_SIGN = re.compile(rb"fLaC|OggS|(RIF[FX]|RF64)....WAVE", re.DOTALL)
SIGN = re.compile(rb"FORM|caff|riff|\.snd|dns\.|....ftyp|\x1aE\xdf\xa3|0&\xb2u|#!AMR|wvpk|NIST_1A"
                  rb"|Creative Voice|RIFF|FLV\x01|ID3|\xff[\xe2\xe3\xf0-\xf3\xf8-\xfb]", re.DOTALL)

# The start of each file, in files that have been joined: Ogg's first page, or FLAC's first block.
LINKS = {b"OggS": re.compile(rb"OggS\x00\x02\x00{8}"),
         b"fLaC": re.compile(rb"fLaC[\x00\x80]\x00\x00\x22")}

BLOCK = 1 << 12  # frames
MOST_SKIPPED = 1 << 10  # blocks in a row, in search of one that is not damaged
UNKNOWN_LENGTH = 1 << 62


def cause_of(error: RuntimeError) -> str:
    return str(error).rpartition(": ")[2]


def opened(file: IO[bytes]) -> Any:
    """libsndfile closes its descriptor if it fails, whatever it is told."""
    os.lseek(file.fileno(), 0, os.SEEK_SET)
    return wav.library().SoundFile(os.dup(file.fileno()))


def resumed(file: IO[bytes], position: int, end: int) -> Any:
    """At the first block after a damaged one that can be found; None if there is none."""
    for frame in itertools.islice(range(position + BLOCK, end, BLOCK), MOST_SKIPPED):
        sound = opened(file)
        try:
            sound.seek(frame)
            return sound
        except RuntimeError:
            sound.close()
    return None


def blocks_of(file: IO[bytes], sound: Any, flaws: list[str]) -> Iterator[Samples]:
    rate, length = sound.samplerate, sound.frames
    exact = length < UNKNOWN_LENGTH and not sound.format.startswith(("MP", "n/a"))
    if re.search(r"^ *(data|SSND|Data Size) *: \d+ \(should be", sound.extra_info, re.MULTILINE):
        flaws.append("it is cut short: its header promises more samples than it has")
    position = 0
    while sound:
        try:
            frames = sound.read(BLOCK, "float32")
        except RuntimeError as error:
            if not flaws:
                flaws.append(f"it is damaged or cut short at {position / rate:,.1f} s: "
                             f"{cause_of(error)}")
            sound.close()
            sound = resumed(file, position, length)
            position = sound.tell() if sound else position
            continue
        if not len(frames):
            sound.close()
            break
        position += len(frames)
        yield wav.paired(frames)
    if exact and position < length and not flaws:
        flaws.append(f"it is damaged or cut short: it has {position / rate:,.1f} of the "
                     f"{length / rate:,.1f} s that it should")


def read_with_libsndfile(file: IO[bytes]) -> Recording:
    try:
        sound = opened(file)
    except RuntimeError as error:
        raise ValueError(f"it is damaged or cut short: {cause_of(error)}") from None
    if sound.channels > 2:
        raise ValueError(f"it has {sound.channels} channels: save 1 or 2")
    flaws: list[str] = []
    return Recording(f"{sound.format}, {sound.subtype}", blocks_of(file, sound, flaws),
                     sound.channels == 2, sound.samplerate, flaws)


def links_of(file: IO[bytes]) -> Iterator[Recording]:
    """libsndfile would stop at the end of the first."""
    with mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as data:
        sign = LINKS.get(data[:4])
        starts = [match.start() for match in sign.finditer(data)] if sign else []
        if len(starts) < 2:
            yield read_with_libsndfile(file)
            return
        for start, end in zip(starts, [*starts[1:], len(data)]):
            with tempfile.TemporaryFile() as link:
                link.writelines(data[at:min(at + (1 << 20), end)]
                                for at in range(start, end, 1 << 20))
                link.flush()
                yield read_with_libsndfile(link)


def read_with_ffmpeg(file: IO[bytes]) -> Recording:
    flaws: list[str] = []
    path = f"/dev/fd/{file.fileno()}"

    def converted() -> Iterator[bytes]:
        command = ["ffmpeg", "-nostdin", "-v", "error", "-protocol_whitelist", "file", "-i", path,
                   "-vn", "-codec:a", "pcm_f32le", "-f", "wav", "-"]
        with tempfile.TemporaryFile() as log:
            with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=log,
                                  pass_fds=[file.fileno()]) as process:
                assert process.stdout
                while chunk := process.stdout.read(1 << 16):
                    yield chunk
            log.seek(0)
            said = log.readline(200).decode(errors="replace").strip().removeprefix(f"{path}: ")
        if said or process.returncode:
            flaws.append(f"it is damaged or cut short: ffmpeg says {said!r}")

    os.lseek(file.fileno(), 0, os.SEEK_SET)
    source = Source(converted())
    if not source.peek(1):
        raise ValueError(flaws[0] if flaws else "it holds no sound")
    recording = wav.read(source)
    return Recording("sound, through ffmpeg", recording.blocks, recording.is_complex,
                     recording.sample_rate, flaws)


def read(source: Source) -> Recording:
    """Both have to seek, so the file waits in a temporary one."""
    is_common = SURE_SIGN.match(source.peek(12))
    file = tempfile.TemporaryFile()
    file.writelines(source.rest())
    file.flush()
    try:
        return joined(links_of(file), "part")
    except ValueError:
        if shutil.which("ffmpeg"):
            return read_with_ffmpeg(file)
        if is_common:
            raise
    raise ValueError("it takes ffmpeg to read this kind of sound: install that, or convert the "
                     "file elsewhere with: ffmpeg -i FILE sound.wav")

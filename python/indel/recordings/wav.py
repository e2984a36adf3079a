"""WAV files with one sample for each bit, through libsndfile. Two channels are I and Q."""

import io
from typing import IO, Any, Iterable, Iterator

import numpy

from . import raw
from .raw import Samples
from .source import Recording, Source

SAMPLE_BYTES = {"PCM_U8": 1, "PCM_16": 2, "PCM_24": 3, "PCM_32": 4, "FLOAT": 4, "DOUBLE": 8,
                "ULAW": 1, "ALAW": 1}
LONGEST_HEADER = 1 << 24
MOST_SAMPLES = 2**31 - 100


def library() -> Any:
    try:
        import soundfile
    except (ImportError, OSError) as error:
        raise ValueError(f"sound files need the package python3-soundfile: {error}") from None
    return soundfile


def matches(head: bytes) -> bool:
    return head[:4] in (b"RIFF", b"RIFX", b"RF64") and head[8:12] == b"WAVE"


def read_header(source: Source) -> tuple[dict[str, Any], int]:
    """And its length. It is left in the source."""
    size = 2048
    while True:
        head = io.BytesIO(source.peek(size))
        try:
            with library().SoundFile(head) as file:
                return ({"subtype": file.subtype, "channels": file.channels,
                         "samplerate": file.samplerate,
                         "endian": "BIG" if head.getvalue().startswith(b"RIFX") else "LITTLE"},
                        head.tell())  # where the library would go on: the first sample
        except RuntimeError as error:
            if len(source.ahead) < size or size > LONGEST_HEADER:
                cause = str(error).rpartition(": ")[2]
                raise ValueError(f"its WAV header is damaged or cut short: {cause}") from None
            size = 2 * len(source.ahead)


def read(source: Source) -> Recording:
    """The samples are read as they come, to the end: on a pipe, a header's length is a guess."""
    header, length = read_header(source)
    subtype, channels = header["subtype"], header["channels"]
    if subtype not in SAMPLE_BYTES or channels > 2:
        raise ValueError(f"it has {channels} channels of {subtype}: save 1 or 2, as PCM or float")
    source.read(length)

    def blocks() -> Iterator[Samples]:
        for data in raw.in_whole_values(source.rest(), channels * SAMPLE_BYTES[subtype]):
            yield paired(library().read(io.BytesIO(data), dtype="float32", format="RAW",
                                        **header)[0])

    return Recording(f"WAV, {subtype}{', I and Q' * (channels == 2)}", blocks(), channels == 2,
                     header["samplerate"])


def paired(frames: Samples) -> Samples:
    return frames if frames.ndim == 1 else frames.view(numpy.complex64).ravel()


def write(blocks: Iterable[Samples], file: IO[bytes]) -> None:
    with library().SoundFile(file.fileno(), "w", 48000, 1, "PCM_16", format="WAV",
                             closefd=False) as sound:
        for samples in blocks:
            if sound.frames + len(samples) > MOST_SAMPLES:
                raise ValueError("WAV holds at most 2^31 samples: give another --format")
            sound.write(raw.to_values(samples, raw.FORMATS["int16"]))

"""Files that hold a modem's signal: sound, SigMF, and raw samples as SDR tools write them."""

import itertools
from typing import IO, Iterable, Iterator, Optional

import numpy

from . import raw, sigmf, sound, wav
from .formats import OF_SIGNALS, SOUND
from .raw import Samples
from .source import GuardedFile, Recording, Source, spooled

RAW = [name for name in OF_SIGNALS if name in raw.FORMATS]


def read(source: Source, name: Optional[str]) -> Recording:
    """A header says more than a name does. Two channels of sound come as complex samples."""
    head = source.peek(512)
    if wav.matches(head) and wav.read_header(source)[0]["subtype"] in wav.SAMPLE_BYTES:
        return wav.read(source)
    if sigmf.matches(head):
        return sigmf.read(source)
    if sound.SURE_SIGN.match(head) or name not in RAW and sound.SIGN.match(head):
        return sound.read(source)
    if name in RAW:
        form = raw.FORMATS[str(name)]
        return Recording(form.name, raw.read_all(source.rest(), form), form.is_complex)
    raise ValueError("it is empty" if not head else
                     "it is neither a sound file nor SigMF. For raw samples, give --format "
                     f"{' or '.join(RAW)}; for channel bits, use gr_indel decode")


def write_raw(blocks: Iterable[Samples], name: str) -> Iterator[bytes]:
    form = raw.FORMATS[name]
    dtype = numpy.dtype(form.dtype)
    for samples in blocks:
        values = samples.view(numpy.float32)
        if dtype.kind != "f":
            values = numpy.rint(values * (2 ** (8 * dtype.itemsize - 1) - 1) + form.middle)
        yield values.astype(dtype).tobytes()


def write_sound(blocks: Iterable[Samples], name: str, sample_rate: int, file: IO[bytes]) -> None:
    guarded = GuardedFile(file)
    try:
        with wav.library().SoundFile(guarded, "w", sample_rate, 1, SOUND[name],
                                     format=name) as output:
            for samples in blocks:
                check_length(output.frames + len(samples), name)
                output.write(samples)
                guarded.check()
    except RuntimeError as error:
        raise ValueError(f"{name} at {sample_rate} samples a second could not be made: "
                         f"{sound.cause_of(error)}") from None
    guarded.check()


def check_length(count: float, name: str) -> None:
    if name == "wav" and count > wav.MOST_SAMPLES:
        raise ValueError("WAV holds at most 2^31 samples: write FLAC, or lower --sample-rate")


def write(blocks: Iterable[Samples], name: str, sample_rate: int) -> Iterator[bytes]:
    """From samples of a size up to 1. A file with a header waits for the last block."""
    if name in RAW:
        return write_raw(blocks, name)
    if name in SOUND:
        return spooled(lambda file: write_sound(blocks, name, sample_rate, file))
    return spooled(lambda file: sigmf.write_archive(sigmf.metadata("cf32_le", sample_rate),
                                                    write_raw(blocks, "complex64"), file))


def write_at_once(blocks: Iterable[Samples], name: str, sample_rate: int) -> Iterator[bytes]:
    """The same for a reader that cannot wait."""
    if name == "wav":
        return itertools.chain([wav.open_header(sample_rate)], write_raw(blocks, "int16"))
    if name not in RAW:
        raise ValueError(f"{name} cannot be written as it comes: give --format wav or "
                         f"{' or '.join(RAW)}")
    return write_raw(blocks, name)

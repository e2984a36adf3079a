"""Every format of a channel file, by its name."""

from typing import Any, Iterable, Iterator, Optional

from . import npy, raw, sigmf, text, wav
from .raw import Samples
from .source import Recording, Source, spooled

HEADED: dict[str, Any] = {"wav": wav, "npy": npy, "sigmf": sigmf, "text": text}
NAMES = [*raw.FORMATS, *HEADED]
HEAD_BYTES = 2048  # less than any built-in profile's shortest burst


def meaning_of(name: str) -> str:
    return raw.FORMATS[name].meaning if name in raw.FORMATS else name


def is_soft(name: str) -> bool:
    return name not in raw.FORMATS or raw.FORMATS[name].unit > 0


def headed_format(source: Source) -> Optional[str]:
    head = source.peek(HEAD_BYTES)[:HEAD_BYTES]
    return next((name for name, module in HEADED.items() if module.matches(head)), None)


def read_headed(source: Source, name: str) -> Recording:
    recording: Recording = HEADED[name].read(source)
    return recording


def write(blocks: Iterable[Samples], name: str) -> Iterator[bytes]:
    """From bits, or in a soft format from LLRs. A header holds the length, so its file waits for
    the last block."""
    if name in raw.FORMATS:
        yield from raw.write(blocks, raw.FORMATS[name])
    elif name == "text":
        yield from text.write(blocks)
    else:
        yield from spooled(lambda file: HEADED[name].write(blocks, file))

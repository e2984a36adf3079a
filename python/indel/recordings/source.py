"""What the formats with a header have in common."""

import io
import itertools
import tempfile
from typing import IO, Any, Callable, Iterable, Iterator, NamedTuple, Optional

from .raw import Samples


class Recording(NamedTuple):
    meaning: str
    blocks: Iterator[Samples]
    is_complex: bool = False  # said only of the formats that may hold a signal
    sample_rate: Optional[float] = None


class Source(io.RawIOBase):
    """Chunks of bytes as a file that one can look ahead in. It may be a pipe."""

    def __init__(self, chunks: Iterable[bytes]) -> None:
        self.chunks = iter(chunks)
        self.ahead = b""

    def peek(self, size: int) -> bytes:
        """At least this much, unless it ends first."""
        while len(self.ahead) < size and (chunk := next(self.chunks, None)) is not None:
            self.ahead += chunk
        return self.ahead

    def readable(self) -> bool:
        return True

    def read(self, size: Any = -1) -> bytes:
        data = self.peek(size)[:size]
        self.ahead = self.ahead[size:]
        return data

    def rest(self) -> Iterator[bytes]:
        return itertools.chain([self.ahead], self.chunks)


def spooled(write: Callable[[IO[bytes]], object]) -> Iterator[bytes]:
    """The bytes of a file whose writer has to seek."""
    with tempfile.TemporaryFile() as file:
        write(file)
        file.seek(0)
        yield from iter(lambda: file.read(1 << 20), b"")

"""Input and output files, where "-" is a standard stream."""

import contextlib
import io
import os
import stat
import sys
import tempfile
from typing import Iterator, Optional, Union

from ..progress import progress_bar


def open_input(path: str) -> io.FileIO:
    return io.FileIO(0, closefd=False) if path == "-" else io.FileIO(path)


def name_of(file: io.FileIO) -> str:
    return "standard input" if file.name == 0 else str(file.name)


def size_of(file: io.FileIO) -> Optional[int]:
    status = os.fstat(file.fileno())
    return status.st_size if stat.S_ISREG(status.st_mode) else None


@contextlib.contextmanager
def blamed_on(path: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise OSError(error.errno, error.strerror, path) from None


def chunks_of(file: io.FileIO, size: int) -> Iterator[bytes]:
    """Gives what a pipe has as soon as it has it, and shows progress."""
    with progress_bar(size_of(file), "B") as progress:
        while True:
            with blamed_on(name_of(file)):
                chunk = file.read(size)
            if not chunk:
                return
            yield chunk
            progress.update(len(chunk))


class Output:
    """A regular file takes its name only once it is whole, on leaving the `with` block."""

    def __init__(self, path: str, source: Union[io.FileIO, str]) -> None:
        """It will not replace the `source`: an open file, or a name that may be a path."""
        self.name = "standard output" if path == "-" else path
        self.target = os.path.realpath(path)
        self.temporary: Optional[str] = None
        with blamed_on(self.name):
            if path == "-":
                self.descriptor = os.dup(sys.stdout.fileno())
            elif path.endswith("/") or os.path.exists(path) and not os.path.isfile(path):
                self.descriptor = os.open(path, os.O_WRONLY)
            else:
                self.open_temporary(source)

    def open_temporary(self, source: Union[io.FileIO, str]) -> None:
        mask = os.umask(0)
        os.umask(mask)
        mode = 0o666 & ~mask
        if os.path.exists(self.target):
            status = os.stat(self.target)
            place: Union[str, int] = source if isinstance(source, str) else source.fileno()
            if os.path.exists(place) and os.path.samestat(status, os.stat(place)):
                raise ValueError(f"{self.name} is also the input: name another file as OUT")
            os.close(os.open(self.target, os.O_WRONLY))  # a rename would ignore its permissions
            mode = stat.S_IMODE(status.st_mode)
        self.descriptor, self.temporary = tempfile.mkstemp(
            prefix=".gr_indel.", dir=os.path.dirname(self.target))
        os.fchmod(self.descriptor, mode)

    def write(self, data: bytes) -> None:
        rest = memoryview(data)
        with blamed_on(self.name):
            while rest:
                rest = rest[os.write(self.descriptor, rest):]

    def write_zeros(self, count: int) -> None:
        for done in range(0, count, 1 << 20):
            self.write(bytes(min(count - done, 1 << 20)))

    def __enter__(self) -> "Output":
        return self

    def __exit__(self, failure: object, *_: object) -> None:
        try:
            if self.temporary and not failure:
                with blamed_on(self.name):
                    os.fsync(self.descriptor)
                    os.replace(self.temporary, self.target)
                self.temporary = None
        finally:
            os.close(self.descriptor)
            if self.temporary:
                os.unlink(self.temporary)

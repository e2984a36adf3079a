"""Makes one file of the copies that its repeats left in an output."""

import bisect
import dataclasses
import itertools
import tempfile
import zlib
from typing import IO, Iterable, Iterator, NamedTuple, Optional, Protocol, Sequence

from .copies import Copy

CHUNK = 1 << 20


class Store(Protocol):
    """An output that can be written again."""

    def write(self, data: bytes) -> None:
        ...

    def read(self, at: int, count: int) -> bytes:
        ...

    def truncate(self, size: int) -> None:
        ...


class FileStore:
    def __init__(self, file: IO[bytes]) -> None:
        self.file = file

    def write(self, data: bytes) -> None:
        self.file.seek(0, 2)
        self.file.write(data)

    def read(self, at: int, count: int) -> bytes:
        self.file.seek(at)
        return self.file.read(count)

    def truncate(self, size: int) -> None:
        self.file.truncate(size)


class Contents(NamedTuple):
    """Of an output. The copies are in its order."""
    store: Store
    size: int
    copies: Sequence[Copy]


class Run(NamedTuple):
    """Bytes of a file, and where the first of them is kept. With no store, they are zeros."""
    start: int
    stop: int
    store: Optional[Store] = None
    at: int = 0

    def part(self, start: int, stop: int) -> "Run":
        start = max(start, self.start)
        return Run(start, min(stop, self.stop), self.store, self.at + start - self.start)

    def chunks(self) -> Iterator[bytes]:
        for done in range(0, self.stop - self.start, CHUNK):
            count = min(CHUNK, self.stop - self.start - done)
            yield self.store.read(self.at + done, count) if self.store else bytes(count)


def runs_of(store: Store, copy: Copy) -> list[Run]:
    edges = [0, *(edge for hole in copy.holes for edge in (hole.start, hole.stop)), copy.length]
    runs = (Run(start, stop, None if number % 2 else store, copy.at + start)
            for number, (start, stop) in enumerate(zip(edges, edges[1:])))
    return [run for run in runs if run.stop > run.start]


def chunks_of(runs: Iterable[Run]) -> Iterator[bytes]:
    return itertools.chain.from_iterable(run.chunks() for run in runs)


def overlaid(first: list[Run], second: list[Run]) -> Optional[list[Run]]:
    """None if they differ in any byte that both have."""
    edges = sorted({0, *(run.stop for run in first + second)})
    sides = [(runs, [run.stop for run in runs]) for runs in (first, second)]
    merged = []
    for start, stop in zip(edges, edges[1:]):
        parts = [runs[bisect.bisect(stops, start)].part(start, stop)
                 for runs, stops in sides if stops and start < stops[-1]]
        held = [part for part in parts if part.store]
        if len(held) == 2 and any(a != b for a, b in zip(held[0].chunks(), held[1].chunks())):
            return None
        merged.append(held[0] if held else Run(start, stop))
    return merged


def holes_in(runs: list[Run]) -> list[range]:
    groups = itertools.groupby(runs, lambda run: run.store is None)
    empty = (list(group) for is_hole, group in groups if is_hole)
    return [range(group[0].start, group[-1].stop) for group in empty]


class File:
    """As far as the copies so far make it up."""

    def __init__(self, store: Store, copy: Copy) -> None:
        self.copy, self.runs = dataclasses.replace(copy), runs_of(store, copy)

    def takes(self, store: Store, other: Copy) -> bool:
        """It does unless both are whole, or anything shows that they are two files."""
        own = self.copy
        ends = {(each.size, each.check) for each in (own, other) if each.size is not None}
        length = max(own.length, other.length)
        size, check = min(ends, default=(None, None))
        if own.is_complete and other.is_complete or len(ends) > 1 or size not in (None, length):
            return False
        runs = overlaid(self.runs, runs_of(store, other))
        if runs is None:
            return False
        merged = Copy(own.identity, own.at, length, size, check, holes=holes_in(runs))
        for chunk in chunks_of(runs if merged.is_complete else []):
            merged.crc = zlib.crc32(chunk, merged.crc)
        if not merged.is_mixed:
            self.copy, self.runs = merged, runs
        return not merged.is_mixed


class Repair:
    """A file takes the place of its first copy, and all else stays as it is."""

    def __init__(self, outputs: Sequence[Contents]) -> None:
        self.outputs = outputs
        self.files: dict[Copy, File] = {}  # by their first copies
        self.absorbed: dict[Copy, Copy] = {}  # each later one, and that first
        named: dict[Optional[int], list[Copy]] = {}
        for store, _, copies in outputs:
            for copy in (each for each in copies if each.can_be_merged):
                earlier = named.setdefault(copy.identity, [])
                first = next((each for each in reversed(earlier)
                              if self.files[each].takes(store, copy)), None)
                if first:
                    self.absorbed[copy] = first
                else:
                    self.files[copy] = File(store, copy)
                    earlier.append(copy)

    def layout(self) -> Iterator[tuple[Optional[Copy], list[Run]]]:
        """The new output, each copy with its bytes, and the bytes between them with none."""
        for store, size, copies in self.outputs:
            end = 0
            for copy in copies:
                yield None, [Run(end, copy.at, store, end)]
                end = copy.at + copy.length
                if copy in self.files:
                    vars(copy).update(vars(self.files[copy].copy))
                    yield copy, self.files[copy].runs
                elif copy not in self.absorbed:
                    yield copy, [Run(copy.at, end, store, copy.at)]
            yield None, [Run(end, size, store, end)]

    def carry_out(self) -> Contents:
        """Into the last of the outputs. The copies that are left are brought up to date."""
        store, copies = self.outputs[-1].store, []
        with tempfile.TemporaryFile() as spool:
            for copy, runs in self.layout():
                if copy:
                    copy.at = spool.tell()
                    copies.append(copy)
                spool.writelines(chunks_of(runs))
            whole = Run(0, spool.tell(), FileStore(spool))
            store.truncate(0)
            for chunk in whole.chunks():
                store.write(chunk)
        return Contents(store, whole.stop, copies)


def repaired(new: Contents, earlier: Optional[Contents] = None) -> Contents:
    """An earlier output is kept, before the new one, only if that has more of one of its files."""
    repair = Repair([earlier, new]) if earlier else None
    if not (repair and earlier and set(repair.absorbed.values()) & set(earlier.copies)):
        repair = Repair([new])
    return repair.carry_out() if repair.absorbed else new

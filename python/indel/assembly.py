"""From a receiver's reports to the file that was sent, and what is missing from it."""

from typing import Callable, Iterator

from .analysis.workers import Row

MOST_NAMED = 20  # lost packets


class Losses:
    """Ranges of bytes."""

    def __init__(self) -> None:
        self.ranges: list[range] = []

    def add(self, offset: int, count: int) -> None:
        if self.ranges and self.ranges[-1].stop == offset:
            self.ranges[-1] = range(self.ranges[-1].start, offset + count)
        elif count:
            self.ranges.append(range(offset, offset + count))

    def describe(self) -> Iterator[str]:
        for lost in self.ranges:
            yield f"lost bytes {lost.start}-{lost.stop - 1} ({len(lost)} bytes, written as zeros)"


def zeros(count: int) -> Iterator[bytes]:
    return (bytes(min(count - done, 1 << 20)) for done in range(0, count, 1 << 20))


class Assembler:
    """Puts each payload at its offset. Packets, and streams that follow others, are appended."""

    def __init__(self, write: Callable[[bytes], object]) -> None:
        self.write = write
        self.losses = Losses()
        self.start = self.size = 0  # of the stream at hand in the output, and of the output
        self.ended = True
        self.cuts: list[int] = []
        self.gaps: list[int] = []  # where packets are missing
        self.pdus = 0

    def add(self, report: Row) -> None:
        offset = report.get("offset", 0)
        if not self.ended and self.start + offset < self.size:
            self.cuts.append(self.size)
            self.ended = True
        if self.ended:
            self.start = self.size
        missing = self.start + offset - self.size
        self.losses.add(self.size, missing)
        for data in zeros(missing):
            self.write(data)
        self.write(report["payload"])
        self.size += missing + len(report["payload"])
        self.ended = report.get("last", True)
        self.pdus += report.get("packets", 0)

    def lose_packet(self) -> None:
        self.gaps.append(self.size)

    def problems(self) -> Iterator[str]:
        for cut in self.cuts:
            yield f"the stream is truncated at byte {cut}, and another begins there"
        yield from self.losses.describe()
        if self.gaps:
            places = ", ".join(map(str, self.gaps[:MOST_NAMED]))
            yield (f"lost {len(self.gaps)} of the packets; they belong before byte {places}"
                   + " and later" * (len(self.gaps) > MOST_NAMED))
        if not self.ended:
            yield f"the stream is truncated, or its end is lost: bytes {self.size} on are missing"
        if self.pdus:
            yield f"the stream has {self.pdus} packets, which need a DC Receiver's 'pdus' port"

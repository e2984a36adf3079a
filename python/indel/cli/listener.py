"""Listens for streams and packets in the same samples."""

import collections
from typing import Any, Iterator, Optional

from ..analysis.workers import Row
from ..indel_python import _packet_finder, _receiver
from ..recordings.raw import Samples

PIECE = 1 << 13  # samples: less than any stream, so that reports keep their order
MOST_HELD = 64  # pieces


class Listener:
    def __init__(self, receiver: _receiver, symbols: str) -> None:
        self.receiver, self.symbols = receiver, symbols
        self.finder: Any = None
        self.problem: Optional[str] = None  # of a loss since the last good codeword
        self.held: Optional[list[Samples]] = None  # in a stream, all since its last good codeword
        # With threads, the receiver may be some bursts behind these pieces, each with its end.
        self.ahead: collections.deque[tuple[Samples, int]] = collections.deque()
        self.reports: collections.deque[Row] = collections.deque()
        self.written = 0

    def hear(self, samples: Optional[Samples]) -> Iterator[Row]:
        """Gives the reports of good codewords, and of all packets. None is the end."""
        if samples is None:
            self.reports += self.receiver.feed(None)
            yield from self.catch_up(self.written)
            yield from self.sort_out(None, list(self.reports))
            return
        if not self.finder:
            kind = samples.dtype.kind
            self.finder = _packet_finder(kind == "f", self.symbols if kind == "c" else None)
        for start in range(0, max(1, len(samples)), PIECE):
            piece = samples[start:start + PIECE]
            self.written += len(piece)
            self.ahead += [(piece, self.written)] * (len(piece) > 0)
            self.reports += self.receiver.feed(piece)
            yield from self.catch_up(self.receiver.position())

    def catch_up(self, position: int) -> Iterator[Row]:
        while self.ahead and self.ahead[0][1] <= position:
            piece, end = self.ahead.popleft()
            due = []
            while self.reports and self.reports[0]["reached"] <= end:
                due.append(self.reports.popleft())
            yield from self.sort_out(piece, due)

    def sort_out(self, piece: Optional[Samples], reports: list[Row]) -> Iterator[Row]:
        """While a stream goes on, its samples are spared the search for packets."""
        waiting: list[Optional[Samples]] = [*(self.held or []), piece]
        for report in reports:
            self.problem = report["problem"]
            if report["good"]:
                self.held, waiting = None if report["last"] else [], [piece]
                yield report
        if piece is not None and self.held is not None and len(self.held) < MOST_HELD:
            self.held.append(piece)
        elif self.finder:
            self.held = None
            for each in waiting:
                yield from self.finder.feed(each)

"""Listens for streams and packets in the same samples."""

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

    def hear(self, samples: Optional[Samples]) -> Iterator[Row]:
        """Gives the reports of good codewords, and of all packets. None is the end."""
        if samples is None:
            yield from self.hear_piece(None)
            return
        if not self.finder:
            kind = samples.dtype.kind
            self.finder = _packet_finder(kind == "f", self.symbols if kind == "c" else None)
        for start in range(0, len(samples), PIECE):
            yield from self.hear_piece(samples[start:start + PIECE])

    def hear_piece(self, piece: Optional[Samples]) -> Iterator[Row]:
        """While a stream goes on, its samples are spared the search for packets."""
        waiting: list[Optional[Samples]] = [*(self.held or []), piece]
        for report in self.receiver.feed(piece):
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

"""A listener is one of the core's receivers, on one way of reading the input."""

import collections
import math
from typing import Any, NamedTuple, Optional, Sequence, Union

import numpy

from ..analysis.workers import Row
from ..indel_python import _BURST_SYMBOLS, _constellation, dc_scheme
from ..recordings.raw import Samples

SEARCHING, LOCKED, BROKEN_OFF = range(3)  # indel_lock

MOST_HELD = 1 << 22  # samples that wait for another listener to explain them
NEAR = 128  # samples, within which two listeners on one channel agree on a position
PART_SPREAD = 1.05  # the most that one part of a file is longer than another, with clock error
SHORTEST_BURST = 1 << 13  # samples, with room to spare

Symbols = Union[str, _constellation]  # a name, or any other


class Reading(NamedTuple):
    """A position in the input is `origin + step * sample`, so that all readings agree on it."""
    meaning: str
    symbols: Optional[Symbols] = None  # of complex samples
    family: str = ""  # an input is of one family of formats; its first good data tells which
    channel: str = ""  # readings of one channel hear the same signal
    step: float = 1
    origin: float = 0

    def __str__(self) -> str:
        named = isinstance(self.symbols, str)
        return f"{self.meaning}, in {str(self.symbols).upper()}" if named else self.meaning


class Listener:
    """Its samples wait in a backlog, so that it can be spared those that are another's stream."""

    def __init__(self, reading: Reading, receiver: Any) -> None:
        self.reading, self.receiver = reading, receiver
        self.backlog: collections.deque[Samples] = collections.deque()
        self.spared: collections.deque[tuple[int, int]] = collections.deque()
        self.heard = 0  # the samples before the backlog
        self.zero = 0  # the sample that the receiver counts from
        self.running = False

    def position_of(self, sample: float) -> float:
        return self.reading.origin + self.reading.step * sample

    def sample_at(self, position: float) -> int:
        return round((position - self.reading.origin) / self.reading.step)

    def spare(self, start: float, end: float) -> None:
        first, last = self.sample_at(start), self.sample_at(end)
        if self.spared and first <= self.spared[-1][1] + 8:  # the path's own doubt
            first = self.spared.pop()[0]
        if last > max(first, self.heard):
            self.spared.append((first, last))

    def advance(self, limit: float) -> list[Row]:
        """Works off the backlog up to a position."""
        reports: list[Row] = []
        while self.backlog and self.position_of(self.heard + 1) <= limit:
            first, last = self.spared[0] if self.spared else (math.inf, math.inf)
            skipping = first <= self.heard
            end = min(last if skipping else first,
                      limit if limit == math.inf else self.sample_at(limit))
            samples = self.take(end - self.heard)
            if skipping:
                reports += self.finish()
                self.zero += len(samples)
            else:
                reports += self.feed(samples)
                self.running = True
            self.heard += len(samples)
            if last <= self.heard:
                self.spared.popleft()
        return reports

    def take(self, most: float) -> Samples:
        samples = self.backlog.popleft()
        if len(samples) > most:
            samples, rest = numpy.split(samples, [int(most)])
            self.backlog.appendleft(rest)
        return samples

    def feed(self, samples: Optional[Samples]) -> list[Row]:
        """Gives the receiver's reports. Each has `found`, where its transmission was found, and
        `until`, up to where that lasts at least."""
        raise NotImplementedError

    def finish(self) -> list[Row]:
        reports = self.feed(None) if self.running else []
        self.running = False
        return reports

    def horizon(self, waits: bool) -> float:
        """It has nothing more to report from before this position. Unless it `waits`, it
        does not count on the tail of a burst that broke off."""
        return self.position_of(self.heard)


class PacketListener(Listener):
    def feed(self, samples: Optional[Samples]) -> list[Row]:
        reports: list[Row] = self.receiver.feed(samples)
        for report in reports:
            self.place(report, self.zero, _constellation(self.reading.symbols or "bpsk").bits)
        if samples is None:
            self.zero = self.heard
        return reports

    def place(self, report: Row, zero: int, bits: int) -> None:
        """A part of a file also gets a `span`, in which the others that were sent with it begin."""
        start = report["found"] = report["until"] = self.position_of(zero + report["position"])
        report["repeats"] = [self.position_of(zero + each) for each in report["repeats"]]
        if "size" in report:
            period = (report["length"] / bits + _BURST_SYMBOLS) * self.reading.step
            span = (start - report["before"] * PART_SPREAD * period - NEAR * self.reading.step,
                    start + (report["after"] + 0.1) * period)
            report.update(start=start, until=span[1], span=span, last=report["after"] == 0)


class StreamListener(Listener):
    def __init__(self, reading: Reading, receiver: Any, schemes: Sequence[dc_scheme]) -> None:
        super().__init__(reading, receiver)
        self.bits: int = _constellation(reading.symbols or "bpsk").bits
        self.frames = [scheme.frame_length * reading.step for scheme in schemes]
        self.delays = [max(scheme.delays) for scheme in schemes]
        self.latest: Row = {"start": -math.inf, "found": None}  # good codeword

    def feed(self, samples: Optional[Samples]) -> list[Row]:
        return self.placed(self.receiver.feed(samples))

    def bits_in(self, report: Row) -> int:
        """A sample of its."""
        return self.bits

    def placed(self, reports: list[Row]) -> list[Row]:
        for report in reports:
            for key in ("found", "start", "end"):
                report[key] = self.position_of(self.zero + report[key])
            report["until"] = report["found"]
            if report["good"]:
                self.note(report)
        return reports

    def note(self, report: Row) -> None:
        """Adds `since`: from there to its start, there is no room for another burst."""
        frame = self.frames[report["scheme"]] / self.bits_in(report)
        delay = self.delays[report["scheme"]]
        usual = frame * (1 if report["found"] == self.latest["found"] else delay + 1)
        room = report["start"] - self.latest["start"] - usual
        follows = room < SHORTEST_BURST * self.reading.step and not self.latest["last"]
        report["since"] = self.latest["start"] if follows else report["start"]
        report["until"] = report["start"] + (delay + 0.75) * frame
        self.latest = report

    def advance(self, limit: float) -> list[Row]:
        """With threads, more may have come of earlier samples."""
        return super().advance(limit) or (self.feed(numpy.zeros(0)) if self.running else [])

    @property
    def lock(self) -> int:
        return int(self.receiver.state()[0])

    def reached(self) -> float:
        return self.position_of(self.zero + self.receiver.position())

    def horizon(self, waits: bool) -> float:
        lock, found = self.receiver.state()
        if lock == LOCKED or lock == BROKEN_OFF and waits:
            return float(max(self.position_of(self.zero + found), self.latest["start"]))
        return self.reached()

    def claim(self) -> float:
        """The samples from here on may prove to be its stream."""
        if self.lock != LOCKED and self.receiver.position() + self.zero >= self.heard:
            return math.inf
        return max(self.horizon(False), self.reached() - MOST_HELD * self.reading.step)

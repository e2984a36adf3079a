"""One stream, packet, or file in parts: where it was heard, and which of its bytes arrived."""

import zlib
from typing import NamedTuple, Optional

from ..analysis.workers import Row
from .copies import Copy
from .listeners import NEAR, Listener, PacketListener

CLOCK_ERROR = 0.006  # by which the demodulators of two channels can drift apart


class Piece(NamedTuple):
    position: float  # in the input
    payload: bytes


def identity_of(report: Row) -> object:
    """A packet has none, nor has a stream with a header of version 1. Its first bytes stand in."""
    if report.get("identity") is not None:
        return report["identity"]
    return (zlib.crc32(report["payload"]),) if report.get("offset", 0) == 0 else None


class Transmission:
    """Offsets count its own bytes. It is `lost` if it was seen and none of it arrived."""

    def __init__(self, listener: Listener, report: Row) -> None:
        self.listener = listener  # that heard it first
        self.is_packet = isinstance(listener, PacketListener)
        self.is_lead_in = report.get("format") == 0  # of which nothing came; it passes for a packet
        self.start: float = report["found"]
        self.end: float = report["until"]
        self.lost: bool = not report["good"]
        self.problem: Optional[str] = report.get("problem")  # of a loss since its last good bytes
        self.identity = None if self.lost else identity_of(report)

        self.waiting: dict[int, Piece] = {}  # by offset: good, and not yet written
        self.reach: dict[Listener, int] = {}  # the offset that each listener has got to
        self.span: Optional[tuple[float, float]] = report.get("span")  # of all its parts
        self.pdus: dict[Listener, int] = {}
        self.has_ended = False
        self.is_over = False  # no more of it is waited for

        self.written = 0  # the offset up to which it is in the output
        self.copy = Copy(self.identity if isinstance(self.identity, int) else None)

    def add(self, listener: Listener, report: Row) -> bool:
        """Returns whether no other listener has brought these bytes."""
        offset, payload = report.get("offset", 0), report["payload"]
        self.start, self.end = min(self.start, report["found"]), max(self.end, report["until"])
        self.problem = None
        self.reach[listener] = offset + len(payload)
        self.pdus[listener] = self.pdus.get(listener, 0) + report.get("packets", 0)
        known = self.waiting.get(offset)
        is_news = (not self.is_over and offset >= self.written
                   and (not known or len(payload) > len(known.payload)))
        if is_news:
            self.waiting[offset] = Piece(report.get("start", self.start), payload)
        self.copy.pdus = max(self.pdus.values())
        if (report.get("last", True) or "size" in report) and not self.is_over:
            self.has_ended |= report.get("last", True)
            self.copy.size = report.get("size", offset + len(payload))
            self.copy.check = report.get("check")
        return is_news

    def overlaps(self, listener: Listener, position: float) -> bool:
        slack = NEAR * max(listener.reading.step, self.listener.reading.step)
        if listener.reading.channel != self.listener.reading.channel:
            slack += CLOCK_ERROR * position
        return self.start - slack <= position <= self.end + slack

    def explains(self, loss: "Transmission") -> bool:
        """Whether that is only this one, as another listener failed to hear it, or a part of it."""
        if self.span and loss.is_packet and self.span[0] < loss.start < self.span[1]:
            return True
        if loss.is_lead_in:  # its own modem has looked for an explanation already
            may_be_it = loss.listener.reading != self.listener.reading
        else:
            may_be_it = loss.is_packet == self.is_packet and not self.is_lead_in
        return (may_be_it and loss.listener not in self.reach and loss.listener is not self.listener
                and (self.overlaps(loss.listener, loss.start)
                     or loss.overlaps(self.listener, self.start)))

    def is_heard_again(self, listener: Listener, report: Row) -> bool:
        """Whether a good report, which continues nothing of its listener's, belongs to it."""
        if self.lost or self.is_packet != isinstance(listener, PacketListener):
            return False
        offset, found = report.get("offset", 0), report["found"]
        is_single = self.is_packet and not self.span
        if listener in self.reach and (is_single or offset < max(1, self.reach[listener])):
            return False
        is_during = self.overlaps(listener, found) or found < self.start < report["until"]
        if self.identity is None or identity_of(report) is None:
            return is_during and listener.reading.channel == self.listener.reading.channel
        goes_on = not (self.has_ended or self.is_over) and offset >= max(1, *self.reach.values())
        return self.identity == identity_of(report) and (is_during or goes_on)

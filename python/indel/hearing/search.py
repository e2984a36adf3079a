"""Listens to every way of reading an input, and tells an account what is heard."""

import math
from typing import Any, Callable, Iterable, Mapping, Optional, Sequence

from ..analysis.workers import Row
from ..indel_python import _DEFAULT_EFFORT, _packet_finder, dc_scheme
from ..recordings.raw import Samples
from .account import Account
from .listeners import Listener, PacketListener, Reading, StreamListener, Symbols

Offers = Mapping[Reading, Samples]  # the next samples, as some of the readings have them
Heard = list[tuple[Listener, Row]]


class Search:
    """Each reading has a listener for streams and one for packets, to the input's end. While one
    decodes a stream, the others on its channel wait, and hear only what that leaves unexplained."""

    def __init__(self, account: Account, schemes: Sequence[dc_scheme],
                 make_receiver: Optional[Callable[[Symbols], Any]],
                 effort: int = _DEFAULT_EFFORT) -> None:
        """With no way to make a receiver, it listens only for packets."""
        self.account, self.schemes = account, schemes
        self.make_receiver, self.effort = make_receiver, effort
        self.readings: list[Reading] = []
        self.listeners: list[Listener] = []  # each waits for those before it
        self.found: Optional[Reading] = None  # the first that gave good data

    def wants(self, family: str) -> bool:
        return self.found is None or family == self.found.family

    def run(self, offers: Iterable[Offers]) -> None:
        for offer in offers:
            self.hear(offer)
        self.hear({}, final=True)

    def add_reading(self, reading: Reading, samples: Samples) -> None:
        self.readings.append(reading)
        finder = _packet_finder(samples.dtype.kind == "f", reading.symbols, self.effort)
        self.listeners.append(PacketListener(reading, finder))
        if self.make_receiver:
            receiver = self.make_receiver(reading.symbols or "bpsk")
            self.listeners.append(StreamListener(reading, receiver, self.schemes))
            self.listeners.sort(key=lambda each: isinstance(each, PacketListener))

    def hear(self, offer: Offers, final: bool = False) -> None:
        for reading, samples in offer.items():
            if reading not in self.readings and self.wants(reading.family):
                self.add_reading(reading, samples)
        for listener in self.listeners:
            if listener.reading in offer and len(offer[listener.reading]):
                listener.backlog.append(offer[listener.reading])
        heard = self.advance(final)
        if not self.found:
            self.choose_family(heard)
        for listener, report in heard:
            if listener in self.listeners:
                self.account.add(listener, report)
        self.account.write_up_to(self.listeners)

    def advance(self, final: bool) -> Heard:
        heard: Heard = []
        limits: dict[str, float] = {}
        for listener in list(self.listeners):
            channel = listener.reading.channel
            reports = listener.advance(limits.get(channel, math.inf))
            if final:
                reports += listener.finish()
            heard += [(listener, report) for report in reports]
            if self.found and isinstance(listener, StreamListener):
                self.spare_others(listener, [each for each in reports if each["good"]])
                limits[channel] = min(limits.get(channel, math.inf), listener.claim())
        return heard

    def spare_others(self, leader: StreamListener, codewords: list[Row]) -> None:
        if not codewords:
            return
        self.listeners.sort(key=lambda each: each is not leader)
        for other in self.listeners[1:]:
            if other.reading.channel == leader.reading.channel:
                keys = ("start", "end") if isinstance(other, PacketListener) else ("since", "start")
                for codeword in codewords:
                    other.spare(*(codeword[key] for key in keys))

    def choose_family(self, heard: Heard) -> None:
        """The wrong one of int8 and uint8 has the right signs, but decodes less easily."""
        costs = {listener: report.get("iterations", report.get("effort"))
                 for listener, report in reversed(heard) if report["good"]}
        if not costs:
            return
        best = min((each for each in self.listeners if each in costs), key=costs.__getitem__)
        self.found = best.reading
        self.readings = [each for each in self.readings if self.wants(each.family)]
        self.listeners = [each for each in self.listeners if each.reading in self.readings]
        self.listeners.sort(key=lambda each: (isinstance(each, PacketListener), each is not best))
        self.account.forget_all_but(self.listeners)
        heard.sort(key=lambda pair: pair[0] is not best)

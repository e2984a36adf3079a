"""Finds out how an input is to be read, by listening to each way of reading it."""

import collections
from typing import Callable, Iterable, Iterator, Mapping, NamedTuple, Optional

from ..analysis.workers import Row
from ..indel_python import _receiver
from ..recordings.raw import Samples
from .display import say
from .listener import Listener


class Reading(NamedTuple):
    meaning: str
    symbols: Optional[str] = None  # of complex samples

    def __str__(self) -> str:
        return self.meaning + (f", in {self.symbols.upper()}" if self.symbols else "")


Offers = Mapping[Reading, Samples]  # the next samples, as some of the readings have them


class Search:
    """The first reading that gives a good codeword or packet is kept."""

    def __init__(self, name: str, make_receiver: Callable[[str], _receiver]) -> None:
        self.name, self.make_receiver = name, make_receiver
        self.listeners: dict[Reading, Listener] = {}
        self.found = False
        self.lost_packets: collections.Counter[Reading] = collections.Counter()  # until then

    @property
    def problem(self) -> Optional[str]:
        return next((each.problem for each in self.listeners.values() if each.problem), None)

    def reports(self, offers: Iterable[Offers]) -> Iterator[Row]:
        """Of good codewords, and of packets, good or lost."""
        for offer in offers:
            yield from self.hear(offer)
        yield from self.hear(dict.fromkeys(self.listeners))

    def hear(self, offer: Mapping[Reading, Optional[Samples]]) -> Iterator[Row]:
        for reading in offer:
            if not self.found and reading not in self.listeners:
                symbols = reading.symbols or "bpsk"
                self.listeners[reading] = Listener(self.make_receiver(symbols), symbols)
        heard = {reading: list(self.listeners[reading].hear(samples))
                 for reading, samples in offer.items() if reading in self.listeners}
        costs = {reading: report.get("iterations", report.get("effort"))
                 for reading, reports in heard.items() for report in reversed(reports)
                 if report["good"]}
        if costs and not self.found:
            # The wrong one of int8 and uint8 has the right signs, but decodes less easily.
            best = min(costs, key=costs.__getitem__)
            say(f"{self.name} is taken as {best}")
            self.found = True
            self.listeners = {best: self.listeners[best]}
            heard = {best: [{"good": False}] * self.lost_packets[best] + heard[best]}
        for reading, reports in heard.items():
            if self.found:
                yield from reports
            else:
                self.lost_packets[reading] += len(reports)

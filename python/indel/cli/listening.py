"""Finds out which format a channel file has, by listening in each."""

import collections
import itertools
from typing import Callable, Iterator, Mapping, Optional, Sequence

from ..analysis.workers import Row
from ..indel_python import _receiver
from ..recordings import raw
from ..recordings.raw import Samples
from .display import say
from .inputs import ChannelFile
from .listener import Listener

REPLAY = 1 << 16  # bytes, for a format that has just become likely

Reading = tuple[str, str]  # a format's meaning, and for symbols their modulation


class Search:
    """Without a header or a named format, it listens in each format that the bytes may be in, until
    one gives a good codeword or packet."""

    def __init__(self, file: ChannelFile, named: Optional[str],
                 make_receiver: Callable[[str], _receiver],
                 modulations: Sequence[str]) -> None:
        self.file, self.named, self.make_receiver = file, named, make_receiver
        self.modulations = modulations  # that complex samples may have
        self.listeners: dict[str, dict[Reading, Listener]] = {}
        self.guesses: collections.Counter[str] = collections.Counter()
        self.found = False
        self.lost_packets: collections.Counter[Reading] = collections.Counter()  # until then

    @property
    def problem(self) -> Optional[str]:
        return next((each.problem for group in self.listeners.values() for each in group.values()
                     if each.problem), None)

    def reports(self) -> Iterator[Row]:
        """Of good codewords, and of packets, good or lost."""
        for offers in self.offers():
            heard = {reading: list(listener.hear(samples)) for meaning, samples in offers.items()
                     for reading, listener in self.listeners_for(meaning, samples).items()}
            costs = {reading: report.get("iterations", report.get("effort"))
                     for reading, reports in heard.items() for report in reversed(reports)
                     if report["good"]}
            if costs and not self.found:
                # The wrong one of int8 and uint8 has the right signs, but decodes less easily.
                best = min(costs, key=costs.__getitem__)
                say(f"{self.file.name} is taken as {''.join(best)}")
                self.found = True
                self.listeners = {best[0]: {best: self.listeners[best[0]][best]}}
                heard = {best: [{"good": False}] * self.lost_packets[best] + heard[best]}
            for reading, reports in heard.items():
                if self.found:
                    yield from reports
                else:
                    self.lost_packets[reading] += len(reports)

    def listeners_for(self, meaning: str, samples: Optional[Samples]) -> dict[Reading, Listener]:
        if meaning not in self.listeners:
            of_symbols = samples is not None and samples.dtype.kind == "c"
            self.listeners[meaning] = {
                (meaning, f", in {symbols.upper()}" * of_symbols):
                    Listener(self.make_receiver(symbols), symbols)
                for symbols in self.modulations[:None if of_symbols else 1]}
        return self.listeners[meaning]

    def offers(self) -> Iterator[Mapping[str, Optional[Samples]]]:
        """The next samples, as each format has them."""
        if self.file.recording:
            yield from ({self.file.recording.meaning: block}
                        for block in self.file.recording.blocks)
        elif self.named in (None, *raw.FORMATS):
            yield from self.raw_offers()
        else:
            self.guesses.update(raw.Guesser().add(next(self.file.chunks)))
        yield dict.fromkeys(self.listeners)

    def raw_offers(self) -> Iterator[Mapping[str, Optional[Samples]]]:
        guesser, recent = raw.Guesser(), b""
        padded = itertools.chain(self.file.chunks, [bytes(7)])  # so that the last bytes count
        for data in raw.in_whole_values(padded, 8):
            if not self.found:
                self.guesses.update(guesser.add(data))
                recent = recent[-REPLAY:] + data
            yield self.read_as_guessed(data, recent)
        if not self.found and not self.guesses and not self.named:
            self.guesses.update(guesser.finish())
            yield self.read_as_guessed(b"", recent)

    def read_as_guessed(self, data: bytes, recent: bytes) -> dict[str, Samples]:
        forms = [raw.FORMATS[name] for name in ([self.named] if self.named else self.guesses)]
        return {form.meaning: raw.read(data if form.meaning in self.listeners else recent, form)
                for form in forms if not self.found or form.meaning in self.listeners}

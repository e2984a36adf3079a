"""Finds out which format a channel file has, by listening in each."""

import collections
from typing import Callable, Iterator, Mapping, Optional, Sequence

from ..analysis.workers import Row
from ..indel_python import _receiver
from ..recordings import raw
from ..recordings.raw import Samples
from .display import say
from .inputs import ChannelFile

REPLAY = 1 << 16  # bytes, for a format that has just become likely

Reading = tuple[str, str]  # a format's meaning, and for symbols their modulation


class Listener:
    def __init__(self, receiver: _receiver) -> None:
        self.receiver = receiver
        self.problem: Optional[str] = None  # of a loss since the last good codeword

    def hear(self, samples: Optional[Samples]) -> Iterator[Row]:
        """Gives the reports of good codewords. None is the end."""
        for report in self.receiver.feed(samples):
            self.problem = report["problem"]
            if report["good"]:
                yield report


class Search:
    """Without a header or a named format, it listens in each format that the bytes may be in, until
    one gives a good codeword."""

    def __init__(self, file: ChannelFile, named: Optional[str],
                 make_receiver: Callable[[str], _receiver],
                 modulations: Sequence[str]) -> None:
        self.file, self.named, self.make_receiver = file, named, make_receiver
        self.modulations = modulations  # that complex samples may have
        self.listeners: dict[str, dict[Reading, Listener]] = {}
        self.guesses: collections.Counter[str] = collections.Counter()
        self.found = False

    @property
    def problem(self) -> Optional[str]:
        return next((each.problem for group in self.listeners.values() for each in group.values()
                     if each.problem), None)

    def good_reports(self) -> Iterator[Row]:
        for offers in self.offers():
            heard = {reading: list(listener.hear(samples)) for meaning, samples in offers.items()
                     for reading, listener in self.listeners_for(meaning, samples).items()}
            good = [reading for reading, reports in heard.items() if reports]
            if good:
                # The wrong one of int8 and uint8 has the right signs, but decodes less easily.
                best = min(good, key=lambda reading: int(heard[reading][0]["iterations"]))
                if not self.found:
                    say(f"{self.file.name} is taken as {''.join(best)}")
                self.found = True
                self.listeners = {best[0]: {best: self.listeners[best[0]][best]}}
                yield from heard[best]

    def listeners_for(self, meaning: str, samples: Optional[Samples]) -> dict[Reading, Listener]:
        if meaning not in self.listeners:
            of_symbols = samples is not None and samples.dtype.kind == "c"
            self.listeners[meaning] = {
                (meaning, f", in {symbols.upper()}" * of_symbols):
                    Listener(self.make_receiver(symbols))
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
        for data in raw.in_whole_values(self.file.chunks, 8):
            if not self.found:
                self.guesses.update(guesser.add(data))
                recent = recent[-REPLAY:] + data
            forms = [raw.FORMATS[name] for name in ([self.named] if self.named else self.guesses)]
            yield {form.meaning: raw.read(data if form.meaning in self.listeners else recent, form)
                   for form in forms if not self.found or form.meaning in self.listeners}

"""Finds out which scheme, and which format, a channel file has by trying each."""

import collections
from typing import Any, Callable, Iterator, Mapping, Optional, Sequence

from ..analysis.workers import Row
from ..indel_python import _receiver
from ..recordings import raw
from ..recordings.raw import Samples
from .display import say
from .inputs import ChannelFile

SLICE = 1 << 14  # samples: fewer than in any burst of a built-in profile
REPLAY = 1 << 16  # bytes, for a format that has just become likely

Reading = tuple[str, str]  # a format's meaning, and for symbols their modulation


class Listener:
    """Runs a receiver for each scheme between streams, and only the right one during a stream."""

    def __init__(self, receivers: list[_receiver]) -> None:
        self.receivers = receivers
        self.chosen: Optional[_receiver] = None
        self.in_stream = False
        self.problem: Optional[str] = None  # of a loss since the last good codeword
        self.recent: collections.deque[Samples] = collections.deque()
        self.recent_count = 0

    def hear(self, samples: Optional[Samples]) -> Iterator[Row]:
        """Gives the reports of good codewords. None is the end."""
        parts: list[Any] = [None] if samples is None else [
            samples[at:at + SLICE] for at in range(0, len(samples), SLICE)]
        for part in parts:
            was_in_stream = self.in_stream
            self.remember(part)
            for receiver in [self.chosen] if was_in_stream else self.receivers:
                yield from self.feed(receiver, part)
            if was_in_stream and not self.in_stream:  # another may have begun already
                for receiver in [other for other in self.receivers if other is not self.chosen]:
                    for earlier in (None, *self.recent, *[None] * (part is None)):
                        yield from self.feed(receiver, earlier)

    def remember(self, samples: Optional[Samples]) -> None:
        if samples is not None:
            self.recent.append(samples)
            self.recent_count += len(samples)
        while self.recent_count > 3 * SLICE:
            self.recent_count -= len(self.recent.popleft())

    def feed(self, receiver: _receiver, samples: Optional[Samples]) -> Iterator[Row]:
        for report in receiver.feed(samples):
            if report["good"]:
                self.chosen, self.in_stream, self.problem = receiver, not report["last"], None
                yield report
            elif self.chosen in (None, receiver):
                self.problem = report["problem"]


class Search:
    """Without a header or a named format, it listens in each format that the bytes may be in, until
    one gives a good codeword."""

    def __init__(self, file: ChannelFile, named: Optional[str],
                 make_receivers: Callable[[str], list[_receiver]],
                 modulations: Sequence[str]) -> None:
        self.file, self.named, self.make_receivers = file, named, make_receivers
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
                    Listener(self.make_receivers(symbols))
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

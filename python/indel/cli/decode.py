"""gr_indel decode: channel bits back to the file."""

import argparse
import collections
import contextlib
import itertools
from typing import Any, Iterator, Optional, Sequence

from tqdm import tqdm

from ..plain import MODULATIONS
from ..recordings import raw
from ..recordings.raw import Samples
from . import options
from .inputs import ChannelFile, open_channel_file, wrong_format
from .listening import Offers, Reading, Search
from .reception import NothingFound, receive_file

REPLAY = 1 << 16  # bytes, for a format that has just become likely


def add_commands(commands: Any) -> None:
    parser = commands.add_parser(
        "decode", help="turn channel bits back into the file",
        epilog="It finds the format, the bursts or packets, the profile and the channel's rates by "
               "itself. Lost bytes are written as zeros. Ctrl-C keeps what was decoded. "
               "Example: gr_indel decode received.bits copy.jpg")
    options.add_files(parser, "a channel file", "the file that was encoded")
    options.add_format(parser, None)
    parser.add_argument("--symbols", choices=MODULATIONS,
                        help="what complex samples are (default: found out)")
    options.add_scheme(parser)
    options.add_channel(parser, max_drift=None, default="learnt")
    options.add_receiver(parser, recovering=True, threads=True)
    parser.set_defaults(run=run)


class Formats:
    """Without a header or a named format, a file is offered in each that its bytes may be in."""

    def __init__(self, file: ChannelFile, named: Optional[str], modulations: Sequence[str]) -> None:
        self.file, self.name, self.named = file, file.name, named
        self.modulations = modulations  # that complex samples may have
        self.guesses: collections.Counter[str] = collections.Counter()

    def offers(self, search: Search) -> Iterator[Offers]:
        if recording := self.file.recording:
            yield from (self.readings_of(recording.meaning, block) for block in recording.blocks)
        elif self.named in (None, *raw.FORMATS):
            yield from self.raw_offers(search)
        else:
            self.guesses.update(raw.Guesser().add(next(self.file.chunks)))

    def readings_of(self, meaning: str, samples: Samples) -> Offers:
        if samples.dtype.kind != "c":
            return {Reading(meaning): samples}
        return {Reading(meaning, symbols): samples for symbols in self.modulations}

    def raw_offers(self, search: Search) -> Iterator[Offers]:
        guesser, recent = raw.Guesser(), b""
        padded = itertools.chain(self.file.chunks, [bytes(7)])  # so that the last bytes count
        for data in raw.in_whole_values(padded, 8):
            if not search.found:
                self.guesses.update(guesser.add(data))
                recent = recent[-REPLAY:] + data
            yield self.read_as_guessed(search, data, recent)
        if not search.found and not self.guesses and not self.named:
            self.guesses.update(guesser.finish())
            yield self.read_as_guessed(search, b"", recent)

    def read_as_guessed(self, search: Search, data: bytes, recent: bytes) -> Offers:
        heard = {reading.meaning for reading in search.listeners}
        offers: dict[Reading, Samples] = {}
        for form in (raw.FORMATS[name] for name in ([self.named] if self.named else self.guesses)):
            if form.meaning in heard or not search.found:
                samples = raw.read(data if form.meaning in heard else recent, form)
                offers.update(self.readings_of(form.meaning, samples))
        return offers

    def silence(self, search: Search) -> Exception:
        if self.named and self.guesses and self.named not in self.guesses:
            return wrong_format(self.name, self.named, self.guesses.most_common(1)[0][0])
        meanings = dict.fromkeys(reading.meaning for reading in search.listeners)
        return NothingFound(
            f"no burst was found in {self.name}, nor a packet, read as "
            f"{'; or as '.join(meanings) or 'silence'}. It may be truncated, have more than one "
            "sample for each bit (for a modem's signal, use gr_indel receive), or need the options "
            "that encode was given (--format, --code, --delays, --burst-length)")


def run(arguments: argparse.Namespace) -> int:
    @contextlib.contextmanager
    def open_input(progress: tqdm) -> Iterator[Formats]:
        with open_channel_file(arguments.input, arguments.format, progress) as file:
            yield Formats(file, arguments.format,
                          [arguments.symbols] if arguments.symbols else MODULATIONS)

    return receive_file(arguments, open_input)

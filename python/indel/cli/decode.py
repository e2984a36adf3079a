# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_indel decode: channel bits back to the file."""

import argparse
import contextlib
import itertools
from typing import Any, Iterator, Optional

from tqdm import tqdm

from .. import dc_scheme
from ..indel_python import _receiver
from ..plain import CONSTELLATIONS, MODULATIONS
from ..reception.log import ReceptionLog
from ..reception.receivers import InputFormat
from ..reception.search import SampleBlock, Search
from ..recordings import raw
from ..recordings.raw import Samples
from . import options
from .commentary import Commentary
from .inputs import ChannelFile, open_channel_file, wrong_format
from .receiving import NothingFound, model_from, receive_file

REPLAY = 1 << 16  # bytes, for a format that has just become likely


def add_commands(commands: Any) -> None:
    parser = commands.add_parser(
        "decode", help="turn channel bits back into the file",
        epilog="It finds the format, the bursts or packets, the profile and the channel's rates by "
               "itself. Lost bytes are written as zeros. Ctrl-C keeps what was decoded. "
               "Example: gr_indel decode received.bits copy.jpg")
    options.add_files(parser, "a channel file", "the file that was encoded")
    options.add_format(parser, None)
    parser.add_argument("--symbols", choices=CONSTELLATIONS,
                        help="the constellation of complex samples (default: bpsk or qpsk, "
                             "whichever fits)")
    options.add_scheme(parser)
    options.add_channel(parser, max_drift=None, default="learnt")
    options.add_receiver(parser, recovering=True, threads=True)
    parser.set_defaults(run=run)


class Formats:
    """Without a header or a named format, a file is tried in each that its bytes may be in."""

    def __init__(self, file: ChannelFile, arguments: argparse.Namespace) -> None:
        self.file, self.name, self.arguments = file, file.name, arguments
        self.named: Optional[str] = arguments.format
        self.modulations = [arguments.symbols] if arguments.symbols else MODULATIONS
        self.guesser = raw.Guesser()
        self.flaws = file.recording.flaws if file.recording else []
        self.origins: dict[str, int] = {}  # the byte from which each format is read

    def search_for(self, log: ReceptionLog, schemes: list[dc_scheme]) -> Search:
        model, settings = model_from(self.arguments), options.receiver_from(self.arguments)
        return Search(log, schemes, lambda symbols: _receiver(
            schemes, model, symbols=symbols, threads=self.arguments.threads, **settings))

    def commentary_for(self, schemes: list[dc_scheme], progress: tqdm) -> Commentary:
        return Commentary(self.name, schemes, progress)

    def sample_blocks(self, search: Search) -> Iterator[SampleBlock]:
        if recording := self.file.recording:
            yield from (self.blocks_of(InputFormat(recording.meaning), block)
                        for block in recording.blocks)
        elif self.named in (None, *raw.FORMATS):
            yield from self.raw_blocks(search)
        else:
            self.guesser.add(next(self.file.chunks))

    def blocks_of(self, input_format: InputFormat, samples: Samples) -> SampleBlock:
        if samples.dtype.kind != "c":
            return {input_format: samples}
        return {input_format._replace(symbols=symbols): samples for symbols in self.modulations}

    def raw_blocks(self, search: Search) -> Iterator[SampleBlock]:
        recent, end = b"", 0
        padded = itertools.chain(self.file.chunks, [bytes(7)])  # so that the last bytes count
        for data in raw.in_whole_values(padded, 8):
            if not search.found:
                self.guesser.add(data)
            recent, end = recent[-REPLAY:] + data, end + len(data)
            yield self.read_as_guessed(search, data, recent, end)
        if not search.found and not self.named:
            self.guesser.finish()
            yield self.read_as_guessed(search, b"", recent, end)

    def read_as_guessed(self, search: Search, data: bytes, recent: bytes, end: int) -> SampleBlock:
        blocks: dict[InputFormat, Samples] = {}
        for name in [self.named] if self.named else self.guesser.possible:
            form = raw.FORMATS[name]
            if search.wants(form.family):
                samples = raw.read(data if form.name in self.origins else recent, form)
                origin = self.origins.setdefault(form.name, end - len(recent))
                input_format = InputFormat(form.meaning, family=form.family,
                                           step=form.sample_bytes, origin=origin)
                blocks.update(self.blocks_of(input_format, samples))
        return blocks

    def failure(self, search: Search) -> Exception:
        if seen := search.log.failure():
            return NothingFound(f"{self.name} has {seen}")
        told = self.guesser.told
        if self.named and told and self.named not in told:
            return wrong_format(self.name, self.named, told.most_common(1)[0][0])
        meanings = dict.fromkeys(input_format.meaning for input_format in search.formats)
        return NothingFound(
            f"no burst was found in {self.name}, nor a packet, read as "
            f"{'; or as '.join(meanings) or 'silence'}. It may be truncated, have more than one "
            "sample for each bit (for a modem's signal, use gr_indel receive), or need the options "
            "that encode was given (--format, --code, --delays, --burst-length)")


def run(arguments: argparse.Namespace) -> int:
    @contextlib.contextmanager
    def open_input(progress: tqdm) -> Iterator[Formats]:
        with open_channel_file(arguments.input, arguments.format, progress) as file:
            yield Formats(file, arguments)

    return receive_file(arguments, open_input)

"""gr_indel decode: channel bits back to the file."""

import argparse
import collections
import itertools
from typing import Any, Iterable, Iterator, Optional

import numpy

from .. import dc_scheme
from ..analysis.workers import Row
from ..indel_python import _PROFILES, _receiver
from . import options
from .display import say
from .files import Output, chunks_of, name_of, open_input
from .forms import Reader, Samples
from .losses import Losses


class NothingFound(Exception):
    pass


def add_commands(commands: Any) -> None:
    parser = commands.add_parser(
        "decode", help="turn channel bits back into the file",
        epilog="It finds the bursts, the profile and the channel's rates by itself. Lost bytes are "
               "written as zeros. Example: gr_indel decode received.bits copy.jpg")
    options.add_files(parser, "a channel file", "the file that was encoded")
    options.add_form(parser)
    options.add_scheme(parser)
    options.add_channel(parser, max_drift=None, default="learnt")
    options.add_receiver(parser, recovering=True)
    parser.set_defaults(run=run)


def receivers_from(arguments: argparse.Namespace) -> list[_receiver]:
    """One for each scheme that the stream may have."""
    def given(names: Iterable[str]) -> bool:
        return any(getattr(arguments, name) is not None for name in names)

    if given(["p_sub"]) and not given(["p_id", "p_ins", "p_del"]):
        raise ValueError("--p-sub needs --p-id, or --p-ins and --p-del: give all the rates, or "
                         "none to have them learnt")
    model = options.models_from(arguments)[0] if given(options.RATES) else None
    schemes = ([options.scheme_from(arguments)] if given(options.SCHEME_PARTS)
               else [dc_scheme.profile(name) for name in _PROFILES])
    return [_receiver(scheme, model, **options.receiver_from(arguments)) for scheme in schemes]


class Listener:
    """Runs a receiver for each scheme between streams, and only the right one during a stream."""

    def __init__(self, receivers: list[_receiver]) -> None:
        self.receivers = receivers
        self.chosen: Optional[_receiver] = None
        self.in_stream = False
        self.problem: Optional[str] = None  # of a loss since the last good codeword
        self.recent: collections.deque[Optional[Samples]] = collections.deque(maxlen=3)

    def good_reports(self, blocks: Iterable[Samples]) -> Iterator[Row]:
        for samples in itertools.chain(in_slices(blocks), [None]):
            self.recent.append(samples)
            was_in_stream = self.in_stream
            for receiver in [self.chosen] if was_in_stream else self.receivers:
                yield from self.feed(receiver, samples)
            if was_in_stream and not self.in_stream:  # another may have begun already
                for receiver in [other for other in self.receivers if other is not self.chosen]:
                    for earlier in (None, *self.recent):
                        yield from self.feed(receiver, earlier)

    def feed(self, receiver: _receiver, samples: Optional[Samples]) -> Iterator[Row]:
        for report in receiver.feed(samples):
            if report["good"]:
                self.chosen, self.in_stream, self.problem = receiver, not report["last"], None
                yield report
            elif self.chosen in (None, receiver):
                self.problem = report["problem"]


def in_slices(blocks: Iterable[Samples]) -> Iterator[Samples]:
    """Of one size, shorter than any burst of a built-in profile."""
    size = 1 << 14
    rest = None
    for samples in blocks:
        rest = samples if rest is None or not len(rest) else numpy.concatenate([rest, samples])
        while len(rest) >= size:
            yield rest[:size]
            rest = rest[size:]
    if rest is not None:
        yield rest


class Assembler:
    """Puts each payload at its offset. A stream that follows another's end is appended."""

    def __init__(self, output: Output) -> None:
        self.output = output
        self.losses = Losses()
        self.start = self.size = 0  # of the stream at hand in the output, and of the output
        self.ended = True
        self.restarts = self.packets = 0

    def add(self, report: Row) -> None:
        if not self.ended and self.start + report["offset"] < self.size:
            say(f"the stream is truncated at byte {self.size}, and another begins there")
            self.restarts += 1
            self.ended = True
        if self.ended:
            self.start = self.size
        missing = self.start + report["offset"] - self.size
        self.losses.add(self.size, missing)
        self.output.write_zeros(missing)
        self.output.write(report["payload"])
        self.size += missing + len(report["payload"])
        self.ended = report["last"]
        self.packets += report["packets"]

    def report(self) -> bool:
        """Returns whether all is well."""
        self.losses.report()
        if not self.ended:
            say(f"the stream is truncated, or its end is lost: bytes {self.size} on are missing")
        if self.packets:
            say(f"the stream has {self.packets} packets, which need a DC Receiver's 'pdus' port")
        return self.ended and not (self.losses.ranges or self.restarts or self.packets)


def run(arguments: argparse.Namespace) -> int:
    listener = Listener(receivers_from(arguments))
    with open_input(arguments.input) as file, Output(arguments.output, file) as output:
        assembler = Assembler(output)
        name = name_of(file)
        blocks = Reader(name, [arguments.form], forgiving=True).read(chunks_of(file, 1 << 18))
        for report in listener.good_reports(blocks):
            assembler.add(report)
        if listener.chosen is None:
            raise NothingFound(
                f"{name} has a burst, but it is truncated or every codeword is lost; "
                f"{listener.problem}" if listener.problem else
                f"no burst was found in {name}: it may be truncated, or need the options that "
                "encode was given (--packed, --soft, --code, --delays, --burst-length)")
    say(f"decoded {assembler.size:,} bytes; the channel had p_ins {report['p_ins']:.3f}, "
        f"p_del {report['p_del']:.3f} and p_sub {report['p_sub']:.3f}")
    whole = assembler.report()
    if assembler.ended and listener.problem:
        say(f"a further stream follows, and is lost; {listener.problem}")
    return 0 if whole and not listener.problem else 1

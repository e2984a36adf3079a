"""gr_indel decode: channel bits back to the file."""

import argparse
import itertools
from typing import Any, Iterable, Iterator, Optional

from ..indel_python import _PROFILES, _receiver
from . import options
from .display import Row, say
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
    told = any(getattr(arguments, name) is not None for name in options.RATES)
    model = options.models_from(arguments)[0] if told else None
    profiles = _PROFILES if arguments.profile is None else [arguments.profile]
    return [_receiver(options.scheme_from(arguments, profile), model,
                      **options.receiver_from(arguments)) for profile in profiles]


def good_reports(blocks: Iterable[Samples], receivers: list[_receiver], name: str) -> Iterator[Row]:
    """The receivers run side by side until one of them decodes a codeword."""
    problem: Optional[str] = None
    found = False
    for samples in itertools.chain(blocks, [None]):
        for receiver in receivers:
            for report in receiver.feed(samples):
                problem = report["problem"] or problem
                if report["good"]:
                    found, receivers = True, [receiver]
                    yield report
            if found:
                break
    if not found:
        raise NothingFound(
            f"{name} has a burst, but every codeword is lost or truncated; {problem}" if problem
            else f"no burst was found in {name}: it may be truncated, or need the options that "
                 "encode was given (--packed, --soft, --code, --delays, --burst-length)")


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
            say(f"the stream is truncated, or its end is lost: bytes {self.size} and on are missing")
        if self.packets:
            say(f"the stream has {self.packets} packets, which need a DC Receiver's 'pdus' port")
        return self.ended and not (self.losses.ranges or self.restarts or self.packets)


def run(arguments: argparse.Namespace) -> int:
    receivers = receivers_from(arguments)
    with open_input(arguments.input) as file, Output(arguments.output, file) as output:
        assembler = Assembler(output)
        blocks = Reader(name_of(file), [arguments.form], forgiving=True).read(
            chunks_of(file, 1 << 18))
        for report in good_reports(blocks, receivers, name_of(file)):
            assembler.add(report)
    say(f"decoded {assembler.size:,} bytes; the channel had p_ins {report['p_ins']:.3f}, "
        f"p_del {report['p_del']:.3f} and p_sub {report['p_sub']:.3f}")
    return 0 if assembler.report() else 1

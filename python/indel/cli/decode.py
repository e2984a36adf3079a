"""gr_indel decode: channel bits back to the file."""

import argparse
import math
from typing import Any, Callable

from .. import dc_scheme
from ..analysis.margin import Margin
from ..analysis.workers import Row
from ..assembly import Assembler
from ..indel_python import _PROFILES, _receiver
from ..plain import MODULATIONS
from . import options, signals
from .display import say
from .files import Output
from .inputs import open_channel_file, wrong_format
from .listening import Search


class NothingFound(Exception):
    pass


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
    options.add_receiver(parser, recovering=True)
    parser.set_defaults(run=run)


def built_in_profiles() -> dict[str, dc_scheme]:
    return {name: options.named_profile(name) for name in _PROFILES}


def receiver_from(arguments: argparse.Namespace,
                  schemes: list[dc_scheme]) -> Callable[[str], _receiver]:
    if options.given(arguments, options.RATES) == ["--p-sub"]:
        raise ValueError("--p-sub needs --p-id, or --p-ins and --p-del: give all the rates, or "
                         "none to have them learnt")
    model = options.models_from(arguments)[0] if options.given(arguments, options.RATES) else None
    settings = options.receiver_from(arguments)
    _receiver(schemes[0], model, **settings)  # so that bad values show at once
    return lambda symbols: _receiver(schemes, model, symbols=symbols, **settings)


def failure_of(search: Search) -> BaseException:
    name = search.file.name
    if signals.caught:
        return KeyboardInterrupt()
    if search.problem:
        return NothingFound(f"{name} has a burst, but it is truncated or every codeword is lost; "
                            f"{search.problem}")
    if lost := max(search.lost_packets.values(), default=0):
        return NothingFound(f"{name} has packets, but all {lost} are cut short or too damaged")
    if search.named and search.guesses and search.named not in search.guesses:
        return wrong_format(name, search.named, search.guesses.most_common(1)[0][0])
    return NothingFound(
        f"no burst was found in {name}, nor a packet, read as "
        f"{'; or as '.join(search.listeners) or 'silence'}. It may be truncated, have more than "
        "one sample for each bit, or need the options that encode was given (--format, --code, "
        "--delays, --burst-length)")


def describe_link(report: Row) -> str:
    parts = [f"{name} {report[name]:.3f}" for name in ("p_ins", "p_del", "p_sub")]
    parts += [f"{report['symbol_bits']} bits to a symbol"] * (report["symbol_bits"] > 1)
    parts += [f"Es/N0 {report['snr_db']:.1f} dB"] * math.isfinite(report["snr_db"])
    parts += [f"{report[name]:,} {name.replace('_', ' ')}"
              for name in ("phase_slips", "jumps") if report.get(name)]
    return f"{', '.join(parts[:-1])} and {parts[-1]}"


def describe_margin(margin: Margin) -> str:
    fastest = margin.fastest(built_in_profiles())
    return (f"the link's information rate is {margin.information_rate:.2f}, and "
            f"{margin.scheme.code.name} needs {margin.scheme.needed_information:.2f}; "
            + (f"the fastest profile that would hold is {fastest}" if fastest
               else "no profile would hold it with room to spare"))


def run(arguments: argparse.Namespace) -> int:
    schemes = ([options.scheme_from(arguments)] if options.given(arguments, options.SCHEME_PARTS)
               else list(built_in_profiles().values()))
    make_receiver = receiver_from(arguments, schemes)
    margins = [Margin(scheme) for scheme in schemes]
    with Output(arguments.output) as output, signals.ending_the_input(), \
            open_channel_file(arguments.input, arguments.format) as file:
        assembler = Assembler(output.write)
        search = Search(file, arguments.format, make_receiver,
                        [arguments.symbols] if arguments.symbols else MODULATIONS)
        margin, packets = None, 0
        for report in search.reports():
            if not report["good"]:
                assembler.lose_packet()
                continue
            assembler.add(latest := report)
            if "scheme" in report:
                (margin := margins[report["scheme"]]).add(report)
            else:
                packets += 1
        if not search.found:
            raise failure_of(search)
        if signals.caught:
            output.spare_old_file()
    say(f"decoded {assembler.size:,} bytes"
        + f" from {packets:,} packet{'s' * (packets > 1)}" * bool(packets and not margin)
        + f"; the channel had {describe_link(latest)}")
    problems = list(assembler.problems())
    if assembler.ended and search.problem:
        problems.append(f"a further stream follows, and is lost; {search.problem}")
    for line in problems + ([describe_margin(margin)] if margin else []):
        say(line)
    if signals.caught:
        say(f"interrupted: what was decoded is in {output.name}")
        return signals.status()
    return 1 if problems or search.problem else 0

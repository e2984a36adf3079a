"""What decode and receive share: from a search's reports to the file, and to the last words."""

import argparse
import math
from typing import Callable, ContextManager, Iterable, Optional, Protocol

from tqdm import tqdm

from .. import dc_scheme
from ..analysis.margin import Margin
from ..analysis.workers import Row
from ..assembly import Assembler
from ..indel_python import _PROFILES, _receiver
from ..progress import progress_bar
from . import options, signals
from .display import say
from .files import Output
from .listening import Offers, Search


class NothingFound(Exception):
    pass


class Input(Protocol):
    name: str

    def offers(self, search: Search) -> Iterable[Offers]:
        ...

    def silence(self, search: Search) -> Exception:
        """Why there was no sign of a burst or a packet."""


def built_in_profiles() -> dict[str, dc_scheme]:
    return {name: options.named_profile(name) for name in _PROFILES}


def receiver_from(arguments: argparse.Namespace,
                  schemes: list[dc_scheme]) -> Callable[[str], _receiver]:
    rates = options.given(arguments, options.RATES)
    if rates == ["--p-sub"]:
        raise ValueError("--p-sub needs --p-id, or --p-ins and --p-del: give all the rates, or "
                         "none to have them learnt")
    model = options.models_from(arguments)[0] if rates else None
    settings = options.receiver_from(arguments)
    _receiver(schemes[0], model, **settings)  # so that bad values show at once
    return lambda symbols: _receiver(schemes, model, symbols=symbols, threads=arguments.threads,
                                     **settings)


def failure_of(search: Search, source: Input) -> BaseException:
    if signals.caught:
        return KeyboardInterrupt()
    if search.problem:
        return NothingFound(f"{source.name} has a burst, but it is truncated or every codeword is "
                            f"lost; {search.problem}")
    if lost := max(search.lost_packets.values(), default=0):
        return NothingFound(f"{source.name} has packets, but all {lost} are cut short or too "
                            "damaged")
    return source.silence(search)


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


class Tally:
    """What has arrived so far."""

    def __init__(self, schemes: list[dc_scheme], output: Output) -> None:
        self.assembler = Assembler(output.write)
        self.margins = [Margin(scheme) for scheme in schemes]
        self.margin: Optional[Margin] = None  # of the latest stream
        self.latest: Row = {}
        self.packets = 0

    def add(self, report: Row) -> None:
        if not report["good"]:
            self.assembler.lose_packet()
            return
        self.assembler.add(report)
        self.latest = report
        if "scheme" in report:
            self.margin = self.margins[report["scheme"]]
            self.margin.add(report)
        else:
            self.packets += 1

    def progress(self) -> str:
        text = f"{self.assembler.size:,} bytes"
        if self.margin and "information_rate" in self.latest:
            text += (f", link {self.latest['information_rate']:.2f}, "
                     f"needed {self.margin.scheme.needed_information:.2f}")
        return text

    def summary(self) -> str:
        packets = 0 if self.margin else self.packets
        return (f"decoded {self.assembler.size:,} bytes"
                + f" from {packets:,} packet{'s' * (packets > 1)}" * bool(packets)
                + f"; the channel had {describe_link(self.latest)}")


def receive_file(arguments: argparse.Namespace,
                 open_input: Callable[[tqdm], ContextManager[Input]]) -> int:
    schemes = ([options.scheme_from(arguments)] if options.given(arguments, options.SCHEME_PARTS)
               else list(built_in_profiles().values()))
    make_receiver = receiver_from(arguments, schemes)
    with Output(arguments.output) as output, signals.ending_the_input(), \
            progress_bar(None, "B") as progress, open_input(progress) as source:
        search, tally = Search(source.name, make_receiver), Tally(schemes, output)
        for report in search.reports(source.offers(search)):
            tally.add(report)
            progress.set_postfix_str(tally.progress(), refresh=False)
        if not search.found:
            raise failure_of(search, source)
        if signals.caught:
            output.spare_old_file()
    say(tally.summary())
    problems = list(tally.assembler.problems())
    if tally.assembler.ended and search.problem:
        problems.append(f"a further stream follows, and is lost; {search.problem}")
    for line in problems + ([describe_margin(tally.margin)] if tally.margin else []):
        say(line)
    if signals.caught:
        say(f"interrupted: what was decoded is in {output.name}")
        return signals.status()
    return 1 if problems or search.problem else 0

"""What decode and receive share: from an input to the file, and to the last words."""

import argparse
import contextlib
import math
import signal
from typing import Callable, ContextManager, Iterable, Optional, Protocol

from tqdm import tqdm

from .. import dc_scheme
from ..analysis.margin import Margin
from ..analysis.workers import Row
from ..hearing.account import Account
from ..hearing.listeners import Listener, Reading, Symbols
from ..hearing.search import Offers, Search
from ..indel_python import _PROFILES, _receiver
from ..plain import built_in_profile
from ..progress import progress_bar
from . import options, signals
from .display import say
from .files import Output


class NothingFound(Exception):
    pass


class Input(Protocol):
    name: str
    flaws: list[str]  # where it could not be read

    def offers(self, search: Search) -> Iterable[Offers]:
        ...

    def silence(self, search: Search) -> Exception:
        """Why there was no sign of a burst or a packet."""


def receiver_from(arguments: argparse.Namespace,
                  schemes: list[dc_scheme]) -> Callable[[Symbols], _receiver]:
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
    for flaw in search.account.input_flaws:
        say(flaw)
    seen = search.account.failure()
    return NothingFound(f"{source.name} has {seen}") if seen else source.silence(search)


def describe_link(report: Row) -> str:
    parts = [f"{name} {report[name]:.3f}" for name in ("p_ins", "p_del", "p_sub")]
    parts += [f"{report['symbol_bits']} bits to a symbol"] * (report["symbol_bits"] > 1)
    parts += [f"Es/N0 {report['snr_db']:.1f} dB"] * math.isfinite(report["snr_db"])
    parts += [f"{report[name]:,} {name.replace('_', ' ')}"
              for name in ("phase_slips", "jumps") if report.get(name)]
    return f"{', '.join(parts[:-1])} and {parts[-1]}"


def describe_margin(margin: Margin) -> str:
    needed, fastest = margin.scheme.needed_information, margin.fastest()
    fall = f"it fell to {margin.worst:.2f}, and " if margin.worst < needed else ""
    advice = (f"the fastest profile that would hold is {fastest}" if fastest
              else "no profile would hold it with room to spare")
    return (f"the link's information rate is {margin.information_rate:.2f}, and "
            f"{margin.scheme.code.name} needs {needed:.2f}; {fall}{advice}")


class Commentary:
    """What the user is told of the link."""

    def __init__(self, name: str, schemes: list[dc_scheme], progress: tqdm) -> None:
        self.name, self.schemes, self.progress = name, schemes, progress
        self.margins: dict[tuple[Listener, int], Margin] = {}
        self.scheme: Optional[int] = None  # of the latest stream
        self.latest: Row = {}
        self.announced: list[Reading] = []

    def watch(self, listener: Listener, report: Row, is_news: bool) -> None:
        if "scheme" in report:
            key = listener, report["scheme"]
            if key not in self.margins:
                self.margins[key] = Margin(self.schemes[report["scheme"]])
            self.margins[key].add(report)
        if not is_news:
            return
        if listener.reading not in self.announced:
            also = "also " if self.announced else ""
            say(f"{self.name} is {also}taken as {listener.reading}")
            self.announced.append(listener.reading)
        self.latest = report
        if "scheme" in report:
            self.scheme = report["scheme"]
            needed = self.schemes[report["scheme"]].needed_information
            self.progress.set_postfix_str(
                f"link {report['information_rate']:.2f}, needed {needed:.2f}", refresh=False)

    def margin(self) -> Optional[Margin]:
        """As the listener that got most of it saw the latest stream's link."""
        margins = [each for (_, scheme), each in self.margins.items() if scheme == self.scheme]
        return max(margins, key=lambda each: each.good) if margins else None

    def summary(self, account: Account) -> str:
        packets = ""
        if not account.streams:
            packets = f" from {account.packets:,} packet{'s' if account.packets > 1 else ''}"
        return (f"decoded {account.size:,} bytes{packets}; the channel had "
                f"{describe_link(self.latest)}")


def listen(search: Search, source: Input) -> None:
    """To the input's end, or for a moment after a signal."""
    with contextlib.suppress(KeyboardInterrupt):
        search.run(source.offers(search))
    search.account.finish()
    if not signals.caught:
        search.account.input_flaws = [f"{source.name}: {flaw}" for flaw in source.flaws]


def receive_file(arguments: argparse.Namespace,
                 open_input: Callable[[tqdm], ContextManager[Input]]) -> int:
    schemes = ([options.scheme_from(arguments)] if options.given(arguments, options.SCHEME_PARTS)
               else [built_in_profile(name) for name in _PROFILES])
    make_receiver = receiver_from(arguments, schemes)
    with Output(arguments.output) as output:
        with signals.ending_the_input(), progress_bar(None, "B") as progress, \
                open_input(progress) as source:
            commentary = Commentary(source.name, schemes, progress)
            account = Account(output.write, output.is_file, commentary.watch)
            search = Search(account, schemes, make_receiver)
            listen(search, source)
            if not search.found:
                raise failure_of(search, source)
        if signals.caught:
            signal.alarm(0)  # so that there is time to save it
            output.spare_old_file()
    say(commentary.summary(account))
    problems = list(account.problems())
    for line in problems:
        say(line)
    if margin := commentary.margin():
        if not signals.caught:
            margin.finish()
        say(describe_margin(margin))
    if signals.caught:
        say(f"interrupted: what was decoded is in {output.name}")
        return signals.status()
    return 1 if problems else 0

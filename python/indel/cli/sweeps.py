# SPDX-License-Identifier: GPL-3.0-or-later
"""What rate, limit, threshold and ber share: lists of schemes, workers, and the forms of output."""

import argparse
from typing import Any, Callable, Sequence

from .. import ldpc_code
from ..analysis import plots
from ..analysis.asymptotic import BITS
from ..analysis.packets import FORMATS
from ..analysis.schemes import PAPER_MARKER_SPACING, SCHEMES, usual_code
from ..analysis.workers import Row, Workers, mpi_workers, named_code
from . import options
from .display import print_rows

SCHEME_COLUMNS = {"scheme": "s", "t_max": "d", "marker_spacing": "d"}
DC_ONLY = ("t_max", "delays", "profile", "burst_length")


def add_schemes(parser: argparse.ArgumentParser, codes: bool, bursts: bool = False) -> None:
    group = parser.add_argument_group("schemes (lists give every combination)")
    group.add_argument("--scheme", choices=SCHEMES + tuple(FORMATS) * bursts, nargs="+",
                       default=["dc"], metavar="NAME", help="dc (the default), marker, iterative, "
                       + ("packet, message, " if bursts else "") + "or once: plain inputs")
    options.add_scheme_parts(group, sweep=True, codes=codes, bursts=bursts)
    options.add_list(group, "--marker-spacing", options.whole_number(1, 1000), "D",
                     f"the code bits between two-bit markers (default {PAPER_MARKER_SPACING})")


def schemes_from(arguments: argparse.Namespace) -> list[Row]:
    """Each has the `scheme`, and its `delays` or `marker_spacing`."""
    for scheme, names in (("dc", DC_ONLY), ("marker", ["marker_spacing"])):
        for name in names:
            if getattr(arguments, name, None) is not None and scheme not in arguments.scheme:
                raise ValueError(f"--{name.replace('_', '-')} applies only to --scheme {scheme}")
    choices: list[Row] = []
    for scheme in arguments.scheme:
        if scheme == "dc":
            delays: list[Sequence[int]] = [range(t_max + 1) for t_max in arguments.t_max or []]
            choices += [{"scheme": scheme, "delays": each} for each in
                        delays or [arguments.delays or options.profile_from(arguments).delays]]
        elif scheme == "marker":
            choices += [{"scheme": scheme, "marker_spacing": spacing}
                        for spacing in arguments.marker_spacing or [PAPER_MARKER_SPACING]]
        elif scheme not in FORMATS:
            choices.append({"scheme": scheme})
    return choices


def codes_from(arguments: argparse.Namespace, choice: Row) -> list[ldpc_code]:
    if not arguments.code and choice["scheme"] == "dc":
        return [options.profile_from(arguments).code]
    usual = usual_code(choice["scheme"], choice.get("marker_spacing", 0))
    return [named_code(name) for name in arguments.code or [usual]]


def add_bits(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--bits", type=options.whole_number(1, 10**12), default=BITS, metavar="N",
                        help=f"the bits to send for each estimate (default {BITS})")
    options.add_seed(parser)


def add_workers(parser: argparse.ArgumentParser,
                work: Callable[[argparse.Namespace, Workers], None]) -> None:
    def run(arguments: argparse.Namespace) -> int:
        if not arguments.mpi:
            work(arguments, Workers(arguments.threads))
            return 0
        with mpi_workers(arguments.threads) as workers:
            if workers:
                work(arguments, workers)
        return 0

    options.add_threads(parser)
    parser.add_argument("--mpi", action="store_true",
                        help="under mpirun, share the work among the ranks")
    parser.set_defaults(run=run)


def add_output(parser: argparse.ArgumentParser, compute: Callable[[Any, Workers], list[Row]],
               columns: dict[str, str], plot: Callable[[list[Row], str], None]) -> None:
    """Makes the command compute its rows, print them and plot them."""
    def work(arguments: argparse.Namespace, workers: Workers) -> None:
        if arguments.plot is not None:
            plots.check_path(arguments.plot)
        rows = compute(arguments, workers)
        print_rows(rows, {**SCHEME_COLUMNS, **columns}, arguments.print_as)
        if arguments.plot is not None:
            plot(rows, arguments.plot)

    add_workers(parser, work)
    options.add_printing(parser)
    parser.add_argument("--plot", metavar="FILE",
                        help="also draw the result, as a .png, .svg or .pdf")

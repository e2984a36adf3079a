"""gr_indel links: delayed coding beside a sync word, behind stock demodulators."""

import argparse
import dataclasses
from typing import Any

from ..analysis import plots
from ..analysis.workers import Row
from ..links.delivery import compare
from ..links.modems import LINKS, Link, Psk
from ..progress import progress_bar
from . import options
from .display import print_rows

COLUMNS = {"link": "s", "esn0_db": "g", "scheme": "s", "delivered": ".1%", "worst": ".1%",
           "info_mbps": ".1f"}
SWEEPS = {"BPSK, wide loops": (LINKS["BPSK, 0 dB, wide loops"], range(-2, 6)),
          "QPSK, wide loops": (LINKS["QPSK, 6 dB, wide loops"], range(3, 11)),
          "BPSK, Rayleigh": (LINKS["BPSK, 15 dB, Rayleigh"], range(0, 32, 4))}


def add_commands(commands: Any) -> None:
    parser = commands.add_parser(
        "links", help="compare with a sync word and LDPC, behind stock demodulators",
        description="Prints the share of a file that arrives. The links are: " + "; ".join(LINKS)
                    .replace("%", "%%") + ".",
        epilog="Example: gr_indel links Rayleigh --profile short")
    parser.add_argument("words", nargs="*", metavar="WORD", help="only links whose name has it")
    parser.add_argument("--profile", nargs="+", default=["radio", "default"],
                        metavar="NAME", help="default: radio default")
    parser.add_argument("--bytes", type=options.whole_number(1, 4_000_000), default=150_000,
                        metavar="N", help="in the file (default 150000)")
    parser.add_argument("--trials", type=options.whole_number(1, 1000), default=1, metavar="N",
                        help="each with the next seed (default 1)")
    options.add_seed(parser)
    options.add_printing(parser)
    parser.add_argument("--plot", metavar="FILE",
                        help="instead, sweep Es/N0 on three links, and draw a .png, .svg or .pdf")
    parser.set_defaults(run=run)


def cases_from(arguments: argparse.Namespace) -> list[tuple[Row, Link]]:
    cases: list[tuple[Row, Link]] = [({"link": name}, link) for name, link in LINKS.items()]
    if arguments.plot is not None:
        plots.check_path(arguments.plot)
        cases = [({"link": name, "esn0_db": level}, dataclasses.replace(link, esn0_db=level))
                 for name, (link, levels) in SWEEPS.items() for level in levels
                 if isinstance(link, Psk)]
    chosen = [(label, link) for label, link in cases
              if all(word.lower() in label["link"].lower() for word in arguments.words)]
    if not chosen:
        raise ValueError(f"no link has {' and '.join(arguments.words)} in its name: choose from "
                         + "; ".join(dict.fromkeys(label["link"] for label, _ in cases)))
    return chosen


def run(arguments: argparse.Namespace) -> int:
    schemes = {name: options.named_profile(name) for name in arguments.profile}
    seeds = range(arguments.seed, arguments.seed + arguments.trials)
    cases = cases_from(arguments)
    rows = []
    with progress_bar(len(cases), " links") as bar:
        for label, link in cases:
            rows += [{**label, "bytes": arguments.bytes, "seed": arguments.seed, **row}
                     for row in compare(link, schemes, arguments.bytes, seeds)]
            bar.update()
    print_rows(rows, COLUMNS, arguments.print_as)
    if arguments.plot is not None:
        plots.draw_delivery(rows, arguments.plot)
    return 0

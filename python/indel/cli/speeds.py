# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_indel speeds: what each setting of the modem carries, and what it needs."""

import argparse
import itertools
from typing import Any

from ..links.settings import Setting, summary_of
from ..plain import CONSTELLATIONS
from ..progress import progress_bar
from . import options, tuning
from .display import print_rows

PROFILES = ["radio-1-8", "radio-1-4", "radio", "radio-3-4", "radio-9-10", "live"]
COLUMNS = {"profile": "s", "symbols": "s", "bit_rate": ",.0f", "esn0_db": "g",
           "snr_3khz_db": ".1f", "bandwidth": ",.0f", "latency": ".3g"}


def add_commands(commands: Any) -> None:
    parser = commands.add_parser(
        "speeds", help="measure the modem's speed, and the SNR that it needs, in each setting",
        description="For each profile and constellation, prints the payload's bit/s; the Es/N0 in "
                    "Gaussian noise at which 99 % of a file arrives, and the same as an SNR in 3 "
                    "kHz; the bandwidth in Hz; and the latency in seconds. All the settings "
                    "together take several minutes.",
        epilog="Example: gr_indel speeds --profile radio --symbols qpsk --baud 100k")
    parser.add_argument("--profile", nargs="+", metavar="NAME", default=PROFILES,
                        help="the profiles to measure (default: the radio profiles, and live)")
    parser.add_argument("--symbols", nargs="+", choices=CONSTELLATIONS, default=CONSTELLATIONS,
                        type=str.lower, help="the constellations to measure (default: all)")
    parser.add_argument("--baud", type=tuning.hertz, default=tuning.BAUD, metavar="HZ",
                        help=f"the symbol rate (default {tuning.BAUD})")
    parser.add_argument("--trials", type=options.whole_number(1, 1000), default=1, metavar="N",
                        help="the files that must each arrive, in different noise (default 1)")
    options.add_seed(parser)
    options.add_printing(parser)
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    if arguments.baud <= 0:
        raise ValueError("--baud must be above 0")
    for name in arguments.profile:
        options.named_profile(name)
    settings = list(itertools.product(arguments.profile, arguments.symbols))
    seeds, rows = range(arguments.seed, arguments.seed + arguments.trials), []
    with progress_bar(len(settings), " settings") as bar:
        for setting in settings:
            rows.append(summary_of(Setting(*setting), arguments.baud, seeds))
            bar.update()
    print_rows(rows, COLUMNS, arguments.print_as)
    return 0

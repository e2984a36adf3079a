# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_indel speeds: what each setting of the modem carries, and what it needs."""

import argparse
import itertools
import math
from typing import Any

from ..analysis.workers import Row
from ..links.paths import NOISE_BANDWIDTH
from ..links.settings import RADIO_PROFILES, Setting, bits_per_symbol, needed_esn0_db
from ..plain import CONSTELLATIONS
from ..progress import progress_bar
from . import options, tuning
from .display import print_rows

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
    parser.add_argument("--profile", nargs="+", metavar="NAME", default=[*RADIO_PROFILES, "live"],
                        help="the profiles to measure (default: the radio profiles, and live)")
    parser.add_argument("--symbols", nargs="+", choices=CONSTELLATIONS, default=CONSTELLATIONS,
                        type=str.lower, help="the constellations to measure (default: all)")
    parser.add_argument("--baud", type=tuning.hertz, default=tuning.BAUD, metavar="HZ",
                        help=f"the symbol rate (default {tuning.BAUD})")
    options.add_trials(parser)
    options.add_printing(parser)
    parser.set_defaults(run=run)


def summary_of(setting: Setting, baud: float, seeds: range) -> Row:
    esn0_db = needed_esn0_db(setting, seeds)
    return {"profile": setting.profile, "symbols": setting.symbols, "baud": baud,
            "bit_rate": bits_per_symbol(setting) * baud, "esn0_db": esn0_db,
            "snr_3khz_db": esn0_db + 10 * math.log10(baud / NOISE_BANDWIDTH),
            "bandwidth": (1 + tuning.ROLL_OFF) * baud, "latency": setting.latency / baud}


def run(arguments: argparse.Namespace) -> int:
    if arguments.baud <= 0:
        raise ValueError("--baud must be above 0")
    for name in arguments.profile:
        options.named_profile(name)
    settings = list(itertools.product(arguments.profile, arguments.symbols))
    seeds, rows = options.seeds_from(arguments), []
    with progress_bar(len(settings), " settings") as bar:
        for setting in settings:
            rows.append(summary_of(Setting(*setting), arguments.baud, seeds))
            bar.update()
    print_rows(rows, COLUMNS, arguments.print_as)
    return 0

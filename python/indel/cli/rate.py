# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_indel rate: information rates."""

import argparse
import functools
from typing import Any

from ..analysis import plots
from ..analysis.asymptotic import rate
from ..analysis.workers import Row, Workers
from . import options, sweeps

COLUMNS = {"p_ins": "g", "p_del": "g", "p_sub": "g", "sir": ".4f", "sir_error": ".4f",
           "rate": ".4f", "rate_error": ".4f", "subchannel_rates": ".2f"}


def add_commands(commands: Any) -> None:
    parser = commands.add_parser(
        "rate", help="estimate how much information a channel, or a scheme on it, can carry",
        epilog="Example: gr_indel rate --p-id 0.04 0.08 0.12 --t-max 3 15 --plot rates.png")
    options.add_channel(parser, sweep=True)
    parser.add_argument("--trace", metavar="FILE",
                        help="replay these recorded slips and flips in place of random ones. The "
                             "channel's own rate, its SIR, is then not given")
    sweeps.add_schemes(parser, codes=False)
    sweeps.add_bits(parser)
    sweeps.add_output(parser, compute, COLUMNS, plots.draw_rates)


def compute(arguments: argparse.Namespace, workers: Workers) -> list[Row]:
    if arguments.trace and (rates := options.given(arguments, options.RATES)):
        raise ValueError(f"a trace has all the channel's events: leave out {rates[0]}")
    return workers.ask([
        functools.partial(rate, model, **scheme, bits=arguments.bits, seed=arguments.seed,
                          trace=arguments.trace)
        for scheme in sweeps.schemes_from(arguments) for model in options.models_from(arguments)
    ], "rate")

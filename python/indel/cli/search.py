# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_indel limit and threshold: the largest p_id for a code rate, or for a code."""

import argparse
import functools
from typing import Any

from ..analysis import plots
from ..analysis.asymptotic import PRECISION, limit, threshold
from ..analysis.workers import Row, Workers
from . import options, sweeps

SHARED = ("max_drift", "insertion_share", "precision", "bits", "seed")


def add_search(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("channel")
    options.add_list(group, "--p-sub", float, "P", "probability of flips (default 0)")
    options.add_insertion_share(group)
    options.add_max_drift(group, 8)
    parser.add_argument("--precision", type=float, default=PRECISION, metavar="S",
                        help="the relative precision of the p_id that is found (default "
                             f"{PRECISION})")
    sweeps.add_bits(parser)


def add_commands(commands: Any) -> None:
    parser = commands.add_parser(
        "limit", help="find the p_id at which a scheme's rate equals a code rate",
        description="The iterative scheme's rate is the SIR, so its limit is the SIR limit.",
        epilog="Example: gr_indel limit --scheme iterative dc --p-sub 0 0.04")
    options.add_list(parser, "--code-rate", float, "R", "the rate to find the limit for, with "
                                                        "any markers counted (default 0.5)")
    sweeps.add_schemes(parser, codes=False)
    add_search(parser)
    sweeps.add_output(parser, find_limits, {"code_rate": "g", "p_sub": "g", "p_id": ".4f"},
                      plots.draw_limits)

    parser = commands.add_parser(
        "threshold", help="find a code's threshold by density evolution",
        epilog="Example: gr_indel threshold --variable-degrees 3:1 --check-degrees 6:1 --t-max 7")
    sweeps.add_schemes(parser, codes=True)
    group = parser.add_argument_group("an ensemble, in place of --code")
    options.add_degrees(group)
    group.add_argument("--coupling-length", type=int, default=0, metavar="L",
                       help="couple the code spatially, over L positions")
    add_search(parser)
    parser.add_argument("--target-ber", type=float, default=0, metavar="P",
                        help="count this bit error rate as decoded (default 0)")
    parser.add_argument("--max-iterations", type=options.whole_number(1, 10000), metavar="N",
                        help="the most flooding iterations (default: as many as it takes)")
    sweeps.add_output(parser, find_thresholds, {"code": "s", "p_sub": "g", "p_id": ".4f"},
                      plots.draw_limits)


def questions_from(arguments: argparse.Namespace, *names: str) -> list[Row]:
    shared = {name: getattr(arguments, name) for name in (*SHARED, *names)}
    return [{**scheme, **shared, "p_sub": p_sub}
            for scheme in sweeps.schemes_from(arguments) for p_sub in arguments.p_sub or [0.0]]


def find_limits(arguments: argparse.Namespace, workers: Workers) -> list[Row]:
    return workers.ask([functools.partial(limit, code_rate, **question)
                        for question in questions_from(arguments)
                        for code_rate in arguments.code_rate or [0.5]], "limit")


def find_thresholds(arguments: argparse.Namespace, workers: Workers) -> list[Row]:
    degrees = options.degrees_from(arguments)
    if arguments.coupling_length and not degrees:
        raise ValueError("--coupling-length needs --variable-degrees and --check-degrees")
    own: list[Any] = [(*degrees, arguments.coupling_length)] if degrees else []
    return workers.ask([
        functools.partial(threshold, code, **question)
        for question in questions_from(arguments, "target_ber", "max_iterations")
        for code in own or sweeps.codes_from(arguments, question)
    ], "threshold")

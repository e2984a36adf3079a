"""gr_indel ber: error rates by simulation."""

import argparse
from typing import Any, Iterator

from ..analysis import plots
from ..analysis.experiment import Experiment
from ..analysis.journal import Journal
from ..analysis.sweep import sweep
from ..analysis.workers import Row, Workers
from . import options, sweeps
from .display import say

COLUMNS = {"code": "s", "ebn0": "g", "p_ins": "g", "p_del": "g", "p_sub": "g",
           "codewords": "d", "codeword_errors": "d", "fer": ".2e", "ber": ".2e", "ber_low": ".1e",
           "ber_high": ".1e", "detections_per_codeword": ".1f", "net_rate": ".4f",
           "info_mbps": ".2f"}


def add_commands(commands: Any) -> None:
    parser = commands.add_parser(
        "ber", help="measure error rates by simulation",
        epilog="Example: gr_indel ber --p-id 0.084 0.088 0.092 --codewords 480")
    options.add_channel(parser, sweep=True)
    options.add_faults(parser)
    options.add_ebn0(parser, sweep=True)
    sweeps.add_schemes(parser, codes=True, bursts=True)
    options.add_seed(parser)
    options.add_receiver(parser, recovering=False)
    options.add_blind(parser)
    parser.add_argument("--codewords", type=options.whole_number(1, 10**12), default=480,
                        metavar="N", help="the most at each point (default 480)")
    parser.add_argument("--errors", type=options.whole_number(1, 10**12), metavar="N",
                        help="end a point after the burst in which N codewords have failed")
    parser.add_argument("--results", metavar="FILE",
                        help="keep each burst's counts here, and resume from what is there")
    sweeps.add_output(parser, compute, COLUMNS, plots.draw_error_rates)


def experiments_from(arguments: argparse.Namespace) -> Iterator[Experiment]:
    if options.is_gaussian(arguments):
        yield from (Experiment(ebn0, "ldpc", code, seed=arguments.seed, blind=arguments.blind,
                               **options.receiver_from(arguments))
                    for code in sweeps.codes_from(arguments, {"scheme": "dc"})
                    for ebn0 in arguments.ebn0)
        return
    for choice in sweeps.schemes_from(arguments):
        delays = choice.pop("delays", None)
        receiver = {**options.receiver_from(arguments), "blind": arguments.blind}
        if not delays and "dc" in arguments.scheme:
            receiver = {"max_iterations": arguments.max_iterations}
        for code in sweeps.codes_from(arguments, choice):
            dc = options.changed_profile(arguments, code, delays) if delays else None
            for model in options.models_from(arguments):
                yield Experiment(model, code=code, dc=dc, seed=arguments.seed, **choice,
                                 faults=options.faults_from(arguments), **receiver)


def compute(arguments: argparse.Namespace, workers: Workers) -> list[Row]:
    goals = [(each, arguments.codewords, arguments.errors) for each in experiments_from(arguments)]
    rows = sweep(goals, workers, Journal(arguments.results), "ber")
    for row in rows:
        if row["codeword_errors"]:
            channel = (f"{key} {row[key]:g}" for key in ("ebn0", "p_id", "p_sub") if key in row)
            say(f"{row['scheme']}, {', '.join(channel)}: "
                f"{row['codeword_errors']} of {row['codewords']} codewords failed")
    return rows

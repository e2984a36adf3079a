# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_indel ber: error rates by simulation."""

import argparse
from typing import Any, Iterator, Optional

from ..analysis import plots
from ..analysis.channels import Channel, Trace
from ..analysis.experiment import Experiment
from ..analysis.journal import Journal
from ..analysis.packets import FORMATS, USUAL_BYTES, PacketExperiment
from ..analysis.sweep import AnyExperiment, channel_of, sweep
from ..analysis.workers import Row, Workers
from ..indel_python import _DEFAULT_EFFORT, ids_model
from . import options, sweeps
from .display import say

COLUMNS = {"code": "s", "bytes": "d", "ebn0": "g", "p_ins": "g", "p_del": "g", "p_sub": "g",
           "bad_p_id": "g", "bad_p_sub": "g", "p_enter": "g", "p_leave": "g",
           "codewords": "d", "codeword_errors": "d", "fer": ".2e", "ber": ".2e", "ber_low": ".1e",
           "ber_high": ".1e", "detections_per_codeword": ".1f", "packet_ms": ".2f",
           "wrong_bits": "d", "net_rate": ".4f", "info_mbps": ".2f"}


def add_commands(commands: Any) -> None:
    parser = commands.add_parser(
        "ber", help="measure error rates by simulation",
        epilog="Example: gr_indel ber --p-id 0.084 0.088 0.092 --codewords 480")
    options.add_channel(parser, sweep=True)
    options.add_faults(parser)
    options.add_bursts(parser, sweep=True)
    options.add_ebn0(parser, sweep=True)
    sweeps.add_schemes(parser, codes=True, bursts=True)
    options.add_seed(parser)
    options.add_receiver(parser, recovering=False)
    options.add_blind(parser)
    group = parser.add_argument_group("packets and messages, which count as codewords, and are "
                                      "always blind")
    options.add_list(group, "--bytes", options.whole_number(0, 10**9), "N",
                     f"the size of each packet or message (default {USUAL_BYTES})")
    options.add_fast(group)
    options.add_strong(group)
    group.add_argument("--effort", type=int, metavar="N",
                       help="the most paths that the decoder may try in one packet (default "
                            f"{_DEFAULT_EFFORT})")
    parser.add_argument("--codewords", type=options.whole_number(1, 10**12), default=480,
                        metavar="N",
                        help="the most codewords to send at each point (default 480)")
    parser.add_argument("--errors", type=options.whole_number(1, 10**12), metavar="N",
                        help="end a point after the burst in which N codewords have failed")
    parser.add_argument("--results", metavar="FILE",
                        help="keep each burst's counts here, and resume from what is there")
    sweeps.add_output(parser, compute, COLUMNS, plots.draw_error_rates)


def packet_experiments_from(arguments: argparse.Namespace) -> list[PacketExperiment]:
    kinds = [each for each in arguments.scheme if each in FORMATS]
    if arguments.fast and kinds == ["message"]:
        raise ValueError("--fast applies only to --scheme packet")
    if arguments.strong and "message" not in kinds:
        raise ValueError("--strong applies only to --scheme message")
    if not kinds:
        if flags := options.given(arguments, ["bytes", "effort"]) + ["--fast"] * arguments.fast:
            raise ValueError(f"{flags[0]} applies only to --scheme packet or message")
        return []
    flags = options.given(arguments, ["code", "max_iterations", "retries"])
    if arguments.scheme == kinds and flags:
        raise ValueError(f"a {kinds[0]} has its own code and receiver: leave out {flags[0]}")
    if flags := options.given(arguments, [*options.BAD_STATE, "trace"]):
        raise ValueError(f"{flags[0]} does not apply to --scheme {kinds[0]}")
    effort = _DEFAULT_EFFORT if arguments.effort is None else arguments.effort
    return [PacketExperiment(model, size, arguments.fast and kind == "packet", effort,
                             arguments.seed, options.faults_from(arguments), kind,
                             arguments.strong and kind == "message")
            for kind in kinds for size in arguments.bytes or [USUAL_BYTES]
            for model in options.models_from(arguments)]


def channels_from(arguments: argparse.Namespace) -> list[tuple[ids_model, Optional[Channel]]]:
    """With a trace, the receiver assumes its mean rates unless others are given."""
    models = options.models_from(arguments)
    if arguments.trace and not options.given(arguments, options.RATES):
        models = [Trace(arguments.trace).mean(arguments.max_drift)]
    return [(model, channel_of(model, **bursts, function=None))
            for model in models for bursts in options.bursts_from(arguments)]


def experiments_from(arguments: argparse.Namespace) -> Iterator[AnyExperiment]:
    yield from packet_experiments_from(arguments)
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
            for model, channel in channels_from(arguments):
                yield Experiment(model, code=code, dc=dc, seed=arguments.seed, **choice,
                                 faults=options.faults_from(arguments), channel=channel, **receiver)


def compute(arguments: argparse.Namespace, workers: Workers) -> list[Row]:
    goals = [(each, arguments.codewords, arguments.errors) for each in experiments_from(arguments)]
    rows = sweep(goals, workers, Journal(arguments.results), "ber")
    for row in rows:
        if row["codeword_errors"]:
            channel = (f"{key} {row[key]:g}" for key in ("ebn0", "p_id", "p_sub") if key in row)
            say(f"{row['scheme']}, {', '.join(channel)}: "
                f"{row['codeword_errors']} of {row['codewords']} codewords failed")
        if row["scheme"] in FORMATS and row["bit_errors"]:
            say(f"packets with {row['bit_errors']} bits in all passed the CRC, and were wrong")
    return rows

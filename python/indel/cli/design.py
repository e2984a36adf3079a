# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_indel design: makes a profile for a channel or a rate."""

import argparse
import dataclasses
from typing import Any

from ..analysis.channels import Trace
from ..designing.channel import BACKWARD_SHARE, Channel
from ..designing.request import design_text
from ..designing.shape import LOWEST_RATE, PILOT_SPACINGS, RANGES, Shape
from . import options
from .display import print_rows, say
from .files import Output

COLUMNS = {"n": "d", "code_rate": ".4f", "threshold": ".4f", "usable_p_id": ".4f", "delays": "d"}


def add_commands(commands: Any) -> None:
    parser = commands.add_parser(
        "design", help="design the delays and the code for a channel, and write a profile",
        epilog="Example: gr_indel design mine.profile --p-id 0.02 --p-sub 0.01 --t-max 7")
    parser.add_argument("output", metavar="OUT", help="the profile to write")
    goal = parser.add_mutually_exclusive_group()
    goal.add_argument("--code-rate", type=float, metavar="R",
                      help=f"design for this code rate, of {LOWEST_RATE} or more, to bear as many "
                           "slips as possible (default 0.5)")
    goal.add_argument("--p-id", type=float, metavar="P",
                      help="design for this rate of slips, to carry as much as possible")
    parser.add_argument("--trace", metavar="FILE",
                        help="design for the link that this trace records: at --code-rate if "
                             "that is given, and otherwise at the highest rate that holds")
    parser.add_argument("--p-sub", type=float, default=0.0, metavar="P",
                        help="probability of flips (default 0)")
    options.add_insertion_share(parser)
    options.add_max_drift(parser, 8)
    parser.add_argument("--pilots", type=int, choices=PILOT_SPACINGS, metavar="N",
                        help="give one bit in N to standing pilots: 8, 16, 32, 64 or 128")
    bare = parser.add_argument_group("with --max-drift none, for a bare stream")
    bare.add_argument("--sigma", type=float, metavar="S",
                      help="standard deviation of Gaussian noise on bits sent as -1 and +1")
    bare.add_argument("--backward-share", type=float, metavar="S",
                      help="the profile must also decode backward, at this share of its p_id "
                           f"(default {BACKWARD_SHARE})")
    options.add_faults(parser)
    for name, (low, high, meaning) in RANGES.items():
        default = getattr(Shape, name)
        parser.add_argument(f"--{name.replace('_', '-')}", type=options.whole_number(low, high),
                            default=default, metavar="N", help=f"{meaning} (default {default})")
    options.add_seed(parser)
    options.add_threads(parser)
    options.add_printing(parser)
    parser.set_defaults(run=run)


def channel_from(arguments: argparse.Namespace) -> Channel:
    extras = options.faults_from(arguments)
    extras.update({} if arguments.sigma is None else {"sigma": arguments.sigma})
    if not arguments.trace:
        return Channel(arguments.p_sub, arguments.insertion_share, arguments.max_drift, extras,
                       arguments.backward_share)
    if arguments.p_id is not None or arguments.p_sub or arguments.insertion_share != 0.5:
        raise ValueError("a trace has all the channel's events: leave out --p-id, --p-sub and "
                         "--insertion-share")
    return Channel(extras=extras, backward_share=arguments.backward_share,
                   own=Trace(arguments.trace))


def run(arguments: argparse.Namespace) -> int:
    if arguments.output == "-":
        raise ValueError("standard output is for the results: name a file as OUT")
    shape = Shape(**{each.name: getattr(arguments, each.name)
                     for each in dataclasses.fields(Shape)})
    channel = channel_from(arguments)
    with Output(arguments.output) as output:
        text, row = design_text(arguments.p_id, arguments.code_rate, channel, shape,
                                arguments.threads)
        output.write(text.encode())
    say(f"Use it with --profile {arguments.output}, and check it with gr_indel ber.")
    print_rows([row], COLUMNS, arguments.print_as)
    return 0

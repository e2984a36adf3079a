# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_indel channel: a channel file through insertions, deletions, flips and noise."""

import argparse
from typing import Any

from ..analysis.schemes import warn_of_the_bound
from ..indel_python import _channel
from ..recordings import formats
from ..recordings.raw import Samples
from . import options
from .display import describe_errors, say
from .files import Output
from .inputs import bits_of, open_channel_file

DEFAULT_SIGMA = 0.3


def add_commands(commands: Any) -> None:
    parser = commands.add_parser(
        "channel", help="insert, delete and flip the bits of a channel file",
        epilog="IN and OUT have the same format, but for a soft one IN may also be bits. Of soft "
               "values only the signs are sent. Example: gr_indel channel sent.bits "
               "received.bits --p-id 0.05")
    options.add_files(parser, "a channel file", "the damaged channel file")
    options.add_format(parser, "bits")
    options.add_channel(parser, max_drift=None)
    options.add_faults(parser)
    options.add_bursts(parser, sweep=False)
    options.add_seed(parser)
    parser.add_argument("--sigma", type=float, metavar="S",
                        help="in a soft format: standard deviation of the Gaussian noise on bits "
                             f"sent as -1 and +1 (default {DEFAULT_SIGMA})")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    (model,) = options.models_from(arguments)
    named = options.format_to_write(arguments)
    if arguments.sigma is not None and not formats.is_soft(named):
        raise ValueError("--sigma needs --soft, or a soft --format")
    noisy = formats.is_soft(named) and (named != "text" or arguments.sigma is not None)
    sigma = DEFAULT_SIGMA if arguments.sigma is None else arguments.sigma
    warn_of_the_bound(model)
    channel = _channel(model, arguments.seed)
    channel.set_faults(**options.faults_from(arguments))
    if arguments.trace and (rates := options.given(arguments, options.RATES)):
        raise ValueError(f"a trace has all the channel's events: leave out {rates[0]}")
    channel.set_bursts(**options.bursts_from(arguments)[0])

    def send(bits: Samples) -> Samples:
        sent: Samples = channel.transmit(bits)
        if noisy:
            sent = channel.add_noise(sent, sigma)
        return sent

    with open_channel_file(arguments.input, named) as file, Output(arguments.output) as output:
        for data in formats.write(map(send, bits_of(file, named)), named):
            output.write(data)
    say(describe_errors(channel.counts()))
    return 0

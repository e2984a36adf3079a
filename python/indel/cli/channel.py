"""gr_indel channel: a channel file through insertions, deletions, flips and noise."""

import argparse
from typing import Any

import numpy

from ..indel_python import _channel
from . import options
from .display import describe_errors, say
from .files import Output, chunks_of, name_of, open_input
from .forms import Form, Reader, Samples, write_all

DEFAULT_SIGMA = 0.3


def add_commands(commands: Any) -> None:
    parser = commands.add_parser(
        "channel", help="insert, delete and flip the bits of a channel file",
        epilog="With --soft, IN may also be one bit a byte, and of LLRs only the signs are sent. "
               "Example: gr_indel channel sent.bits received.bits --p-id 0.05")
    options.add_files(parser, "a channel file", "the damaged channel file")
    options.add_form(parser)
    options.add_channel(parser, max_drift=None)
    options.add_seed(parser)
    parser.add_argument("--sigma", type=float, metavar="S",
                        help="with --soft: standard deviation of the Gaussian noise on bits sent "
                             f"as -1 and +1 (default {DEFAULT_SIGMA})")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    (model,) = options.models_from(arguments)
    soft = arguments.form is Form.SOFT
    if arguments.sigma is not None and not soft:
        raise ValueError("--sigma needs --soft")
    sigma = DEFAULT_SIGMA if arguments.sigma is None else arguments.sigma
    channel = _channel(model, arguments.seed)

    def send(samples: Samples) -> Samples:
        sent: Samples = channel.transmit(numpy.greater(samples, 0).view(numpy.uint8))
        if soft:
            sent = channel.add_noise(sent, sigma)
        return sent

    with open_input(arguments.input) as file, Output(arguments.output, file) as output:
        forms = [Form.SOFT, Form.BITS] if soft else [arguments.form]
        blocks = Reader(name_of(file), forms, forgiving=False).read(chunks_of(file, 1 << 18))
        for data in write_all(map(send, blocks), arguments.form):
            output.write(data)
    say(describe_errors(channel.counts()))
    return 0

# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_indel encode: any file to channel bits."""

import argparse
import io
from typing import Any, Iterable

from ..analysis.packets import most_bytes
from ..plain import encode_message, encode_packet, frames_of
from ..recordings import formats
from ..recordings.raw import Samples
from . import options
from .files import Output, chunks_of, name_of, open_input, stream_identity


def add_commands(commands: Any) -> None:
    parser = commands.add_parser("encode", help="turn a file into channel bits",
                                 epilog="Example: gr_indel encode photo.jpg sent.bits")
    options.add_files(parser, "the file to encode", "the channel file")
    options.add_format(parser, "bits")
    options.add_scheme(parser)
    options.add_header_version(parser)
    options.add_packet(parser)
    parser.set_defaults(run=run)


def short_from(file: io.FileIO, kind: str, fast: bool, strong: bool) -> Samples:
    data, most = b"", most_bytes(kind, strong)
    for chunk in chunks_of(file, 1 << 12):
        data += chunk
        if len(data) > most:
            raise ValueError(f"{name_of(file)} has more than the {most:,} bytes that a "
                             f"{'strong ' * strong}{kind} holds: split it, or leave out "
                             f"--{'strong' if strong else kind}")
    return encode_packet(data, fast=fast) if kind == "packet" else encode_message(data, strong)


def run(arguments: argparse.Namespace) -> int:
    kind = options.short_format(arguments)
    scheme = None if kind else options.scheme_from(arguments)
    with open_input(arguments.input) as file, Output(arguments.output) as output:
        frames: Iterable[Samples]
        if scheme:
            frames = frames_of(chunks_of(file, 1 << 15), scheme, arguments.header_version,
                               stream_identity(file))
        else:
            frames = [short_from(file, str(kind), arguments.fast, arguments.strong)]
        for data in formats.write(frames, options.format_to_write(arguments)):
            output.write(data)
    return 0

"""gr_indel encode: any file to channel bits."""

import argparse
from typing import Any, Iterable, Iterator

from ..indel_python import _transmitter
from ..recordings import formats
from ..recordings.raw import Samples
from . import options
from .files import Output, chunks_of, open_input


def add_commands(commands: Any) -> None:
    parser = commands.add_parser("encode", help="turn a file into channel bits",
                                 epilog="Example: gr_indel encode photo.jpg sent.bits")
    options.add_files(parser, "any file", "the channel file")
    options.add_format(parser, "bits")
    options.add_scheme(parser)
    parser.set_defaults(run=run)


def frames_of(chunks: Iterable[bytes], transmitter: _transmitter) -> Iterator[Samples]:
    def drain() -> Iterator[Samples]:
        while (frame := transmitter.read()) is not None:
            yield frame

    for chunk in chunks:
        while chunk:
            chunk = chunk[transmitter.write(chunk):]
            yield from drain()
    transmitter.finish()
    yield from drain()


def run(arguments: argparse.Namespace) -> int:
    transmitter = _transmitter(options.scheme_from(arguments))
    with open_input(arguments.input) as file, Output(arguments.output) as output:
        frames = frames_of(chunks_of(file, 1 << 15), transmitter)
        for data in formats.write(frames, options.format_to_write(arguments)):
            output.write(data)
    return 0

# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_indel receive: a modem's signal back to the file."""

import argparse
import contextlib
from typing import Any, Iterator

from tqdm import tqdm

from . import options, tuning
from .files import is_regular
from .hearing import Signal, open_recording
from .receiving import receive_file


def add_commands(commands: Any) -> None:
    parser = commands.add_parser(
        "receive", help="turn sound, or a radio's samples, back into the file",
        epilog="It finds the transmissions, their modulation and their profile by itself. Lost "
               "bytes are written as zeros, and a repeat fills them in, also in a later run "
               "with the same OUT. An OUT that holds anything else is kept as OUT.old. Ctrl-C "
               "keeps what was decoded. "
               "Example: gr_indel receive notes.wav copy.txt")
    parser.add_argument("input", metavar="IN",
                        help="the signal: a file such as NAME.wav, audio: for the sound card, or "
                             "- for a pipe")
    options.add_optional_file(parser, "output", metavar="OUT",
                              help="where to write what arrives, or - for standard output")
    group = parser.add_argument_group("unattended, in place of OUT")
    group.add_argument("--folder", metavar="DIR",
                       help="write each transmission to a file of its own as soon as it ends, and "
                            "print a line for it; this listens for both widths")
    group.add_argument("--json", action="store_true", help="print those lines as JSON")
    tuning.add_options(parser, "by its header, or its extension", "the receiver finds it")
    options.add_scheme(parser)
    tuning.add_search(parser)
    options.add_receiver(parser, recovering=True, threads=True)
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    if (arguments.output is None) == (arguments.folder is None):
        raise ValueError("give either OUT, for one file, or --folder DIR, for a file for each "
                         "transmission")
    if arguments.folder is not None:
        from .unattended import receive_into_folder
        return receive_into_folder(arguments)
    if arguments.json:
        raise ValueError("--json is for the lines of --folder: give that in place of OUT")

    @contextlib.contextmanager
    def open_signal(progress: tqdm) -> Iterator[Signal]:
        with open_recording(arguments, progress) as (name, recording):
            yield Signal(name, recording, arguments, progress)

    return receive_file(arguments, open_signal, may_wait=is_regular(arguments.input),
                        keeps_old_file=True)

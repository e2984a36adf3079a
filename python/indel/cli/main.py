# SPDX-License-Identifier: GPL-3.0-or-later
"""Picks the command, and turns errors into messages and exit statuses."""

import argparse
import importlib
import os
import re
import sys
import warnings
from typing import Any, Optional, Sequence

from .. import __version__
from . import options, signals, sound_card
from .display import say
from .files import check_apart
from .receiving import NothingFound

# Each adds the command of its name, but for search, which adds limit and threshold.
MODULES = ("send", "receive", "tnc", "demo", "loopback", "encode", "channel", "decode", "speeds",
           "links", "ber", "rate", "search", "reproduce", "code", "trace", "design", "bench")


class Parser(argparse.ArgumentParser):
    """argparse takes a value such as -200k or -1e3 for an option."""

    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings)
        self._negative_number_matcher = re.compile(r"-\.?\d")


def make_parser(command: str = "") -> argparse.ArgumentParser:
    """Given a command, it loads only what that needs, which is a third faster."""
    parser = Parser(
        prog="gr_indel",
        description="Carry data over links that insert, delete and flip bits. To begin, try send "
                    "and receive, which turn a file into sound and back.",
        epilog="Example: gr_indel send notes.txt notes.wav. Each command has its "
               "own --help. Exit status: 0 done, 1 data lost, 2 bad usage or input.",
    )
    parser.add_argument("--version", action="version", version=f"gr-indel {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name in [command] if command in MODULES and command != "search" else MODULES:
        importlib.import_module(f".{name}", __package__).add_commands(commands)
    return parser


def keep_logs_off_stdout() -> None:
    """GNU Radio logs to descriptor 1, where it would corrupt piped data and JSON."""
    sys.stdout.flush()
    sys.stdout = open(os.dup(1), "w")
    os.dup2(2, 1)


def is_shortage(error: Exception) -> bool:
    """Python, Boost and the loader each have their own words for it."""
    signs = ("thread", "failed to map", "Cannot allocate", "bad_alloc")
    return isinstance(error, MemoryError) or any(words in str(error) for words in signs)


def main(argv: Optional[Sequence[str]] = None) -> int:
    words = sys.argv[1:] if argv is None else argv
    arguments = make_parser(*words[:1]).parse_args(words)
    keep_logs_off_stdout()
    warnings.showwarning = lambda message, *_: say(f"warning: {message}")
    signals.install()
    try:
        check_apart(*([path for path in paths if not sound_card.is_named(path)]
                      for paths in options.files_of(arguments)))
        status: int = arguments.run(arguments)
        sys.stdout.flush()
        return status
    except KeyboardInterrupt:
        say("gr_indel: interrupted")
        return signals.status()
    except NothingFound as error:
        say(f"gr_indel: {error}")
        return 1
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        say(f"gr_indel: {place}{error.strerror or error}")
    except ValueError as error:
        say(f"gr_indel: {error}")
    except (MemoryError, RuntimeError, ImportError) as error:
        if not is_shortage(error):
            raise
        say(f"gr_indel: out of memory or threads ({str(error) or 'MemoryError'}): raise ulimit -v "
            "and ulimit -u, or lower --threads")
        os._exit(2)  # a flowgraph that has only some of its threads can never be stopped
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # it may be what failed
    return 2

"""Picks the command, and turns errors into messages and exit statuses."""

import argparse
import os
import signal
import sys
from typing import Optional, Sequence

from . import (bench, ber, channel, code, decode, demo, design, encode, loopback, rate,
               reproduce, search)


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="gr_indel",
        description="Carry data over links that insert, delete and flip bits.",
        epilog="Example: gr_indel loopback photo.jpg copy.jpg --p-id 0.08. Each command has its "
               "own --help. Exit status: 0 done, 1 data lost, 2 bad usage or input.",
    )
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for module in (demo, loopback, encode, channel, decode, ber, rate, search, reproduce, code,
                   design, bench):
        module.add_commands(commands)
    return parser


def keep_logs_off_stdout() -> None:
    """GNU Radio logs to descriptor 1, where it would corrupt piped data and JSON."""
    sys.stdout.flush()
    sys.stdout = open(os.dup(1), "w")
    os.dup2(2, 1)


def main(argv: Optional[Sequence[str]] = None) -> int:
    arguments = make_parser().parse_args(argv)
    keep_logs_off_stdout()
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that it too cleans up
    try:
        status: int = arguments.run(arguments)
        sys.stdout.flush()
        return status
    except KeyboardInterrupt:
        print("gr_indel: interrupted", file=sys.stderr)
        return 128 + signal.SIGINT
    except decode.NothingFound as error:
        print(f"gr_indel: {error}", file=sys.stderr)
        return 1
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        print(f"gr_indel: {place}{error.strerror or error}", file=sys.stderr)
    except (ValueError, MemoryError) as error:
        print(f"gr_indel: {error}", file=sys.stderr)
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # it may be what failed
    return 2

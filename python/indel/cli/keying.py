# SPDX-License-Identifier: GPL-3.0-or-later
"""The options for push-to-talk, which send and tnc share."""

import argparse
import contextlib
import math
from typing import Iterable, Iterator, Optional

from ..recordings.raw import Samples
from ..station import rigctld

LIMIT = 300  # seconds


def address(text: str) -> rigctld.Address:
    if found := rigctld.address_in(text):
        return found
    raise argparse.ArgumentTypeError(
        f"must be rigctld:HOST:PORT, such as rigctld:localhost:4532, not {text!r}")


def add_keying(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("push-to-talk")
    group.add_argument("--ptt", type=address, metavar="rigctld:HOST:PORT",
                       help="key the radio's push-to-talk through Hamlib's daemon, rigctld")
    group.add_argument("--ptt-limit", type=float, default=LIMIT, metavar="SECONDS",
                       help="the longest that the radio may stay keyed, whatever happens "
                            f"(default {LIMIT})")


class Keying:
    """Without --ptt it does nothing."""

    def __init__(self, arguments: argparse.Namespace) -> None:
        if not 1 <= arguments.ptt_limit <= 86400:
            raise ValueError("--ptt-limit must be from 1 to 86,400 seconds")
        self.limit: float = arguments.ptt_limit if arguments.ptt else math.inf
        self.key: Optional[rigctld.Key] = arguments.ptt and rigctld.Key(arguments.ptt, self.limit)

    def close(self) -> None:
        if self.key:
            self.key.close()

    def held(self) -> contextlib.AbstractContextManager[None]:
        return self.key.held() if self.key else contextlib.nullcontext()

    def in_time(self, signal: Iterable[Samples]) -> Iterator[Samples]:
        """It stops with an error once the key has been held for too long."""
        for samples in signal:
            if self.key:
                self.key.check_time()
            yield samples

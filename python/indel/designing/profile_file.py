# SPDX-License-Identifier: GPL-3.0-or-later
"""From shares of bits to block columns, and on to the text of a profile (docs/format.md)."""

from typing import Sequence

import numpy

from ..indel_python import PILOT
from .degrees import Shares

MOST_COLUMNS = 512
Column = tuple[int, int]  # degree and delay


def count_columns(length: int) -> int:
    """The most blocks that a length divides into, while they fill the decoder's vectors."""
    fitting = [count for count in range(64, MOST_COLUMNS + 1)
               if length % count == 0 and 16 <= length // count <= 2048]
    if not fitting:
        nearest = min(max(round(length / 512), 4), 2048) * 512
        raise ValueError(f"a length of {length} does not divide into 64 to 512 blocks of 16 to "
                         f"2048 bits: try {nearest}")
    return max(fitting, key=lambda count: (length // count >= 64, count if length // count >= 64
                                           else -abs(count - 128)))


def round_to_columns(shares: Shares, count: int) -> list[Column]:
    """Each degree's total is rounded first, since a stray column of high degree upsets most."""
    def whole(parts: Shares) -> Shares:
        return numpy.diff(numpy.round(numpy.cumsum(parts) * count), prepend=0)

    totals = whole(shares.sum(axis=1)[::-1])[::-1]
    room = whole(shares.sum(axis=0))
    wanted = shares * count
    columns = []
    for _ in range(count):
        open_cells = numpy.outer(totals > 0, room > 0)
        row, delay = divmod(int(numpy.where(open_cells, wanted, -numpy.inf).argmax()), len(room))
        for left in (totals[row:row + 1], room[delay:delay + 1], wanted[row, delay:delay + 1]):
            left -= 1
        columns.append((row + 1, delay))
    return sorted(columns, reverse=True)


def text_of(lines: Sequence[Sequence[int]], rows: int, lift: int, delays: Sequence[int],
            burst_length: int) -> str:
    """A block column's line is its delay, and then its rows and shifts in turn."""
    words: list[list[object]] = [
        ["gr-indel-profile", 2 if PILOT in delays else 1], ["burst_length", burst_length],
        ["delays", *delays], ["blocks", len(lines), rows, lift],
        *(["column", *line] for line in lines), ["end"]]
    return "".join(" ".join(map(str, line)) + "\n" for line in words)

"""Progress bars and messages on standard error, tables on standard output."""

import json
import sys
from typing import Any, Optional

from tqdm import tqdm

Row = dict[str, Any]


def progress_bar(total: Optional[int], unit: str, label: Optional[str] = None) -> tqdm:
    """Into a log it writes only now and then, and not at all for short work."""
    interval = 0.1 if sys.stderr.isatty() else 5
    return tqdm(total=total, unit=unit, unit_scale=unit == "B", desc=label, file=sys.stderr,
                leave=not sys.stderr.isatty(), delay=interval, mininterval=interval)


def say(message: str) -> None:
    print(message, file=sys.stderr)


def describe_errors(counts: dict[str, int]) -> str:
    slipped = (counts["insertions"] + counts["deletions"]) / max(counts["bits"], 1)
    return (f"{counts['insertions']:,} insertions, {counts['deletions']:,} deletions, "
            f"{counts['substitutions']:,} flips ({slipped:.2%} of bits slipped)")


def print_rows(rows: list[Row], formats: dict[str, str], as_json: bool) -> None:
    """JSON holds every key; the table holds those that have a format."""
    if as_json:
        print(json.dumps(rows, indent=2))
        return
    lines = [list(formats)]
    lines += [[format(row[key], spec) for key, spec in formats.items()] for row in rows]
    widths = [max(map(len, column)) for column in zip(*lines)]
    for line in lines:
        print("  ".join(cell.rjust(width) for cell, width in zip(line, widths)))

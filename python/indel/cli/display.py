# SPDX-License-Identifier: GPL-3.0-or-later
"""Messages on standard error, tables on standard output."""

import contextlib
import csv
import json
import sys
from typing import Any, Sequence, TextIO


def say(message: str) -> None:
    with contextlib.suppress(OSError):  # the terminal may have hung up
        erase = "\r\x1b[K" if sys.stderr.isatty() else ""  # a progress bar
        print(erase + message, file=sys.stderr)


def describe_errors(counts: dict[str, int]) -> str:
    slipped = (counts["insertions"] + counts["deletions"]) / max(counts["bits"], 1)
    return (f"{counts['insertions']:,} insertions, {counts['deletions']:,} deletions, "
            f"{counts['substitutions']:,} flips ({slipped:.2%} of bits slipped)")


def cell(value: Any, spec: str = "") -> str:
    if isinstance(value, list):
        return " ".join(cell(item, spec) for item in value)
    if isinstance(value, dict):
        return " ".join(f"{key}:{cell(item, spec)}" for key, item in value.items())
    return "" if value is None else format(value, spec)


def csv_cell(value: Any) -> str:
    """A spreadsheet would run text that begins like a formula."""
    risky = isinstance(value, str) and value.lstrip(" ").startswith(tuple("=+-@\t\r\n"))
    return f"'{cell(value)}" if risky else cell(value)


def write_csv(rows: Sequence[dict[str, Any]], file: TextIO) -> None:
    writer = csv.DictWriter(file, list({key: 0 for row in rows for key in row}),
                            lineterminator="\n")
    writer.writeheader()
    writer.writerows({key: csv_cell(value) for key, value in row.items()} for row in rows)


def print_table(rows: Sequence[dict[str, Any]], formats: dict[str, str]) -> None:
    """Leaves out the columns that are empty."""
    columns = [[key, *(cell(row.get(key), spec) for row in rows)] for key, spec in formats.items()]
    columns = [[text.rjust(max(map(len, column))) for text in column]
               for column in columns if any(column[1:])]
    for line in zip(*columns):
        print("  ".join(line))


def print_rows(rows: Sequence[dict[str, Any]], formats: dict[str, str], form: str) -> None:
    """JSON and CSV hold every key; the table holds those that have a format."""
    if form == "json":
        print(json.dumps(rows, indent=2))
    elif form == "csv":
        write_csv(rows, sys.stdout)
    else:
        print_table(rows, formats)

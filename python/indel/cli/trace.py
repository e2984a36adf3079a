# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_indel trace: from what was sent and what came, to a trace of the channel's events."""

import argparse
from typing import Any

import numpy

from ..analysis.alignment import Alignment, Bits, alignment_of
from ..analysis.workers import Row
from ..progress import progress_bar
from . import options
from .display import print_rows, say
from .files import Output
from .inputs import bits_of, open_channel_file

MOST_BITS = 1 << 24  # of each file. That keeps a trace within its limit of events.
BLOCK = 256  # bits, in which errors are counted for their burstiness
FLATTERING_RATE = 0.04  # of both kinds of slip
COLUMNS = {"bits": "d", "p_ins": ".4f", "p_del": ".4f", "p_sub": ".4f", "symbol_bits": "d",
           "slip_length": ".1f", "burstiness": ".1f"}


def add_commands(commands: Any) -> None:
    parser = commands.add_parser(
        "trace", help="measure a link: find its slips and flips from the bits that were sent and "
                      "received",
        epilog="It prints the share of bits that are inserted, deleted and flipped, the bits that "
               "slip as one symbol, the mean bits in a slip, and the burstiness, which is about 1 "
               "for independent errors. Example: gr_indel trace sent.bits received.bits link.trace")
    parser.add_argument("sent", metavar="SENT", help="a channel file of what was sent")
    parser.add_argument("received", metavar="RECEIVED",
                        help="a channel file of what came, perhaps with noise around it")
    parser.add_argument("output", metavar="OUT", help="the trace to write")
    options.add_format(parser, "bits")
    options.add_printing(parser)
    parser.set_defaults(run=run)


def read_bits(path: str, named: str) -> Bits:
    blocks, count = [numpy.zeros(0, numpy.uint8)], 0
    with open_channel_file(path, named) as file:
        for block in bits_of(file, named):
            if (count := count + len(block)) > MOST_BITS:
                raise ValueError(f"{file.name} has more than {MOST_BITS:,} bits: take its start, "
                                 "since a million are plenty")
            blocks.append(block)
    return numpy.concatenate(blocks)


def burstiness_of(found: Alignment) -> float:
    """The variance of the damaged symbols in a block, over that of independent ones."""
    blocks, size = found.length // BLOCK, found.symbol_bits
    flipped = {event.position // size for event in found.events if event.kind == "flip"}
    damage = [(size * symbol, 1) for symbol in flipped]
    damage += [(event.position, event.bits // size)
               for event in found.events if event.kind != "flip"]
    counts = numpy.zeros(blocks + 1)
    for position, symbols in damage:
        counts[position // BLOCK] += symbols
    mean = counts[:blocks].mean() if blocks > 1 else 0
    return float(counts[:blocks].var() / (mean * max(0.5, 1 - mean * size / BLOCK))) if mean else 1


def summary_of(found: Alignment) -> Row:
    bits = {kind: sum(event.bits for event in found.events if event.kind == kind)
            for kind in ("ins", "del", "flip")}
    slips = sum(event.kind != "flip" for event in found.events)
    return {"bits": found.length, "first_bit": found.first, "inverted": found.inverted,
            "p_ins": bits["ins"] / found.length, "p_del": bits["del"] / found.length,
            "p_sub": bits["flip"] / found.length, "symbol_bits": found.symbol_bits,
            "slip_length": (bits["ins"] + bits["del"]) / slips if slips else None,
            "burstiness": burstiness_of(found)}


def text_of(found: Alignment) -> str:
    lines = (f"{event.position} {event.kind} {event.bits}\n" for event in found.events)
    return f"gr-indel-trace 1\nlength {found.length}\n{''.join(lines)}"


def comment_on(found: Alignment, row: Row, sent: int) -> None:
    end = found.first + found.length
    if found.inverted:
        say("the received bits are inverted, which the trace leaves out")
    if found.broke_off:
        say(f"after sent bit {end:,} the two are no longer alike, so the trace ends there")
    elif found.length < 0.99 * sent:
        say(f"only sent bits {found.first:,} to {end - 1:,} of {sent:,} were received")
    if found.symbol_bits == 1 and min(row["p_ins"], row["p_del"]) > FLATTERING_RATE:
        say("so many insertions and deletions hide each other, so this trace is milder than the "
            "link: design for a lower --code-rate than it would carry, and try that on the link")


def run(arguments: argparse.Namespace) -> int:
    if arguments.output == "-":
        raise ValueError("standard output is for the results: name a file as OUT")
    if arguments.sent == arguments.received == "-":
        raise ValueError("only one of SENT and RECEIVED can be standard input: name the other")
    sent, received = (read_bits(path, arguments.format)
                      for path in (arguments.sent, arguments.received))
    with Output(arguments.output) as output, progress_bar(len(sent), " bits") as bar:
        found = alignment_of(sent, received, bar.update)
        if not found.length:
            raise ValueError("the two are alike only at their start: check that they belong "
                             "together, or cut off what follows a long dropout")
        output.write(text_of(found).encode())
    row = summary_of(found)
    comment_on(found, row, len(sent))
    print_rows([row], COLUMNS, arguments.print_as)
    return int(found.broke_off)

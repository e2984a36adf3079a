# SPDX-License-Identifier: GPL-3.0-or-later
"""Finds the events that turned some sent bits into the received ones.

It is the alignment with the fewest edits, by edlib, one window at a time. Slips that nearly cancel
are explained by fewer events than happened, so past a tenth of the bits it flatters the channel."""

import collections
import math
import re
from typing import Any, Callable, Iterator, NamedTuple

import numpy
from numpy.typing import NDArray

Bits = NDArray[numpy.uint8]

SYMBOL_SIZES = (1, 2, 3, 4, 6, 8)
WINDOW = 3 << 14  # bits that are aligned at a time; only the first half of that is kept
PROBE = 3 << 10  # bits, by which the start is found and the symbol size is chosen
LONGEST_LEAD = 1 << 21  # bits before the start
LEAST_BITS = 256
ALIKE = 0.85  # of the edits between unrelated bits: with more, two stretches are unrelated
LEAST_INFORMATION = 0.1  # that larger symbols must show; among many slips, single bits show less
KINDS = {"=": "same", "X": "changed", "I": "del", "D": "ins"}  # edlib's, with the sent as its query


class Run(NamedTuple):
    kind: str
    symbols: int


class Event(NamedTuple):
    position: int  # among the sent bits that were aligned
    kind: str  # ins, del or flip
    bits: int


class Alignment(NamedTuple):
    events: list[Event]
    symbol_bits: int
    inverted: bool
    first: int  # the sent bit that it begins at
    length: int  # in sent bits
    broke_off: bool  # the two went on, and were no longer alike


def align(query: bytes, target: bytes, mode: str, task: str = "path") -> Any:
    try:
        import edlib
    except ImportError as error:
        raise ValueError(f"an alignment needs the package python3-edlib: {error}") from None
    return edlib.align(query, target, mode=mode, task=task)


def symbols_of(bits: Bits, size: int) -> bytes:
    whole = bits[:len(bits) // size * size].reshape(-1, size)
    return numpy.packbits(whole, axis=1).tobytes()


def runs_of(cigar: str, swapped: bool) -> list[Run]:
    letters = cigar.translate(str.maketrans("ID", "DI")) if swapped else cigar
    return [Run(KINDS[kind], int(count)) for count, kind in re.findall(r"(\d+)(\D)", letters)]


def edits_in(runs: list[Run]) -> float:
    """For each step of the alignment."""
    return sum(run.symbols for run in runs if run.kind != "same") / sum(run.symbols for run in runs)


def align_starts(sent: bytes, received: bytes) -> list[Run]:
    """The whole of one of them with the start of the other, since either may be cut short."""
    ways = [runs_of(align(sent, received, "SHW")["cigar"], False)]
    if len(received) < 3 * len(sent) // 2:
        ways.append(runs_of(align(received, sent, "SHW")["cigar"], True))
    return min(ways, key=edits_in)


def chance_edits(size: int) -> float:
    """Between unrelated bits, in symbols of this size."""
    one, other = numpy.random.default_rng(0).integers(0, 2, (2, PROBE), numpy.uint8)
    return edits_in(align_starts(symbols_of(one, size), symbols_of(other, size)))


def information_in(runs: list[Run], size: int) -> float:
    """The bits that are saved by telling the events in place of what was received, for each bit
    that was sent."""
    counts: collections.Counter[str] = collections.Counter()
    for run in runs:
        counts[run.kind] += run.symbols
    steps = sum(counts.values())
    told = sum(count * math.log2(steps / count) for count in counts.values())
    told += counts["ins"] * size + counts["changed"] * math.log2(2**size - 1)
    return (size * (steps - counts["del"]) - told) / (size * max(1, steps - counts["ins"]))


def find_start(sent: Bits, received: Bits) -> tuple[int, int, bool]:
    """Where the two begin to be alike, in each, and whether the received bits are inverted. Noise
    may come first, or the first bits may be missing."""
    def seek(query: Bits, target: Bits) -> tuple[float, int]:
        probe = query[:min(PROBE, len(target) // 2)]
        found = align(probe.tobytes(), target[:LONGEST_LEAD].tobytes(), "HW", "locations")
        return found["editDistance"] / len(probe), found["locations"][0][0]

    starts = []
    for inverted in (False, True):
        heard = received[:LONGEST_LEAD] ^ numpy.uint8(inverted)
        (edits, lead), (late_edits, missed) = seek(sent, heard), seek(heard, sent)
        starts += [(edits, 0, lead, inverted), (late_edits, missed, 0, inverted)]
    edits, *start = min(starts)
    if edits > ALIKE * chance_edits(1):
        raise ValueError("the received bits are no more like the sent ones than noise is: check "
                         "that the two belong together, and their formats")
    return int(start[0]), int(start[1]), bool(start[2])


def choose_symbols(sent: Bits, received: Bits, first: int, lead: int) -> tuple[int, int, int]:
    """The symbol size that explains the start most briefly, and the two starts at such a symbol.
    Symbols count from the first sent bit."""
    choices = []
    for size in SYMBOL_SIZES:
        start = first + -first % size
        probe = symbols_of(sent[start:start + 4 * PROBE], size)
        middle = lead + start - first
        for begin in range(max(0, middle - size // 2), max(0, middle - size // 2) + size):
            runs = align_starts(probe, symbols_of(received[begin:begin + 8 * PROBE], size))
            choices.append((-information_in(runs, size), size, start, begin))
    return min(each for each in choices if each[1] == 1 or -each[0] > LEAST_INFORMATION)[1:]


def events_of(run: Run, position: int, sent: Bits, received: Bits) -> Iterator[Event]:
    """The two have that run's own bits."""
    if run.kind == "changed":
        yield from (Event(position + int(bit), "flip", 1)
                    for bit in numpy.flatnonzero(sent != received))
    elif run.kind != "same":
        yield Event(position, run.kind, len(sent) if run.kind == "del" else len(received))


def alignment_of(sent: Bits, received: Bits,
                 progress: Callable[[int], object] = lambda bits: None) -> Alignment:
    """`progress` is told of each so many sent bits that are done."""
    if min(len(sent), len(received)) < LEAST_BITS:
        raise ValueError(f"an alignment needs at least {LEAST_BITS} bits of each: record more")
    first, lead, inverted = find_start(sent, received)
    received = received ^ numpy.uint8(inverted)
    size, first, lead = choose_symbols(sent, received, first, lead)
    sent, received = sent[first:], received[lead:]
    events: list[Event] = []
    done, heard, most_edits = 0, 0, ALIKE * chance_edits(size)
    while min(len(sent) - done, len(received) - heard) >= size:
        runs = align_starts(symbols_of(sent[done:done + WINDOW], size),
                            symbols_of(received[heard:heard + 2 * WINDOW], size))
        if edits_in(runs) > most_edits and sum(run.symbols for run in runs) * size >= PROBE:
            return Alignment(events, size, inverted, first, done, True)
        is_last, begun = min(len(sent) - done, len(received) - heard) <= WINDOW // 2, done
        for run in runs:
            if not is_last and done >= begun + WINDOW // 2:
                break
            bits = run.symbols * size
            used, given = bits * (run.kind != "ins"), bits * (run.kind != "del")
            events += events_of(run, done, sent[done:done + used], received[heard:heard + given])
            done, heard = done + used, heard + given
        progress(done - begun)
    return Alignment([event for event in events if event.position < done], size, inverted, first,
                     done, False)

"""gr_indel links: delayed coding beside a sync word, behind stock demodulators."""

import argparse
import dataclasses
import itertools
from typing import Any, Iterable, Iterator

from ..analysis import plots
from ..analysis.workers import Row
from ..links import sound
from ..links.delivery import compare
from ..links.modems import LINKS, Link, Psk
from ..progress import progress_bar
from . import options
from .display import print_rows

COLUMNS = {"link": "s", "esn0_db": "g", "scheme": "s", "delivered": ".1%", "worst": ".1%",
           "info_mbps": ".1f", "whole": "", "bit_rate": ".0f", "times_real_time": ".0f"}
MOST_SOUND_BYTES = 100_000
SWEEPS = {"BPSK, wide loops": (LINKS["BPSK, 0 dB, wide loops"], range(-2, 6)),
          "QPSK, wide loops": (LINKS["QPSK, 6 dB, wide loops"], range(3, 11)),
          "BPSK, Rayleigh": (LINKS["BPSK, 15 dB, Rayleigh"], range(0, 32, 4))}


def add_commands(commands: Any) -> None:
    parser = commands.add_parser(
        "links", help="compare with a sync word and LDPC, behind stock demodulators",
        description="Prints the share of a file that arrives. The links are: "
                    + "; ".join(LINKS) + ".",
        epilog="Example: gr_indel links Rayleigh --profile short")
    parser.add_argument("words", nargs="*", metavar="WORD", help="only links whose name has it")
    parser.add_argument("--profile", nargs="+", metavar="NAME",
                        help="default: radio default; with --sound, radio")
    parser.add_argument("--bytes", type=options.whole_number(1, 4_000_000), metavar="N",
                        help="in the file (default 150000; with --sound, 20000)")
    parser.add_argument("--trials", type=options.whole_number(1, 1000), default=1, metavar="N",
                        help="each with the next seed (default 1)")
    options.add_seed(parser)
    options.add_printing(parser)
    group = parser.add_mutually_exclusive_group()
    group.add_argument("--plot", metavar="FILE",
                       help="instead, sweep Es/N0 on three links, and draw a .png, .svg or .pdf")
    group.add_argument("--sound", action="store_true",
                       help="instead, set send and receive beside minimodem, on channels of sox")
    parser.set_defaults(run=run)


def chosen_of(names: Iterable[str], words: list[str]) -> list[str]:
    chosen = [name for name in names if all(word.lower() in name.lower() for word in words)]
    if not chosen:
        raise ValueError(f"no link has {' and '.join(words)} in its name: choose from "
                         + "; ".join(names))
    return chosen


def cases_from(arguments: argparse.Namespace) -> list[tuple[Row, Link]]:
    if arguments.plot is None:
        return [({"link": name}, LINKS[name]) for name in chosen_of(LINKS, arguments.words)]
    plots.check_path(arguments.plot)
    chosen = chosen_of(SWEEPS, arguments.words)
    return [({"link": name, "esn0_db": level}, dataclasses.replace(link, esn0_db=level))
            for name, (link, levels) in SWEEPS.items() for level in levels
            if name in chosen and isinstance(link, Psk)]


def over_modems(arguments: argparse.Namespace, seeds: range) -> Iterator[Row]:
    schemes = {name: options.named_profile(name)
               for name in arguments.profile or ["radio", "default"]}
    size, cases = arguments.bytes or 150_000, cases_from(arguments)
    with progress_bar(len(cases), " links") as bar:
        for label, link in cases:
            for row in compare(link, schemes, size, seeds):
                yield {**label, "bytes": size, "seed": arguments.seed, **row}
            bar.update()


def over_sound(arguments: argparse.Namespace, seeds: range) -> Iterator[Row]:
    profiles, size = arguments.profile or ["radio"], arguments.bytes or 20_000
    for name in profiles:
        options.named_profile(name)
    if size > MOST_SOUND_BYTES:
        raise ValueError(f"with --sound, --bytes must be at most {MOST_SOUND_BYTES}")
    cases = list(itertools.product(chosen_of(sound.CHANNELS, arguments.words), seeds))
    with progress_bar(len(cases), " links") as bar:
        for channel, seed in cases:
            for row in sound.compare(channel, profiles, size, seed):
                yield {"link": channel, "bytes": size, "seed": seed, **row}
            bar.update()


def run(arguments: argparse.Namespace) -> int:
    seeds = range(arguments.seed, arguments.seed + arguments.trials)
    rows = list((over_sound if arguments.sound else over_modems)(arguments, seeds))
    print_rows(rows, COLUMNS, arguments.print_as)
    if arguments.plot is not None:
        plots.draw_delivery(rows, arguments.plot)
    return 0

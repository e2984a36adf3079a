# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_indel links: delayed coding beside ordinary links, behind stock demodulators."""

import argparse
import dataclasses
from typing import Any, Iterable, Iterator

from .. import dc_scheme
from ..analysis import plots
from ..analysis.workers import Row
from ..links import adaptive, limits, sound
from ..links.delivery import compare
from ..links.modems import LINKS, Link, Psk
from ..progress import progress_bar
from . import options
from .display import print_rows

COLUMNS = {"link": "s", "scheme": "s", "loops": "s", "esn0_db": "g", "snr_db": "g",
           "bandwidths": "g",
           "probe": "g", "delivered": ".1%", "worst": ".1%",
           "info_mbps": ".1f", "whole_files": "d", "bit_rate": ".0f", "latency": ".1f",
           "times_real_time": ".0f", "of_the_best": ".1%", "lost": ".2%", "most_lost": ".2%",
           "changes": ".0f"}
MOST_SOUND_BYTES = 100_000
SWEEPS = {"BPSK, wide loops": (LINKS["BPSK, 0 dB, wide loops"], range(-2, 6)),
          "QPSK, wide loops": (LINKS["QPSK, 6 dB, wide loops"], range(3, 11)),
          "BPSK, Rayleigh": (LINKS["BPSK, 15 dB, Rayleigh"], range(0, 32, 4))}


def add_commands(commands: Any) -> None:
    parser = commands.add_parser(
        "links", help="compare with two ordinary links, behind stock demodulators",
        description="Prints the share of a file that arrives with our profiles; with probes, an "
                    "interleaver and LDPC; and with a sync word and LDPC. The links are: "
                    + "; ".join(LINKS) + ".",
        epilog="Example: gr_indel links Rayleigh --profile short")
    parser.add_argument("words", nargs="*", metavar="WORD",
                        help="run only the links whose names have these words")
    parser.add_argument("--profile", nargs="+", metavar="NAME",
                        help="the profiles to compare (default: radio and default, or with "
                             "--sound, radio)")
    parser.add_argument("--bytes", type=options.whole_number(1, 4_000_000), metavar="N",
                        help="the size of the file that is sent (default 150000, or with "
                             "--sound, 20000)")
    options.add_trials(parser)
    options.add_printing(parser)
    parser.add_argument("--plot", metavar="FILE",
                        help="instead, vary the noise on three links, and draw the result as a "
                             ".png, .svg or .pdf")
    group = parser.add_mutually_exclusive_group()
    group.add_argument("--limits", action="store_true",
                       help="instead, find the lowest Es/N0 at which 99 %% arrives, with the usual "
                            "loops and with each side's best")
    group.add_argument("--sound", action="store_true",
                       help="instead, compare send and receive with FreeDV and minimodem, where "
                            "those are installed: on HF paths, in rooms, and through the effects "
                            "of sox")
    group.add_argument("--adaptive", action="store_true",
                       help="instead, let the modem adapt its rate while the Es/N0 changes, and "
                            "compare it with the best setting for each moment")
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
    chosen = chosen_of(SWEEPS, arguments.words)
    return [({"link": name, "esn0_db": level}, dataclasses.replace(link, esn0_db=level))
            for name, (link, levels) in SWEEPS.items() for level in levels
            if name in chosen and isinstance(link, Psk)]


def schemes_from(arguments: argparse.Namespace) -> dict[str, dc_scheme]:
    return {name: options.named_profile(name) for name in arguments.profile or ["radio", "default"]}


def over_modems(arguments: argparse.Namespace, seeds: range) -> Iterator[Row]:
    schemes = schemes_from(arguments)
    size, cases = arguments.bytes or 150_000, cases_from(arguments)
    with progress_bar(len(cases), " links") as bar:
        for label, link in cases:
            for row in compare(link, schemes, size, seeds):
                yield {**label, "bytes": size, "seed": arguments.seed, **row}
            bar.update()


def at_the_limits(arguments: argparse.Namespace, seeds: range) -> Iterator[Row]:
    schemes = schemes_from(arguments)
    size, names = arguments.bytes or 150_000, chosen_of(limits.MODEMS, arguments.words)
    with progress_bar(len(names), " links") as bar:
        for name in names:
            for row in limits.compare(limits.MODEMS[name], schemes, size, seeds):
                yield {"link": name, "bytes": size, "seed": arguments.seed, **row}
            bar.update()


def over_sound(arguments: argparse.Namespace, seeds: range) -> Iterator[Row]:
    profiles, size = arguments.profile or ["radio"], arguments.bytes or 20_000
    for name in profiles:
        options.named_profile(name)
    if size > MOST_SOUND_BYTES:
        raise ValueError(f"with --sound, --bytes must be at most {MOST_SOUND_BYTES}")
    cases: dict[str, Row]
    if arguments.plot is None:
        cases = {name: {"link": name} for name in chosen_of(sound.CHANNELS, arguments.words)}
    else:
        chosen = chosen_of(sound.SWEPT, arguments.words)
        cases = {name: {"link": path, "snr_db": level}
                 for name, (path, level) in sound.ECHOES.items() if path in chosen}
    modems = sound.modems_for(profiles, coded_only=arguments.plot is not None)
    with progress_bar(len(cases), " links") as bar:
        for channel, label in cases.items():
            for row in sound.compare(channel, modems, size, seeds):
                yield {**label, "bytes": size, "seed": arguments.seed, **row}
            bar.update()


def adapting(arguments: argparse.Namespace, seeds: range) -> int:
    if arguments.profile or arguments.bytes:
        raise ValueError("with --adaptive the modem chooses what to send: leave out --profile and "
                         "--bytes")
    names = chosen_of(adaptive.CASES, arguments.words)
    rows, shown = [], {}
    with progress_bar(len(names), " links") as bar:
        for name in names:
            runs = [adaptive.follow(adaptive.CASES[name], seed) for seed in seeds]
            rows.append({"link": name, "seed": arguments.seed, **adaptive.summary_of(runs)})
            shown[name] = adaptive.curves_of(runs[0])
            bar.update()
    print_rows(rows, COLUMNS, arguments.print_as)
    if arguments.plot is not None:
        plots.draw_adaptation(shown, arguments.plot)
    return 0


def run(arguments: argparse.Namespace) -> int:
    if arguments.limits and arguments.plot is not None:
        raise ValueError("--limits has no plot: leave out one of the two")
    if arguments.plot is not None:
        plots.check_path(arguments.plot)
    seeds = options.seeds_from(arguments)
    if arguments.adaptive:
        return adapting(arguments, seeds)
    measure = over_sound if arguments.sound else at_the_limits if arguments.limits else over_modems
    rows = list(measure(arguments, seeds))
    print_rows(rows, COLUMNS, arguments.print_as)
    if arguments.plot is not None:
        plots.draw_delivery(rows, arguments.plot)
    return 0

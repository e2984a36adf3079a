# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_indel reproduce: every figure and table of the paper."""

import argparse
from pathlib import Path
from typing import Any

from ..analysis import plots
from ..analysis.journal import Journal
from ..analysis.workers import Row, Workers
from ..paper import comparison, packets, report, slip_range
from ..paper.study import FULL, QUICK, Study
from . import options, sweeps
from .display import say, write_csv

PARTS = ("rates", "limits", "sir_limits", "thresholds", "relaxed_thresholds", "error_rates",
         "detections")
PLOTS = {"rates": plots.draw_rates, "limits": plots.draw_limits,
         "error_rates": plots.draw_error_rates}


def add_commands(commands: Any) -> None:
    parser = commands.add_parser(
        "reproduce", help="compute every figure and table of the paper",
        description="Writes plots, CSV files and report.md. Run again, it reuses its simulations.",
        epilog="Example: gr_indel reproduce paper --quick")
    parser.add_argument("folder", metavar="OUT_DIR", type=Path,
                        help="the folder to write into, which is made if need be")
    parser.add_argument("--quick", action="store_true",
                        help="use fewer points and bits, which takes about a tenth of the time")
    group = parser.add_mutually_exclusive_group()
    group.add_argument("--profiles", action="store_true",
                       help="instead, compare the built-in profiles with the paper's schemes")
    group.add_argument("--packets", action="store_true",
                       help="instead, compare messages and packets with GNU Radio's own packets, "
                            "and with a marker code")
    group.add_argument("--slips", action="store_true",
                       help="instead, compare our codes with published ones, from few slips up "
                            "to a third of the bits")
    options.add_seed(parser)
    sweeps.add_workers(parser, run)


def run(arguments: argparse.Namespace, workers: Workers) -> None:
    folder = arguments.folder
    folder.mkdir(parents=True, exist_ok=True)
    plots.check_path(str(folder / "rates.png"))
    journal = Journal(folder / "bursts.jsonl")
    study = Study(QUICK if arguments.quick else FULL, arguments.seed, workers, journal)
    if arguments.profiles:
        write_comparison(study, comparison.compare(study, 1 if arguments.quick else 30), folder)
    elif arguments.packets:
        write_packets(packets.compare(study, 40 if arguments.quick else 4000), folder)
    elif arguments.slips:
        bursts, messages = (1, 200) if arguments.quick else (5, 2000)
        write_slips(slip_range.compare(study, bursts, messages), folder)
    else:
        write_all(study, folder, f"gr_indel reproduce OUT_DIR{' --quick' * arguments.quick} "
                                 f"--seed {arguments.seed}")


def write_comparison(study: Study, rows: list[Row], folder: Path) -> None:
    with open(folder / "profiles.csv", "w", encoding="utf-8") as file:
        write_csv(rows, file)
    comparison.draw(study, rows, str(folder / "profiles.png"))
    (folder / "profiles.md").write_text(
        f"{comparison.table_of(rows)}\n\n![Net rate against p_id](profiles.png)\n")
    say(f"The table is {folder / 'profiles.md'}")


def write_packets(rows: list[Row], folder: Path) -> None:
    with open(folder / "packets.csv", "w", encoding="utf-8") as file:
        write_csv(rows, file)
    for x, name in (("p_id", "packets_slips"), ("esn0_db", "packets_noise")):
        plots.draw_packet_losses(rows, x, str(folder / f"{name}.png"))
    say(f"The plots and packets.csv are in {folder}")


def write_slips(rows: list[Row], folder: Path) -> None:
    with open(folder / "slips.csv", "w", encoding="utf-8") as file:
        write_csv(rows, file)
    for axis in slip_range.AXES:
        plots.draw_slip_range(rows, axis, str(folder / f"range_{axis}.png"))
    say(f"The plots and slips.csv are in {folder}")


def write_all(study: Study, folder: Path, command: str) -> None:
    results = {}
    for number, part in enumerate(PARTS, 1):
        say(f"{number} of {len(PARTS)}: {part.replace('_', ' ')}")
        results[part] = getattr(study, part)()
        with open(folder / f"{part}.csv", "w", encoding="utf-8") as file:
            write_csv(results[part], file)
        if part in PLOTS:
            PLOTS[part](results[part], str(folder / f"{part}.png"))
    (folder / "report.md").write_text(report.write(results, command), encoding="utf-8")
    say(f"The report is {folder / 'report.md'}")

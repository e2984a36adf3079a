"""gr_indel bench: the receiver's speed on one thread, beside plain C."""

import argparse
import platform
from pathlib import Path
from typing import Any

from ..analysis.experiment import Experiment
from ..analysis.journal import Journal
from ..analysis.sweep import sweep
from ..analysis.workers import Workers
from ..indel_python import _simd_name
from . import options
from .display import print_rows, say

COLUMNS = {"receiver": "s", "codewords": "d", "codeword_errors": "d",
           "iterations_per_codeword": ".1f", "info_mbps": ".3f", "speedup": ".1f"}


def add_commands(commands: Any) -> None:
    parser = commands.add_parser(
        "bench", help="time the receiver beside a plain C version",
        epilog="All decode the same frames. INDEL_SIMD=generic|avx2|avx512 picks the kernels.")
    options.add_channel(parser)
    options.add_scheme(parser)
    options.add_seed(parser)
    options.add_receiver(parser, recovering=False)
    parser.add_argument("--codewords", type=options.whole_number(1, 10**6), default=120,
                        metavar="N", help="for each receiver (default 120)")
    options.add_printing(parser)
    parser.set_defaults(run=run)


def processor_name() -> str:
    listing = Path("/proc/cpuinfo")
    for line in listing.read_text().splitlines() if listing.exists() else []:
        if line.startswith("model name"):
            return line.partition(":")[2].strip()
    return platform.machine()


def run(arguments: argparse.Namespace) -> int:
    (model,) = options.models_from(arguments)
    scheme = options.scheme_from(arguments)
    processor = processor_name()
    say(f"One thread of {processor}, p_id {model.p_id:g}, p_sub {model.p_sub:g}")
    rows = []
    kinds: dict[str, dict[str, Any]] = {"plain C": {"plain": True}, _simd_name(): {}}
    if max(scheme.delays) > 0:
        kinds[f"{_simd_name()}, blind"] = {"blind": True}
    for name, kind in kinds.items():
        experiment = Experiment(model, "dc", scheme.code, scheme, seed=arguments.seed,
                                **options.receiver_from(arguments), **kind)
        (row,) = sweep([(experiment, arguments.codewords, None)], Workers(1), Journal(), name)
        rows.append({"receiver": name, "cpu": processor, **row})
        rows[-1]["speedup"] = row["info_mbps"] / rows[0]["info_mbps"]
    print_rows(rows, COLUMNS, arguments.print_as)
    return 0

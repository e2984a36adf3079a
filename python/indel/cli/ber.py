"""gr_indel ber: error rates by simulation."""

import argparse
import os
from typing import Any

from . import options
from .display import print_rows, say
from .simulate import simulate

COLUMNS = {"p_ins": "g", "p_del": "g", "p_sub": "g", "codewords": "d", "codeword_errors": "d",
           "bit_errors": "d", "ber": ".2e", "detections_per_codeword": ".1f", "net_rate": ".4f",
           "info_mbps": ".2f"}


def add_commands(commands: Any) -> None:
    parser = commands.add_parser(
        "ber", help="measure error rates by simulation",
        epilog="Example: gr_indel ber --p-id 0.084 0.088 0.092 --codewords 480")
    options.add_channel(parser, sweep=True)
    options.add_scheme(parser)
    options.add_seed(parser)
    options.add_receiver(parser, recovering=False)
    options.add_blind(parser)
    parser.add_argument("--scheme", choices=["dc"], default="dc", help="the coding scheme")
    parser.add_argument("--codewords", type=options.whole_number(1, 10**12), default=480,
                        metavar="N", help="at each point (default 480)")
    parser.add_argument("--threads", type=options.whole_number(1, 1024), metavar="N",
                        default=len(os.sched_getaffinity(0)), help="default: one for each core")
    options.add_json(parser)
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    models = options.models_from(arguments)
    scheme = options.scheme_from(arguments)
    receiver = {**options.receiver_from(arguments), "blind": arguments.blind}
    rows = []
    for model in models:
        point = f"p_id {model.p_id:g}, p_sub {model.p_sub:g}"
        row = simulate(scheme, model, arguments.codewords, arguments.seed, arguments.threads, point,
                       **receiver)
        if row["codeword_errors"]:
            say(f"{point}: {row['codeword_errors']} of {row['codewords']} codewords failed")
        rows.append({**row, **receiver, "code": arguments.code or arguments.profile or "default"})
    print_rows(rows, COLUMNS, arguments.json)
    return 0

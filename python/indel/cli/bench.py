# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_indel bench: speed, beside other implementations."""

import argparse
import platform
from pathlib import Path
from typing import Any

from gnuradio import gr

from .. import ldpc_code
from ..analysis.experiment import Experiment
from ..analysis.workers import Row
from ..bench import bare, commands, decoders, link, modem, receivers
from ..indel_python import _simd_name
from . import options
from .display import print_rows, say

COLUMNS = {"receiver": "s", "decoder": "s", "part": "s", "codewords": "d", "codeword_errors": "d",
           "fer": ".2e", "ber": ".2e", "iterations_per_codeword": ".1f", "detection_ms": ".2f",
           "decoding_ms": ".2f", "other_ms": ".2f", "info_mbps": ".3f", "msamples": ".1f",
           "speedup": ".2f", "share_of_decoder": ".2f", "times_one_thread": ".2f",
           "share_of_tagged": ".2f", "cost": ".2f", "detection_cost": ".2f", "our_speedup": ".1f",
           "first_codeword_ms": ".1f", "cpu_seconds": ".2f", "same_output": "",
           "payload_right": ""}
OF_BARE = ("receiver", "info_mbps", "msamples", "speedup", "share_of_decoder", "times_one_thread",
           "payload_right")
TIMES = ("info_mbps", "seconds", "first_codeword_ms", "detection_ms", "decoding_ms", "other_ms",
         "same_output", "msamples", "cpu_seconds")
RATIOS = ("speedup", "share_of_tagged", "cost", "detection_cost", "share_of_decoder",
          "times_one_thread")


def add_commands(parsers: Any) -> None:
    parser = parsers.add_parser(
        "bench", help="time the receiver beside plain C, or the decoder beside other libraries",
        description="All decode the same frames. INDEL_SIMD=generic|neon|avx2|avx512 picks the "
                    "kernels.",
        epilog="Example: gr_indel bench --bare")
    options.add_channel(parser)
    options.add_ebn0(parser, sweep=False)
    options.add_scheme(parser)
    options.add_seed(parser)
    options.add_receiver(parser, recovering=False)
    parser.add_argument("--codewords", type=options.whole_number(1, 10**6), metavar="N",
                        help="the codewords to time in each run (default 120; one burst with "
                             "--bare, 1,000 with --modem, and a million bits' worth with --ebn0)")
    parser.add_argument("--bare", action="store_true",
                        help="also time the receiver block on bare streams, from file to file")
    parser.add_argument("--modem", action="store_true",
                        help="instead, time the Modem Receiver beside the stock Symbol Sync")
    parser.add_argument("--commands", action="store_true",
                        help="instead, time receive on a short message, and receive and decode on "
                             "noise")
    parser.add_argument("--threads", type=options.whole_number(2, 64), metavar="N",
                        help="instead, time the receiver on 1 and N threads, the transmitter, the "
                             "channel and a whole flowgraph")
    parser.add_argument("--scaling", action="store_true",
                        help="instead, time the receiver with fewer delays, and with a code ten "
                             "times as long")
    parser.add_argument("--aff3ct", metavar="PATH",
                        help="with --ebn0, also time the AFF3CT program at this path")
    parser.add_argument("--batch", type=options.whole_number(1, 4096), default=1, metavar="N",
                        help="with --ebn0, give our decoder N codewords at a time")
    options.add_printing(parser)
    parser.set_defaults(run=run)


def processor_name() -> str:
    listing = Path("/proc/cpuinfo")
    for line in listing.read_text().splitlines() if listing.exists() else []:
        if line.startswith("model name"):
            return line.partition(":")[2].strip()
    return platform.machine()


def time_receivers(arguments: argparse.Namespace) -> list[Row]:
    if arguments.commands:
        return list(commands.time_commands(arguments.seed))
    (model,) = options.models_from(arguments)
    scheme, receiver = options.scheme_from(arguments), options.receiver_from(arguments)
    if arguments.modem:
        if flags := options.given(arguments, [each for each in options.SCHEME_PARTS
                                              if each != "profile"]):
            raise ValueError(f"the Modem Receiver takes a profile: leave out {flags[0]}")
        profile = arguments.profile or "radio"
        size = link.size_of(options.named_profile(profile), arguments.codewords or 1000)
        return list(modem.time_modem(profile, size, arguments.seed))
    if arguments.threads:
        return link.time_link(scheme, model, arguments.threads, arguments.seed, receiver)
    measure = receivers.scaling if arguments.scaling else receivers.beside_plain
    return measure(scheme, model, arguments.codewords or 120, seed=arguments.seed, **receiver)


def time_bare(arguments: argparse.Namespace) -> list[Row]:
    """A scheme need not suit these links, so a loss here only blanks its row."""
    (model,) = options.models_from(arguments)
    scheme = options.scheme_from(arguments)
    rows = list(bare.time_links(scheme, model, arguments.codewords, arguments.seed))
    for row in rows:
        row["speedup"] = None  # plain C cannot do this work
        row.update({key: None for key in RATIOS + TIMES if key in row and not row["payload_right"]})
    return rows


def time_decoders(arguments: argparse.Namespace) -> list[Row]:
    code = ldpc_code(arguments.code) if arguments.code else options.profile_from(arguments).code
    checked = Experiment(arguments.ebn0, "ldpc", code, **options.receiver_from(arguments))
    assert checked.max_iterations
    batches = -(-(arguments.codewords or -(-10**6 // code.n)) // arguments.batch)
    rows = list(decoders.compare(code, arguments.ebn0, batches * arguments.batch, arguments.batch,
                                 checked.max_iterations, arguments.seed, arguments.aff3ct, say))
    return [{**checked.describe(), "seed": arguments.seed, **row,
             "our_speedup": rows[0]["info_mbps"] / row["info_mbps"]} for row in rows]


def run(arguments: argparse.Namespace) -> int:
    modes = [options.is_gaussian(arguments), arguments.threads is not None, arguments.scaling,
             arguments.bare, arguments.modem, arguments.commands]
    if sum(modes) > 1:
        raise ValueError("give at most one of --ebn0, --threads, --scaling, --bare, --modem and "
                         "--commands")
    if (arguments.aff3ct is not None or arguments.batch > 1) and arguments.ebn0 is None:
        raise ValueError("--aff3ct and --batch time a decoder alone: give --ebn0 too")
    rows = (time_receivers if arguments.ebn0 is None else time_decoders)(arguments)
    say(f"On {processor_name()}, with the {_simd_name()} kernels and GNU Radio {gr.version()}")
    lossy = [row for row in rows if not row.get("payload_right", True)]
    for row in rows if lossy else []:
        row.update({key: None for key in RATIOS + TIMES * (row in lossy) if key in row})
    if arguments.bare and not lossy:
        rows += time_bare(arguments)
    shown = {key: spec for key, spec in COLUMNS.items() if not arguments.bare or key in OF_BARE}
    print_rows([{**row, "cpu": processor_name(), "gnuradio": gr.version()} for row in rows],
               shown, arguments.print_as)
    if lossy:
        say("The payload did not all arrive, so there is no speed to give: lower --p-id")
    return 1 if lossy else 0

# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_indel code: shows, builds and exports LDPC codes."""

import argparse
import contextlib
import sys
from typing import Any

import numpy

from .. import ldpc_code
from ..alist import alist_of
from ..analysis.workers import Row
from . import options
from .display import cell, print_rows, say
from .files import Output


def add_commands(commands: Any) -> None:
    parser = commands.add_parser(
        "code", help="show, build or export an LDPC code",
        epilog="Example: gr_indel code --variable-degrees 3:1 --check-degrees 6:1 --length 8000 "
               "--alist regular.alist")
    named = parser.add_mutually_exclusive_group()
    named.add_argument("named", nargs="?", metavar="CODE", help=options.CODE_NAMES)
    named.add_argument("--code", metavar="CODE", help="the same as CODE")
    group = parser.add_argument_group("to build one")
    options.add_degrees(group)
    group.add_argument("--length", type=int, metavar="N", help="the bits in a codeword")
    options.add_seed(parser)
    parser.add_argument("--alist", metavar="OUT",
                        help="write the code's matrix to this alist file, or to - for standard "
                             "output")
    options.add_printing(parser)
    parser.set_defaults(run=run)


def code_from(arguments: argparse.Namespace) -> ldpc_code:
    arguments.code = arguments.named if arguments.code is None else arguments.code
    degrees = options.degrees_from(arguments)
    if (degrees is None) != (arguments.length is None):
        raise ValueError("to build a code, give --variable-degrees, --check-degrees and --length")
    if degrees:
        return ldpc_code.from_degrees(*degrees, arguments.length, arguments.seed)
    return ldpc_code("default" if arguments.code is None else arguments.code)


def girth_of(code: ldpc_code) -> Any:
    try:
        return code.girth()
    except ValueError as error:
        say(str(error))
        return "unknown"


def describe(code: ldpc_code) -> Row:
    def census(nodes: Any, count: int) -> dict[int, int]:
        degrees, counts = numpy.unique(numpy.bincount(nodes, minlength=count), return_counts=True)
        return dict(zip(map(int, degrees), map(int, counts)))

    rows, columns = code.ones
    return {"code": code.name, "n": code.n, "k": code.k, "rate": code.k / code.n,
            "punctured": code.columns - code.n, "checks": code.rows,
            "rank": code.columns - code.k, "ones": len(rows),
            "bits_of_degree": census(columns, code.columns),
            "checks_of_degree": census(rows, code.rows), "girth": girth_of(code), "lift": code.lift}


def run(arguments: argparse.Namespace) -> int:
    code = code_from(arguments)
    if arguments.alist is not None:
        with Output(arguments.alist) as output:
            output.write(alist_of(code).encode())
        if code.columns > code.n:
            say("An alist file cannot mark punctured bits, so its code sends them too.")
    row = describe(code)
    with contextlib.redirect_stdout(sys.stderr if arguments.alist == "-" else sys.stdout):
        if arguments.print_as:
            print_rows([row], {}, arguments.print_as)
        else:
            row.update(rate=f"{row['rate']:.4f}", girth=row["girth"] or "over 24",
                       code=row["code"] or "from degrees")
            for key, value in row.items():
                print(f"{key.replace('_', ' '):18}{cell(value)}")
    return 0

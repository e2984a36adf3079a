# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_indel demo: compiles the two live examples, and shows them."""

import argparse
import importlib
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from .. import ids_model
from ..indel_python import _constellation
from ..plain import CONSTELLATIONS

PACKAGE = Path(__file__).absolute().parents[1]
SLIDERS = {"p_id": 0.07, "p_sub": 0.0}  # where they start
SLIDER_END = 0.15
VIEWS = {"slips": ("live_demo", "Slipping bits"), "modem": ("modem_demo", "A modem")}


def add_commands(commands: Any) -> None:
    parser = commands.add_parser(
        "demo", help="show a video going over links that slip and fade, live",
        epilog="Example: gr_indel demo --picture photo.jpg --p-id 0.03")
    parser.add_argument("--view", choices=VIEWS,
                        help="the tab that shows first (default slips, or modem with --symbols)")
    parser.add_argument("--symbols", choices=CONSTELLATIONS,
                        help="the constellation that the modem starts with (default: it follows "
                             "the channel)")
    parser.add_argument("--picture", metavar="FILE",
                        help="a picture of your own to send: PNG, JPEG, BMP or GIF")
    for name, default in SLIDERS.items():
        parser.add_argument(f"--{name.replace('_', '-')}", type=float, metavar="P",
                            help="the starting value of the slider of this name (default "
                                 f"{default:g})")
    parser.set_defaults(run=run)


def make_graph(name: str, folder: str, **parameters: Any) -> Any:
    if name not in sys.modules:
        compile_example(name, folder)
        importlib.invalidate_caches()
    module = importlib.import_module(name)
    graph = getattr(module, name)(**parameters)
    module.snippets_main_after_init(graph)
    return graph


def compile_example(name: str, folder: str) -> None:
    blocks, examples = ((PACKAGE / line).resolve()
                        for line in (PACKAGE / "folders.txt").read_text().splitlines())
    result = subprocess.run(
        ["grcc", "-o", folder, examples / f"{name}.grc"], text=True, stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        env={**os.environ, "GRC_BLOCKS_PATH": str(blocks), "PYTHONPATH": os.pathsep.join(sys.path)})
    if result.returncode != 0:
        raise ValueError(f"grcc could not compile {name}.grc:\n{result.stdout}")


def check_display() -> None:
    """Without one, Qt aborts the process."""
    opened = subprocess.run([sys.executable, "-c", (
        "import resource; resource.setrlimit(resource.RLIMIT_CORE, (0, 0))\n"
        "from PyQt5.QtWidgets import QApplication; QApplication([])")], capture_output=True)
    if opened.returncode != 0:
        raise ValueError("the demo cannot open a window: set DISPLAY, or try gr_indel loopback")


def run(arguments: argparse.Namespace) -> int:
    from ..qtgui import pictures, views

    given = {name: value for name in SLIDERS if (value := getattr(arguments, name)) is not None}
    rates = {**SLIDERS, **given}
    ids_model(rates["p_id"], rates["p_sub"])
    for name, value in rates.items():
        if value > SLIDER_END:
            raise ValueError(f"{name} must be at most {SLIDER_END}, where its slider ends")
    if arguments.picture is not None:
        pictures.load(arguments.picture, 1, 1)
    check_display()
    with tempfile.TemporaryDirectory() as folder:
        sys.path.append(folder)

        def make(view: int) -> Any:
            name = list(VIEWS.values())[view][0]
            own: dict[str, float] = {f"first_{key}": value for key, value in rates.items()}
            if name == "modem_demo":
                own = {"bits": _constellation(arguments.symbols).bits if arguments.symbols else 0}
            return make_graph(name, folder, picture=arguments.picture or "", **own)

        first = arguments.view or ("modem" if arguments.symbols and not given else "slips")
        views.show(make, [title for _, title in VIEWS.values()], list(VIEWS).index(first))
    return 0

# SPDX-License-Identifier: GPL-3.0-or-later
"""Takes the manual's pictures of windows, from the real ones on a display of their own.

    ./run pictures             all of them, into docs/images
    ./run pictures FOLDER      every example in GRC too, to look at"""

import contextlib
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any, Iterator, Optional

import numpy
from PIL import Image, ImageGrab

IMAGES = Path(__file__).resolve().parent / "images"
EXAMPLES = IMAGES.parents[1] / "apps" / "examples"
SCREEN = 1600, 1000
DEMO_SECONDS = 32  # until its plots are full
VIEWS = "slips", "modem"
TUTORIAL = "tutorial_slips", "tutorial_coding", "tutorial_modulator"
TUTORIAL_SECONDS = 5, 5, 32
FLOWGRAPHS = "file_transfer", "adaptive_rate", *TUTORIAL
GRC_SETTINGS = f"""[main]
main_window_width = {SCREEN[0]}
main_window_height = {SCREEN[1]}
blocks_window_visible = False
console_window_position = {SCREEN[1] - 180}
"""


@contextlib.contextmanager
def running(*command: str, **options: Any) -> Iterator["subprocess.Popen[bytes]"]:
    with subprocess.Popen(command, **options) as process:
        try:
            yield process
        finally:
            process.terminate()


@contextlib.contextmanager
def own_display() -> Iterator[None]:
    """With a home of its own too, so that no one's settings show."""
    reading, writing = os.pipe()
    with running("Xvfb", "-displayfd", str(writing), "-nolisten", "tcp", "-screen", "0",
                 f"{SCREEN[0]}x{SCREEN[1]}x24", "-noreset", pass_fds=[writing]), \
            tempfile.TemporaryDirectory() as home, open(reading) as number:
        os.environ.update(DISPLAY=f":{number.readline().strip()}", HOME=home)
        yield


def screen() -> Image.Image:
    return ImageGrab.grab(xdisplay=os.environ["DISPLAY"])


def window_of(process: "subprocess.Popen[bytes]", seconds: float) -> Optional[Image.Image]:
    """So long after it has come. None if the program has ended by then."""
    while process.poll() is None and not screen().getbbox():
        time.sleep(0.5)
    time.sleep(seconds)
    window = screen()
    return window.crop(window.getbbox()) if process.poll() is None else None


def flowgraph_in(window: Image.Image) -> Image.Image:
    """The canvas is the longest run of rows that are white at the right. Its blank rim goes."""
    pixels = numpy.asarray(window.convert("L"))
    white = numpy.flatnonzero(pixels[:, SCREEN[0] - 30] == 255)
    rows = max(numpy.split(white, numpy.flatnonzero(numpy.diff(white) > 1) + 1), key=len)
    canvas = window.crop((2, rows[0] + 1, SCREEN[0] - 20, rows[-1] - 1))
    _, _, right, bottom = canvas.convert("L").point(lambda shade: shade < 255).getbbox() or (0,) * 4
    return canvas.crop((0, 0, right + 8, bottom + 8))


def take_flowgraph(path: Path, folder: Path) -> None:
    """GRC 3.10.5 now and then crashes as it starts, when two of its threads use GTK at once."""
    settings = Path(os.environ["HOME"], ".gnuradio", "grc.conf")
    settings.parent.mkdir(exist_ok=True)
    for _ in range(5):
        settings.write_text(GRC_SETTINGS)
        with running("gnuradio-companion", str(path), stdout=subprocess.DEVNULL) as companion:
            if window := window_of(companion, 2):
                flowgraph_in(window).save(folder / f"{path.stem}.png", optimize=True)
                return
    sys.exit(f"GRC did not open {path}")


def take_window(name: str, seconds: float, folder: Path) -> None:
    """Of an example that is running."""
    home = os.environ["HOME"]
    subprocess.run(["grcc", "-o", home, str(EXAMPLES / f"{name}.grc")], check=True,
                   stdout=subprocess.DEVNULL)
    with running(sys.executable, f"{home}/{name}.py") as example:
        window = window_of(example, seconds) or sys.exit(f"{name} has ended by itself")
        window.save(folder / f"{name}_window.png", optimize=True)


def take_demo(view: str, folder: Path) -> None:
    with running("gr_indel", "demo", "--view", view) as demo:
        window = window_of(demo, DEMO_SECONDS) or sys.exit("the demo has ended by itself")
        window.save(folder / f"demo_{view}.png", optimize=True)


def main() -> None:
    folder = Path(sys.argv[1]) if sys.argv[1:] else IMAGES
    folder.mkdir(exist_ok=True)
    with own_display():
        for path in sorted(EXAMPLES.glob("*.grc")):
            if folder != IMAGES or path.stem in FLOWGRAPHS:
                take_flowgraph(path, folder)
        for name, seconds in zip(TUTORIAL, TUTORIAL_SECONDS):
            take_window(name, seconds, folder)
        for view in VIEWS:
            take_demo(view, folder)


if __name__ == "__main__":
    main()

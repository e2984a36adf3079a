# SPDX-License-Identifier: GPL-3.0-or-later
"""Whole commands, from their start to their end: what a user waits for, and what a station spends
on listening."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Iterator

import numpy

from ..analysis.workers import Row
from ..recordings import wav

RUNS = 3  # the median counts
MESSAGE_BYTES = 60  # which take a second
NOISE_BYTES = 4_000_000
SAMPLE_RATE, HISS_SECONDS = 48_000, 600


def run_once(line: str, folder: str) -> tuple[float, int, bytes]:
    """The CPU seconds, the exit status and the output."""
    before = os.times()
    done = subprocess.run([sys.executable, os.path.abspath(sys.argv[0]), *line.split()], cwd=folder,
                          capture_output=True)
    after = os.times()
    seconds = (after.children_user - before.children_user
               + after.children_system - before.children_system)
    return seconds, done.returncode, done.stdout


def make_inputs(folder: str, seed: int) -> bytes:
    """Returns the message."""
    random = numpy.random.default_rng(seed)
    message = random.bytes(MESSAGE_BYTES)
    Path(folder, "message").write_bytes(message)
    run_once("send message message.wav", folder)
    Path(folder, "noise").write_bytes(random.bytes(NOISE_BYTES))
    with open(Path(folder, "hiss.wav"), "wb") as file:
        file.write(wav.open_header(SAMPLE_RATE))
        for _ in range(HISS_SECONDS):
            file.write(random.normal(0, 3000, SAMPLE_RATE).astype("<i2").tobytes())
    return message


def time_commands(seed: int) -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        message = make_inputs(folder, seed)
        for part, line, expected in (
                ("receive, a message of one second", "receive message.wav -", (0, message)),
                ("decode, 32 Mbit of noise", "decode noise - --packed", (1, b"")),
                ("receive, ten minutes of hiss", "receive hiss.wav -", (1, b""))):
            runs = [run_once(line, folder) for _ in range(RUNS)]
            yield {"part": part, "cpu_seconds": float(numpy.median([run[0] for run in runs])),
                   "payload_right": all(run[1:] == expected for run in runs)}

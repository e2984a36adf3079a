# SPDX-License-Identifier: GPL-3.0-or-later
"""Each command that the manual gives without its output. Many are long simulations, so one that is
still at work after WORKING_SECONDS is stopped."""

import contextlib
import os
import re
import shlex
import shutil
import signal
import subprocess
import time
from pathlib import Path

import scipy.io
import scipy.sparse
from gnuradio import gr_unittest, indel
from gnuradio.indel.cli.main import make_parser

from support import EXAMPLES, FolderCase

ROOT = EXAMPLES.parents[1]
TEXT = "\n".join(path.read_text() for path in (ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))))
WORKING_SECONDS = 1.5  # of the processor; a command has checked its options and its input by then

# What cannot be run as it is written, and the suite that runs its like.
ELSEWHERE = {"./run ": "this is it",
             "cmake ": "qa_install", "sudo ": "qa_install", "cpack ": "qa_install",
             "conda ": "none: it needs conda", "CC=clang ": "none: it needs libFuzzer",
             "build-fuzz/": "none: it needs libFuzzer",
             "rtl_sdr ": "qa_sound, without the radio",
             "rigctld ": "qa_tnc", "gr_indel tnc": "qa_tnc",
             "ffmpeg ": "qa_demo, with other datagrams", "ffplay ": "qa_demo, with no player"}
PROGRAMS = r"(?:gr_indel |mpirun |%s)" % "|".join(map(re.escape, ELSEWHERE))


def commands():
    """In order: the indented lines, and the quoted ones that have options."""
    found = re.findall(rf"^    ({PROGRAMS}.*)|`(gr_indel [a-z]+ [^`]+|gr_indel speeds)`", TEXT,
                       re.MULTILINE)
    return list(dict.fromkeys(" ".join((line or quoted).split()) for line, quoted in found))


def seconds_used(group):
    ticks = 0
    for status in Path("/proc").glob("[0-9]*/stat"):
        with contextlib.suppress(OSError):  # it may have ended
            fields = status.read_text().rpartition(")")[2].split()
            ticks += sum(map(int, fields[11:15])) if int(fields[2]) == group else 0
    return ticks / os.sysconf("SC_CLK_TCK")


class qa_manual_commands(FolderCase):
    def setUp(self):
        super().setUp()
        shutil.copy(ROOT / "LICENSE", self.folder)
        shutil.copy(ROOT / "profiles/live.profile", self.folder / "mine.profile")
        code = indel.ldpc_code("short")
        scipy.io.mmwrite(self.folder / "matrix.mtx",
                         scipy.sparse.coo_matrix(([1] * len(code.ones[0]), code.ones)))

    def status_of(self, line):
        """It is 0 also if the command had to be stopped."""
        allowed = {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
                   "OMPI_MCA_rmaps_base_oversubscribe": "1",
                   "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe"}
        log = self.folder / "log"
        with open(log, "w") as file, subprocess.Popen(
                f"exec {line}", shell=True, cwd=self.folder, stdout=file, stderr=file,
                stdin=subprocess.DEVNULL, env={**os.environ, **allowed},
                start_new_session=True) as process:
            while process.poll() is None and seconds_used(process.pid) < WORKING_SECONDS:
                time.sleep(0.05)
            status = process.poll()
            if status is None:
                os.killpg(process.pid, signal.SIGKILL)
        return status or 0, log.read_text()

    def test_each_runs(self):
        lines = [line for line in commands() if not line.startswith(tuple(ELSEWHERE))]
        self.assertGreater(len(lines), 30)
        for line in sorted(lines, key=lambda each: "--alist" not in each):
            with self.subTest(line):
                status, printed = self.status_of(line)
                self.assertEqual(status, 0, printed)
                self.assertNotIn("Traceback", printed)

    def test_those_that_need_a_radio_parse(self):
        lines = [line for line in commands()
                 if line.startswith(tuple(ELSEWHERE)) and "gr_indel " in line]
        self.assertGreater(len(lines), 2)
        for line in lines:
            with self.subTest(line):
                make_parser().parse_args(shlex.split(line.partition("gr_indel ")[2]))

    def test_a_wrong_command_is_noticed(self):
        for line in ("gr_indel ber --no-such-option", "gr_indel ber --code missing.alist",
                     "gr_indel links Nowhere"):
            self.assertEqual(self.status_of(line)[0], 2)


if __name__ == "__main__":
    gr_unittest.run(qa_manual_commands)

"""The promises to the last release: its names stay, and its files open."""

import json
import shutil
import sys
from pathlib import Path

from gnuradio import gr_unittest

from support import FolderCase

RELEASE = Path(__file__).resolve().parents[1] / "release"


class qa_release(FolderCase):
    def test_its_names_are_all_there(self):
        then = (RELEASE / "names.txt").read_text().splitlines()
        now = self.command(sys.executable, RELEASE / "names.py").stdout.decode().splitlines()
        self.assertGreater(len(then), 500)
        self.assertEqual(sorted(set(then) - set(now)), [])

    def test_its_streams_decode(self):
        payload = (RELEASE / "payload.txt").read_bytes()
        for name, options in (("short", "--packed"), ("own", f"--profile {RELEASE}/own.profile")):
            stream = (RELEASE / f"{name}.packed").read_bytes()
            self.assertEqual(self.gr_indel(f"decode - - {options}", stdin=stream).stdout, payload)

    def test_its_results_are_resumed(self):
        shutil.copy(RELEASE / "results.jsonl", self.folder)
        (row,) = self.points("ber --profile short --burst-length 5 --codewords 10 --p-id 0.15 "
                             "--results results.jsonl")
        lines = (self.folder / "results.jsonl").read_text().splitlines()
        self.assertEqual(lines, (RELEASE / "results.jsonl").read_text().splitlines())
        self.assertEqual(row["bit_errors"],
                         sum(json.loads(line)["bit_errors"] for line in lines[1:]))

    def test_its_flowgraph_runs(self):
        self.command("grcc", RELEASE / "file_transfer.grc", HOME=str(self.folder))
        self.command(sys.executable, "file_transfer.py", "-i", RELEASE / "payload.txt", "-o", "out")
        self.assertEqual((self.folder / "out").read_bytes(), (RELEASE / "payload.txt").read_bytes())


if __name__ == "__main__":
    gr_unittest.run(qa_release)

"""The GRC definitions and the example flowgraphs."""

import re
import sys
from pathlib import Path

from gnuradio import gr_unittest

from support import FolderCase, random_bytes

EXAMPLES = Path(__file__).resolve().parents[2] / "apps" / "examples"


class qa_companion(FolderCase):
    def compile(self, name, *changes, status=0):
        text = (EXAMPLES / f"{name}.grc").read_text()
        for old, new in changes:
            self.assertIn(old, text)
            text = text.replace(old, new)
        (self.folder / "graph.grc").write_text(text)
        result = self.command("grcc", "graph.grc", status=status, HOME=str(self.folder))
        return result.stdout.decode()

    def test_examples_carry_a_file(self):
        data = random_bytes(64000)
        (self.folder / "in").write_bytes(data)
        for name in ("five_stages", "file_transfer"):
            self.compile(name)
            self.command(sys.executable, f"{name}.py", "-i", "in", "-o", name)
            self.assertEqual((self.folder / name).read_bytes(), data)

    def test_bpsk_slips_defeat_a_sync_word_but_not_delayed_coding(self):
        data = random_bytes(20 * 3200)
        (self.folder / "in").write_bytes(data)
        self.compile("bpsk_slips")
        for bandwidth, slipping in (([], True), (["-b", "0.01"], False)):
            result = self.command(sys.executable, "bpsk_slips.py", "-i", "in", "-o", "out",
                                  *bandwidth)
            slips = int(re.search(rb"delayed coding: (\d+) slips", result.stdout)[1])
            self.assertEqual((self.folder / "out").read_bytes(), data)
            rival = (self.folder / "out.sync_word").read_bytes()
            frames = sum(data[i:i + 3200] in rival for i in range(0, len(data), 3200))
            self.assertTrue(slips > 50 and frames < 10 if slipping else slips < 2 and frames > 17,
                            (slips, frames))

    def test_a_variable_reaches_the_channel_and_the_receiver(self):
        self.compile("file_transfer", ("p_sub: '0.0'", "p_sub: flips"), ("blocks:\n", (
            "blocks:\n- {name: flips, id: variable, parameters: {value: '0'},"
            " states: {state: enabled}}\n")))
        (self.folder / "in").write_bytes(random_bytes(9000))
        self.command(sys.executable, "-c", (
            "from file_transfer import file_transfer as graph\n"
            "g = graph(source_file='in', sink_file='out'); g.set_flips(0.005); g.run()\n"
            "assert g.channel.counts()['substitutions'] > 1000"))
        self.assertEqual((self.folder / "out").read_bytes(), random_bytes(9000))

    def test_wrong_values_are_refused(self):
        for words, change in (
            ("p_ins must be a probability", ("p_ins: '0.04'", "p_ins: '-1'")),
            ("each of the delays", ("range(16)", "range(99)")),
            ("isinstance(model", ("model: model", "model: code")),
            ("not connected", ("- [decoder, feedback, detector, feedback]\n", "")),
        ):
            with self.subTest(words):
                self.assertIn(words, self.compile("five_stages", change, status=1))


if __name__ == "__main__":
    gr_unittest.run(qa_companion)

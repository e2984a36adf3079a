# SPDX-License-Identifier: GPL-3.0-or-later
"""Each figure in the README, at that figure. The speeds are left to gr_indel bench."""

import dataclasses
import os
import re

import numpy
from gnuradio import gr_unittest, indel

from gnuradio.indel.links import freedv, limits, paths, probes, sound
from gnuradio.indel.links.delivery import deliver
from gnuradio.indel.links.modems import LINKS, NO_CARRIER_LOOP, WIDE
from support import EXAMPLES, FolderCase

README = (EXAMPLES.parents[1] / "README.md").read_text()
RADIO = indel.dc_scheme.profile("radio")
FIRST_SEED = int(os.environ.get("INDEL_FIRST_SEED", 0))


def figures(line_start):
    """The numbers that follow these words, to the end of their line."""
    (rest,) = re.findall(re.escape(line_start) + "(.*)", README)
    return [float(each.replace(",", "")) for each in re.findall(r"(?<!\w)-?\d[\d,]*\.?\d*", rest)]


def seeds(count):
    return range(FIRST_SEED, FIRST_SEED + count)


def ours(link, size, count):
    return [deliver(link, RADIO, size, numpy.random.default_rng(seed))["delivered"]
            for seed in seeds(count)]


def rivals(link, size, count):
    return [probes.delivered_share(link, size, numpy.random.default_rng(seed), 3)
            for seed in seeds(count)]


class qa_readme(FolderCase):
    def assert_needs(self, row, modem, each_sides_loops, too_little):
        """A figure is the mean of many files, so a few get some room below its 99 %."""
        for side, level, loops in zip((ours, rivals), figures(f"| {row} |"), each_sides_loops,
                                      strict=True):
            with self.subTest(row, side=side.__name__):
                enough, less = (dataclasses.replace(limits.MODEMS[modem], esn0_db=each, loops=loops)
                                for each in (level, level - too_little))
                self.assertGreater(numpy.median(side(enough, 30000, 7)), 0.93)
                self.assertLess(numpy.median(side(less, 30000, 3)), 0.93)

    def test_dense_slips(self):
        for name, row in (("bits, 5 % slip", "5 % of bits slip"),
                          ("serial, 30 % of bytes slip", "serial, 30 % of bytes slip")):
            with self.subTest(name):
                self.assertIn(f"| {row} | all arrives | nothing", README)
                self.assertEqual(ours(LINKS[name], 30000, 2), [1, 1])
                self.assertEqual(rivals(LINKS[name], 30000, 1), [0])

    def test_a_marker_code_with_frame_tags(self):
        (percent,) = figures("If it is told where each frame starts, it delivers")
        (row,) = self.points("ber --scheme marker --marker-spacing 8 --code marker-13 --p-id 0.05 "
                             f"--codewords 300 --seed {FIRST_SEED}")
        self.assertAlmostEqual(100 * (1 - row["fer"]), percent, delta=4)

    def test_fading(self):
        modem = "QPSK, Rayleigh"
        self.assert_needs("QPSK, Rayleigh fading, GNU Radio's usual loops", modem, [WIDE] * 2, 5)
        self.assert_needs("the same, with each side's best loops", modem,
                          [(0.005, 0.02), (0.005, 0.005)], 4)

    def test_steady_noise(self):
        self.assert_needs("BPSK in steady noise, best loops", "BPSK", [(0.002, 0.002)] * 2, 1)
        self.assert_needs("16QAM, no carrier loop", "16QAM", [NO_CARRIER_LOOP] * 2, 1)

    def test_hf_paths_and_rooms(self):
        level, *_ = figures("On HF at an SNR of")
        (bit_rate,), (_, latency) = map(figures, ("nearly every file whole", "the lower latency"))
        modems = {"radio": sound.ours("radio", "qpsk")}
        for path in paths.PATHS:
            with self.subTest(path):
                (row,) = sound.compare(f"{path}, {level:.0f} dB", modems, 16000, seeds(3))
                self.assertGreaterEqual(row["whole_files"], 1 if path == "HF good" else 2)
                self.assertAlmostEqual(row["bit_rate"], bit_rate, delta=0.5)
                self.assertAlmostEqual(row["latency"], latency, delta=0.5)

    def test_freedv_on_hf(self):
        if not freedv.library():
            self.skipTest("libcodec2 is not installed")
        level, least, most, bit_rate = figures("On HF at an SNR of")
        latency, _ = figures("the lower latency")
        (row,) = sound.compare(f"HF poor, {level:.0f} dB", {"DATAC1": sound.FreeDV("DATAC1")},
                               16000, seeds(2))
        self.assertTrue(least - 20 < 100 * row["delivered"] < most + 20, row)
        self.assertAlmostEqual(row["bit_rate"], bit_rate, delta=0.5)
        self.assertAlmostEqual(row["latency"], latency, delta=0.5)


if __name__ == "__main__":
    gr_unittest.run(qa_readme)

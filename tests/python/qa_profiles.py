# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_indel design, and the profiles that it made."""

import shlex

import numpy
from gnuradio import gr_unittest, indel

from support import PROFILES, FolderCase, output_of, random_bytes, two_blocks

SMALL = "--length 4096 --t-max 3 --period 8 --max-degree 8 --effort 1 --burst-length 20"


class qa_profiles(FolderCase):
    def test_thresholds_pass_the_papers(self):
        for name, papers, ours in (("strong", 0.091, 0.094), ("low-delay", 0.072, 0.077)):
            (row,) = self.points(f"threshold --profile {name} --bits 2000000")
            self.assertTrue(papers < ours <= row["p_id"] < 0.0997, row)

    def test_each_holds_on_its_channel_at_its_net_rate(self):
        for name, p_id, code_rate in (("strong", 0.09, 0.5), ("low-delay", 0.08, 0.5),
                                      ("rate-3-4", 0.029, 0.75), ("rate-9-10", 0.007, 0.9)):
            (row,) = self.points(f"ber --profile {name} --p-id {p_id} --codewords 60")
            self.assertEqual(row["codeword_errors"], 0)
            scheme = indel.dc_scheme.profile(name)
            frames = scheme.burst_length + max(scheme.delays)
            payload = scheme.burst_length * (scheme.code.k - 8 * 18)
            self.assertGreater(payload / (frames * scheme.code.n), 0.93 * code_rate)

    def test_decode_tells_the_profiles_apart(self):
        data = random_bytes(20000)
        names = sorted(path.stem for path in PROFILES.iterdir())
        bits = b"".join(self.gr_indel(f"encode - - --profile {name}", stdin=data).stdout
                        for name in names)
        noisy = self.gr_indel("channel - - --p-id 0.001", stdin=bits).stdout
        self.assertEqual(self.gr_indel("decode - -", stdin=noisy).stdout, len(names) * data)

    def test_the_assignment_of_bits_is_what_gains(self):
        """An alist file has the same matrix, but does not say which bits get which delay."""
        self.gr_indel("code low-delay --alist plain.alist")
        line = "ber --profile low-delay --retries 0 --p-id 0.075 --codewords 10"
        (assigned,), (mixed,) = self.points(line), self.points(line + " --code plain.alist")
        self.assertEqual(assigned["codeword_errors"], 0)
        self.assertGreater(mixed["codeword_errors"], 5)

    def test_a_design_is_made_again_by_its_first_line_and_works_everywhere(self):
        (row,) = self.points(f"design one {SMALL} --threads 2")
        text = (self.folder / "one").read_text()
        self.command(*shlex.split(text.splitlines()[0].removeprefix("#")), "--threads", 1)
        self.assertEqual((self.folder / "OUT").read_text(), text)
        self.assertTrue(row["code_rate"] >= 0.5 and row["threshold"] > 0.072, row)

        (point,) = self.points(f"ber --profile one --p-id {row['usable_p_id']} --codewords 100")
        self.assertTrue(point["n"] == 4096 and point["codeword_errors"] < 5, point)
        scheme, data = indel.dc_scheme.profile(self.folder / "one"), random_bytes(9000)
        self.assertEqual((scheme.delays, scheme.burst_length), (row["delays"], 20))
        self.assertEqual(output_of(data, *two_blocks(scheme, indel.ids_model(0.05))), data)

    def test_a_design_for_a_channel_carries_it(self):
        channel = "--p-id 0.01 --p-sub 0.005"
        (row,) = self.points(f"design one {SMALL} {channel} --min-degree 3")
        self.assertEqual(numpy.bincount(indel.ldpc_code(self.folder / "one").ones[1]).min(), 3)
        most = indel.rate(indel.ids_model(0.01, 0.005), delays=row["delays"], bits=1)["rate"]
        self.assertTrue(0.85 * most < row["code_rate"] < most, (row, most))
        (point,) = self.points(f"ber --profile one {channel} --codewords 100")
        self.assertLess(point["codeword_errors"], 5)

    def test_a_design_for_a_trace_or_a_function_carries_it(self):
        def repeating(bits, random):
            return bits.repeat(1 + (random.random(len(bits)) < 0.1))

        scheme = indel.design(repeating, self.folder / "one", length=4096, t_max=3, period=8,
                              max_degree=8, effort=1, burst_length=20)
        most = indel.rate(repeating, delays=scheme.delays, bits=1)["rate"]
        self.assertTrue(0.7 * most < scheme.code.k / scheme.code.n < most)
        data = random_bytes(9000)
        heard = repeating(indel.encode(data, scheme), numpy.random.default_rng(5))
        self.assertEqual(indel.decode(heard, self.folder / "one"), data)

        (self.folder / "a b").write_text("gr-indel-trace 1\nlength 97\n3 del 2\n50 ins\n70 flip")
        self.command("gr_indel", "design", "two", "--trace", "a b", *SMALL.split())
        text = (self.folder / "two").read_text()
        self.command(*shlex.split(text.splitlines()[0].removeprefix("#")))
        self.assertEqual((self.folder / "OUT").read_text(), text)
        point = indel.ber(indel.ids_model(max_drift=None),
                          indel.dc_scheme.profile(self.folder / "two"),
                          trace=self.folder / "a b", blind=True, retries=12, codewords=40)
        self.assertTrue(point["codeword_errors"] == 0 and point["net_rate"] > 0.5, point)

    def test_the_lowest_rate_is_designed(self):
        scheme = indel.design(indel.ids_model(0.1, max_drift=None), code_rate=0.08, length=16384,
                              t_max=3, period=4, max_degree=8, effort=1, burst_length=20)
        self.assertAlmostEqual(scheme.code.k / scheme.code.n, 0.08, delta=0.003)
        point = indel.ber(indel.ids_model(0.24, max_drift=None), scheme, blind=True, codewords=20)
        self.assertEqual(point["codeword_errors"], 0)

    def test_what_cannot_be_designed_is_refused_before_any_search(self):
        (self.folder / "hopeless").write_text("gr-indel-trace 1\nlength 32\n0 del 31\n31 ins 31")
        for line, words in (("--code-rate 0.07", "0.08 to 0.984"), ("--p-id 0.45", "outside what"),
                            ("--code-rate 0.99", "0.08 to 0.984"),
                            ("--code-rate 0.9 --t-max 1 --period 2", "these delays cannot"),
                            ("--trace hopeless", "outside what"),
                            ("--trace hopeless --code-rate 0.5", "cannot carry"),
                            ("--trace hopeless --p-id 0.1", "all the channel's events")):
            told = self.gr_indel(f"design out {line}", status=2).stderr
            self.assertTrue(words in told and "%|" not in told, (line, told))

    def test_a_code_keeps_its_order_under_other_delays(self):
        scheme = indel.dc_scheme(indel.ldpc_code("strong"), numpy.arange(8), 10)
        data = random_bytes(20000)
        self.assertEqual(output_of(data, *two_blocks(scheme, indel.ids_model(0.07))), data)

    def test_bad_usage_is_named_and_leaves_files_alone(self):
        (self.folder / "out").write_text("precious")
        self.assert_refused(
            ("design out --code-rate 1", "code_rate"),
            ("design out --code-rate nan", "code_rate"),
            ("design out --code-rate 0.5 --p-id 0.1", "not allowed"),
            ("design out --p-id 0", "p_id"),
            ("design out --p-sub 0.3", "cannot carry"),
            ("design out --p-id 0.4 --effort 1 --period 16", "outside what can be designed"),
            ("design out --sigma 1", "--max-drift none"),
            ("design out --length 4099", "try 4096"),
            ("design out --period 8", "--period"),
            ("design nowhere/out", "No such file"),
            ("ber --profile weak", "strong"),
            ("ber --profile out", "out, line 1"),
        )
        self.assertEqual([path.read_text() for path in self.folder.iterdir()], ["precious"])


if __name__ == "__main__":
    gr_unittest.run(qa_profiles)

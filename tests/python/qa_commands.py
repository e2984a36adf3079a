# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_indel loopback, ber and bench."""

import re
import sys

from gnuradio import gr_unittest, indel
from gnuradio.indel.bench.link import size_of

from support import SHORT, FolderCase, random_bytes

QUICK = "--profile short --p-id 0.05"


class qa_commands(FolderCase):
    def test_files_come_back_identical(self):
        for data in (b"", b"x", bytes(100000), random_bytes(900000)):
            (self.folder / "in").write_bytes(data)
            result = self.gr_indel("loopback in out")
            self.assertEqual((self.folder / "out").read_bytes(), data)
            self.assertEqual(result.stdout, b"")
            self.assertRegex(result.stderr, r"(?s)(7\.9|8\.0)\d% .*net rate.*Mbit/s.*identical")

    def test_pipes(self):
        data = random_bytes(30000)
        self.assertEqual(self.gr_indel(f"loopback - - {QUICK}", stdin=data).stdout, data)

    def test_lost_ranges_are_exactly_the_wrong_bytes(self):
        data = random_bytes(30000)
        for p_id, some_arrive in ((0.092, True), (0.2, False)):
            result = self.gr_indel(f"loopback - - --profile short --burst-length 10 --p-id {p_id}",
                                   stdin=data, status=1)
            expected = bytearray(data)
            for first, last in re.findall(r"lost bytes (\d+)-(\d+)", result.stderr):
                expected[int(first):int(last) + 1] = bytes(int(last) + 1 - int(first))
            self.assertEqual(result.stdout, expected)
            self.assertEqual(any(expected), some_arrive)

    def test_bad_usage_is_named_and_leaves_files_alone(self):
        (self.folder / "in").write_bytes(b"input")
        (self.folder / "out").write_bytes(b"precious")
        self.assert_refused(
            ("loopback missing out", "missing: No such file"),
            ("loopback . out", "Is a directory"),
            ("loopback in nowhere/out", "nowhere/out: No such file"),
            ("loopback in in", "also the input"),
            ("loopback in /dev/full", "No space left"),
            ("loopback in out --p-id nan", "p_id"),
            ("loopback in out --p-id 0.1 --p-del 0.1", "not both"),
            ("loopback in out --delays ,", "--delays"),
            ("loopback in out --code nothing", "nothing"),
            ("ber --p-sub -1", "p_sub"),
            ("ber --codewords 0", "--codewords"),
            ("ber --t-max 64", "--t-max"),
            ("ber --burst-length 99999999999999999999999", "burst_length"),
            ("ber --max-iterations 0", "max_iterations"),
        )
        self.assertIn("INDEL_SIMD", self.gr_indel("ber", status=2, INDEL_SIMD="mmx").stderr)
        self.assertEqual({path.name: path.read_bytes() for path in self.folder.iterdir()},
                         {"in": b"input", "out": b"precious"})

    def test_no_output_replaces_an_input(self):
        for name in ("m.png", "in"):
            (self.folder / name).write_text("2 1 600\n0 0\n")
        self.assert_refused(*((line, "is also") for line in (
            "encode in m.png --code m.png", "decode in ./m.png --profile m.png",
            "loopback in m.png --code m.png", "ber --code short m.png --plot m.png",
            "ber --results new.png --plot new.png")))
        self.command("bash", "-c", "gr_indel encode in - >> in", status=2)
        self.assertEqual({path.read_text() for path in self.folder.iterdir()}, {"2 1 600\n0 0\n"})

    def test_threads_that_cannot_start_take_one_line(self):
        script = ("import resource, sys; from gnuradio.indel.cli.main import main\n"
                  "pages = int(open('/proc/self/statm').read().split()[0])\n"
                  "size = pages * resource.getpagesize()\n"
                  "resource.setrlimit(resource.RLIMIT_AS, (size + 2**29,) * 2); sys.exit(main())")
        for line in ("loopback - out", "ber --threads 9 --profile short"):
            result = self.command("bash", "-c", f'ulimit -s 300000; "$0" -c "$1" {line}',
                                  sys.executable, script, status=2)
            self.assertRegex(result.stderr, r"^gr_indel: .*ulimit.*\n$")
        self.assertEqual(list(self.folder.iterdir()), [])

    def test_what_users_type_and_save(self):
        (self.folder / "=1+1").write_text("2 1 20\n0 0\n")
        self.assertIn(b"\n'=1+1,40,", self.gr_indel("code =1+1 --csv").stdout)
        line = "code --check-degrees 6:1 --length 1024 --variable-degrees 2:0.2{}3:0.8"
        self.assertEqual(self.points(line.format(" ")), self.points(line.format(",")))
        (self.folder / "wide").write_text('{"format": "gr-indel results", "version": 1}', "utf-16")
        self.assert_refused(("ber --results wide", "saved as UTF-16"))

    def test_bench_gives_no_speed_for_a_lost_payload(self):
        for mode in ("--threads 2 --burst-length 3", "--codewords 3", "--scaling --codewords 1"):
            rows = self.points(f"bench --profile short --retries 0 --p-id 0.25 {mode}", status=1)
            self.assertEqual((rows[0]["info_mbps"], rows[0]["payload_right"]), (None, False))

    def test_ber_holds_where_it_should_and_fails_past_the_limit(self):
        (slips,) = self.points("ber --code biawgn --t-max 15 --p-id 0.084 --codewords 240")
        (flips,) = self.points("ber --p-id 0.034 --p-sub 0.04 --codewords 240")
        for point in (slips, flips):
            self.assertEqual([point[key] for key in ("codewords", "codeword_errors", "bit_errors",
                                                     "detections_per_codeword")], [240, 0, 0, 16])
            self.assertAlmostEqual(point["net_rate"], 0.5 * 240 / 255)
        result = self.gr_indel("ber --p-id 0.11 --codewords 40")
        self.assertRegex(result.stderr, r"(3\d|40) of 40 codewords failed")

    def test_ber_is_the_papers_receiver_unless_asked(self):
        line = "ber --t-max 3 --p-id 0.076 --codewords 20"
        (once,), (again,) = self.points(line), self.points(f"{line} --retries 12")
        self.assertTrue(once["codeword_errors"] > 10 and once["detections_per_codeword"] == 4)
        self.assertTrue(again["codeword_errors"] == 0 and again["detections_per_codeword"] > 4)

    def test_blind_reception(self):
        (point,) = self.points("ber --blind --max-drift none --p-id 0.078 --codewords 60")
        self.assertEqual((point["codewords"], point["codeword_errors"]), (60, 0))
        data = random_bytes(30000)
        result = self.gr_indel(f"loopback - - {QUICK} --blind --max-drift none", stdin=data)
        self.assertEqual(result.stdout, data)

    def test_ber_depends_on_the_seed_and_not_on_threads(self):
        line = "ber --profile short --burst-length 9 --codewords 40 --p-id 0.05,0.1"
        one, three, other = ([point["bit_errors"] for point in self.points(f"{line} {extra}")]
                             for extra in ("--threads 1", "--threads 3", "--seed 2"))
        self.assertEqual(one, three)
        self.assertNotEqual(one, other)
        self.assertTrue(one[0] == 0 < one[1])

    def test_bench_sets_receivers_side_by_side(self):
        plain, fast, blind = self.points(f"bench {QUICK} --codewords 10", INDEL_SIMD="generic")
        self.assertEqual((plain["receiver"], fast["receiver"]), ("plain C", "generic"))
        self.assertEqual([row["codeword_errors"] for row in (plain, fast, blind)], [0, 0, 0])
        self.assertAlmostEqual(fast["speedup"], fast["info_mbps"] / plain["info_mbps"])
        self.assertAlmostEqual(fast["detection_ms"] + fast["decoding_ms"] + fast["other_ms"],
                               2.048 / fast["info_mbps"])
        self.assertTrue(min(fast["detection_ms"], fast["decoding_ms"], fast["other_ms"]) > 0)

    def test_bench_times_bare_streams_by_the_clock(self):
        _, _, _, *bare, noise = self.points(f"bench {QUICK} --codewords 10 --bare")
        self.assertEqual([(row["threads"], row["payload_right"]) for row in bare],
                         [(1, True), (2, True)] * 4)
        self.assertEqual({row["speedup"] for row in bare}, {None})
        self.assertTrue(noise["msamples"] > 0 and bare[0]["share_of_decoder"] > 0)

    def test_bench_fills_a_burst_and_no_more(self):
        bits = indel.encode(bytes(size_of(SHORT, SHORT.burst_length)), SHORT)
        self.assertEqual(len(bits), (SHORT.burst_length + max(SHORT.delays)) * SHORT.frame_length)

    def test_bench_times_the_modem_beside_symbol_sync(self):
        sync, one, two, noise = rows = self.points("bench --modem --codewords 20")
        self.assertEqual([row["payload_right"] for row in rows], [True] * 4)
        self.assertEqual((sync["cost"], sync["info_mbps"], noise["info_mbps"]), (1, None, None))
        self.assertAlmostEqual(one["info_mbps"] / one["msamples"],
                               two["info_mbps"] / two["msamples"])
        self.assert_refused(("bench --modem --t-max 3", "--t-max"))

    def test_bench_times_whole_commands(self):
        rows = self.points("bench --commands")
        self.assertEqual([row["payload_right"] for row in rows], [True] * 3)
        self.assertLess(0, rows[0]["cpu_seconds"])

    def test_bench_scales_the_scheme(self):
        rows = self.points(f"bench {QUICK} --codewords 4 --scaling")
        self.assertEqual([(row["t_max"], row["n"]) for row in rows],
                         [(7, 4096), (7, 4096), (3, 4096), (7, 40960)])
        self.assertAlmostEqual(rows[3]["detection_cost"],
                               rows[3]["detection_ms"] / rows[0]["detection_ms"] / 10)

    def test_bench_times_each_part_of_a_link(self):
        rows = self.points(f"bench {QUICK} --burst-length 5 --threads 3")
        self.assertEqual([row["part"] for row in rows], [
            "receiver, 1 thread", "receiver, 3 threads", "transmitter", "channel",
            "whole flowgraph"])
        self.assertTrue(rows[1]["same_output"])
        self.assert_refused(("bench --threads 2 --ebn0 1", "--threads"),
                            ("bench --aff3ct aff3ct", "--ebn0"),
                            ("bench --code short --ebn0 2 --aff3ct missing", "missing"),
                            ("bench --code short --ebn0 2 --aff3ct true", "did not answer"))


if __name__ == "__main__":
    gr_unittest.run(qa_commands)

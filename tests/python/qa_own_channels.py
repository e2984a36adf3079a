# SPDX-License-Identifier: GPL-3.0-or-later
"""A researcher's own channel: two states, a trace, or a function."""

import warnings

import numpy
from gnuradio import gr_unittest, indel

from support import SEED, SHORT, FolderCase, output_of, printed_by, random_bits

SCHEME = indel.dc_scheme(SHORT.code, SHORT.delays, 10)
CLEAN = indel.ids_model(max_drift=None)


def replayed(bits, length, events):
    """Inserted bits come out as 2."""
    out = []
    for index, bit in enumerate(bits):
        here = [(kind, count, index % length - start) for start, kind, count in events]
        out += [2] * sum(count for kind, count, into in here if kind == "ins" and into == 0)
        kinds = {kind for kind, count, into in here if 0 <= into < count}
        out += [] if "del" in kinds else [bit ^ ("flip" in kinds)]
    return numpy.array(out)


def deleting(share):
    return lambda bits, random: bits[random.random(len(bits)) >= share]


class qa_own_channels(FolderCase):
    def trace(self, length, lines):
        path = self.folder / "trace.txt"
        path.write_text(f"gr-indel-trace 1\nlength {length}  # bits\n{lines}")
        return path

    def test_the_bad_state_has_its_share_and_its_length(self):
        def flips(**chunk):
            channel = indel.ids_channel(CLEAN, bad=indel.ids_model(p_sub=1), p_enter=0.002,
                                        p_leave=0.02)
            return numpy.frombuffer(output_of(bytes(1000000), channel, **chunk), numpy.int8)

        bad = flips()
        self.assertAlmostEqual(bad.mean(), 1 / 11, delta=0.015)
        self.assertAlmostEqual(bad.sum() / (numpy.diff(bad) == 1).sum(), 50, delta=6)
        self.assertTrue((flips(chunk=777) == bad).all())

    def test_a_trace_is_replayed_over_and_over(self):
        random = numpy.random.default_rng(1)
        for _ in range(10):
            events, position = [], int(random.integers(2))
            while position + (count := int(random.integers(1, 5))) <= 60:
                events.append((position, random.choice(["ins", "del", "flip"]), count))
                position += int(random.integers(3)) + (0 if events[-1][1] == "ins" else count)
            path = self.trace(60, "".join("%d %s %d\n" % event for event in events))
            bits = random_bits(200)
            out = output_of(bits, indel.ids_channel(indel.ids_model(0.5), trace=path), chunk=7)
            expected = replayed(bits, 60, events)
            self.assertEqual(len(out), len(expected))
            self.assertTrue(((numpy.array(list(out)) == expected) | (expected == 2)).all())

    def test_a_bad_trace_is_named(self):
        for lines, words in (("5 del\n5 flip", "line 4.*not past"), ("9 del 2", "past the end"),
                             ("10 ins", "from 0 to 9"), ("3 swap", "ins, del or flip"),
                             ("3", "cut short"), ("3 del 1 4 del", "one event")):
            with self.assertRaisesRegex(ValueError, words):
                indel.ids_channel(CLEAN, trace=self.trace(10, lines))
        with self.assertRaisesRegex(ValueError, "leave out the faults"):
            indel.ids_channel(CLEAN, p_turn=0.1, trace=self.trace(10, ""))

    def test_the_commands_take_both(self):
        self.trace(1000, "100 del 2\n600 ins 2\n900 flip")
        self.assertIn("20 insertions, 20 deletions, 10 flips",
                      self.gr_indel("channel - - --trace trace.txt", stdin=bytes(10000)).stderr)
        line = "ber --profile short --burst-length 10 --codewords 10"
        (row,) = self.points(f"{line} --trace trace.txt")
        self.assertEqual((row["p_del"], row["codeword_errors"]), (0.002, 0))
        rows = self.points(f"{line} --bad-p-id 0.4 --p-enter 0.0005 0.01 --p-leave 0.01 "
                           "--plot bursts.png")
        self.assertEqual([row["codeword_errors"] for row in rows], [0, 10])
        self.assert_refused((f"{line} --bad-p-id 0.4", "--p-enter and --p-leave"),
                            (f"{line} --trace none", "No such file"))

    def test_a_function_is_a_channel(self):
        rows = [{**indel.ber(deleting(share), SCHEME, codewords=20), "share": share}
                for share in (0.01, 0.3)]
        self.assertEqual([row["codeword_errors"] for row in rows], [0, 20])
        self.assertTrue(rows[0]["ber_high"] > 0 and rows[1]["ber_low"] > 0)
        indel.plot(rows, self.folder / "rates.svg", x="share")
        self.assertIn("share", (self.folder / "rates.svg").read_text())
        model = indel.ids_model(0.001, 0.01)
        self.assertEqual([indel.ber(model, "marker", channel=channel, codewords=2)["fer"]
                          for channel in (lambda bits: bits, lambda bits: bits[::-1])], [0, 1])

    def test_a_function_may_give_soft_values(self):
        def noisy(bits, random):
            """As true LLRs. The signs alone have too many errors for the code."""
            return (2.0 * bits - 1 + random.normal(0, 0.78, len(bits))) * 2 / 0.78**2

        def signs(bits, random):
            return (noisy(bits, random) > 0).astype(float)

        for model in (noisy, indel.ids_model(0.001)):
            own = {} if callable(model) else {"channel": noisy}
            self.assertEqual(indel.ber(model, SCHEME, codewords=20, **own)["codeword_errors"], 0)
        self.assertGreater(indel.ber(signs, SCHEME, codewords=20)["codeword_errors"], 5)
        with self.assertRaisesRegex(ValueError, "only the dc scheme takes soft values"):
            indel.ber(indel.ids_model(0.001), "marker", channel=noisy, codewords=2)

    def test_their_rates_are_those_of_the_same_model(self):
        random = numpy.random.default_rng(SEED)
        deleted = numpy.flatnonzero(random.random(300000) < 0.1)
        trace = self.trace(300000, "".join(f"{position} del\n" for position in deleted))
        expected = indel.rate(indel.ids_model(p_del=0.1, max_drift=None), bits=1)["rate"]
        rows = [indel.rate(deleting(0.1), bits=1, seed=SEED), indel.rate(trace=trace, bits=1),
                *self.points("rate --trace trace.txt --bits 1 --plot rates.png")]
        for row in rows:
            self.assertAlmostEqual(row["rate"], expected, delta=0.01)
            self.assertIsNone(row["sir"])
        # BPSK at an Es/N0 of -2.82 dB carries half a bit. The last delay has no pilots.
        row = indel.rate(lambda bits, random: 2.0 * bits - 1 + random.normal(0, 0.978, len(bits)),
                         bits=1, seed=SEED)
        self.assertAlmostEqual(row["subchannel_rates"][0], 0.5, delta=0.025)
        self.assert_refused(("rate --trace trace.txt --p-id 0.1", "leave out --p-id"),
                            ("rate --trace trace.txt --scheme marker", "only the dc scheme"))
        with self.assertRaisesRegex(TypeError, "ids_model or a channel's function"):
            indel.rate("trace.txt")

    def test_a_plot_needs_no_path(self):
        rows = [{**indel.rate(deleting(share), bits=1, delays=range(4)), "share": share}
                for share in (0.01, 0.05)]
        (line,) = indel.plot(rows, x="share").axes[0].lines
        self.assertEqual(line.get_xydata().tolist(), [[row["share"], row["rate"]] for row in rows])
        self.assertEqual(list(self.folder.iterdir()), [])

    def test_a_function_that_fails_is_reported(self):
        for channel, error in ((lambda bits: 1 / 0, ZeroDivisionError),
                               (lambda bits: bits + 1, ValueError), (lambda bits: None, ValueError),
                               (lambda bits: bits.repeat(65), ValueError)):
            with self.assertRaises(error):
                indel.ber(channel, SCHEME, codewords=2)
            with self.assertRaises(error):
                indel.rate(channel, bits=1)

    def test_frames_that_drift_too_far_are_warned_of(self):
        def ber(max_drift):
            model = indel.ids_model(p_del=0.005, max_drift=max_drift)
            return indel.ber(model, SCHEME, channel=deleting(0.005), codewords=10)["ber"]

        with self.assertWarnsRegex(RuntimeWarning, "past the receiver's max_drift of 8"):
            self.assertGreater(ber(8), 0.05)
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            self.assertEqual(ber(64), 0)
        printed = printed_by(
            "for bound in (8, 64):\n"
            "    run(random_bytes(3000), indel.dc_transmitter(SHORT),\n"
            "        indel.ids_channel(indel.ids_model(p_del=0.005, max_drift=None)),\n"
            "        indel.dc_receiver(SHORT, indel.ids_model(p_del=0.005, max_drift=bound)))")
        self.assertEqual(printed.count("drifted past the model's max_drift"), 1)


if __name__ == "__main__":
    gr_unittest.run(qa_own_channels)

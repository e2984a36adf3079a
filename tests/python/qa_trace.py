# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_indel trace: from what was sent and what came, to the channel's events."""

import numpy
from gnuradio import gr_unittest, indel

from support import SEED, FolderCase, output_of, random_bits

SENT = random_bits(120000, SEED)


def through(p_id=0.0, p_sub=0.0, **faults):
    channel = indel.ids_channel(indel.ids_model(p_id, p_sub, max_drift=None), SEED, **faults)
    return numpy.frombuffer(output_of(SENT, channel), numpy.uint8)


class qa_trace(FolderCase):
    def trace(self, received, status=0, options=""):
        SENT.tofile(self.folder / "sent")
        received.tofile(self.folder / "received")
        (row,) = self.points(f"trace sent received out {options}", status=status)
        return row

    def replayed(self, bits):
        """Each inserted bit comes out as 2."""
        out, done = [], 0
        for line in (self.folder / "out").read_text().splitlines()[2:]:
            position, kind, count = line.split()
            position, count = int(position), int(count)
            out += [bits[done:position], {"ins": numpy.full(count, 2), "del": bits[:0],
                                          "flip": 1 - bits[position:position + count]}[kind]]
            done = position + count * (kind != "ins")
        return numpy.concatenate([*out, bits[done:]])

    def test_the_trace_turns_the_sent_bits_into_the_received_ones(self):
        for faults in ({"p_id": 0.15}, {"p_id": 0.05, "p_sub": 0.02, "symbol_bits": 2}, {}):
            received = through(**faults)
            row = self.trace(received)
            again = self.replayed(SENT[row["first_bit"]:][:row["bits"]])
            self.assertGreater(row["bits"], len(SENT) - 20)
            self.assertTrue(any(
                ((again == 2) | (again == received[lead:lead + len(again)])).all()
                for lead in range(len(received) - len(again) + 1)), faults)
            self.gr_indel("channel sent again --trace out")

    def test_it_tells_the_rates_the_symbols_and_the_burstiness(self):
        for size in (1, 2, 8):
            row = self.trace(through(0.02, symbol_bits=size))
            self.assertEqual(row["symbol_bits"], size)
            self.assertAlmostEqual(row["p_ins"] + row["p_del"], 0.02, delta=0.005)
            self.assertAlmostEqual(row["slip_length"], size, delta=0.2 * size)
            self.assertLess(row["burstiness"], 2.5)
        row = self.trace(through(p_sub=0.01))
        self.assertAlmostEqual(row["p_sub"], 0.01, delta=0.002)
        bursts = through(0.002, bad=indel.ids_model(0.2), p_enter=0.0005, p_leave=0.01)
        self.assertGreater(self.trace(bursts)["burstiness"], 5)

    def test_noise_around_a_late_start_an_early_end_and_soft_values(self):
        received = through(0.04)
        noisy = numpy.concatenate([random_bits(5000, SEED + 1), received, random_bits(7000, 0)])
        for heard, first, bits in ((1 - noisy, 0, len(SENT)),
                                   (received[30000:90000], 30000, 60000)):
            row = self.trace(heard)
            self.assertAlmostEqual(row["first_bit"], first, delta=200)
            self.assertAlmostEqual(row["bits"], bits, delta=300)
            self.assertAlmostEqual(row["p_ins"] + row["p_del"], 0.036, delta=0.004)
            self.assertEqual(row["inverted"], first == 0)
        self.assertEqual(self.trace((2.0 * received - 1).astype("f4"), options="--soft"),
                         self.trace(received))

    def test_a_link_that_turns_to_noise_is_traced_up_to_there(self):
        row = self.trace(numpy.append(through(0.02)[:60000], random_bits(60000, SEED + 1)), 1)
        self.assertTrue(24000 < row["bits"] < 80000, row)

    def test_bad_input_is_named(self):
        self.trace(SENT)
        random_bits(50000, SEED + 1).tofile(self.folder / "other")
        (self.folder / "empty").touch()
        (self.folder / "huge").write_bytes(SENT.tobytes() * 140)
        self.assert_refused(("trace sent other new", "no more like the sent ones than noise"),
                            ("trace sent empty new", "at least 256 bits"),
                            ("trace sent huge new", "more than 16,777,216 bits"),
                            ("trace sent none new", "No such file"),
                            ("trace sent received sent", "sent"),
                            ("trace - - new", "only one"),
                            ("trace sent received -", "name a file as OUT"))
        self.assertFalse((self.folder / "new").exists())
        self.assertEqual((self.folder / "sent").read_bytes(), SENT.tobytes())


if __name__ == "__main__":
    gr_unittest.run(qa_trace)

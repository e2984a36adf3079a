# SPDX-License-Identifier: GPL-3.0-or-later
"""The profiles for real links, listening for any profile, the margin, and bare designs."""

import numpy
from gnuradio import gr_unittest, indel

from gnuradio.indel.analysis.margin import net_rate
from gnuradio.indel.designing.channel import Channel, reversed_delays
from gnuradio.indel.links.delivery import deliver
from gnuradio.indel.links.modems import LINKS
from support import SHORT, FolderCase, output_of, random_bytes, receive

RADIO = indel.dc_scheme.profile("radio")


def free(p_id, p_sub=0):
    return indel.ids_model(p_id, p_sub, max_drift=None)


class qa_radio(FolderCase):
    def test_each_has_its_rate_and_latency_and_can_be_tuned_in_to(self):
        for name, least, p_id, sigma in (("radio", 0.45, 1e-3, 0.5), ("radio-3-4", 0.72, 1e-3, 0.5),
                                         ("radio-9-10", 0.86, 1e-4, 0.35)):
            scheme = indel.dc_scheme.profile(name)
            latency = scheme.frame_length * (max(scheme.delays) + 1)
            self.assertTrue(net_rate(scheme) >= least and latency <= 70000)
            data = random_bytes(30000)
            heard = indel.encode(data, scheme)[70001:][:2 * latency]
            channel = indel.ids_channel(free(p_id), sigma=sigma, p_turn=p_id / 10)
            sink, status = receive(heard, channel, indel.dc_receiver(None, soft=True))
            first = next(message for message in status if message["good"])
            self.assertEqual(first["code"], name)
            self.assertGreater(len(sink.data()), 2000)
            self.assertTrue(data.startswith(bytes(sink.data()), first["offset"]))
            self.assertGreater(first["information_rate"], first["needed_rate"])
        self.assertGreaterEqual(net_rate(indel.dc_scheme.profile("strong-bare")), 0.46)

    def test_the_bare_limits(self):
        for name, p_id in (("radio", 0.07), ("strong-bare", 0.093)):
            (row,) = self.points(f"ber --profile {name} --p-id {p_id} --blind --max-drift none "
                                 "--codewords 40")
            self.assertEqual(row["codeword_errors"], 0)

    def test_qpsk_is_tuned_in_to_in_any_form(self):
        data = random_bytes(12000)
        symbols = (2 * indel.encode(data, RADIO).astype(numpy.float32) - 1).view(numpy.complex64)
        for heard in (symbols * 1j, symbols.conj(), symbols.conj() * 1j):
            sink, status = receive(heard[30000:].astype(numpy.complex64),
                                   indel.dc_receiver(RADIO, backward=False, symbols="qpsk"))
            self.assertTrue(len(sink.data()) > 7000 and data.endswith(bytes(sink.data())))

    def test_the_five_stages_take_standing_pilots(self):
        bits = numpy.unpackbits(numpy.frombuffer(random_bytes(10 * RADIO.code.k // 8), numpy.uint8))
        for model, told in ((indel.ids_model(0.05), True), (free(0.05), False)):
            self.assertEqual(bytes(bits), output_of(
                bits, indel.ldpc_encoder(RADIO.code), indel.dc_encoder(RADIO),
                indel.ids_channel(model), indel.chained_detector(RADIO, model if told else None),
                indel.ldpc_decoder(RADIO.code)))

    def test_decode_advises_a_profile_that_holds(self):
        for name, best in (("BPSK, 1 dB", "low-delay"), ("QPSK, 6 dB", "radio-3-4"),
                           ("BPSK, 12 dB, slow Rician", "radio-9-10")):
            link, random = LINKS[name], numpy.random.default_rng(1)
            numpy.save(self.folder / "in.npy",
                       link(indel.encode(random_bytes(15000), RADIO), random))
            line = self.gr_indel("decode in.npy out").stderr.splitlines()[-1]
            self.assertRegex(line, r"rate is [01]\.\d\d bits for each bit sent, and the profile "
                                   rf"radio needs 0\.55; .* is {best}$")
            scheme = indel.dc_scheme.profile(best)
            self.assertEqual(deliver(link, scheme, 15000, random)["delivered"], 1)

    def test_a_wrong_scheme_is_named(self):
        for scheme in ("radio", [], [SHORT, 3]):
            with self.assertRaisesRegex(TypeError, "a list of some, or None"):
                indel.dc_receiver(scheme)

    def test_rates_on_a_bare_stream(self):
        bare, wide = (indel.rate(indel.ids_model(0.06, max_drift=bound), delays=range(8), bits=1)
                      for bound in (None, 64))
        self.assertAlmostEqual(bare["rate"], wide["rate"], delta=0.004)
        # BPSK at this noise has a capacity of 0.913, and one bit in four is a pilot.
        noisy = indel.rate(free(0), delays=[indel.PILOT, 0, 1, 0], bits=1, sigma=0.5)
        self.assertAlmostEqual(noisy["rate"], 0.913 * 0.75, delta=0.005)
        with self.assertRaisesRegex(ValueError, "max-drift none"):
            indel.rate(indel.ids_model(0.06), sigma=0.5)

    def test_a_design_weighs_both_directions(self):
        lopsided = (0, 1, 0, 2, 0, 1, 0, 3)
        self.assertEqual(reversed_delays((-1, *lopsided)), (0, 3, 2, 3, 1, 3, 2, 3, -1))
        forward, both = (Channel(0, 0.5, None, {}, share).carried(0.05, lopsided, 1)
                         for share in (0, 1))
        self.assertLess(both, forward - 0.1)

    def test_a_design_with_pilots_and_faults_works(self):
        faults = "--max-drift none --symbol-bits 8 --p-turn 1e-4"
        self.gr_indel(f"design mine {faults} --p-id 0.1 --pilots 16 --t-max 1 --length 3840 "
                      "--max-degree 6 --effort 1 --backward-share 0")
        self.assertIn("gr-indel-profile 2", (self.folder / "mine").read_text())
        (row,) = self.points(f"ber --profile mine {faults} --p-id 0.07 --blind --codewords 40")
        self.assertEqual(row["codeword_errors"], 0)
        self.assertGreater(row["net_rate"], 0.55)
        self.assert_refused(("design mine --sigma 0.5", "--max-drift none"),
                            ("design mine --pilots 8", "--t-max"))


if __name__ == "__main__":
    gr_unittest.run(qa_radio)

# SPDX-License-Identifier: GPL-3.0-or-later
"""The lowest rates: on links that slip a fifth of their bits or more, and below the noise."""

import numpy
import soundfile
from gnuradio import gr_unittest, indel

from gnuradio.indel.analysis.margin import net_rate
from gnuradio.indel.links import paths
from support import SEED, FolderCase, random_bits, random_bytes

RATE = 8000
DATA = random_bytes(6000, SEED)


def free(**rates):
    return indel.ids_model(max_drift=None, **rates)


def among_noise(bits, model):
    return numpy.concatenate([random_bits(777, SEED), indel.transmit(bits, model, SEED),
                              random_bits(900, SEED + 1)])


class qa_harsh(FolderCase):
    def test_the_rate_follows_the_information_down_to_a_tenth_of_a_bit(self):
        """The information rates of deletions are from a forward pass that is not ours."""
        for rates, information in (({"p_del": 0.2}, 0.325), ({"p_del": 0.3}, 0.177),
                                   ({"p_id": 0.3}, 0.118), ({"p_del": 0.37}, 0.111)):
            row = indel.rate(free(**rates), bits=1, seed=SEED)
            self.assertAlmostEqual(row["rate"], information - 0.007, delta=0.008, msg=rates)

    def test_each_has_its_rate_and_latency_and_is_found_on_its_links(self):
        for name, least, links in (
                ("radio-1-4", 0.22, [{"p_id": 0.17}, {"p_del": 0.2}, {"p_sub": 0.17}]),
                ("radio-1-8", 0.105, [{"p_id": 0.25}, {"p_del": 0.3}, {"p_ins": 0.25}])):
            scheme = indel.dc_scheme.profile(name)
            self.assertGreaterEqual(net_rate(scheme), least)
            self.assertLessEqual(scheme.frame_length * (max(scheme.delays) + 1), 262144)
            for number, rates in enumerate(links):
                heard = among_noise(indel.encode(DATA, scheme), free(**rates))
                self.assertEqual(indel.decode(heard ^ number % 2), DATA, (name, rates))

    def test_soft_values_far_below_the_noise(self):
        for name, esn0_db in (("radio-1-4", -4.5), ("radio-1-8", -7.5)):
            signs = numpy.pad(2.0 * indel.encode(DATA, name) - 1, 3000)
            noise = numpy.random.default_rng(SEED).normal(0, 10 ** (-esn0_db / 20) / 2**0.5,
                                                          len(signs))
            self.assertEqual(indel.decode(signs + noise, name), DATA)

    def test_the_modem_equalises_them_where_radio_fails(self):
        for name, snr_db, status in (("radio-1-4", -2, 0), ("radio-1-8", -5, 0), ("radio", -2, 1)):
            self.gr_indel(f"send - sent.wav --sample-rate {RATE} --profile {name}",
                          stdin=DATA[:2000])
            wave = soundfile.read(self.folder / "sent.wav")[0]
            heard = paths.received_over(paths.PATHS["HF poor"], wave, RATE, snr_db, SEED)
            soundfile.write(self.folder / "heard.wav", heard / abs(heard).max(), RATE)
            result = self.gr_indel("receive heard.wav -", status=status)
            self.assertEqual(result.stdout == DATA[:2000], status == 0)
        self.assertRegex(result.stderr, "--profile radio-1-[48]")


if __name__ == "__main__":
    gr_unittest.run(qa_harsh)

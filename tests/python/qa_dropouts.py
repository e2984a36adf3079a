# SPDX-License-Identifier: GPL-3.0-or-later
"""Links that keep losing buffers of one size."""

import os

import numpy
import soundfile
from gnuradio import gr_unittest, indel

from gnuradio.indel.links import paths
from support import FolderCase, random_bytes

SEED = int(os.environ.get("INDEL_SEED", 1))


def with_losses(items, size):
    """Loses a ninth of the buffers, at uneven times."""
    random = numpy.random.default_rng(SEED)
    lost = numpy.cumsum(2 + random.poisson(7, len(items) // size))
    return items[~numpy.isin(numpy.arange(len(items)) // size, lost)]


class qa_dropouts(FolderCase):
    def record(self, data, size, snr_db, profile="radio"):
        self.gr_indel(f"send - sent.wav --profile {profile}", stdin=data)
        wave, rate = soundfile.read(self.folder / "sent.wav")
        heard = paths.received_over(lambda wave, *_: with_losses(wave, size), wave, rate, snr_db,
                                    SEED)
        soundfile.write(self.folder / "heard.wav", heard / abs(heard).max(), rate)

    def test_a_stream_arrives_through_a_sound_card_that_loses_buffers(self):
        data = random_bytes(4000)
        for size in (480, 1024, 512):
            self.record(data, size, 9)
            result = self.gr_indel("receive heard.wav -")
            self.assertEqual(result.stdout, data)
        self.assertIn("buffers of 512 samples are being lost", result.stderr)
        self.assertRegex(result.stderr, "would carry, send with --symbols [bq]psk")

    def test_where_the_profile_cannot_bear_that_it_names_that_cause(self):
        self.record(random_bytes(2000), 512, 20, profile="radio-9-10")
        said = self.gr_indel("receive heard.wav -", status=1).stderr
        self.assertIn("buffers of 512 samples are being lost", said)
        self.assertNotIn("echoes", said)

    def test_blocks_are_lost_behind_a_demodulator(self):
        data = random_bytes(6000)
        for size in (34, 17):
            heard = with_losses(indel.encode(data, "radio"), size)
            heard.tofile(self.folder / "heard")
            result = self.gr_indel("decode heard - --profile radio")
            self.assertEqual(result.stdout, data)
            self.assertIn(f"blocks of {size} bits are being lost", result.stderr)

    def test_a_message_arrives_wherever_its_preamble_is_cut(self):
        data = random_bytes(300, SEED)
        bits = indel.encode_message(data)
        noise = numpy.random.default_rng(SEED).integers(2, size=500, dtype=numpy.uint8)
        for cut in range(0, 96, 8):
            heard = [noise, bits[:cut], bits[cut + 34:200], with_losses(bits[200:], 34), noise]
            self.assertEqual(indel.decode_packets(numpy.concatenate(heard)), [data], cut)


if __name__ == "__main__":
    gr_unittest.run(qa_dropouts)

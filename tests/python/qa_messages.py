# SPDX-License-Identifier: GPL-3.0-or-later
"""Messages: in Python, as blocks, and as what send makes of short data."""

import re

import numpy
import pmt
import soundfile
from gnuradio import blocks, gr, gr_unittest, indel, pdu

import message_format
import wire_format
from gnuradio.indel.indel_python import _constellation, _encode_message
from gnuradio.indel.links import paths
from gnuradio.indel.links.modems import WIDE, Gmsk, Psk, Serial, through
from support import FolderCase, finish, messages_of, post, random_bits, random_bytes, wait_until

RATE = 8000
SENT = [random_bytes(size, size) for size in (32, 0, 200, 7, 600, 50)]


def with_gaps(sent, gap=408):
    """The last one is a strong message."""
    messages = [*map(indel.encode_message, sent[:-1]), indel.encode_message(sent[-1], strong=True)]
    return numpy.concatenate([part for i, bits in enumerate(messages)
                              for part in (random_bits(gap, i), bits)] + [random_bits(gap)])


def pdus_through(sent, *chain):
    graph, log = gr.top_block(), blocks.message_debug()
    outside = pdu.pdu_remove(pmt.PMT_NIL)  # since a hierarchical block has no queue
    graph.connect(*chain)
    graph.msg_connect(outside, "pdus", chain[0], "pdus")
    graph.msg_connect(chain[-1], "pdus", log, "store")
    graph.start()
    for data in sent:
        post(outside, data)
    wait_until(lambda: log.num_messages() == len(sent))
    graph.stop()
    finish(graph)
    return [(metadata["format"], bytes(data)) for metadata, data in messages_of(log)]


class qa_messages(FolderCase):
    def sound_of(self, data, options=""):
        told = self.gr_indel(f"send - sent.wav --sample-rate {RATE} {options}", stdin=data).stderr
        return soundfile.read(self.folder / "sent.wav")[0], told

    def heard(self, wave, status=0):
        soundfile.write(self.folder / "heard.wav", wave / abs(wave).max(), RATE)
        return self.gr_indel("receive heard.wav - --profile live", status=status)

    def test_the_format_is_the_documented_one(self):
        part = 0x01020304, 0xA1A2A3A4, 2**35, 2**36, 3, 255
        for size, fields in ((0, None), (16, None), (70, part), (200, None), (203, None)):
            data = random_bytes(size)
            self.assertEqual(bytes(_encode_message(data, fields)),
                             bytes(message_format.message(data, fields)))
        self.assertEqual([len(indel.encode_message(bytes(size))) for size in (32, 200)],
                         [1152, 3792])

    def test_the_strong_format_is_the_documented_one(self):
        part = 0x01020304, 0xA1A2A3A4, 2**35, 2**36, 3, 255
        for size, fields in ((0, None), (16, None), (32, None), (50, part), (123, None)):
            data = random_bytes(size)
            self.assertEqual(bytes(_encode_message(data, fields, True)),
                             bytes(message_format.message(data, fields, strong=True)))
        self.assertEqual([len(indel.encode_message(bytes(size), strong=True))
                          for size in (32, 123)],
                         [1776, 4464])
        self.assertEqual(indel.decode_packets(message_format.message(b"a", version=2, strong=True)),
                         [])

    def test_another_version_a_wrong_crc_or_an_impossible_size_gives_nothing(self):
        self.assertEqual(indel.decode_packets(message_format.message(b"abc")), [b"abc"])
        for change in ({"version": 3}, {"check": 1 << 20}, {"size": 8},
                       {"part": (1, 1, 8, 10, 0, 0)}):
            with self.assertRaisesRegex(indel.DecodeError, "too damaged"):
                indel.decode(message_format.message(b"abc", **change), "short")

    def test_every_kind_of_sample_in_every_turn(self):
        bits = with_gaps(SENT)
        signs = 2.0 * bits - 1 + numpy.random.default_rng(1).normal(0, 0.5, len(bits))
        pairs = signs.view(complex)
        for samples in (1 - bits, 128 - 30 * signs, signs * 1e-6j,
                        *(each * 1j**turn for each in (pairs, pairs.conj()) for turn in range(4))):
            self.assertEqual(indel.decode_packets(samples), SENT)

    def test_other_constellations_from_any_bit_of_a_symbol(self):
        for name, gap in (("8psk", 400), ("16qam", 401), ("64qam", 403)):
            table, bits = _constellation(name), with_gaps(SENT, gap)
            labels = bits[:len(bits) // table.bits * table.bits].reshape(-1, table.bits)
            points = numpy.array(table.points)[labels @ (1 << numpy.arange(table.bits)[::-1])]
            noise = numpy.random.default_rng(2).normal(0, 0.03, 2 * len(points)).view(complex)
            for symbols in (points, points.conj()):
                self.assertEqual(indel.decode_packets(3j * (symbols + noise), name), SENT)

    def test_links_that_slip_by_pairs_and_by_bytes(self):
        for link in (Psk("qpsk", 9, WIDE), Gmsk(12), Serial(0.015, 0.005)):
            with self.subTest(link):
                samples = link(with_gaps(SENT, 800), numpy.random.default_rng(3))
                self.assertEqual(indel.decode_packets(samples), SENT)

    def test_they_mix_with_packets_and_streams(self):
        bits = numpy.concatenate([indel.encode_packet(b"a"), indel.encode_message(b"b"),
                                  indel.encode(b"c", "short"), indel.encode_message(b"d"),
                                  indel.encode_packet(b"e")])
        self.assertEqual(indel.decode(bits, "short"), b"abcde")

    def test_the_blocks_give_each_with_no_input_after_it(self):
        sent = [*SENT, random_bytes(5000)]
        for chain in ((indel.packet_transmitter(messages=True), indel.packet_receiver()),
                      (indel.modem_transmitter("packets"), indel.modem_receiver("packets")),
                      (indel.modem_transmitter("packets", leader=0.2), indel.psk_demodulator(),
                       indel.packet_receiver(symbols="qpsk"))):
            self.assertEqual(pdus_through(sent, *chain), [(2, data) for data in sent])
        sent = [*SENT, random_bytes(2500)]
        for chain in ((indel.packet_transmitter(strong=True),
                       indel.ids_channel(indel.ids_model(0.09, max_drift=None)),
                       indel.packet_receiver()),
                      (indel.modem_transmitter("strong-packets"), indel.radio_path(esn0_db=0.5),
                       indel.modem_receiver("packets"))):
            self.assertEqual(pdus_through(sent, *chain), [(2, data) for data in sent])
        with self.assertRaisesRegex(ValueError, "one rate"):
            indel.packet_transmitter(fast=True, messages=True)

    def test_the_commands_for_bits(self):
        bits = self.gr_indel("encode - - --message", stdin=SENT[2]).stdout
        result = self.gr_indel("decode - -", stdin=bits)
        self.assertEqual((result.stdout, "from 1 message" in result.stderr), (SENT[2], True))
        packet, message = self.points("ber --scheme packet message --bytes 200 --p-id 0.06 "
                                      "--codewords 20 --effort 5000")
        self.assertLess(message["codeword_errors"] + 4, packet["codeword_errors"])
        (self.folder / "long").write_bytes(bytes(5001))
        self.assert_refused(("encode long - --message", "5,000 bytes that a message holds"),
                            ("encode long - --message --profile radio", "leave out --profile"),
                            ("ber --scheme message --fast", "only to --scheme packet"),
                            ("send long - --leader -1", "--leader must be from 0"),
                            ("send long - --leader nan", "--leader must be from 0"))

    def test_the_commands_take_strong(self):
        bits = self.gr_indel("encode - - --strong", stdin=SENT[2]).stdout
        self.assertEqual(bits, indel.encode_message(SENT[2], strong=True).tobytes())
        (row,) = self.points("ber --scheme message --strong --bytes 123 --p-id 0.1 --codewords 20")
        self.assertEqual((row["channel_bits"], row["codeword_errors"] <= 1), (4464, True))
        data = random_bytes(2600)
        wave, told = self.sound_of(data, "--strong")
        self.assertIn("as 2 strong messages", told)
        heard = paths.received_over(lambda wave, *_: wave, wave, RATE, -2.5, 1)
        self.assertEqual(self.heard(heard).stdout, data)
        self.assertIn("with radio-1-4", self.sound_of(bytes(15001), "--strong --symbols 64qam")[1])
        (self.folder / "long").write_bytes(bytes(2501))
        self.assert_refused(("encode long - --strong", "2,500 bytes that a strong message holds"),
                            ("encode long - --strong --packet", "leave out --packet"),
                            ("ber --strong", "only to --scheme message"),
                            ("send long - --strong --live", "--strong is for messages"),
                            ("send long - --strong --header-version 1", "no strong messages"))

    def test_air_time_grows_smoothly(self):
        def seconds(size):
            return float(re.search(r"in (\S+) s of", self.sound_of(bytes(size))[1])[1])

        for size, most in ((16, 0.8), (200, 2), (1501, 10), (2000, 13), (5000, 32)):
            self.assertLessEqual(seconds(size), most)
        for size in (202, 2500, 15000):
            self.assertTrue(1 < seconds(size + 1) / seconds(size) < 1.15)

    def test_they_outlast_fades_rooms_drops_and_a_lost_start(self):
        wave, _ = self.sound_of(SENT[4])
        heard = [paths.received_over(paths.PATHS[name], wave, RATE, 14, 1)
                 for name in ("HF poor", "hall")]
        for damaged in (numpy.delete(wave, range(9000, 9160)), wave[RATE // 5:]):
            heard.append(paths.received_over(lambda wave, *_: wave, damaged, RATE, 10, 2))
        levelled = [each / abs(each).max() for each in heard]
        self.assertEqual(self.heard(numpy.concatenate(levelled)).stdout, 4 * SENT[4])

    def test_a_leader_is_all_that_a_slow_vox_takes(self):
        plain, led = (self.sound_of(b"hello", options)[0] for options in ("", "--leader 0.7"))
        self.assertEqual(len(led) - len(plain), 0.7 * RATE)
        self.assertAlmostEqual(led[100:RATE // 2].std() / plain[:RATE // 2].std(), 1, delta=0.05)
        self.assertEqual(self.heard(led[int(0.7 * RATE):]).stdout, b"hello")
        in_a_hall = paths.received_over(paths.PATHS["hall"], led, RATE, 15, 1)
        self.assertEqual(self.heard(in_a_hall).stdout, b"hello")

    def test_the_leader_is_the_documented_one(self):
        bits = random_bits(64)
        plain, led = (through(bits, indel.psk_modulator("qpsk", 2, leader=count))
                      for count in (0, 50))
        numpy.testing.assert_allclose(led[116:], plain[16:], atol=1e-6)
        signs = numpy.sign(led[8:108:2].astype(numpy.complex64).view(numpy.float32))
        self.assertEqual(list(signs > 0), list(wire_format.sequence(wire_format.BASE - 7, 100)))


if __name__ == "__main__":
    gr_unittest.run(qa_messages)

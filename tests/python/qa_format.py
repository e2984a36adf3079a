"""The bits on the wire: against docs/format.md, and against golden vectors that never change."""

import hashlib

import numpy
from gnuradio import blocks, gr, gr_unittest, indel

import wire_format
from support import (MILD, SHORT, finish, output_of, post, random_bits, random_bytes, receive,
                     wait_until)

GOLDEN = {
    "default": "d3b252f6a6da1af6eff21aa47d892fb58192e8154d7ddd6553d7e48456d93662",
    "short": "6dfb92299b86dc69987104dfe94ba9d71aa4150bb1b58f3423ae48de5f698cfb",
}


class qa_format(gr_unittest.TestCase):
    def test_generator_gives_splitmix64s_first_value(self):
        self.assertEqual(wire_format.Generator(0).draw(), 0xE220A8397B1DCDAF)

    def test_short_code_satisfies_the_documented_matrix(self):
        word = SHORT.code.encode(random_bits(2048)).reshape(-1, 32)
        rows = wire_format.matrix(4096, lift=32, seed=10)
        self.assertEqual(len(rows), 64)
        for row in rows:
            total = sum(numpy.roll(word[column], -shift) for column, shift in row.items())
            self.assertFalse((total % 2).any())

    def test_transmitter_follows_the_document(self):
        data = random_bytes(1200)
        words = [SHORT.code.encode(bits) for bits in wire_format.envelopes(2048, data)]
        for delays, length in (([0], 4), ([0, 1, 2, 3], 240), ([3, 0, 3, 1, 7], 2)):
            scheme = indel.dc_scheme(SHORT.code, delays, length)
            self.assertEqual(output_of(data, indel.dc_transmitter(scheme)),
                             bytes(wire_format.stream(words, delays, length)))

    def test_packets_and_the_idle_frame_follow_the_document(self):
        data = random_bytes(300)
        payloads = [b"\xc0\0\2hi" + b"\x80\0\xe6" + data[:230], b"\x40\0\x46" + data[230:]]
        words = [SHORT.code.encode(wire_format.envelope(2048, payload, 0, number, flags=2))
                 for number, payload in enumerate(payloads)]
        expected = [*wire_format.burst(words, SHORT.delays),
                    *wire_format.sequence(wire_format.BASE + 64, 4096)]
        graph, sink = gr.top_block(), blocks.vector_sink_b()
        transmitter = indel.dc_transmitter(SHORT)
        graph.connect(transmitter, blocks.head(1, len(expected)), sink)
        post(transmitter, b"hi")
        post(transmitter, data)
        graph.start()
        wait_until(lambda: len(sink.data()) == len(expected))
        graph.stop()
        finish(graph)
        self.assertEqual(sink.data(), expected)

    def test_golden_vectors(self):
        for name, digest in GOLDEN.items():
            transmitter = indel.dc_transmitter(indel.dc_scheme.profile(name))
            bits = output_of(bytes(range(256)) * 128, transmitter)
            self.assertEqual(hashlib.sha256(bits).hexdigest(), digest)

    def test_default_is_biawgn(self):
        bits = random_bits(25600)
        numpy.testing.assert_array_equal(indel.ldpc_code("default").encode(bits),
                                         indel.ldpc_code("biawgn").encode(bits))

    def test_what_is_not_understood_is_not_passed_on(self):
        bits = numpy.concatenate([wire_format.envelope(2048, b"old", 0, 0, flags=0),
                                  wire_format.envelope(2048, b"new", 3, 1, flags=0, version=2),
                                  wire_format.envelope(2048, b"odd", 6, 2, flags=8),
                                  random_bits(2048)])
        sink, status = receive(bits, indel.ldpc_encoder(SHORT.code), indel.dc_encoder(SHORT),
                               indel.dc_receiver(SHORT, MILD))
        self.assertEqual(bytes(sink.data()), b"old")
        self.assertEqual([s["good"] for s in status], [True, False, False, False])


if __name__ == "__main__":
    gr_unittest.run(qa_format)

# SPDX-License-Identifier: GPL-3.0-or-later
"""The bits on the wire: against docs/format.md, and against golden vectors that never change."""

import hashlib
import zlib

import numpy
from gnuradio import blocks, gr, gr_unittest, indel

import matrices
import wire_format
from support import (MILD, PROFILES, SHORT, finish, output_of, post, random_bits, random_bytes,
                     receive, wait_until)

GOLDEN = {
    "default": "d3b252f6a6da1af6eff21aa47d892fb58192e8154d7ddd6553d7e48456d93662",
    "short": "6dfb92299b86dc69987104dfe94ba9d71aa4150bb1b58f3423ae48de5f698cfb",
    "strong": "48eb43cee7a863ce40d2596fdd7214f41ee0bb413480c4cc8e045fa15c07fd0f",
    "low-delay": "bf06a51777da50ae53f2d212fd56495a295cfb4e9a94898333f05a3e5554c674",
    "rate-3-4": "abe6ccabf6268f5a2b2a1c3172292a7af52a5862f2f7545a8eddc07c5d1e15cf",
    "rate-9-10": "cc5ce5d90d3a1dd0c52be0c54052d8d3d6ee8244a269c4657310c78a261c7d2d",
    "strong-bare": "e8a5dadc9ce7ca4b317e474bf10abeb689d116f9f7ce535dc42a8f3f50666cae",
    "radio": "59d249a4c1632922f89592496fcfa2c7c962264b050e34bf26496a417a019e89",
    "live": "f396307fa613946808b5f70f08c96ccc494dae2a93028d49b2a8019084db3b1a",
    "radio-3-4": "ac026045907d8d39c44f205338a009b65da80ae1fe0c4d6fc1cf1537cd27dbee",
    "radio-1-4": "2e3611be5e25c2253eb8fadf9747095daa01bde25934229a4debb0d2a573c8eb",
    "radio-1-8": "e6e7ff2c46093d542688a9b0d9632b5d5837442f6dd7a3e21a1dff952d16ad2a",
    "radio-9-10": "5ddd3ccfde13cd99202a6bacfaeef1317d6ab9af4264725f20c361fafe52f66e",
}
GOLDEN_HEADER_2 = "b2d37f796d8b4aca6b1601722f749fa6c364935abc934b1aa1eae0e7b2b53320"
GOLDEN_FRAMES = {
    ("id", 0): "988528a6ca8ce049a84e62065e8d71a540ddaa6c1725c140d01dddf4732a7cd6",
    ("ids", 0): "e7ecc411d848af928d863d72ce2562b3a15ab01df4df29a0498f5222da24b625",
    ("sc", 0): "201b68477ad26b05f23b288399e187dd827adad1ccc2ff3e92a78d96e1aa8197",
    ("marker-10", 10): "458ac019274c0d2d4c3014afaad106f10fa3e47c6586eee84ea76a7a736b6600",
    ("marker-20", 20): "81de0bc40bfaa056acfcb032491e8224ec29c65e05f1a2ef10d41cf0dc140875",
}


class qa_format(gr_unittest.TestCase):
    def test_generator_gives_splitmix64s_first_value(self):
        self.assertEqual(wire_format.Generator(0).draw(), 0xE220A8397B1DCDAF)

    def test_codes_satisfy_the_documented_matrices(self):
        weak_checks = {2: 0.4, 3: 0.6}, {2: 0.1, 6: 0.9}
        for code, ensemble, lift, seed in (
            (SHORT.code, matrices.BIAWGN, 32, 10),
            (indel.ldpc_code.from_degrees(*weak_checks, 2048, 5), weak_checks, 16, 5),
        ):
            bits = random_bits(code.k)
            word = code.encode(bits)
            self.assertEqual(bytes(word[:code.k]), bytes(bits))
            rows = matrices.matrix(ensemble, code.n, lift, seed)
            self.assertEqual(len(rows) * lift, code.n - code.k)
            for row in rows:
                total = sum(numpy.roll(word.reshape(-1, lift)[column], -shift)
                            for column, shift in row.items())
                self.assertFalse((total % 2).any())

    def test_transmitter_follows_the_document(self):
        data = random_bytes(1200)
        words = [SHORT.code.encode(bits) for bits in wire_format.envelopes(2048, data)]
        for delays, length in (([0], 4), ([0, 1, 2, 3], 240), ([3, 0, 3, 1, 7], 2)):
            scheme = indel.dc_scheme(SHORT.code, delays, length)
            self.assertEqual(output_of(data, indel.dc_transmitter(scheme)),
                             bytes(wire_format.stream(words, delays, length)))

    def test_a_profile_follows_its_file(self):
        lines = [line.split() for line in (PROFILES / "low-delay.profile").read_text().splitlines()]
        columns = [list(map(int, line[1:])) for line in lines if line[0] == "column"]
        profile = indel.dc_scheme.profile("low-delay")
        (bits,) = wire_format.envelopes(profile.code.k, b"payload")
        word = profile.code.encode(bits)
        sums = numpy.zeros((256, 128), int)
        for block, (_, *edges) in zip(word.reshape(512, 128), columns, strict=True):
            for row, shift in zip(edges[::2], edges[1::2]):
                sums[row] += numpy.roll(block, -shift)
        self.assertFalse((sums % 2).any())
        for delays in (list(map(int, lines[3][1:])), [5, 0, 2]):
            transmitter = indel.dc_transmitter(indel.dc_scheme(profile.code, delays))
            self.assertEqual(output_of(b"payload", transmitter),
                             bytes(wire_format.burst([word], delays, [c[0] for c in columns])))

    def test_standing_pilots_follow_the_document(self):
        lines = [line.split() for line in (PROFILES / "radio.profile").read_text().splitlines()]
        meant = [int(line[1]) for line in lines if line[0] == "column"]
        data = random_bytes(600)
        for scheme, columns in ((indel.dc_scheme.profile("radio"), meant),
                                (indel.dc_scheme(SHORT.code, [2, 0, -1, 1, 0, 0, -1]), None)):
            k, delays = scheme.code.k, scheme.delays
            words = [scheme.code.encode(bits) for bits in wire_format.envelopes(k, data)]
            idle = wire_format.sequence(wire_format.base_of(delays, k) + 64, scheme.frame_length)
            self.assertEqual(output_of(data, indel.dc_transmitter(scheme)),
                             bytes([*wire_format.burst(words, delays, columns, k), *idle]))

    def test_packets_and_the_idle_frame_follow_the_document(self):
        data = random_bytes(300)
        payloads = [b"\xc0\0\2hi" + b"\x80\0\xe6" + data[:230], b"\x40\0\x46" + data[230:]]
        identity = zlib.crc32(payloads[0])
        words = [SHORT.code.encode(wire_format.envelope(2048, payload, 0, number, 2, identity))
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
            transmitter = indel.dc_transmitter(indel.dc_scheme.profile(name), header_version=1)
            bits = output_of(bytes(range(256)) * 128, transmitter)
            self.assertEqual(hashlib.sha256(bits).hexdigest(), digest)

    def test_both_headers_follow_the_document_at_every_ending(self):
        for size in (0, 1, 233, 234, 235, 237, 238, 239, 475, 476):
            data = random_bytes(size).replace(b"\1", b"\x80")[:-2] + b"\x80\0"[:size]
            identity = int.from_bytes(hashlib.sha256(data).digest()[:4], "big")
            for version, envelopes in ((1, wire_format.envelopes_1(2048, data)),
                                       (2, wire_format.envelopes(2048, data, identity))):
                bits = indel.encode(data, SHORT, version)
                self.assertEqual(bytes(bits), bytes(wire_format.burst(
                    [SHORT.code.encode(each) for each in envelopes], SHORT.delays)))
                self.assertEqual(indel.decode(bits, SHORT), data)
        self.assertEqual(hashlib.sha256(indel.encode(bytes(range(256)) * 8, "radio")).hexdigest(),
                         GOLDEN_HEADER_2)
        with self.assertRaisesRegex(ValueError, "header_version"):
            indel.dc_transmitter(SHORT, header_version=3)

    def test_an_offset_goes_on_past_its_40_bits_and_a_leap_writes_no_zeros(self):
        offsets = (2**40 - 238, 2**40, 2**40 + 10**11)
        bits = numpy.concatenate([wire_format.envelope(2048, bytes([7]) * 238, offset, number, 0, 5)
                                  for number, offset in enumerate(offsets, 9)])
        sink, status = receive(bits, indel.ldpc_encoder(SHORT.code), indel.dc_encoder(SHORT),
                               indel.dc_receiver(SHORT, MILD))
        self.assertEqual([(s["offset"], s["identity"]) for s in status], [(o, 5) for o in offsets])
        self.assertEqual(bytes(sink.data()), bytes([7]) * 3 * 238)
        self.assertEqual([str(tag.key) for tag in sink.tags()], ["indel_joined"] * 2)

    def test_frame_encoder_follows_the_document(self):
        for (name, spacing), digest in GOLDEN_FRAMES.items():
            code = indel.ldpc_code(name)
            bits = wire_format.sequence(1, 2 * code.k)
            positions = 25 if name == "sc" else 1
            frames = [wire_format.frame(code.encode(part), number, spacing, positions)
                      for number, part in enumerate(bits.reshape(2, -1))]
            sent = output_of(bits, indel.frame_encoder(code, spacing))
            self.assertEqual(sent, bytes(numpy.concatenate(frames)))
            self.assertEqual(hashlib.sha256(sent).hexdigest(), digest)

    def test_default_is_biawgn(self):
        bits = random_bits(25600)
        numpy.testing.assert_array_equal(indel.ldpc_code("default").encode(bits),
                                         indel.ldpc_code("biawgn").encode(bits))

    def test_what_is_not_understood_is_not_passed_on(self):
        bits = numpy.concatenate([wire_format.envelope_1(2048, b"old", 0, 0, flags=0),
                                  wire_format.envelope_1(2048, b"new", 3, 1, flags=0, version=2),
                                  wire_format.envelope_1(2048, b"odd", 6, 2, flags=8),
                                  wire_format.envelope(2048, b"new", 9, 3, 0, 1, version=3),
                                  wire_format.envelope(2048, b"odd", 12, 4, 8, 1),
                                  wire_format.envelope(2048, b"cut", 15, 5, 1, 1),
                                  wire_format.envelope(2048, bytes(238), 18, 6, 4, 1),
                                  random_bits(2048)])
        sink, status = receive(bits, indel.ldpc_encoder(SHORT.code), indel.dc_encoder(SHORT),
                               indel.dc_receiver(SHORT, MILD))
        self.assertEqual(bytes(sink.data()), b"old")
        self.assertEqual([s["good"] for s in status], [True] + [False] * 7)


if __name__ == "__main__":
    gr_unittest.run(qa_format)

# SPDX-License-Identifier: GPL-3.0-or-later
"""Any constellation, and soft values of any kind."""

import csv
import itertools

import numpy
from gnuradio import blocks, digital, filter, gr, gr_unittest, indel
from gnuradio.indel.indel_python import _constellation, _receiver
from gnuradio.indel.links.modems import through
from gnuradio.indel.links.paths import Rayleigh
from scipy.special import logsumexp

from support import SHORT, FolderCase, messages_of, output_of, random_bytes, receive

RADIO = indel.dc_scheme.profile("radio")
DATA = random_bytes(6000)
BITS = indel.encode(DATA, RADIO)
CORNERS = [1 + 1j, -1 + 1j, -1 - 1j, 1 - 1j]
GRAY_PAM = [-3, -1, 3, 1]
RINGS = [radius * numpy.exp(2j * numpy.pi * (k + 0.5) / count)
         for radius, count in ((1, 4), (2.7, 12)) for k in range(count)]
CROSS = [i + 1j * q for i in range(-5, 6, 2) for q in range(-5, 6, 2) if abs(i * q) < 25]


def gray_qam(count):
    return digital.qam.qam_constellation(count, False, digital.mod_codes.GRAY_CODE)


# Each with an Es/N0 that is about 2 dB more than the profile needs.
LEVELS = {"on-off": ([0, 1], 4), "qpsk": ("qpsk", 4), "4-PAM": (GRAY_PAM, 6.5),
          "tutorial": (digital.constellation_rect(CORNERS, [0, 1, 2, 3], 4, 2, 2, 1, 1), 4),
          "8psk": ("8psk", 7), "16qam": ("16qam", 9), "16APSK": (RINGS, 9), "cross": (CROSS, 12),
          "64qam": ("64qam", 14), "256QAM": (gray_qam(256), 19)}


def mapped(bits, symbols):
    table = _constellation(symbols)
    groups = numpy.pad(bits, (0, -len(bits) % table.bits)).reshape(-1, table.bits)
    return numpy.array(table.points)[groups @ (1 << numpy.arange(table.bits)[::-1])]


def noise(count, esn0_db, random):
    return random.standard_normal(2 * count).view(complex) * (10 ** (-esn0_db / 10) / 2) ** 0.5


def through_air(points, esn0_db, random):
    """With no carrier loop, at the largest offset that is promised."""
    cycles = random.choice([-1e-3, 1e-3]) * numpy.arange(len(points)) + random.random()
    return points * numpy.exp(2j * numpy.pi * cycles) + noise(len(points), esn0_db, random)


def among_others(bits, random):
    before, after = (random.integers(2, size=random.integers(999, 2000)) for _ in range(2))
    return numpy.concatenate([before, bits, after])


def reports_of(samples, scheme=RADIO, **options):
    receiver = _receiver(scheme, None, retries=12, backward=True, **options)
    return receiver.feed(samples) + receiver.feed(None)


def true_llrs(symbols, esn0_db, random, fading=False):
    points, sent = numpy.array(_constellation(symbols).points), mapped(BITS, symbols)
    gains = abs(noise(len(sent), 0, random)) if fading else numpy.ones(len(sent))
    heard = gains * sent + noise(len(sent), esn0_db, random)
    fits = -abs(heard[:, None] - gains[:, None] * points) ** 2 * 10 ** (esn0_db / 10)
    ones = numpy.arange(len(points)) >> numpy.arange(_constellation(symbols).bits)[::-1, None] & 1
    llrs = [logsumexp(fits[:, one == 1], 1) - logsumexp(fits[:, one == 0], 1) for one in ones]
    return numpy.stack(llrs, 1).ravel()[:len(BITS)].astype(numpy.float32)


class qa_constellations(FolderCase):
    def setUp(self):
        super().setUp()
        self.random = numpy.random.default_rng(1)

    def heard(self, symbols, esn0_db):
        sent = mapped(among_others(BITS, self.random), symbols)
        return through_air(sent, esn0_db, self.random)

    def test_names_and_objects_map_as_the_constellation_modulator_does(self):
        shuffled = digital.constellation_calcdist(CROSS[:8], [3, 1, 7, 0, 2, 6, 5, 4], 1, 1)
        for symbols, stock in (("bpsk", digital.constellation_bpsk()),
                               ("8psk", digital.constellation_8psk()),
                               ("16qam", digital.constellation_16qam()), ("64qam", gray_qam(64)),
                               (digital.constellation_dqpsk(),) * 2, (shuffled, shuffled)):
            modulator = digital.generic_mod(stock.base(), False, 4)
            matched = filter.fir_filter_ccf(1, filter.firdes.root_raised_cosine(1, 4, 1, 0.35, 45))
            wave = through(numpy.frombuffer(DATA[:600], numpy.uint8), modulator, matched)
            ours = mapped(numpy.unpackbits(numpy.frombuffer(DATA[:300], numpy.uint8)), symbols)
            stretches = (wave[start::4][:len(ours)] for start in range(150))
            fits = [numpy.vdot(ours, each).real / numpy.linalg.norm(each) for each in stretches]
            self.assertGreater(max(fits) / numpy.linalg.norm(ours), 0.995, symbols)

    def test_an_object_s_symbol_map_may_be_applied_or_ignored(self):
        message, packet = (encode(DATA[:84]) for encode in (indel.encode_message,
                                                            indel.encode_packet))
        eight = numpy.exp(2j * numpy.pi * numpy.arange(8) / 8)
        for points, order in ((CORNERS, [0, 1, 3, 2]), (eight, [0, 1, 3, 2, 7, 6, 4, 5])):
            table = digital.constellation_calcdist(list(points), order, 1, 1)
            for sent in (list(points), table):
                def heard(bits):
                    return through_air(mapped(among_others(bits, self.random), sent), 18,
                                       self.random)

                self.assertEqual(indel.decode(heard(BITS), RADIO, table), DATA)
                for bits in (message, packet):
                    self.assertEqual(indel.decode_packets(heard(bits).conj(), table), [DATA[:84]])
        table = digital.constellation_calcdist(CORNERS, [0, 1, 3, 2], 4, 1).base()
        self.assertEqual(output_of(DATA, indel.dc_transmitter(RADIO), blocks.pack_k_bits_bb(2),
                                   digital.constellation_encoder_bc(table),
                                   indel.dc_receiver(RADIO, symbols=table)), DATA)

    def test_a_message_may_start_anywhere_in_any_four_points(self):
        for points in itertools.permutations(CORNERS):
            for symbols, bits in itertools.product((1, 500), (0, 1)):
                sent = mapped(numpy.pad(indel.encode_message(DATA[:40]), (bits, 0)), list(points))
                heard = numpy.append(noise(symbols, 26, self.random), sent)
                self.assertEqual(indel.decode_packets(heard, list(points)), [DATA[:40]])

    def test_each_arrives_with_no_carrier_loop_at_any_level_and_mirrored(self):
        for name, (symbols, esn0_db) in LEVELS.items():
            with self.subTest(name):
                self.assertEqual(indel.decode(self.heard(symbols, esn0_db), RADIO, symbols), DATA)
                clean = (self.heard(symbols, 200).conj() + 0.5j) * 1e-9
                self.assertEqual(indel.decode(clean, RADIO, symbols), DATA)

    def test_slips_of_two_symbols_in_a_hundred_are_followed_and_measured(self):
        for symbols, esn0_db in (("8psk", 11), ("16qam", 13), ("64qam", 18)):
            sent = mapped(among_others(BITS, self.random), symbols)
            sent = sent.repeat(self.random.choice(3, len(sent), p=[0.015, 0.98, 0.005]))
            reports = reports_of(through_air(sent, esn0_db, self.random), symbols=symbols)
            self.assertEqual(b"".join(report.payload for report in reports), DATA)
            self.assertAlmostEqual(reports[-1].p_del, 0.015, delta=0.004)
            self.assertAlmostEqual(reports[-1].snr_db, esn0_db, delta=1)

    def test_fades_jumps_steps_and_a_loops_faults(self):
        def faded(heard):
            cycles = numpy.outer(numpy.arange(len(heard)), 6e-4 * numpy.cos(numpy.arange(9) + 1))
            gains = numpy.exp(2j * numpy.pi * (cycles + self.random.random(9))).sum(1) / 3
            return heard * gains + noise(len(heard), 18, self.random)

        def spun(heard):
            spin = numpy.interp(numpy.arange(len(heard)), [7e3, 11e3, 13e3, 17e3], [0, 0.1, 0.1, 0])
            return heard * numpy.exp(1j * spin.cumsum())

        qam = gray_qam(16)
        faults = {
            "fades": faded, "a loop that loses its lock": spun,
            "phase slips": lambda y: y * 1j ** (self.random.random(len(y)) < 1e-3).cumsum(),
            "a drop": lambda y: numpy.delete(y, numpy.s_[20000:20777]),
            "the longest jump": lambda y: numpy.insert(y, 20000, noise(99000, 0, self.random)),
            "a gain step": lambda y: y * numpy.where(numpy.arange(len(y)) < 20000, 1, 30),
            "spikes": lambda y: numpy.where(numpy.arange(len(y)) % 301, y, 1e3),
            "silence": lambda y: numpy.where(abs(numpy.arange(len(y)) - 2e4) < 400, numpy.nan, y)}
        for name, fault in faults.items():
            with self.subTest(name):
                self.assertEqual(indel.decode(fault(self.heard(qam, 20)), RADIO, qam), DATA)

    def test_a_fade_among_sparse_pilots_leaves_no_false_carrier_offset(self):
        data = self.random.bytes(300_000)
        sent = mapped(indel.encode(data, RADIO), "16qam")
        faded = sent * Rayleigh(1.6e-3, self.random).at(0, len(sent))
        heard = through_air(faded, 17, self.random).astype(numpy.complex64)
        self.assertEqual(indel.decode(heard, RADIO, "16qam"), data)

    def test_the_longest_jump_counts_symbols_in_qpsk_too(self):
        heard = mapped(indel.encode(DATA, SHORT), "qpsk")
        heard = numpy.insert(heard, 30000, noise(99000, 0, self.random))
        reports = reports_of(heard, SHORT, symbols="qpsk")
        self.assertEqual(b"".join(report.payload for report in reports), DATA)
        self.assertEqual((reports[-1].jumps, len({each.found for each in reports})), (1, 1))

    def test_a_late_receiver_joins_by_the_standing_pilots(self):
        bits = indel.encode(random_bytes(60000), RADIO)
        for symbols in ("8psk", "64qam"):
            for mirror in (numpy.array, numpy.conj):
                heard = through_air(mapped(bits[80001:900000], symbols), 24, self.random)
                reports = reports_of(mirror(heard), symbols=symbols)
                self.assertGreater(sum(report.good for report in reports), 25)

    def test_threads_and_chunks_change_nothing(self):
        scheme = indel.dc_scheme(SHORT.code, range(8), 10)
        heard = through_air(mapped(indel.encode(DATA, scheme), "8psk"), 9, self.random)
        whole = reports_of(heard, scheme, symbols="8psk")
        receiver = _receiver(scheme, None, retries=12, backward=True, symbols="8psk", threads=3)
        cut = [report for part in (*numpy.array_split(heard, 99), None)
               for report in receiver.feed(part)]
        self.assertEqual(b"".join(report.payload for report in whole), DATA)
        for key in ("snr_db", "start"):
            self.assertEqual([getattr(each, key) for each in whole],
                             [getattr(each, key) for each in cut])

    def test_the_blocks_take_an_object(self):
        stock = digital.constellation_16qam().base()
        heard = self.heard(stock, 12).astype(numpy.complex64)
        sink, status = receive(heard, indel.dc_receiver(symbols=stock))
        self.assertEqual(bytes(sink.data()), DATA)
        self.assertEqual(status[-1]["symbol_bits"], 4)
        self.assertAlmostEqual(status[-1]["snr_db"], 12, delta=0.5)

        packet = mapped(indel.encode_packet(b"hello"), stock).astype(numpy.complex64)
        graph, log = gr.top_block(), blocks.message_debug()
        source, receiver = blocks.vector_source_c(packet), indel.packet_receiver(symbols=stock)
        graph.connect(source, receiver)
        graph.msg_connect(receiver, "pdus", log, "store")
        graph.run()
        self.assertEqual([bytes(pdu[1]) for pdu in messages_of(log)], [b"hello"])

    def test_packets_in_any_phase(self):
        sent = [random_bytes(size) for size in (0, 1, 17, 50, 200)]
        for name, (symbols, esn0_db) in LEVELS.items():
            parts = [part for data in sent for part in (
                numpy.zeros(self.random.integers(300)),
                mapped(numpy.r_[BITS[:len(data) % 7 * 2], indel.encode_packet(data)], symbols))]
            heard = through_air(numpy.concatenate(parts), esn0_db + 14, self.random)
            self.assertEqual(indel.decode_packets(heard, symbols), sent, name)
        for data in sent:
            on_the_axes = mapped(indel.encode_packet(data), "qpsk") * 1j ** 0.5
            self.assertEqual(indel.decode_packets(on_the_axes, "qpsk"), [data])

    def test_what_cannot_be_used_is_named(self):
        two_samples = digital.constellation_calcdist(CORNERS, [], 1, 2)
        doubled = digital.constellation_calcdist(CORNERS, [0, 1, 1, 3], 1, 1)
        for symbols, error, words in (("32qam", ValueError, "'16qam'"), (4, TypeError, "not 4"),
                                      ([1, 1j, -1], ValueError, "has 3"),
                                      (list(range(512)), ValueError, "has 512"),
                                      (two_samples, ValueError, "Dimensionality"),
                                      (doubled, ValueError, "symbol map")):
            for call in (indel.dc_receiver, indel.packet_receiver,
                         lambda symbols: indel.decode([1j], RADIO, symbols)):
                self.assertRaisesRegex(error, words, call, symbols=symbols)

    def test_decode_takes_names_and_dumps_the_path(self):
        heard = numpy.delete(self.heard("64qam", 20), numpy.s_[15000:15100])
        numpy.save(self.folder / "in.npy", heard.astype(numpy.complex64))
        line = "decode in.npy out --symbols 64qam --profile radio"
        self.assertIn("64QAM", self.gr_indel(line, INDEL_DUMP="path.csv").stderr)
        self.assertEqual((self.folder / "out").read_bytes(), DATA)
        version, *lines = (self.folder / "path.csv").read_text().splitlines()
        rows = [row for row in csv.DictReader(lines) if row["state"] == "sure"]
        drifts = [int(row["position"]) - int(row["bit"]) / 6 for row in (rows[0], rows[-1])]
        self.assertEqual((version, round(drifts[0] - drifts[1])), ("# gr-indel dump 1", 100))
        self.assertAlmostEqual(abs(float(rows[99]["frequency"])), 1e-3, delta=1e-4)
        self.assertIn("dump", self.gr_indel(line, INDEL_DUMP="no/path.csv", status=2).stderr)

    def test_the_channel_slips_symbols_of_any_size(self):
        for size in range(1, 9):
            model = indel.ids_model(p_ins=0, p_del=0.01, max_drift=None)
            ones = numpy.tile(numpy.arange(size) == 0, 3000).astype(numpy.uint8)
            left = output_of(ones, indel.ids_channel(model, symbol_bits=size))
            self.assertEqual(list(left), list(ones[:len(left)]))
            self.assertAlmostEqual((len(ones) - len(left)) / size, 30, delta=25)
            heard = output_of(BITS, indel.ids_channel(model, symbol_bits=size))
            self.assertEqual(indel.decode(heard, RADIO), DATA)

    def test_soft_values_of_any_kind_are_no_worse_than_their_signs(self):
        def information(samples):
            reports = reports_of(samples)
            self.assertEqual(b"".join(report.payload for report in reports), DATA)
            return numpy.mean([report.information_rate for report in reports])

        for symbols, esn0_db in ((GRAY_PAM, 7), (GRAY_PAM, 14), ("16qam", 13), ("64qam", 18)):
            llrs = true_llrs(symbols, esn0_db, self.random)
            signs = information((llrs > 0).astype(numpy.uint8))
            for values in (llrs, 1e4 * llrs, llrs ** 3, numpy.tanh(llrs)):
                self.assertGreater(information(values), signs - 0.015)

    def test_true_llrs_lose_under_a_fifth_of_a_decibel(self):
        """Which is 0.012 bit here."""
        for symbols, esn0_db, fading in ((GRAY_PAM, 3.6, False), (gray_qam(16), 8.7, True)):
            llrs = true_llrs(symbols, esn0_db, self.random, fading)
            offered = 1 - numpy.logaddexp(0, llrs * (1 - 2.0 * BITS)).mean() / numpy.log(2)
            reports = reports_of(llrs)
            self.assertEqual(b"".join(report.payload for report in reports), DATA)
            rate = numpy.mean([report.information_rate for report in reports])
            self.assertGreater(rate, offered - 0.012)


if __name__ == "__main__":
    gr_unittest.run(qa_constellations)

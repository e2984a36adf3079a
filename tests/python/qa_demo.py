# SPDX-License-Identifier: GPL-3.0-or-later
"""The examples that have a window, and the blocks made for them."""

import os
import subprocess
import sys
from pathlib import Path

import numpy
import pmt
from gnuradio import blocks, gr, gr_unittest, indel, pdu
from gnuradio.indel.qtgui import pictures, video_format
from gnuradio.indel.qtgui.slip_view import align
from PyQt5 import QtGui

from support import (BUILD, EXAMPLES, MILD, SEED, WindowCase, finish, make_tag, messages_of,
                     output_of, random_bytes, two_blocks, wait_until)


def measure(sent, received, tags=(), **options):
    graph, meter = gr.top_block(), indel.error_meter(**options)
    graph.connect(blocks.vector_source_b(list(sent)), (meter, 0))
    graph.connect(blocks.vector_source_b(list(received), tags=list(tags)), (meter, 1))
    graph.start()
    finish(graph)
    return meter.bits(), meter.errors()


class qa_demo(WindowCase):
    def drive(self, name, *parameters, **environment):
        self.command("grcc", EXAMPLES / f"{name}.grc", **self.window)
        result = self.command(sys.executable, Path(__file__).with_name("drive_demo.py"), name,
                              *parameters, **self.window, **environment)
        self.assertNotIn("Traceback", result.stderr)

    def test_the_windows_show_what_they_should(self):
        for name in ("live_demo", "modem_demo", "adaptive_rate", "chat", "udp_stream"):
            with self.subTest(name):
                self.drive(name)

    def test_the_tutorial_shows_what_it_says(self):
        for name in ("tutorial_slips", "tutorial_coding", "tutorial_modulator"):
            with self.subTest(name):
                self.drive(name)

    def test_the_sound_card_example_hears_what_it_has_played(self):
        (self.folder / "alsa").write_text("""pcm.default { type asym
            playback.pcm { type file slave.pcm { type null } file "played.raw" }
            capture.pcm { type file slave.pcm { type null } file "/dev/null" infile "heard.raw" }
        }""")
        card = {"ALSA_CONFIG_PATH": str(self.folder / "alsa"), "GR_CONF_AUDIO_AUDIO_MODULE": "alsa"}
        (self.folder / "heard.raw").write_bytes(bytes(4))
        (self.folder / "in").write_bytes(random_bytes(1500))
        self.drive("sound_card", "source_file=in", **card)
        (self.folder / "played.raw").replace(self.folder / "heard.raw")
        self.drive("sound_card", "source_file=in", **card)
        self.assertEqual([path.read_bytes() for path in self.folder.glob("received/*")],
                         [random_bytes(1500)])

    def test_the_soapy_examples_carry_a_file_between_models_of_their_radios(self):
        self.command("grcc", EXAMPLES / "soapy_transmit.grc", **self.window)
        (self.folder / "in").write_bytes(random_bytes(900))
        models = {"SOAPY_SDR_PLUGIN_PATH": str(BUILD / "tests" / "soapy")}
        self.command(sys.executable, "soapy_transmit.py", "-d", "model_hackrf", "-i", "in",
                     **models)
        self.drive("soapy_receive", "driver=model_rtlsdr", "sink_file=out", **models)
        self.assertEqual((self.folder / "out").read_bytes(), random_bytes(900))
        refusal = self.command(sys.executable, "soapy_transmit.py", "-d", "model_hackrf",
                               "-a", "TX", status=1, **models)
        self.assertIn("Antenna TX", refusal.stderr)

    def test_no_wrong_frame_is_painted_while_the_controls_change(self):
        self.command(sys.executable, Path(__file__).with_name("soak_demo.py"), 25, SEED,
                     **self.window)

    def test_only_whole_frames_come_out_of_a_damaged_stream(self):
        random = numpy.random.default_rng(SEED)
        sent = [random.bytes(random.integers(1, 300)) for _ in range(300)]
        harms = (lambda frame, at: frame, lambda frame, at: frame[:at],
                 lambda frame, at: frame[:at] + bytes([frame[at] ^ 1]) + frame[at + 1:])
        kinds = random.integers(3, size=len(sent))
        stream = b"".join(harms[kind](frame, random.integers(len(frame) - 3))
                          for kind, frame in zip(kinds, map(video_format.framed, sent)))
        deframer, stream = video_format.Deframer(), stream + bytes(300)
        arrived = [picture for start in range(0, len(stream), 37)
                   for picture in deframer.pictures_in(stream[start:start + 37])]
        self.assertEqual(arrived, [each for each, kind in zip(sent, kinds) if kind == 0])
        self.assertLess(len(deframer.waiting), 20)

    def test_the_slips_that_are_shown_are_the_fewest(self):
        sent = bytes([0, 1, 1, 0, 1, 0, 0, 1, 0, 1, 1, 1, 0, 0, 1, 0])
        for received, deleted, inserted in ((sent + b"\1\1", [], []),
                                            (sent[:4] + sent[5:], [4], []),
                                            (sent[:10] + b"\0" + sent[10:], [], [10])):
            steps = align(sent, received)
            self.assertEqual([i for i, j in steps if j is None], deleted)
            self.assertEqual([j for i, j in steps if i is None], inserted)

    def test_a_slow_link_gets_worse_frames_and_then_fewer_and_a_raw_picture_is_never_torn(self):
        self.command(sys.executable, "-c", """
from support import *
from PyQt5 import QtWidgets
from gnuradio.indel import qtgui
application, graph = QtWidgets.QApplication([]), gr.top_block()
source, radio, sink = qtgui.video_source(quality=90), Radio("u1"), qtgui.video_sink()
graph.connect(source, radio, sink)
graph.start()
while source._quality > 10:
    radio.play(3000)
    time.sleep(0.2)
assert sink.widget.image.width() == 320 and source.widget.rates()[0] < 8
graph.stop()
graph.wait()
raw, graph = qtgui.picture_sink("", 4, 2), gr.top_block()
graph.connect(blocks.vector_source_b([9] * 24 + [200] * 23), raw)
graph.run()
assert {raw.widget.image.pixel(x, y) for x in range(4) for y in range(2)} == {0xFF090909}
os._exit(0)""", PYTHONPATH=os.pathsep.join(sys.path), **self.window)

    def test_the_command_takes_a_picture_and_closes_cleanly(self):
        image = QtGui.QImage(90, 20, QtGui.QImage.Format_RGB888)
        image.fill(QtGui.QColor(10, 200, 30))
        image.save(str(self.folder / "my picture.dat"), "PNG")
        self.assertTrue((pictures.load(str(self.folder / "my picture.dat"), 7, 5)
                         == (10, 200, 30)).all())
        with open(self.folder / "log", "w") as log:
            demo = subprocess.Popen(["gr_indel", "demo", "--picture", "my picture.dat", "--p-id",
                                     "0.1"], cwd=self.folder, env={**os.environ, **self.window},
                                    stderr=log)
        self.addCleanup(demo.kill)
        wait_until(lambda: demo.poll() is not None
                   or "is lost" in (self.folder / "log").read_text())
        demo.terminate()
        self.assertEqual(demo.wait(60), 0)
        self.assertNotIn("Traceback", (self.folder / "log").read_text())
        self.assert_refused(("demo --picture log", "cannot be read as a picture"),
                            ("demo --picture none", "No such file"), ("demo --p-id 0.5", "slider"))
        self.assertIn("DISPLAY", self.gr_indel("demo", status=2, DISPLAY="",
                                               QT_QPA_PLATFORM="xcb").stderr)

    def test_the_meter_counts_bits(self):
        sent, received = random_bytes(300000, 1), random_bytes(200000, 2)
        wrong = numpy.unpackbits(numpy.frombuffer(sent[:200000], "u1")
                                 ^ numpy.frombuffer(received, "u1")).sum()
        self.assertEqual(measure(sent, received), (2400000, wrong + 800000))
        self.assertEqual(measure(sent[:200000], received + b"padding"), (1600000, wrong))
        self.assertEqual(measure([0, 1, 1, 0], [0, 0, 1, 1], packed=False), (4, 2))
        joined = make_tag(0, "indel_joined", 0)
        joined.value = pmt.from_uint64(1000)
        self.assertEqual(measure(sent, sent[1000:], [joined]), (2400000, 8000))

    def test_the_meter_counts_what_never_arrives(self):
        sent = random_bytes(1000)
        for count in (500, 0):
            self.assertEqual(measure(sent, sent[:count]), (8000, 8000 - 8 * count))
        graph, meter = gr.top_block(), indel.error_meter(max_delay=400)
        graph.connect(blocks.vector_source_b(list(sent)), (meter, 0))
        graph.connect(pdu.pdu_to_tagged_stream(gr.types.byte_t, "length"), (meter, 1))
        graph.start()
        wait_until(lambda: (meter.errors(), meter.waiting()) == (4800, 3200))
        graph.stop()
        finish(graph)

    def test_the_meter_recovers_after_unlock(self):
        graph, meter = gr.top_block(), indel.error_meter()
        source = blocks.vector_source_b(list(random_bytes(3000001)), True)
        graph.connect(source, (meter, 0))
        graph.connect(source, *two_blocks(indel.dc_scheme.profile("short"), MILD), (meter, 1))
        graph.start()

        def errors_after(bits):
            target = meter.bits() + bits
            wait_until(lambda: meter.bits() > target)
            return meter.errors()

        for _ in range(2):
            errors_after(100000)
            graph.lock()
            graph.unlock()
            self.assertEqual(errors_after(2000000), errors_after(500000))
        graph.stop()
        finish(graph)
        self.assertTrue(meter.waiting() > 0 and meter.errors() < 2000000)

    def test_the_meter_waits_out_a_delay_longer_than_the_buffers(self):
        graph, meter, log = gr.top_block(), indel.error_meter(), blocks.message_debug()
        source = blocks.vector_source_b(list(random_bytes(400000)))
        scheme = indel.dc_scheme(indel.ldpc_code(), range(64), 500)
        graph.connect(source, (meter, 0))
        graph.connect(source, *two_blocks(scheme, MILD), (meter, 1))
        graph.msg_connect(meter, "ber", log, "store")
        graph.start()
        wait_until(lambda: meter.bits() == 3200000)
        graph.stop()
        finish(graph)
        self.assertEqual((meter.errors(), messages_of(log)[0]), (0, ("ber", 0)))

    def test_the_aligner_cuts_and_pads(self):
        tags = [make_tag(offset, "indel_frame", 4) for offset in (1, 6, 8)]
        self.assertEqual(output_of(range(1, 13), indel.frame_aligner(4), tags=tags),
                         bytes([2, 3, 4, 5, 7, 8, 0, 0, 9, 10, 11, 12]))


if __name__ == "__main__":
    gr_unittest.run(qa_demo)

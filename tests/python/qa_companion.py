# SPDX-License-Identifier: GPL-3.0-or-later
"""The GRC definitions and the example flowgraphs."""

import os
import re
import subprocess
import sys

import numpy
import yaml
from gnuradio import digital, gr_unittest, indel
from gnuradio.indel import companion

from support import EXAMPLES, PROFILES, FolderCase, random_bytes, wait_until


class qa_companion(FolderCase):
    def compile(self, name, *changes, status=0):
        text = (EXAMPLES / f"{name}.grc").read_text()
        for old, new in changes:
            self.assertIn(old, text)
            text = text.replace(old, new)
        (self.folder / "graph.grc").write_text(text)
        result = self.command("grcc", "graph.grc", status=status, HOME=str(self.folder))
        return result.stdout.decode()

    def compile_blocks(self, blocks, connections, status=0):
        states = {"coordinate": [8, 8], "rotation": 0, "state": "enabled"}
        options = {"id": "graph", "generate_options": "no_gui", "run_options": "run"}
        (self.folder / "graph.grc").write_text(yaml.dump({
            "options": {"parameters": options, "states": states},
            "blocks": [{"name": name, "id": key, "parameters": values, "states": dict(states)}
                       for name, (key, values) in blocks.items()],
            "connections": connections, "metadata": {"file_format": 1}}))
        return self.command("grcc", "graph.grc", status=status, HOME=str(self.folder)).stdout

    def test_examples_carry_a_file(self):
        data = random_bytes(64000)
        (self.folder / "in").write_bytes(data)
        for name in ("five_stages", "file_transfer", "modem_loopback", "psk_tutorial"):
            self.compile(name)
            self.command(sys.executable, f"{name}.py", "-i", "in", "-o", name)
            self.assertEqual((self.folder / name).read_bytes(), data, name)

    def test_a_profile_can_be_named_or_be_a_file(self):
        (self.folder / "in").write_bytes(random_bytes(9000))
        for choice in ("\"'strong'\"", f"file\n    path: {PROFILES}/strong.profile"):
            self.compile("file_transfer", ("profile: '''default'''", f"profile: {choice}"))
            self.command(sys.executable, "-c", (
                "from file_transfer import file_transfer as graph\n"
                "g = graph(source_file='in', sink_file='out'); g.run()\n"
                "assert g.scheme.code.n == 65536"))
            self.assertEqual((self.folder / "out").read_bytes(), random_bytes(9000))

    def test_packets_arrive_while_the_graph_runs(self):
        self.compile("packets")
        with open(self.folder / "log", "w") as log:
            graph = subprocess.Popen([sys.executable, "packets.py"], cwd=self.folder, stdout=log)
        self.addCleanup(graph.wait)
        self.addCleanup(graph.kill)
        wait_until(lambda: (self.folder / "log").read_text().count("68 65 6c 6c 6f") > 2)

    def test_the_definitions_work_in_the_stock_blocks(self):
        for changes in ([], [("code: code", "code: code\n    copies: '2'"),
                             ("threadtype: none", "threadtype: ordinary")]):
            self.compile("fec_definitions", *changes)
            printed = self.command(sys.executable, "fec_definitions.py").stdout.decode()
            self.assertEqual(set(re.findall(r"\(ber \. (.*)\)", printed)), {"0"})

    def test_every_example_has_a_test(self):
        self.assertEqual({path.stem for path in EXAMPLES.glob("*.grc")},
                         {"five_stages", "file_transfer", "packets", "fec_definitions",
                          "modem_loopback", "psk_tutorial",  # qa_demo has the rest
                          "live_demo", "modem_demo", "adaptive_rate", "chat", "udp_stream",
                          "sound_card", "soapy_transmit", "soapy_receive",
                          "tutorial_slips", "tutorial_coding", "tutorial_modulator",
                          "kiss_station"})  # and qa_tnc this

    def test_each_block_says_which_parameters_are_live(self):
        for path in EXAMPLES.parents[1].glob("grc/*.yml"):
            block = yaml.safe_load(path.read_text())
            (said,) = re.findall("^Can be changed while it runs: (.*)", block["documentation"],
                                 re.MULTILINE)
            callbacks = " ".join(block["templates"].get("callbacks", []))
            live = {each["id"] for each in block["parameters"] if "label" in each
                    and re.search(rf"\b{re.escape(each['label'].split(' (')[0])}\b", said)}
            self.assertEqual(said == "nothing.", not callbacks, path)
            self.assertTrue(all(name in callbacks for name in live), (path, live))

    def test_variables_change_both_transmitters_and_the_receiver(self):
        self.compile_blocks({
            "name": ("variable", {"value": "'radio'"}), "bits": ("variable", {"value": "2"}),
            "hertz": ("variable", {"value": "1650"}),
            "scheme": ("variable_indel_dc_scheme", {"profile": "file", "path": "name"}),
            "source": ("blocks_vector_source_x", {"type": "byte", "repeat": "True"}),
            "dc": ("indel_dc_transmitter", {"scheme": "scheme"}),
            "dc_receiver": ("indel_dc_receiver", {"scheme": "None"}),
            "modem": ("indel_modem_transmitter", {
                "profile": "name", "symbols": "bits", "bits": "bits", "signal": "sound",
                "sample_rate": "8000", "carrier": "2800"}),
            "receiver": ("indel_modem_receiver", {"pdus": "True", "signal": "sound",
                                                  "sample_rate": "8000", "carrier": "hertz"}),
        }, [["source", "0", "dc", "0"], ["dc", "0", "dc_receiver", "0"],
            ["source", "0", "modem", "0"], ["modem", "0", "receiver", "0"]])
        self.command(sys.executable, "-c", """
from support import *
from graph import graph
g = graph()
modem, dc = listen(g, g.receiver, "status"), listen(g, g.dc_receiver, "status")
def latest(log):
    return pmt.to_python(log.get_message(log.num_messages() - 1)) if log.num_messages() else {}
g.start()
g.set_hertz(2800), g.set_name("live"), g.set_bits(4)
wait_until(lambda: latest(dc).get("code") == latest(modem).get("code") == "live"
           and latest(modem)["symbols"] == "16qam" and abs(latest(modem)["carrier_offset"]) < 0.01)
g.stop(), g.wait()""", PYTHONPATH=os.pathsep.join([".", *sys.path]))

    def test_a_field_has_options_or_takes_typing_but_never_both(self):
        """The Qt version of GRC fails to open a dialog in which such a field has a typed value."""
        for path in EXAMPLES.parents[1].glob("grc/*.yml"):
            for each in yaml.safe_load(path.read_text())["parameters"]:
                self.assertEqual("options" in each, each["dtype"] == "enum", (path, each["id"]))

    def test_a_typed_name_takes_the_place_of_the_listed_one(self):
        for typed in ("short", f"{PROFILES}/live.profile"):
            self.compile("modem_loopback", ("preset: radio", f"profile: {typed}"))
            script = (self.folder / "modem_loopback.py").read_text()
            self.assertEqual(re.findall(r"indel.modem_\w+\('(.*?)'", script), [typed] * 2)

    def test_every_example_fits_the_screen(self):
        for path in EXAMPLES.glob("*.grc"):
            places = [block["states"]["coordinate"]
                      for block in yaml.safe_load(path.read_text())["blocks"]]
            self.assertTrue((numpy.max(places, axis=0) < (1200, 720)).all(), path)

    def test_newly_placed_blocks_fit_together(self):
        data = random_bytes(4960)
        (self.folder / "in").write_bytes(data)
        (self.folder / "trace").write_text("gr-indel-trace 1 length 90 5 del\n50 ins")
        ends = {"source": ("blocks_file_source", {"file": "in", "repeat": "False", "type": "byte"}),
                "sink": ("blocks_file_sink", {"file": "out", "type": "byte"})}
        stages = ("blocks_unpack_k_bits_bb indel_ldpc_encoder indel_dc_encoder indel_ids_channel "
                  "indel_chained_detector indel_ldpc_decoder blocks_pack_k_bits_bb").split()
        link = ["indel_dc_transmitter", "indel_ids_channel", "indel_dc_receiver"]
        bursts = {"bad": "indel.ids_model(0.2)"}
        for keys, channel in ((stages, {}), (link, {}), (link, bursts), (link, {"trace": "trace"})):
            blocks = {key: (key, {"k": "8"} if "pack" in key
                            else channel if "channel" in key else {})
                      for key in keys}
            names = ["source", *keys, "sink"]
            wires = [[one, "0", other, "0"] for one, other in zip(names, names[1:])]
            feedback = [[stages[5], "feedback", stages[4], "feedback"]] if keys is stages else []
            self.compile_blocks({**ends, **blocks}, wires + feedback)
            self.command(sys.executable, "graph.py")
            self.assertEqual((self.folder / "out").read_bytes(), data)
        self.assertEqual([str(indel.dc_scheme.profile("radio")),
                          str(indel.dc_scheme(indel.ldpc_code("radio")))],
                         ["radio", "n 7936, T_max 15"])

    def test_a_variable_reaches_the_channel_and_the_receiver(self):
        self.compile("file_transfer", ("p_sub: '0.0'", "p_sub: p_sub"), ("blocks:\n", (
            "blocks:\n- {name: p_sub, id: variable, parameters: {value: '0'},"
            " states: {state: enabled}}\n")))
        (self.folder / "in").write_bytes(random_bytes(9000))
        self.command(sys.executable, "-c", (
            "from file_transfer import file_transfer as graph\n"
            "from gnuradio import blocks; import pmt\n"
            "g, log = graph(source_file='in', sink_file='out'), blocks.message_debug()\n"
            "g.msg_connect(g.receiver, 'status', log, 'store'); g.set_p_sub(0.005); g.run()\n"
            "assert pmt.to_python(log.get_message(0))['p_sub'] == 0.005\n"
            "assert g.channel.counts()['substitutions'] > 1000"))
        self.assertEqual((self.folder / "out").read_bytes(), random_bytes(9000))

    def test_the_receivers_take_a_constellation_object_or_a_name(self):
        labels = indel.encode(b"any bytes", "short").reshape(-1, 4) @ [8, 4, 2, 1]
        points = numpy.array(digital.constellation_16qam().points(), numpy.complex64)
        points[labels].tofile(self.folder / "in")

        def compiled(kind, constellation, status=0):
            chosen = {"constellation": constellation}
            blocks = {
                "qam": ("variable_constellation", {"type": "16qam"}),
                "source": ("blocks_file_source", {"file": "in", "repeat": "False"}),
                "receiver": ("indel_dc_receiver", {"scheme": "None", "soft": kind, **chosen}),
                "packets": ("indel_packet_receiver", {"input": kind, **chosen}),
                "sink": ("blocks_file_sink", {"file": "out", "type": "byte"})}
            wires = [["source", "0", "receiver", "0"], ["source", "0", "packets", "0"],
                     ["receiver", "0", "sink", "0"]]
            return self.compile_blocks(blocks, wires, status)

        for kind, constellation in (("points", "qam"), ("16qam", "None")):
            compiled(kind, constellation)
            self.command(sys.executable, "graph.py")
            self.assertEqual((self.folder / "out").read_bytes(), b"any bytes")
        self.assertIn(b"ID of a Constellation Object", compiled("points", "None", status=1))
        self.assertEqual([companion.cpp_input(kind, "qam") for kind in ("soft", "points", "8psk")],
                         ["indel::input::soft", "qam", 'indel::constellation_table::named("8psk")'])

    def test_cpp_means_what_the_python_does(self):
        for python, expected in (
            ("indel.ids_model(p_id=1/8)", "indel::ids_model::symmetric(0.125, 0, 8)"),
            ("indel.ids_model(max_drift=None, p_del=a/2, p_ins=2**-3)",
             "indel::ids_model(0.125, (1.0 * a / 2), 0, std::nullopt)"),
            ("indel.dc_scheme(burst_length=9, delays=range(3), code=s.code)",
             "indel::dc_scheme(s_object().code(), {0, 1, 2}, 9)"),
            ("indel.ldpc_code.from_degrees({3: 1}, n=512, check_degrees={6: 1})",
             "indel::ldpc_code::from_degrees({{3, 1}}, {{6, 1}}, 512, 1)"),
        ):
            self.assertEqual(companion.cpp_object(python), expected)
        for python in ("indel.ids_model(a ** 2)", "indel.ids_model(**rates)", "models[0]",
                       "indel.ids_model(numpy.pi / 99)", "indel.ldpc_code([[1, 1]])"):
            with self.assertRaisesRegex(ValueError, "cannot be written in C"):
                companion.cpp_object(python)

    def test_wrong_values_are_refused(self):
        for words, change in (
            ("p_ins must be a probability", ("p_ins: '0.04'", "p_ins: '-1'")),
            ("each of the delays", ("range(16)", "range(99)")),
            ("Model must be the ID of an IDS Model", ("model: model", "model: code")),
            ("not connected", ("- [decoder, feedback, detector, feedback]\n", "")),
        ):
            with self.subTest(words):
                self.assertIn(words, self.compile("five_stages", change, status=1))


if __name__ == "__main__":
    gr_unittest.run(qa_companion)

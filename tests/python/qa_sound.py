# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_indel send and receive."""

import json
import os
import signal
import subprocess

import numpy
import soundfile
from gnuradio import gr_unittest
from scipy.signal import welch

from gnuradio.indel.links import sound
from support import BUILD, FolderCase, random_bytes, wait_until

LINE = b"A line of text, about as long as most are.\n"


class qa_sound(FolderCase):
    def setUp(self):
        super().setUp()
        self.data = random_bytes(3000)
        (self.folder / "in").write_bytes(self.data)

    def receive(self, line, **options):
        return self.gr_indel(f"receive {line} -", **options).stdout

    def test_the_default_signal_fits_a_voice_channel(self):
        (self.folder / "long").write_bytes(random_bytes(20000))
        self.gr_indel("send long long.wav")
        wave, rate = soundfile.read(self.folder / "long.wav")
        self.assertGreater(8 * 20000 * rate / len(wave), 1100)
        hertz, power = welch(wave, rate, nperseg=2048)
        self.assertLess(power[(hertz < 300) | (hertz > 3000)].sum(), 1e-4 * power.sum())
        self.gr_indel("send - line.wav", stdin=LINE)
        wave, rate = soundfile.read(self.folder / "line.wav")
        self.assertLess(len(numpy.trim_zeros(wave, "b")) / rate, 1)

    def test_a_file_arrives_through_sox_s_channels(self):
        self.gr_indel("send in messages.wav")
        self.gr_indel("send in stream.wav --profile radio")
        self.command("sox", "messages.wav", "stream.wav", "sent.wav")
        for name in ("noise, 2 dB", "telephone", "dropouts", "MP3, 32 kbit/s"):
            with self.subTest(name):
                sound.apply(name, self.folder / "sent.wav", self.folder / "heard.wav", 1)
                result = self.gr_indel("receive heard.wav -")
                self.assertEqual(result.stdout, 2 * self.data)
                self.assertIn("the profile radio needs", result.stderr)

    def test_minimodem_is_compared_fairly(self):
        rows = self.points("links --sound dropouts --bytes 2000")
        shares = {row["scheme"]: row["delivered"] for row in rows}
        self.assertTrue(shares["radio"] == 1 and 0.95 < shares["minimodem"] < 1, shares)

    def test_every_format_goes_both_ways(self):
        for name, options in (("a.flac", "--symbols bpsk --sample-rate 44.1k"), ("a.ogg", ""),
                              ("a.sigmf", "--sample-rate 8000"), ("b.sigmf-meta", "")):
            with self.subTest(name):
                self.gr_indel(f"send - {name} {options}", stdin=LINE)
                self.assertEqual(self.receive(name), LINE)
        meta = json.loads((self.folder / "b.sigmf-meta").read_text())["global"]
        self.assertEqual((meta["core:datatype"], meta["core:sample_rate"]), ("cf32_le", 48000))
        floats = numpy.fromfile(self.folder / "b.sigmf-data", "<f4")
        for name, dtype, unit, middle in (("cs16", "<i2", 32767, 0), ("cu8", "u1", 127, 127.5)):
            self.gr_indel(f"send - a.{name}", stdin=LINE)
            values = numpy.fromfile(self.folder / f"a.{name}", dtype)
            self.assertLess(abs(values - middle - unit * floats).max(), 0.51)
        options = "--format cu8 --sample-rate 2048K --baud 100kHz --carrier -300k"
        sent = self.gr_indel(f"send - - {options}", stdin=LINE).stdout
        self.assertEqual(self.gr_indel(f"receive - - {options}", stdin=sent).stdout, LINE)

    def test_any_depth_and_either_channel(self):
        self.gr_indel("send - a.wav", stdin=LINE)
        self.gr_indel("send - a.cf32", stdin=LINE)
        for command, reading in (("a.wav -r 8000 -b 8 b.wav remix 0 1", "right channel"),
                                 ("a.wav -e ima-adpcm b.wav", "WAV"),
                                 ("-t f32 -r 48000 -c 2 a.cf32 -b 24 b.wav", "I and Q")):
            self.command("sox", *command.split())
            result = self.gr_indel("receive b.wav -")
            self.assertEqual(result.stdout, LINE)
            self.assertIn(reading, result.stderr)

    def test_losses_and_statuses_are_those_of_decode(self):
        data = random_bytes(15000)
        options = "--format cs8 --sample-rate 3200"
        sent = self.gr_indel(f"send - - {options} --profile radio", stdin=data).stdout
        result = self.gr_indel(f"receive - - {options}", status=1,
                               stdin=sent[:250000] + bytes(150000) + sent[400000:])
        self.assertRegex(result.stderr, r"lost bytes \d+-\d+")
        self.assertRegex(result.stderr, "it fell to 0.*profile that would hold is radio-1-4")
        slow = self.gr_indel(f"send - - {options} --profile radio-1-4", stdin=data).stdout
        self.assertEqual(self.gr_indel(f"receive - - {options}",
                                       stdin=slow[:250000] + bytes(150000) + slow[400000:]).stdout,
                         data)
        self.assertEqual((result.stdout[:3000], result.stdout[-3000:], len(result.stdout)),
                         (data[:3000], data[-3000:], len(data)))
        self.assertIn("--baud", self.gr_indel("receive - out --format cs8", status=1,
                                              stdin=random_bytes(99999)).stderr)
        self.assertFalse((self.folder / "out").exists())

    def listen(self, words, sent=b"", **environment):
        """Until the line has come, and then Ctrl-C."""
        with open(self.folder / "out", "wb") as out:
            process = subprocess.Popen(["gr_indel", "receive", *words.split()], stdout=out,
                                       cwd=self.folder,
                                       stdin=subprocess.PIPE, env={**os.environ, **environment})
        self.addCleanup(process.kill)
        with process.stdin:
            process.stdin.write(sent)
            process.stdin.flush()
            wait_until(lambda: process.poll() is not None
                       or (self.folder / "out").read_bytes() == LINE)
            process.send_signal(signal.SIGINT)
            self.assertEqual(process.wait(30), 130)

    def test_an_open_pipe_holds_nothing_back(self):
        self.listen("- -", self.gr_indel("send - -", stdin=LINE).stdout)
        self.listen("- - --threads 2", self.gr_indel("send - - --profile radio", stdin=LINE).stdout)

    def test_a_sound_card_that_has_one_rate_and_is_unplugged(self):
        (self.folder / "alsa").write_text(f'pcm_type.model.lib "{BUILD}/tests/libsound_card.so"\n'
                                          "pcm.card.type model\n")
        card = {"ALSA_CONFIG_PATH": str(self.folder / "alsa"), "GR_CONF_AUDIO_AUDIO_MODULE": "alsa"}
        self.gr_indel("send - audio:card", stdin=LINE, **card)
        self.assertEqual(self.receive("air --format s16 --sample-rate 44100"), LINE)
        self.listen("audio:card -", **card)
        result = self.gr_indel("receive audio:card -", status=1, UNPLUG_AFTER="200000", **card)
        self.assertEqual(result.stdout, LINE)
        self.assertIn("unplugged", result.stderr)
        for line, words in (("audio:none", "aplay -L"), ("audio:card", "unplugged"),
                            ("audio:card --sample-rate 48k", "--sample-rate 44100")):
            self.assertIn(words, self.gr_indel(f"send in {line}", status=2, UNPLUG_AFTER="30000",
                                               **card).stderr)

    def test_no_home_folder_is_needed(self):
        self.gr_indel("send - a.wav", stdin=LINE)
        self.assertEqual(self.receive("a.wav", HOME="/proc/none"), LINE)

    def test_a_disk_that_fills_in_the_last_block_spares_the_old_file(self):
        for name in ("a.ogg", "a.flac", "a.wav"):
            self.gr_indel(f"send - {name}", stdin=LINE)
            room = (self.folder / name).stat().st_size - 50
            (self.folder / name).write_bytes(b"precious")
            result = self.command("prlimit", f"--fsize={room}", "gr_indel", "send", "-", name,
                                  stdin=LINE, status=2)
            self.assertIn("File too large", result.stderr)
            self.assertEqual((self.folder / name).read_bytes(), b"precious")

    def test_bad_usage_is_named(self):
        (self.folder / "bad.flac").write_bytes(b"fLaC" + self.data)
        with open(self.folder / "huge", "wb") as huge:
            huge.truncate(10**8)
        self.assert_refused(("send in out.mp4", "--format"), ("send in a.wav --baud 9600", "reach"),
                            ("send in a.cf32 --baud 0", "--baud"), ("send huge a.wav", "FLAC"),
                            ("send in /dev/full --format cf32", "No space"),
                            ("receive in out", "--format"), ("receive bad.flac out", "damaged"))


if __name__ == "__main__":
    gr_unittest.run(qa_sound)

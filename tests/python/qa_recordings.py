# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_indel decode on the files that users have, and on live pipes."""

import fcntl
import io
import json
import os
import signal
import subprocess
import sys
import tarfile
import termios
import wave

import numpy
import scipy.io.wavfile
from gnuradio import gr_unittest, indel

from fuzz_files import is_read
from support import SHORT, FolderCase, random_bytes, wait_until

DATA = random_bytes(2000)
RNG = numpy.random.default_rng(1)
SENT = indel.encode(DATA, SHORT)
BITS = numpy.concatenate([RNG.integers(2, size=5003, dtype=numpy.uint8),
                          indel.transmit(SENT, indel.ids_model(0.02, max_drift=None))])
SOFT = RNG.normal(2.0 * BITS - 1, 0.55)
SYMBOLS = ((SOFT + 1j * RNG.normal(0, 0.55, len(SOFT))) * numpy.exp(2j)).astype("<c8")


def saved(write):
    file = io.BytesIO()
    write(file)
    return file.getvalue()


def wav_of_24_bits(file):
    with wave.open(file, "wb") as sound:
        sound.setparams((1, 3, 8000, 0, "NONE", ""))
        sound.writeframes((SOFT * 1e6).astype("<i4").view("u1").reshape(-1, 4)[:, :3].tobytes())


def sigmf_parts(datatype, values):
    return {"x.sigmf-data": values.tobytes(),
            "x.sigmf-meta": json.dumps({"global": {"core:datatype": datatype}}).encode()}


def archive_of(parts, file):
    with tarfile.open(fileobj=file, mode="w") as archive:
        for name, data in parts.items():
            member = tarfile.TarInfo(f"x/{name}")
            member.size = len(data)
            archive.addfile(member, io.BytesIO(data))


def recordings():
    """Each with the words that decode should use for it."""
    flags = 2 * (RNG.random(len(BITS)) < 0.01).astype(numpy.uint8)
    for words, values in (
        ("one bit a byte", BITS), ("one bit a byte", BITS * 255), ("one bit a byte", BITS | flags),
        ("top bit", numpy.packbits(BITS)), ("bottom bit", numpy.packbits(BITS, bitorder="little")),
        ("as int8", numpy.clip(SOFT * 50, -127, 127).astype("i1")),
        ("as int8", numpy.rint(SOFT * 3).astype("i1")),
        ("uint8", numpy.clip(SOFT * 40 + 128, 0, 255).astype("u1")),
        ("uint8", numpy.clip(SOFT * 110 + 128, 0, 255).astype("u1")),
        ("int16", (SOFT * 8000).astype("<i2")), ("int16", BITS.astype("<i2")),
        ("float32 soft", (SOFT * 1e-5).astype("<f4")), ("float32 soft", BITS.astype("<f4")),
        ("float32 soft", (SOFT + 128).astype("<f4")), ("float64", SOFT), ("complex", SYMBOLS),
    ):
        yield words, values.tobytes()
    for words, values in (("PCM_16", (SOFT * 8000).astype("<i2")), ("FLOAT", SOFT.astype("<f4")),
                          ("PCM_U8", numpy.clip(SOFT * 40 + 128, 0, 255).astype("u1")),
                          ("I and Q", SYMBOLS.view("<f4").reshape(-1, 2))):
        yield words, saved(lambda file: scipy.io.wavfile.write(file, 9600, values))
    yield "PCM_24", saved(wav_of_24_bits)
    for values in (BITS, BITS > 0, SOFT.astype(">f8"), SYMBOLS, SOFT[None, :]):
        yield f".npy of {values.dtype.name}", saved(lambda file: numpy.save(file, values))
    yield "SigMF", saved(lambda file: archive_of(sigmf_parts("cf32_le", SYMBOLS), file))
    text = "".join(map(str, BITS))
    yield "text", text.encode()
    yield "text", "\r\n".join(text[i:i + 70] for i in range(0, len(text), 70)).encode("utf-16")
    yield "text", str(BITS.tolist()).encode()
    yield "text", saved(lambda file: numpy.savetxt(file, SOFT, header="run 12"))
    yield "text", ("llr\n" + ",".join(str(round(10 * value)) for value in SOFT)).encode()


class qa_recordings(FolderCase):
    def test_each_is_read_from_a_pipe_with_no_flag(self):
        for number, (words, recording) in enumerate(recordings()):
            with self.subTest(f"{number}: {words}"):
                result = self.gr_indel("decode - - --profile short", stdin=recording)
                self.assertEqual(result.stdout, DATA)
                self.assertRegex(result.stderr, f"is read.*{words}")

    def test_silence_and_other_noise_may_come_first(self):
        for lead in (bytes(100000), random_bytes(30000), b"\xff" * 80008):
            for values in (numpy.packbits(BITS), SOFT.astype("<f4")):
                self.assertEqual(self.gr_indel("decode - -", stdin=lead + values.tobytes()).stdout,
                                 DATA)

    def test_a_sigmf_pair_goes_by_any_of_its_names(self):
        for name, data in sigmf_parts("ri16_be", (SOFT * 900).astype(">i2")).items():
            (self.folder / name).write_bytes(data)
        for name in ("x.sigmf-data", "x.sigmf-meta", "x"):
            self.assertEqual(self.gr_indel(f"decode {name} - --profile short").stdout, DATA)
        self.assert_refused(("decode x.sigmf-data x.sigmf-meta", "also the input"))

    def test_every_format_can_be_named_for_all_three_commands(self):
        (self.folder / "in").write_bytes(DATA)
        for name in ("packed-lsb", "int8", "uint8", "int16", "float64", "complex64", "wav", "npy",
                     "sigmf", "text"):
            with self.subTest(name):
                result = self.command("bash", "-o", "pipefail", "-c", (
                    f"gr_indel encode in - --profile short --format {name} | tee {name}"
                    f" | gr_indel channel - - --p-id 0.05 --format {name}"
                    f" | gr_indel decode - - --profile short --format {name}"))
                self.assertEqual(result.stdout, DATA)
        for values in (scipy.io.wavfile.read(self.folder / "wav")[1],
                       numpy.load(self.folder / "npy"),
                       numpy.fromfile(self.folder / "uint8", "u1") - 128.0):
            numpy.testing.assert_array_equal(values > 0, SENT)

    def test_broken_headers_are_named(self):
        wav = saved(lambda file: scipy.io.wavfile.write(file, 9600, numpy.zeros((9, 3), "<i2")))
        for words, data in (
            ("WAV header is damaged", wav[:30]), ("3 channels", wav),
            (".npy header is damaged", saved(lambda file: numpy.save(file, SOFT))[:40]),
            ("row of numbers", saved(lambda file: numpy.save(file, ["a"]))),
            ("only SigMF's metadata", sigmf_parts("ru8", BITS)["x.sigmf-meta"]),
            ("not 'rf16'", saved(lambda file: archive_of(sigmf_parts("rf16", BITS), file))),
        ):
            self.assertIn(words, self.gr_indel("decode - -", stdin=data, status=2).stderr)

    def test_damaged_files_are_read_or_refused(self):
        self.assertTrue(200 < sum(map(is_read, range(300))) < 300)

    def live(self, out, stream):
        """Returns once the command has read the stream. Its pipe stays open."""
        process = subprocess.Popen(["gr_indel", "decode", "-", out], cwd=self.folder, bufsize=0,
                                   stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                                   stderr=subprocess.PIPE)
        self.addCleanup(process.__exit__, None, None, None)
        self.addCleanup(process.kill)
        process.stdin.write(stream)
        wait_until(lambda: unread_bytes(process.stdin) == 0)
        return process

    def test_a_whole_stream_comes_out_while_its_pipe_is_open(self):
        for options in ("", "--profile short --packed", "--profile low-delay --format wav"):
            process = self.live("-", self.gr_indel(f"encode - - {options}",
                                                   stdin=b"hello\n").stdout)
            os.set_blocking(process.stdout.fileno(), False)
            wait_until(lambda: process.stdout.read(6) == b"hello\n")

    def test_a_signal_keeps_what_was_decoded_and_spares_an_old_file(self):
        for number, name in ((signal.SIGINT, "out"), (signal.SIGTERM, "out.partial"),
                             (signal.SIGHUP, "out.partial1")):
            process = self.live("out", SENT[:14 * 4096 + 100 * number].tobytes())
            process.send_signal(number)
            self.assertEqual(process.wait(60), 128 + number)
            self.assertIn(name, process.stderr.read().decode())
            kept = (self.folder / name).read_bytes()
            self.assertTrue(len(kept) > 1400 and DATA.startswith(kept))
            (self.folder / name).write_bytes(b"precious")
        self.assertEqual([path.read_bytes() for path in self.folder.iterdir()], [b"precious"] * 3)


def unread_bytes(pipe):
    return int.from_bytes(fcntl.ioctl(pipe, termios.FIONREAD, bytes(4)), sys.byteorder)


if __name__ == "__main__":
    gr_unittest.run(qa_recordings)

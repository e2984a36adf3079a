"""The files that sound and SigMF come in: each is read to its end, or it is said why not."""

import io
import json
import shutil
import tarfile

import numpy
from gnuradio import gr_unittest

from support import FolderCase

OPTIONS = "--sample-rate 8000"


def meta_of(captures=(), **fields):
    fields = {"datatype": "cf32_le", "sample_rate": 8000, **fields}
    return json.dumps({"global": {f"core:{key}": value for key, value in fields.items() if value},
                       "captures": list(captures)}).encode()


def archive_of(*members):
    file = io.BytesIO()
    with tarfile.open(fileobj=file, mode="w") as archive:
        for name, data in members:
            member = tarfile.TarInfo(name)
            member.size = len(data)
            archive.addfile(member, io.BytesIO(data))
    return file.getvalue()


class qa_containers(FolderCase):
    def sent(self, data, form):
        return self.gr_indel(f"send - - --format {form} {OPTIONS}", stdin=data).stdout

    def assert_receives(self, recording, expected, words=""):
        """With words, they must be said of the file, and the status is 1."""
        result = self.gr_indel("receive - -", stdin=recording, status=int(bool(words)))
        self.assertEqual(result.stdout, expected)
        self.assertIn(words, result.stderr)

    def test_what_phones_and_browsers_record(self):
        self.gr_indel("send - a.wav", stdin=b"one")
        (self.folder / "bin").mkdir()
        (self.folder / "bin/gr_indel").symlink_to(shutil.which("gr_indel"))
        kinds = ("m4a", "webm", "caf", "w64", "au")
        self.command("ffmpeg", "-i", "a.wav", *(f"a.{kind}" for kind in kinds))
        for kind in kinds:
            without = {"PATH": str(self.folder / "bin")}
            if kind in ("m4a", "webm"):
                self.assertIn("ffmpeg -i", self.gr_indel(f"receive a.{kind} -", status=2,
                                                         **without).stderr)
                without = {}
            self.assertEqual(self.gr_indel(f"receive a.{kind} -", **without).stdout, b"one")
        (self.folder / "cut.m4a").write_bytes((self.folder / "a.m4a").read_bytes()[:3000])
        self.assert_refused(("receive cut.m4a -", "cut short"))

    def test_joined_files_are_read_to_their_end(self):
        for form in ("ogg", "flac"):
            one, two = self.sent(b"one", form), self.sent(b"two", form)
            self.assert_receives(one + two + one, b"onetwoone")
        other = self.gr_indel("send - - --format flac", stdin=b"other").stdout
        self.assert_receives(one + other + two, b"onetwo", "its part 2 was not read")

    def test_damage_is_reported_and_read_past(self):
        self.gr_indel(f"send - a.wav {OPTIONS}", stdin=b"one")
        self.command("sox", "a.wav", "five.wav", "pad", "0", "3", "repeat", "4")
        self.command("sox", "-R", "five.wav", "hiss.wav", "synth", "whitenoise", "vol", "0.01")
        for form in ("flac", "ogg"):
            self.command("sox", "-R", "-m", "five.wav", "hiss.wav", f"all.{form}")
            data = bytearray((self.folder / f"all.{form}").read_bytes())
            data[len(data) * 53 // 100] ^= 255
            result = self.gr_indel("receive - -", stdin=data, status=1)
            self.assertIn(result.stdout, (b"one" * 4, b"one" * 5))
            self.assertIn("damaged", result.stderr)
        for form in ("wav", "flac", "aiff", "au"):
            self.command("sox", "five.wav", f"five.{form}.{form}")
            data = (self.folder / f"five.{form}.{form}").read_bytes()
            result = self.gr_indel("receive - -", stdin=data[:len(data) * 9 // 10], status=1)
            self.assertIn("cut short", result.stderr)
        piped = self.command("sh", "-c", "sox a.wav -t s16 - | sox -t s16 -r 8k - -t wav - | cat")
        self.assert_receives(piped.stdout, b"one")

    def test_an_archive_of_several_recordings(self):
        one, two = self.sent(b"one", "complex64"), self.sent(b"two", "cs16")
        members = [("x/._a.sigmf-meta", b"\0\5\x16\7"), ("x/a.sigmf-meta", meta_of()),
                   ("x/._a.sigmf-data", b"\0\5\x16\7"), ("x/a.sigmf-data", one),
                   ("x/b.iq", two), ("x/b.sigmf-meta", meta_of(datatype="ci16_le", dataset="b.iq"))]
        self.assert_receives(archive_of(*members), b"onetwo")
        self.assert_receives(archive_of(*members, ("c.sigmf-data", one)), b"onetwo", "not every")
        self.assert_receives(archive_of(*members)[:len(one) + 9000], b"one", "cut short")

    def test_what_metadata_says_is_heeded(self):
        samples = self.sent(b"one", "cf32")
        cut = len(samples) // 16
        captures = [{"core:sample_start": 0, "core:header_bytes": 3},
                    {"core:sample_start": cut, "core:header_bytes": 5}]
        for name, data in {
            "notes": b"text", "notes.sigmf-data": samples, "notes.sigmf-meta": meta_of(),
            "raw.iq": b"abc" + samples[:8 * cut] + b"defgh" + samples[8 * cut:] + b"ij",
            "raw.sigmf-meta": meta_of(captures, dataset="raw.iq", trailing_bytes=2),
            "two.sigmf-data": samples, "two.sigmf-meta": meta_of(num_channels=2),
            "bare.sigmf-data": self.gr_indel("send - - --format cf32", stdin=b"one").stdout,
            "bare.sigmf-meta": meta_of(sample_rate=None),
        }.items():
            (self.folder / name).write_bytes(data)
        for name in ("notes.sigmf-data", "raw.sigmf-meta", "raw.iq", "bare"):
            result = self.gr_indel(f"receive {name} -")
            self.assertEqual(result.stdout, b"one")
            self.assertEqual("--sample-rate" in result.stderr, name == "bare")
        self.assert_refused(("receive two.sigmf-data -", "2 channels"))

    def test_a_channel_file_shorter_than_its_header_says(self):
        packet = self.gr_indel("encode - - --packet --format npy", stdin=b"one").stdout
        file = io.BytesIO()
        numpy.save(file, numpy.pad(numpy.load(io.BytesIO(packet)), (0, 999)))
        cut = file.getvalue()[:-99]
        self.assertIn("cut short", self.gr_indel("decode - -", stdin=cut, status=1).stderr)
        self.assertIn("cut short", self.gr_indel("channel - - --format npy", stdin=cut,
                                                 status=2).stderr)


if __name__ == "__main__":
    gr_unittest.run(qa_containers)

# SPDX-License-Identifier: GPL-3.0-or-later
"""The manual's sessions, Python and links. Its other commands are in qa_manual_commands.py."""

import inspect
import re
import shutil
import sys

import yaml
from gnuradio import gr_unittest, indel
from gnuradio.indel import qtgui
from gnuradio.indel.links import settings

from support import EXAMPLES, SEED, FolderCase

ROOT = EXAMPLES.parents[1]
PAGES = {path: path.read_text() for path in (ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")))}


def fenced(language):
    return [block for text in PAGES.values()
            for block in re.findall(f"^```{language}\n(.*?)^```", text, re.MULTILINE | re.DOTALL)]


def pattern_of(printed):
    """An ellipsis stands for anything. The width of spaces may differ, and nothing else."""
    parts = [r"\s*".join(map(re.escape, part.split())) for part in printed.split("…")]
    return re.compile(r"(?<![\d.,])" + ".*".join(parts) + r"(?![\d.,])", re.DOTALL)


def places_of(call):
    """The arguments that may be given without their names."""
    bound = re.match(r"__init__\(self: [^,]*(.*)", call.__init__.__doc__ or "")
    if bound:
        return re.findall(r", (\w+): ", bound[1].split("*,")[0])
    return [name for name, each in inspect.signature(call).parameters.items()
            if each.kind == each.POSITIONAL_OR_KEYWORD]


class qa_manual(FolderCase):
    def setUp(self):
        super().setUp()
        shutil.copy(ROOT / "LICENSE", self.folder)

    def check_the_copy(self, example):
        if "copy.txt" in example:
            self.assertEqual((self.folder / "copy.txt").read_text(), (ROOT / "LICENSE").read_text())
            (self.folder / "copy.txt").unlink()

    def test_sessions_print_what_they_show(self):
        steps = [step.split("\n", 1) for block in fenced("console")
                 for step in re.split(r"^\$ ", block, flags=re.MULTILINE)[1:]]
        self.assertGreater(len(steps), 5)
        for line, printed in steps:
            with self.subTest(line):
                result = self.command("bash", "-o", "pipefail", "-c", line)
                self.assertRegex(result.stderr + result.stdout.decode(), pattern_of(printed))
                self.check_the_copy(line)

    def test_a_wrong_figure_is_noticed(self):
        for printed in ("0.0%", "1100.0%", "100.0"):
            self.assertNotRegex(f"radio {printed}", pattern_of("radio 100.0%"))
        self.assertNotRegex("100.0%", pattern_of("0.0%"))
        self.assertRegex("radio   100.0%  7.1", pattern_of("radio 100.0% …"))

    def test_python_runs(self):
        self.assertGreater(len(fenced("python")), 4)
        for block in fenced("python"):
            with self.subTest(block):
                self.command(sys.executable, "-c", block)
                self.check_the_copy(block)

    def test_arguments_have_the_places_that_it_shows(self):
        calls = re.findall(r"^(?:\| )?`(\w+)\(([^`.]*=[^`.]*)\)`",
                           PAGES[ROOT / "docs/blocks.md"], re.MULTILINE)
        shown = {name: re.findall(r"(?:^|, )(\w+)", arguments) for name, arguments in calls}
        self.assertGreater(len(shown), 15)
        for name, arguments in shown.items():
            call = getattr(qtgui if name in qtgui.__all__ else indel, name)
            self.assertEqual(places_of(call)[:len(arguments)], arguments, name)

    def test_the_table_of_speeds_is_what_its_command_prints(self):
        rows = re.findall(r"\| `(\S+)` \| (\w+) \| ([\d,]+) \| (\S+) \| \S+ \| \S+ \| (\S+) \|",
                          PAGES[ROOT / "docs/profiles.md"])
        self.assertEqual(len(rows), 30)
        for profile, symbols, bit_rate, _, latency in rows:
            setting = settings.Setting(profile, symbols.lower())
            self.assertAlmostEqual(float(latency) / (setting.latency / 1600), 1, delta=0.01)
            if symbols == "64QAM":
                self.assertEqual(f"{1600 * settings.bits_per_symbol(setting):,.0f}", bit_rate)
        (row,) = self.points(f"speeds --profile radio --symbols qpsk --baud 3000 --seed {SEED}")
        (esn0_db,) = (float(each[3]) for each in rows if each[:2] == ("radio", "QPSK"))
        self.assertAlmostEqual(row["esn0_db"], esn0_db, delta=0.51)
        self.assertEqual((row["snr_3khz_db"], row["bandwidth"]), (row["esn0_db"], 4500))
        self.assertAlmostEqual(row["bit_rate"] / (2 * 3000), 0.460 * 23040 / 23744, delta=0.002)

    def test_the_version_is_the_same_everywhere(self):
        self.assertIn(f"VERSION {indel.__version__} ", (ROOT / "CMakeLists.txt").read_text())
        for name in ("CITATION.cff", "MANIFEST.yml"):
            fields = yaml.safe_load((ROOT / name).read_text())
            self.assertEqual(fields["version"], indel.__version__)

    def test_each_page_and_picture_is_used(self):
        index, text = (ROOT / "docs/index.rst").read_text(), "".join(PAGES.values())
        for page in ROOT.glob("docs/*.md"):
            self.assertIn(f"(docs/{page.name})", PAGES[ROOT / "README.md"])
            self.assertIn(f"   {page.stem}\n", index)
        for picture in ROOT.glob("docs/images/*"):
            self.assertIn(f"images/{picture.name})", text)

    def test_links_lead_somewhere(self):
        notes = {path: path.read_text() for path in ROOT.glob("lib/**/README.md")}
        for page, text in {**PAGES, **notes}.items():
            for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text):
                target = (page.parent / name).resolve() if name else page
                self.assertTrue(target.exists(), (page, name))
                titles = re.findall("^#+ (.*)", PAGES.get(target, ""), re.MULTILINE)
                self.assertIn(anchor, ["", *(re.sub(r"[^\w -]", "", title).lower().replace(" ", "-")
                                             for title in titles)], page)


if __name__ == "__main__":
    gr_unittest.run(qa_manual)

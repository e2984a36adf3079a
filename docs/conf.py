# SPDX-License-Identifier: GPL-3.0-or-later
"""Sphinx's settings, for ./run docs. Its source folder is the whole checkout, so that links to the
README and to the notes in lib work as they do in the repository."""

import re
from typing import Any, Optional

from gnuradio import indel

project = "gr-indel"
author = "The gr-indel project"
release = indel.__version__

extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
root_doc = "docs/index"
include_patterns = ["README.md", "docs/*.md", "docs/*.rst", "lib/**/README.md"]
myst_heading_anchors = 3
highlight_language = "none"
autodoc_typehints = "none"
autoclass_content = "both"

html_theme = "furo"
html_show_copyright = html_copy_source = False


def tidy_signature(*event: Any) -> tuple[Optional[str], Optional[str]]:
    """pybind11 lists self, and spells out each type's module."""
    *_, signature, result = event
    return signature and re.sub(r"self: [\w.]+(, )?|gnuradio\.indel\.\w+\.", "", signature), result


def setup(application: Any) -> None:
    application.connect("autodoc-process-signature", tidy_signature)

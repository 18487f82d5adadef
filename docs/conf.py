"""Settings for the rendered manual: ``sphinx-build -W docs build/site``."""

import sys
from pathlib import Path

import fgm

sys.path.insert(0, str(Path(__file__).parent / "_site"))

project = "fgm"
release = fgm.__version__
html_title = f"fgm {release}"
html_theme = "furo"
html_show_copyright = False
html_show_sourcelink = False
html_static_path = ["_site/style.css"]
html_css_files = ["style.css"]
html_math_renderer = "mathml"

extensions = [
    "myst_parser",
    "sphinx.ext.autodoc",
    "numpydoc",
    # In _site/:
    "mathml",
    "navigation",
    "reference",
]

myst_enable_extensions = ["deflist", "dollarmath"]
myst_dmath_allow_digits = False  # So that "$5 to $10" is no formula.
myst_heading_anchors = 4
smartquotes = False  # It would turn the -- of a flag into a dash.

default_role = "literal"
autodoc_typehints = "none"  # The docstrings give the types in words.
numpydoc_show_class_members = False
toc_object_entries_show_parents = "hide"

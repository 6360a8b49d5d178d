"""Sphinx's settings for `make docs`. The source folder is the top of the repository."""

import re
import sys
from pathlib import Path

import jackreport

sys.path.insert(0, str(Path(__file__).parent))
from reference import LISTS

project, release = "jackreport", jackreport.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
root_doc = "docs/index"
include_patterns = ["docs/*.md", "docs/reference/*.md", "reports/*.md", "CONTRIBUTING.md"]
myst_heading_anchors = 3
myst_enable_extensions = ["alert", "dollarmath"]
myst_dmath_allow_space = myst_dmath_allow_digits = False
smartquotes = False  # they would turn --flag into a dash
suppress_warnings = ["misc.highlighting_failure", "myst.header"]
default_role = "code"
autodoc_typehints = "none"
autodoc_member_order = "bysource"
add_module_names = False
napoleon_custom_sections = [("Attributes", "params_style")]
napoleon_use_param = napoleon_use_rtype = False
toc_object_entries_show_parents = "hide"
html_theme, html_title = "furo", "jackreport"
html_static_path, html_css_files = ["static"], ["site.css"]
html_show_copyright = html_copy_source = False

_GENERATED = re.compile(r"^<!-- generated: (\w+) -->$", re.MULTILINE)
_PAGE_LINK = re.compile(r"^(?:\| |- )\[.*?\]\(([\w./-]+)\.md\)", re.MULTILINE)


def _contents(section: str) -> str:
    """The sidebar follows the links of a page of contents, which so stays plain Markdown."""
    caption = f":caption: {heading[1]}\n" if (heading := re.match("## (.*)", section)) else ""
    pages = "\n".join(_PAGE_LINK.findall(section))
    return f"{section}\n```{{toctree}}\n:hidden:\n{caption}{pages}\n```\n" if pages else section


def _complete(app, name, source):
    source[0] = _GENERATED.sub(lambda mark: "\n".join(LISTS[mark[1]]()), source[0])
    if name in (root_doc, "reports/README"):
        source[0] = "".join(map(_contents, re.split("(?m)^(?=## )", source[0])))


def setup(app):
    app.connect("source-read", _complete)

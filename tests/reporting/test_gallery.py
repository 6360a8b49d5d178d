"""Every template renders from its gallery parameters, as its snapshot says, and is listed."""

import json
import os
import re
import subprocess
import sys

import pytest

from jackreport._render._document import read_document
from jackreport._render._outputs import FORMATS
from jackreport._render._parameters import declared_in
from jackreport._render._quarto import find_quarto
from jackreport._render._templates import copy_template, find_template, template_names
from reports.build import GALLERY, entries, index, private_paths, quick_parameters, template_of
from tests.reporting import gallery

SIGNATURES = {"html": b"<!DOCTYPE", "pdf": b"%PDF", "docx": b"PK", "md": b"# ", "ipynb": b"{"}


def first_entry(template):
    return next(entry for entry in entries() if template_of(entry) == template)


def require_snapshot(report):
    if found := gallery.changes(report):
        accept = f"python -m tests.reporting.gallery accept {report.stem}"
        pytest.fail(f"{found}\nIf this change is meant, run: {accept}", pytrace=False)


# Without R, the cross-check has nothing to draw; tests/r/test_without_r.py covers what it says.
@pytest.mark.parametrize(
    "template",
    [
        pytest.param(name, marks=[pytest.mark.needs_r] if name == "crosscheck" else [])
        for name in template_names()
    ],
)
def test_template_renders(template, tmp_path):
    entry = first_entry(template)
    formats = FORMATS if template == "estimate" else ["html", "md"]
    report = gallery.render(entry, tmp_path, formats)
    for name in formats:
        assert report.with_suffix(f".{name}").read_bytes().startswith(SIGNATURES[name])
    html = report.read_text(encoding="utf-8")
    assert "the built-in engine" in html
    assert not re.search(r'<script|src="(?!data:)|:::', html)
    images = re.findall("<img [^>]*>", html)
    assert images
    assert all(re.search(r' alt="[^"]+"', image) for image in images)
    # R's optional bootstrap package adds comparisons that the cross-check's snapshot lacks.
    if template != "crosscheck" or "bootstrap package, by" not in report.read_text("utf-8"):
        require_snapshot(report)


@pytest.mark.parametrize(
    "entry", [name for name in gallery.snapshot_entries() if name != first_entry(template_of(name))]
)
def test_further_entry_matches_its_snapshot(entry, tmp_path):
    require_snapshot(gallery.render(entry, tmp_path))


@pytest.mark.parametrize(
    ("name", "then", "now", "differs"),
    [
        ("a.md", "The mean is 12.34.", "The mean is 12.35.", False),
        ("a.md", "They differ by 0.", "They differ by 2.2e-16.", False),
        ("a.md", "The mean is 12.34.", "The mean is 12.36.", True),
        ("a.md", "The mean is 12.34.", "The mean is −12.34.", True),
        ("a.md", "The mean is 12.34.", "The median is 12.34.", True),
        ("a.md", "p = 0.04", "p = 0.05", True),
        ("a.md", "235 rows", "236 rows", True),
        ("a.json", '"se": 1.23456', '"se": 1.23457', False),
        ("a.json", '"coverage": 0.953', '"coverage": 0.954', True),
        ("a.json", '"n": 3', '"n": 3\n"kind": 1', True),
    ],
)
def test_a_snapshot_forgives_only_rounding_error(name, then, now, differs):
    assert bool(gallery.diff(name, then, now)) == differs


@pytest.mark.needs_quarto
@pytest.mark.parametrize("template", template_names())
def test_copy_renders_with_plain_quarto(template, tmp_path):
    copy = copy_template(template, tmp_path)
    (tmp_path / "p.json").write_text(json.dumps(quick_parameters(first_entry(template))))
    words = [find_quarto().program, "render", copy.name, "--to", "html", "--no-execute-daemon"]
    run = subprocess.run(
        [*words, "--execute-params", "p.json", "-P", "title:A plain render"],
        cwd=tmp_path,
        env={**os.environ, "QUARTO_PYTHON": sys.executable},
        capture_output=True,
        text=True,
    )
    assert run.returncode == 0, run.stderr
    html = copy.with_suffix(".html").read_text(encoding="utf-8")
    assert "<title>A plain render" in html
    assert re.search(r">Quarto\s*</td>", html)
    assert not re.search(r'<(script|img)[^>]* src="(?!data:)', html)
    assert not re.search(r":::|\?@", re.sub(r"(?s)<(script|style).*?</\1>", "", html))


@pytest.mark.parametrize("template", template_names())
def test_template_explains_itself(template):
    document = read_document(find_template(template))
    declared = declared_in(document)
    assert document.metadata["summary"]
    assert {"title", "author"} <= declared.keys()
    assert [name for name, parameter in declared.items() if not parameter.help] == []


@pytest.mark.parametrize("entry", entries())
def test_entry_is_built_and_portable(entry):
    quick_parameters(entry)
    text = (GALLERY / f"{entry}.md").read_text(encoding="utf-8")
    figures = re.findall(rf"\]\(({entry}_files/[^)]+)\)", text)
    assert figures
    assert all((GALLERY / figure).is_file() for figure in figures)
    assert not private_paths(text)


def test_index_is_current():
    assert (GALLERY / "README.md").read_text(encoding="utf-8") == index()

"""A render does not suffer from Quarto being there, and a template is at home in Quarto."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import jackreport as jr
from jackreport._render import copy_template, find_quarto, read_document

FAILING = (
    '#!/bin/sh\n[ "$1" = --version ] && echo 1.7.0 && exit\necho "error: no network"; exit 1\n'
)


@pytest.fixture(autouse=True)
def in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.skipif(sys.platform == "win32", reason="the stand-in is a shell script")
def test_auto_falls_back_when_quarto_fails_and_says_so(tmp_path, monkeypatch):
    Path("quarto").write_text(FAILING)
    Path("quarto").chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")
    Path("doc.qmd").write_text(
        "```{python}\nimport jackreport.reporting as rp\nrp.reproduce()\n```"
    )
    with pytest.warns(jr.JackreportWarning, match=r"Quarto 1\.7\.0 failed \(error: no network\)"):
        assert "the built-in engine" in jr.render("doc.qmd", to="md").read_text()
    with pytest.raises(jr.RenderError, match="no network"):
        jr.render("doc.qmd", to="md", engine="quarto")


def test_a_metadata_file_beats_the_front_matter():
    Path("shared.yml").write_text("author: File\ncss: b.css\n")
    Path("doc.qmd").write_text("---\nauthor: Own\ncss: a.css\nmetadata-files: [shared.yml]\n---\n")
    assert read_document(Path("doc.qmd")).metadata == {"author": "File", "css": ["a.css", "b.css"]}


@pytest.mark.needs_quarto
def test_a_template_in_a_website_keeps_its_navigation_and_shows_no_empty_boxes():
    Path("_quarto.yml").write_text(
        "project: {type: website}\nwebsite: {navbar: {title: Our lab}}\n"
    )
    copy_template("estimate", Path("index.qmd"))
    command = [find_quarto().program, "render", "--no-execute-daemon"]
    subprocess.run(command, check=True, env=os.environ | {"QUARTO_PYTHON": sys.executable})
    page = Path("_site/index.html").read_text(encoding="utf-8")
    assert '<span class="navbar-title">Our lab' in page
    assert "The mean of foodexp" in page
    assert '<pre style="white-space:pre' not in page

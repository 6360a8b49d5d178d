"""The report to hand in, its notebook, and a copy that its author has changed."""

import contextlib
import csv
import json
import re
import shlex
import subprocess
import sys
from pathlib import Path

import nbformat
import numpy as np
import pandas as pd
import papermill
import pytest
from pypdf import PdfReader

import jackreport as jr
import jackreport.reporting as rp
from jackreport._render import copy_template
from jackreport._render._labels import with_distinct_labels

MASSES = np.random.default_rng(5).normal(50, 5, 30).round(1)
QUICK = {"data": "eggs.csv", "columns": ["wt"], "resamples": 199, "coverage_runs": 0}


def write_eggs():
    pd.DataFrame({"wt": MASSES, "site": ["=1+1", "b"] * 15}).to_csv("eggs.csv", index=False)


@pytest.fixture(autouse=True)
def in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_eggs()


@pytest.fixture(scope="module")
def brief(tmp_path_factory):
    with contextlib.chdir(folder := tmp_path_factory.mktemp("brief")):
        write_eggs()
        Path("intro.md").write_text("# Introduction\n\nEggs are *heavy*.\n\n# Aims\n\nWeigh them.")
        words = {"introduction": "intro.md", "discussion": "They are *not* light.\n\n# At all."}
        shown = {"labels": {"wt": "Egg mass (mg)"}, "brief": True, "figures": "svg"}
        jr.render("estimate", QUICK | words | shown, to="md,pdf,ipynb", engine="builtin")
    return folder


def shown_by(notebook):
    outputs = (o for cell in notebook.cells for o in cell.get("outputs", ()))
    prose = [cell.source for cell in notebook.cells if cell.cell_type == "markdown"]
    return "\n".join([*prose, *(o.get("data", {}).get("text/markdown", "") for o in outputs)])


def image_widths(notebook):
    outputs = (o for cell in notebook.cells for o in cell.get("outputs", ()))
    return [o.metadata["image/png"]["width"] for o in outputs if "image/png" in o.get("data", ())]


def test_a_brief_report_is_a_short_lab_report(brief):
    text = (brief / "estimate.md").read_text(encoding="utf-8")
    headings = "Introduction Results Warnings Discussion Methods References"
    assert re.findall("^## (.*)", text, re.MULTILINE) == headings.split()
    assert f"The mean of Egg mass is **{MASSES.mean():.2f} mg**" in text
    assert text.count("**Figure") == text.count("**Table") == 1
    assert len(text.split()) < 550
    assert len(PdfReader(brief / "estimate.pdf").pages) <= 2


def test_words_are_literal_and_a_file_is_markdown(brief):
    text = (brief / "estimate.md").read_text(encoding="utf-8")
    assert "Eggs are *heavy*.\n\n### Aims" in text
    assert "They are \\*not\\* light.\n\n\\# At all." in text


def test_figures_and_tables_are_saved(brief):
    folder = brief / "estimate_figures"
    assert "Egg mass (mg)</text>" in (folder / "fig-main.svg").read_text(encoding="utf-8")
    saved = pd.read_csv(folder / "tbl-summary.csv", encoding="utf-8-sig")
    assert saved["Estimate (mg)"].tolist() == [round(MASSES.mean(), 2)]


def test_a_saved_table_holds_no_formula():
    rp.start({}, figures="png")
    try:
        rp.table({"name": ["=1+1", "@a", "b*c"], "value": [-2.5, 12345.0, 1]}, "A.", label="tbl-a")
    finally:
        rp.start({})
    with open("figures/tbl-a.csv", encoding="utf-8-sig") as file:
        assert list(csv.reader(file))[1:] == [["'=1+1", "-2.5"], ["'@a", "12345"], ["b*c", "1"]]


def test_a_missing_file_of_words_is_an_error_and_not_the_words():
    with pytest.raises(jr.InputError, match=r"intro\.md"):
        rp.section("Introduction", "intro.md")
    assert "are in notes.md" in rp.section("Introduction", "The details are in notes.md").plain
    with pytest.raises(jr.InputError, match="data-only"):
        jr.render("estimate", QUICK | {"introduction": "intro.md"}, data_only=True)


def test_the_notebook_holds_its_values_first_and_papermill_lists_them_all(brief):
    path = str(brief / "estimate.ipynb")
    code = [cell for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]
    assert code[0].source.startswith('data = "eggs.csv"')
    assert sum("eggs.csv" in cell.source for cell in code) == 1
    assert any("jr.analyze(" in cell.source for cell in code)
    assigned = re.findall(r"^(\w+)(?::| =)", code[0].source, re.MULTILINE)
    assert list(papermill.inspect_notebook(path)) == assigned


def test_papermill_and_edits_do_what_they_appear_to(brief):
    notebook = nbformat.read(brief / "estimate.ipynb", 4)
    for cell in notebook.cells:
        cell.source = cell.source.replace("statistic = None", 'statistic = "median"')
        cell.source = cell.source.replace("frame.copy()", "frame.head(20)")
    nbformat.write(notebook, "mine.ipynb")
    options = {"cwd": brief, "progress_bar": False}
    again = papermill.execute_notebook("mine.ipynb", None, {"level": 0.9}, **options)
    text = shown_by(again)
    assert f"The median of Egg mass is **{np.median(MASSES[:20]):.1f} mg**, with a 90%" in text
    assert "20 rows of eggs.csv as it was changed" in text
    assert re.findall("^# (.*)", text, re.MULTILINE) == ["The median of Egg mass"]
    assert image_widths(again) == image_widths(notebook) == [650]


def test_a_copy_can_be_changed_a_line_at_a_time_and_its_command_repeats_it():
    source = copy_template("estimate", Path("mine.qmd")).read_text(encoding="utf-8")
    source = re.sub("^title: .*", "title: My eggs", source, count=1, flags=re.MULTILINE)
    for old, new in [
        ("\nrp.figure(result)", '\nrp.figure(result, color="green", caption="Mine.")'),
        ("    rp.show(sections.interval_figure(result))\n", ""),
        ("\nrp.methods(result)", '\nrp.text(result.methods().replace("We est", "I est"))'),
        ("level=level, alternative=alternative, n_r", "level=0.8, alternative=alternative, n_r"),
    ]:
        assert old in source
        source = source.replace(old, new)
    Path("mine.qmd").write_text(source, encoding="utf-8")
    text = jr.render("mine.qmd", QUICK, to="md", engine="builtin").read_text(encoding="utf-8")
    assert text.startswith("# My eggs\n")
    assert "**Figure\xa01:** Mine." in text
    assert "I estimated the mean" in text
    assert "The intervals of every method" not in text
    assert "From Python" not in text  # which could not know of the edits

    command = re.search(r"jackreport render .*?(?=\n```)", text, re.DOTALL)[0].replace("\\\n", "")
    more = ["--to", "md", "--engine", "builtin", "-o", "again.md"]
    subprocess.run([sys.executable, "-m", *shlex.split(command), *more], check=True)
    first, second = (json.loads(Path(f"{n}.json").read_text()) for n in ("mine", "again"))
    assert first == second
    assert first["summary"][0]["level"] == 0.8


def test_a_label_that_was_used_gets_a_number_and_its_references_follow():
    block = "See @fig-twice.\n\n::: {#fig-twice}\n:::\n"
    assert with_distinct_labels(block + block) == block + block.replace("twice", "twice-2")
    assert with_distinct_labels("@fig-twice and \\@fig-twice") == "@fig-twice-2 and \\@fig-twice"

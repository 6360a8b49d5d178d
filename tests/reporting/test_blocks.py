import json
import string
import subprocess

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import jackreport as jr
from jackreport import reporting as rp
from jackreport._render._document import read_document
from jackreport._render._pandoc_program import find_pandoc

ODD_TEXT = st.text(string.punctuation + "ab1 \né", min_size=1, max_size=30).filter(str.strip)


def parsed(block):
    words = [find_pandoc(), "--from=markdown", "--to=json"]
    reply = subprocess.run(words, input=block.source.encode(), capture_output=True, check=True)
    return json.loads(reply.stdout)["blocks"]


@given(st.lists(ODD_TEXT, min_size=5, max_size=10))
def test_pandoc_reads_any_text_as_words_alone(texts):
    paragraphs = parsed(rp.join(texts))
    assert [block["t"] for block in paragraphs] == ["Para"] * len(texts)
    for text, paragraph in zip(texts, paragraphs, strict=True):
        assert {inline["t"] for inline in paragraph["c"]} <= {"Str", "Space"}
        assert [inline["c"] for inline in paragraph["c"] if "c" in inline] == text.split()


def test_code_cannot_be_closed_from_inside():
    source = "a\n```\n:::\n````\nb"
    [block] = parsed(rp.code(source))
    assert block["c"][1] == source


def test_markdown_fills_only_the_names_it_is_given():
    block = rp.markdown(r"$\bar{x}$ {a} {b:.1f} {c}", a="*{c}*", b=2.04, c=rp.markdown("*c*"))
    assert block.source == r"$\bar{x}$ \*\{c\}\* 2\.0 *c*"


def test_table_rounds_aligns_and_marks_missing_values():
    frame = pd.DataFrame({"Term": ["a", "b"], "Value": [-1.23456, np.nan], "Span": "1 to 2"})
    header, rule, *rows = rp.table(frame, bold_rows=[0]).plain.splitlines()
    assert header == "| Term | Value | Span |"
    assert [cell.endswith(":") for cell in rule.strip("| ").split(" | ")] == [False, True, True]
    assert rows == ["| **a** | **−1.235** | **1 to 2** |", "| b | – | 1 to 2 |"]


def test_findings_come_gravest_first():
    findings = [jr.Finding("a", "note", "Mild."), jr.Finding("b", "severe", "Grave.", "Stop.")]
    kinds = [block["c"][0][1] for block in parsed(rp.findings(findings))]
    assert kinds == [["callout-important"], ["callout-note"]]
    assert rp.findings([], otherwise="All is well.").plain == "All is well."


def test_label_cannot_carry_markup():
    with pytest.raises(jr.InputError, match="cannot be a label"):
        rp.table({"a": [1]}, "Caption", label="tbl-a} b")


def test_reproduce_gives_the_digest_and_quotes_the_command(tmp_path):
    (tmp_path / "d.csv").write_bytes(b"abc")
    text = rp.reproduce(seed=7, files=[tmp_path / "d.csv"], command=["run", "a b", "$x"]).plain
    assert "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad" in text  # FIPS 180-2
    assert "run 'a b' '$x'" in text
    assert f"numpy {np.__version__}" in text


def test_includes_keep_their_own_line_numbers(tmp_path):
    (tmp_path / "_part.qmd").write_text("Words.\n\n```{python}\n#| echo: false\nx = 1\n```\n")
    (tmp_path / "main.qmd").write_text("---\ntitle: T\n---\n{{< include _part.qmd >}}\nEnd.\n")
    _, code, end = read_document(tmp_path / "main.qmd").cells
    assert (code.source, code.options) == ("x = 1", {"echo": False})
    assert code.place_of(1) == "_part.qmd, line 5"
    assert end.lines[1].place == "main.qmd, line 5"


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.qmd", "```{python}\nx = 1\n", "line 1: this block never ends"),
        ("a.qmd", "{{< include a.qmd >}}", "includes itself"),
        ("a.qmd", "{{< include b.qmd >}}", 'no file "b.qmd"'),
        ("a.qmd", "---\ntitle: a: b\n---\n", "not valid YAML"),
        ("a.ipynb", "[]", "not a Jupyter notebook"),
    ],
)
def test_broken_document_is_explained(tmp_path, name, content, message):
    (tmp_path / name).write_text(content)
    with pytest.raises(jr.InputError, match=message):
        read_document(tmp_path / name)

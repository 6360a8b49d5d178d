"""Labels in other scripts, and commands for other systems."""

import html
import re
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import jackreport as jr
from jackreport import _shell
from jackreport._render import markdown, text
from jackreport.plots import _fonts, _style

PAIRS = [("אב", "גד"), ("אב 1", "גד 2"), ("شاهد", "علاج")]
LEFT_EDGES = """<script>
document.body.textContent = [...document.querySelectorAll("p")].map(p => {
  const left = word => {
    const range = document.createRange(), at = p.textContent.indexOf(word);
    range.setStart(p.firstChild, at); range.setEnd(p.firstChild, at + 1);
    return range.getBoundingClientRect().left;
  };
  return left(p.dataset.first) < left(p.dataset.second) ? "kept" : "reversed";
}).join(" ");
</script>"""


@pytest.mark.needs_chromium
def test_a_right_to_left_difference_is_drawn_in_its_order(chromium_path):
    page, wanted = "<meta charset=utf-8><body>", []
    for a, b in PAIRS:
        lines = [
            (f"{a} − {b}", "ltr", "reversed"),
            (text(f"{a} − {b}").source, "ltr", "kept"),
            (markdown("{a} − {b}", a=a, b=b).source, "ltr", "kept"),
            (_style.literal(f"{a} − {b}"), "auto", "kept"),
            (text(f"{a}, {b}").source.replace("\\", ""), "ltr", "reversed"),  # A user's own phrase.
        ]
        for line, direction, order in lines:
            page += f'<p dir={direction} data-first="{a}" data-second="{b}">{html.escape(line)}</p>'
            wanted.append(order)
    Path("page.html").write_text(page + LEFT_EDGES, encoding="utf-8")
    flags = "--headless --no-sandbox --disable-gpu --disable-background-networking --dump-dom"
    words = [chromium_path, *flags.split(), Path("page.html").resolve().as_uri()]
    shown = subprocess.run(words, capture_output=True, text=True, timeout=120).stdout
    assert re.findall("kept|reversed", shown) == wanted


@pytest.mark.parametrize(
    ("label", "font"), [("体重", "Noto Sans CJK JP"), ("น้ำ", "Noto Sans Thai")]
)
def test_a_missing_glyph_names_a_font(label, font, monkeypatch, recwarn):
    monkeypatch.setattr(_fonts, "font_families", lambda: ["DejaVu Sans"])
    _style.literal("Größe, µm, вес, אב")
    assert not recwarn
    with pytest.warns(jr.JackreportWarning, match=f'Install the font "{font}"'):
        _style.literal(label)


@pytest.mark.skipif(sys.platform == "win32", reason="needs a POSIX shell")
@given(st.lists(st.text("a -'\"$`\\*;é\n", max_size=40), min_size=1, max_size=6))
def test_a_posix_shell_reads_the_words_back(words):
    command, _ = _shell.shell_command(["printf", r"%s\0", *words])
    printed = subprocess.run(["sh", "-c", command], capture_output=True).stdout.decode()
    assert printed.split("\0")[:-1] == words


@pytest.mark.parametrize(
    ("words", "wanted"),
    [
        ([r"C:\lab\a.csv", "--column", "egg mass"], r'jackreport C:\lab\a.csv --column "egg mass"'),
        (["y ~ a & b", "html,pdf", "it's", ""], 'jackreport "y ~ a & b" "html,pdf" "it\'s" ""'),
        (["my data\\"], r'jackreport "my data\\"'),
        (["--word"] * 20, "jackreport" + " --word" * 20),
        (['r={"a": 1}', "$5"], '# In PowerShell:\njackreport --% "r={""a"": 1}" "$5"'),
    ],
)
def test_windows_gets_one_line_with_double_quotes(words, wanted, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", "win32")
        assert _shell.shell_command(["jackreport", *words]) == (wanted, "powershell")

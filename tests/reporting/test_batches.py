import re
import unicodedata
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from jackreport._render._batch_rows import distinct_stems
from jackreport.cli import main

TEMPLATE = """\
```{python}
#| tags: [parameters]
student = ""
data: "InputPath" = ""
seed = 1
```

```{python}
#| echo: false
assert "earlier" not in globals()
earlier = open("runs.txt", "a").write(student + "\\n")
print(repr(student), seed, open(data).read())
```
"""


@pytest.fixture
def batch(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("t.qmd").write_text(TEMPLATE)
    Path("class").mkdir()

    def run(table, *options):
        Path("class/list.csv").write_text(table, encoding="utf-8")
        Path("runs.txt").write_text("")
        words = ["render", "t.qmd", "--batch", "class/list.csv", "--engine", "builtin", *options]
        code = main(words)
        return code, sorted(Path("runs.txt").read_text().split()), capsys.readouterr().err

    return run


def test_one_failure_spares_the_rest_and_only_what_changed_is_redone(batch):
    table = "Student,data,seed,email\n007,a.txt,,x\n<b>,b.txt,2,y\nCy,a.txt,many,z\n"
    Path("class/a.txt").write_text("first")
    code, ran, messages = batch(table, "-P", "seed=5")
    assert (code, ran) == (1, ["007", "<b>"])
    assert "1 rendered, 0 up to date, 2 failed." in messages
    assert re.search(r"Row 3 \(b\): t\.qmd, line 12: FileNotFoundError", messages)
    assert 'Row 4 (cy): The parameter "seed" cannot be "many"' in messages
    assert 'The column "email" is not a parameter' in messages
    assert "007&#39; 5 first" in Path("t-reports/007.html").read_text(encoding="utf-8")
    index = Path("t-reports/index.html").read_text(encoding="utf-8")
    assert re.findall('<a href="(.*?)"', index) == ["007.html"]
    assert "<td>&lt;b&gt;</td>" in index

    table = table.removesuffix("Cy,a.txt,many,z\n")
    Path("class/b.txt").write_text("second")
    assert batch(table, "-P", "seed=5")[:2] == (0, ["<b>"])
    assert batch(table, "-P", "seed=5")[:2] == (0, [])
    Path("class/a.txt").write_text("edited")
    assert batch(table, "-P", "seed=5")[:2] == (0, ["007"])


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        ("studnet,seed\na,1\n", [], 'Did you mean "student"'),
        ("name\nAda\nBo\n", [], 'The column "name"'),
        ("student\nAda\n", ["-o", "all.html"], "goes into a folder"),
        ("student\nAda\n", ["--workers", "0"], "at least 1"),
    ],
)
def test_bad_batch_is_refused_before_anything_runs(batch, table, options, message):
    code, ran, messages = batch(table, *options)
    assert (code, ran) == (2, [])
    assert message in messages


def test_names_come_from_the_first_cells():
    rows = [["Zoë Ng", "a"], ["zoe ng", "b"], ["../x", ""], ["CON", ""], ["李", ""], ["李", ""]]
    assert distinct_stems(rows) == ["zoe-ng-a", "zoe-ng-b", "x", "report-con", "李", "李-2"]


@given(
    st.lists(
        st.lists(
            st.text(max_size=4) | st.sampled_from(["a", "a 2", "index"]), min_size=2, max_size=2
        ),
        min_size=1,
    )
)
def test_names_are_safe_and_distinct_on_any_file_system(rows):
    stems = distinct_stems(rows)
    assert len({unicodedata.normalize("NFD", stem).casefold() for stem in stems}) == len(rows)
    assert all(re.fullmatch(r"\w[\w-]*", stem) and stem != "index" for stem in stems)

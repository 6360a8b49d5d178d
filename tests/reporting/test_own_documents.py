"""A user's own .qmd and .ipynb, and what happens when one fails or is interrupted."""

import asyncio
import contextlib
import signal
import subprocess
import sys
import time
from pathlib import Path

import nbformat
import pandas as pd
import psutil
import pytest

import jackreport as jr

ENGINES = ["builtin", pytest.param("quarto", marks=pytest.mark.needs_quarto)]


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def document(*cells, name="doc.qmd"):
    Path(name).write_text("".join(f"Text.\n\n```{{python}}\n{cell}\n```\n\n" for cell in cells))
    return name


@pytest.fixture(scope="module")
def features(tmp_path_factory):
    folder = tmp_path_factory.mktemp("features")
    (folder / "random.py").write_text("raise ImportError('not the standard library')")
    params = {"data": pd.DataFrame({"height": [171.5, 180.25]}), "rate": 2}

    async def as_in_a_notebook():
        template = Path(__file__).with_name("features.qmd")
        return jr.render(template, params, to="html,md,ipynb", output="out/r", engine="builtin")

    with contextlib.chdir(folder):
        return asyncio.run(as_in_a_notebook()).resolve()


@pytest.mark.parametrize("engine", ENGINES)
def test_heading_from_a_cell_is_in_the_contents(engine):
    path = Path(document("#| output: asis\nprint('## Computed')", "pass"))
    path.write_text(f"---\ntitle: T\ntoc: true\n---\n\n## Written\n\n{path.read_text()}")
    assert 'href="#computed"' in jr.render(path, {}, engine=engine).read_text(encoding="utf-8")


def test_documented_subset(features):
    text = features.with_suffix(".md").read_text(encoding="utf-8").replace("\xa0", " ")
    for expected in [
        "# My own report",
        "# 1 Start",
        "The rate is 2.0, as Table 1, Figure 1 and Section 1 show.",
        "**Table 1:** The *data*.",
        "| 180.25",
        "![It rises.](r_files/figure-1.png)\n\n**Figure 1:** A line.",
        f"running in {sys.executable}",
        "ZeroDivisionError: division by zero",
        "raise SystemExit",
        "> [!TIP]\n>\n> **Remember**",
        "**Table 2:** Written by hand.",
        "See Table 2.",
    ]:
        assert expected in text
    for absent in ["hidden warning", "read_parquet", "Line2D", "runs.txt", "Only on screen"]:
        assert absent not in text
    assert "Only on screen" in features.read_text(encoding="utf-8")


def test_several_formats_come_from_one_run(features):
    assert (features.parent.parent / "runs.txt").read_text() == "ran\n"


def test_data_frame_is_kept_beside_the_report(features):
    [saved] = features.parent.glob("r-data-*.parquet")
    assert pd.read_parquet(saved).height.tolist() == [171.5, 180.25]
    cells = nbformat.read(features.with_suffix(".ipynb"), 4).cells
    assert any(saved.name in cell.source for cell in cells if cell.cell_type == "code")


@pytest.mark.parametrize("engine", ENGINES)
def test_notebook_with_a_parameters_cell(engine):
    defaults = nbformat.v4.new_code_cell("code = 'a'\nn = 1", metadata={"tags": ["parameters"]})
    cells = [defaults, nbformat.v4.new_code_cell("print(repr(code), n + 1)")]
    nbformat.write(nbformat.v4.new_notebook(cells=cells), "own.ipynb")
    before = Path("own.ipynb").read_bytes()
    report = jr.render("own.ipynb", {"code": "1e3", "n": 2**60}, to="ipynb", engine=engine)
    assert report.name == "own-report.ipynb"
    assert nbformat.read(report, 4).cells[-1].outputs[0].text == f"'1e3' {2**60 + 1}\n"
    assert Path("own.ipynb").read_bytes() == before


@pytest.mark.parametrize("engine", ENGINES)
def test_failing_cell_names_its_line_and_keeps_the_earlier_report(engine):
    Path("doc.html").write_text("earlier")
    source = document("#| tags: [parameters]\ndata = ''", "#| echo: false\n\nx = {}\nx['key']")
    with pytest.raises(jr.RenderError, match=r"doc\.qmd, line 14: KeyError: 'key'.*x\['key'\]"):
        jr.render(source, {"data": pd.DataFrame({"x": [1]})}, engine=engine)
    assert Path("doc.html").read_text() == "earlier"
    assert sorted(path.name for path in Path().iterdir()) == ["doc.html", "doc.qmd"]


def test_bad_input_inside_a_cell_stays_bad_input():
    source = document("import jackreport as jr\nraise jr.InputError('No such column.', 'Try x.')")
    with pytest.raises(jr.InputError, match=r"^No such column\. Try x\. .*line 5"):
        jr.render(source, engine="builtin")


def test_kernel_that_dies_is_reported():
    with pytest.raises(jr.RenderError, match="line 3: Python stopped"):
        jr.render(document("import os; os._exit(1)"), engine="builtin")


def test_unknown_reference_fails_every_format():
    Path("doc.qmd").write_text("See @fig-missing.\n")
    with pytest.raises(jr.RenderError, match="@fig-missing refers to a label"):
        jr.render("doc.qmd", engine="builtin")


@pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals")
@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_interrupted_render_leaves_nothing_behind(engine, number, tmp_path, monkeypatch):
    monkeypatch.setenv("TMPDIR", str(scratch := tmp_path / "t"))
    scratch.mkdir()
    Path("doc.html").write_text("earlier")
    source = document("import time\nopen('started', 'w').close()\ntime.sleep(600)")
    # A shell starts its background jobs with Ctrl-C ignored, and children inherit that.
    heed = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)"
    program = f"{heed}; from jackreport.cli import main; raise SystemExit(main())"
    words = [sys.executable, "-c", program, "render", source, "--engine", engine]
    with subprocess.Popen(words, stderr=subprocess.PIPE, text=True) as command:
        while not Path("started").exists():
            assert command.poll() is None, command.stderr.read()
            time.sleep(0.05)
        started = psutil.Process(command.pid).children(recursive=True)
        command.send_signal(number)
        assert "Traceback" not in command.communicate(timeout=60)[1]
    assert command.returncode == 128 + number
    alive = psutil.wait_procs(started, timeout=5)[1]
    assert started
    assert all(process.status() == psutil.STATUS_ZOMBIE for process in alive)
    assert Path("doc.html").read_text() == "earlier"
    assert not list(scratch.glob("jackreport-*"))


@pytest.mark.parametrize(
    ("body", "named"),
    [
        ("```{r}\n1\n```", "a {r} cell"),
        ("```{mermaid}\nA --> B\n```", "a {mermaid} cell"),
        ("```{python}\n#| layout-ncol: 2\n1\n```", 'the cell option "layout-ncol"'),
        ("::: {.panel-tabset}\n:::", "the layout panel-tabset"),
        ("::: {layout-ncol=2}\n:::", "the layout layout-ncol"),
        ("{{< video a.mp4 >}}", "the shortcode {{< video a.mp4 >}}"),
        ("$$x$$ {#eq-one}", "#eq-one"),
        ("It is `{r} 1 + 1`.", "the inline code `{r} 1 + 1`"),
    ],
)
def test_construct_outside_the_subset_is_named(body, named):
    Path("doc.qmd").write_text(f"`{{{{< quoted >}}}}` and .columns are fine.\n\n{body}\n")
    with pytest.raises(jr.InputError) as refusal:
        jr.render("doc.qmd", engine="builtin")
    [_, listed] = refusal.value.problem.splitlines()
    assert "doc.qmd, line 3" in listed
    assert named in listed


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"output": "doc.qmd"}, "overwrite its own input"),
        ({"output": "notes.md"}, "overwrite its own input"),
        ({"output": "link.md"}, "overwrite its own input"),
        ({"output": "notes.html", "to": "html,md"}, "overwrite its own input"),
        ({"output": "run.html"}, "overwrite its own input"),
        ({"output": "notes.md/report.html"}, "is not a folder"),
        ({"output": "report.pdf", "to": "docx"}, "not a name for a report in docx"),
        ({"to": "htlm"}, 'Did you mean "html"'),
        ({"engine": "quatro"}, 'Did you mean "quarto"'),
    ],
)
def test_bad_destination_is_refused_before_anything_runs(options, message):
    source = document("#| tags: [parameters]\ndata = ''", "open('ran', 'w')  # save_json")
    Path("notes.md").write_text("my data")
    Path("link.md").hardlink_to("notes.md")
    Path("run.json").write_text('{"data": "notes.md"}')
    with pytest.raises(jr.InputError, match=message):
        jr.render(source, "run.json", **{"engine": "builtin", **options})
    assert not Path("ran").exists()
    assert Path("notes.md").read_text() == "my data"

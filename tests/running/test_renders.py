"""What a render says while it runs, and what it does to the files beside its report."""

import json
import re
import subprocess
import sys
import time
from pathlib import Path

from jackreport import _progress
from jackreport._render import read_document
from jackreport._render._imported_files import imported_files

RENDER = "render t.qmd --engine builtin"


def test_a_batch_is_redone_when_a_file_that_its_code_imports_changes(run, template):
    template("import runpy; print(runpy.run_path(code)['K'])", 'k = 1\ncode = ""')
    Path("mine.py").write_text("from helper import K")
    Path("helper.py").write_text("K = 100")
    Path("rows.csv").write_text("k\n1\n")
    command = f"{RENDER} --batch rows.csv -P code=mine.py --to md -o out"
    assert "1 rendered" in run(command)[2]
    assert "1 up to date" in run(command)[2]
    Path("helper.py").write_text("K = 2000")
    assert "1 rendered" in run(command)[2]
    assert "2000" in Path("out/k-1.md").read_text()


def test_imports_are_followed_through_packages_functions_and_r(template):
    template("import own")
    files = {
        "lab/mine.py": "import os\ndef f(x):\n    from tools.a import g",
        "lab/mine.R": "source('more.R')",
        "lab/more.R": "source('more.R')",
        "lab/tools/__init__.py": "",
        "lab/tools/a.py": "from . import b",
        "lab/tools/b.py": "from .a import g",
        "own.py": "not Python (",
        "lab/unused.py": "",
    }
    for name, source in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(source)
    paths = [Path(name).resolve() for name in files]
    assert imported_files(read_document(Path("t.qmd")), paths[:2]) == sorted(paths[2:-1])


def test_foreign_json_is_kept_and_an_outdated_format_is_named(run, template):
    template("import jackreport.reporting as rp; rp.save_json({'mine': k})")
    Path("same.json").write_text(foreign := '{"schema": 1, "data": "d.csv"}')
    code, paths, said = run(f"{RENDER} -o same --to html,md")
    assert (code, paths.split()) == (0, ["same.html", "same.md", "same-2.json"])
    assert "is kept" in said
    assert "out of date" not in said

    assert '"same.md" is now out of date' in run(f"{RENDER} -o same -P k=2")[2]
    assert Path("same.json").read_text() == foreign
    assert json.loads(Path("same-2.json").read_text()) == {"mine": 2}


def test_progress_and_notices_reach_the_terminal(run, template, monkeypatch):
    template(
        "import time, jackreport as jr\n"
        "from jackreport._relay import notify\n"
        "notify('Mind this.')\n"
        "jr.bootstrap([1, 2, 4], lambda x: time.sleep(0.02) or x.mean(), n_resamples=99);"
    )
    monkeypatch.setattr(_progress, "has_audience", lambda: True)
    said = run(f"{RENDER} --to md")[2]
    assert re.search(r"Resampling \[#+-+\] +\d+%, about \d+ s left", said)
    assert "Warning: Mind this." in said
    assert "Resampling [" not in Path("t.md").read_text()


def test_no_printed_line_is_lost_when_the_reader_falls_behind(run, template, monkeypatch):
    from nbclient import NotebookClient

    process = NotebookClient.process_message

    def late(client, message, *more):
        deadline = time.monotonic() + 60
        is_first = message["content"].get("text", "").startswith("line 0")
        while is_first and not Path("done").exists() and time.monotonic() < deadline:
            time.sleep(0.05)
        return process(client, message, *more)

    monkeypatch.setattr(NotebookClient, "process_message", late)
    template("for i in range(6000): print(f'line {i}', flush=True)\nopen('done', 'w').close()")
    assert run(f"{RENDER} --to md")[0] == 0
    assert re.findall(r"line (\d+)", Path("t.md").read_text()) == [str(i) for i in range(6000)]


def test_a_kernel_ends_when_its_render_is_killed(template, survivors_of_killing, monkeypatch):
    template("import time; open('go', 'w').close(); time.sleep(600)")
    monkeypatch.setenv("TMPDIR", str(Path.cwd()))
    child = subprocess.Popen([sys.executable, "-m", "jackreport", *RENDER.split()])
    assert survivors_of_killing(child) == []


def test_a_billion_coverage_runs_are_refused_before_the_analysis(run):
    Path("mine.py").write_text("def f(x): open('go', 'w').close(); return x.mean()")
    code, _, said = run("report d.csv --statistic mine.py:f --coverage-runs 1000000000")
    assert code == 2
    assert "at most 1,000,000" in said
    assert not Path("go").exists()

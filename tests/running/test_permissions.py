"""Parameters that name code to run, or a cluster to send the data to."""

import socket
from pathlib import Path

import pytest

import jackreport as jr
from jackreport._render import _produce
from jackreport.reporting import study
from jackreport.stats._written_in_r import read_r_file

MARKS = "open('ran', 'w').close()\n"


def test_only_python_and_r_files_are_run():
    Path("self.yaml").write_text(f"title: {MARKS}definition: self.yaml\n")
    with pytest.raises(jr.InputError, match=r"not a \.py file"):
        study.load("self.yaml")
    with pytest.raises(jr.InputError, match=r"not an \.R file"):
        read_r_file("self.yaml")
    assert not Path("ran").exists()


@pytest.fixture
def address():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        yield f"127.0.0.1:{listener.getsockname()[1]}"


@pytest.mark.parametrize(
    ("name", "line", "action"),
    [
        ("estimate", "statistic: mine.py:f", 'run the Python code in "mine.py"'),
        ("estimate", "r_statistic: mine.R", 'run the R code in "mine.R"'),
        ("crosscheck", "r_statistic: mine.r", 'run the R code in "mine.r"'),
        ("study", "definition: mine.PY/.", 'run the Python code in "mine.PY"'),
        ("estimate", "scheduler: tcp://{}", 'send the data to the Dask cluster at "tcp://{}"'),
        ("study", "workers: '{}'", 'send the data to the Dask cluster at "{}"'),
    ],
)
def test_announced_first_or_refused(run, monkeypatch, address, name, line, action):
    def engine(*arguments, **options):
        raise jr.RenderError("The engine started.")

    monkeypatch.setattr(_produce, "produce", engine)
    Path("p.yaml").write_text(line.format(address))
    action = action.format(address)
    said = run(f"render {name} --params p.yaml --engine builtin")[2]
    assert said.index(f"will {action}") < said.index("The engine started.")

    code, _, said = run(f"render {name} --params p.yaml --engine builtin --data-only")
    assert code == 2
    assert f"would {action}" in said
    with pytest.raises(jr.InputError, match="data-only"):
        jr.render(name, "p.yaml", engine="builtin", data_only=True)


def test_data_only_fails_the_row_with_code_and_imports_nothing_from_the_folder(run, template):
    template("import pandas", 'statistic: "StatisticName" = "mean"')
    for name in ("mine.py", "pandas.py", "psutil.py"):
        Path(name).write_text(MARKS)
    Path("rows.csv").write_text("statistic\nmedian\nmine.py:f\n")
    said = run("render t.qmd --batch rows.csv --data-only --engine builtin --to md")[2]
    assert "1 rendered, 0 up to date, 1 failed" in said
    assert 'would run the Python code in "mine.py"' in said
    assert not Path("ran").exists()


@pytest.mark.parametrize("depth", [21, 400, 5000])
@pytest.mark.parametrize("ending", ["json", "yaml"])
def test_deep_nesting_is_refused_at_a_stated_depth(run, depth, ending):
    Path(f"p.{ending}").write_text(f'{{"reading": {{"na": {"[" * depth}{"]" * depth}}}}}')
    code, _, said = run(f"render estimate --params p.{ending} --engine builtin")
    assert code == 2
    assert "more than 20 deep" in said

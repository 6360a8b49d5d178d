import subprocess
import sys
from pathlib import Path

import pytest

import jackreport as jr
from jackreport._render._document import read_document
from jackreport._render._templates import find_template, template_names
from jackreport.cli import main


def test_help_imports_nothing_heavy():
    words = [sys.executable, "-X", "importtime", "-m", "jackreport", "--help"]
    run = subprocess.run(words, capture_output=True, text=True, check=True)
    imported = {line.rpartition("|")[2].strip() for line in run.stderr.splitlines()}
    assert "typer" in imported
    assert not imported & {"numpy", "pandas", "matplotlib", "numba", "nbformat", "IPython"}
    assert "render" in run.stdout


def test_version(capsys):
    assert main(["--version"]) == 0
    assert capsys.readouterr().out == f"jackreport {jr.__version__}\n"


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["rendr"], "No such command"),
        (["render", "phylogeni"], 'Did you mean "phylogeny"'),
        (["render", "phylogeny.qmd"], 'The built-in template is "phylogeny"'),
        (["render", "phylogeny", "-P", "titel=x"], 'Did you mean "title"'),
        (["render", "phylogeny", "-P", "title"], "name=value"),
        (["render", "phylogeny", "--params", "none.yml"], 'Cannot read "none.yml"'),
        (["new", "nothing"], "Unknown template"),
    ],
)
def test_bad_input_exits_with_2_and_a_message(words, message, capsys):
    assert main(words) == 2
    captured = capsys.readouterr()
    assert message in captured.err
    assert not captured.out


def test_missing_quarto_says_how_to_get_it(monkeypatch, capsys):
    monkeypatch.setattr("jackreport._render._quarto._programs", list)
    assert main(["render", "phylogeny", "--engine", "quarto"]) == 1
    assert "pip install quarto-cli" in capsys.readouterr().err


def test_templates_lists_names_and_then_parameters(capsys):
    assert main(["templates"]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert set(template_names()) <= {line.split(" ")[0] for line in lines}
    assert main(["templates", "phylogeny"]) == 0
    assert 'author (text; default "")\n    Who' in capsys.readouterr().out


@pytest.mark.parametrize("name", template_names())
def test_new_copies_all_that_a_template_needs_and_overwrites_nothing(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(["new", name]) == 0
    copy, original = read_document(tmp_path / f"{name}.qmd"), read_document(find_template(name))
    assert (copy.cells, copy.metadata) == (original.cells, original.metadata)
    assert all(path.is_relative_to(tmp_path) for path in copy.files)
    Path(f"{name}.qmd").write_text("edited")
    assert main(["new", name]) == 2
    assert Path(f"{name}.qmd").read_text() == "edited"

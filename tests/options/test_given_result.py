"""A report of a result that is already computed: `jr.report`, and a report's own command."""

import json
from pathlib import Path

import numpy as np
import pytest
import typer

import jackreport as jr
from jackreport._render import find_template, read_document, template_names
from jackreport.cli._report import report_command
from jackreport.genetics import phylogeny, popgen
from jackreport.reporting import blocks


@pytest.fixture(autouse=True)
def in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def analysis():
    def spread(first, second):
        return np.ptp(first) - np.ptp(second)

    samples = tuple(np.random.default_rng(1).normal(size=(2, 15)))
    return jr.analyze(samples, spread, n_resamples=99, seed=4, permutation="independent")


def comparison():
    table = {"fed": [4, 6, 5, 9, 7], "starved": [3, 2, 5, 4, 1]}
    return jr.compare(table, list(table), n_resamples=99, seed=4)


def tree_support():
    letters = np.random.default_rng(1).choice(list("AAAAAAAAAG"), (5, 80))
    alignment = phylogeny.Alignment({f"moth{n}": "".join(row) for n, row in enumerate(letters)})
    return phylogeny.bootstrap(alignment, n_resamples=20, seed=4)


def genome_statistics():
    return popgen.statistics(popgen.read("example:admixture", keep=["North", "Coast"]), "fst")


def study():
    options = {"methods": ["percentile"], "runs": 20, "n_resamples": 99, "seed": 4}
    return jr.study("normal", "mean", grid={"n": [13]}, **options)


@pytest.mark.parametrize(
    ("make", "shown"),
    [
        (analysis, "the permutation test"),
        (comparison, "fed minus starved"),
        (tree_support, "moth3"),
        (genome_statistics, "2 populations"),
        (study, "ercentile"),
    ],
)
def test_the_report_shows_the_given_result_and_no_command(make, shown):
    result = make()
    path = jr.report(result, "out.md", title="Mine", engine="builtin")
    text = path.read_text(encoding="utf-8")
    assert text.startswith("# Mine")
    assert shown in text
    assert "From the command line" not in text
    given = json.loads(json.dumps(result.to_dict()))
    assert given.items() <= json.loads(Path("out.json").read_text(encoding="utf-8")).items()


@pytest.mark.parametrize("result", [3.0, "birds.csv", jr.bootstrap([1, 2, 4], "mean", seed=1)])
def test_only_a_whole_analysis_has_a_report(result):
    with pytest.raises(jr.InputError, match=r"jr\.analyze"):
        jr.report(result, "out.md")


@pytest.mark.parametrize("name", sorted(set(template_names()) - {"crosscheck", "lab"}))
def test_a_template_marks_its_analysis(name):
    cells = read_document(find_template(name)).cells
    analysis = [cell for cell in cells if "analysis" in cell.tags]
    assert "result = " in analysis[-1].source


def test_a_command_analyses_once_to_print_and_to_write(capsys):
    asked = []

    def analyse(options):
        asked.append(options)
        return blocks.run(options)

    app = typer.Typer()
    app.command()(report_command("blocks", analyse, lambda _: "The answer.", "Help."))
    words = ["example:nile", "--column", "volume", "--resamples", "99"]
    app([*words, "--json"], standalone_mode=False)
    printed = json.loads(capsys.readouterr().out)
    assert not list(Path().iterdir())

    app([*words, "--to", "md", "--engine", "builtin"], standalone_mode=False)
    assert capsys.readouterr().out == "The answer.\n\nnile-blocks.md\nnile-blocks.json\n"
    assert json.loads(Path("nile-blocks.json").read_text(encoding="utf-8")) == printed
    assert asked == [{"data": "example:nile", "columns": ["volume"], "resamples": 99}] * 2

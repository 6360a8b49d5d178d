"""Flags, cells, checks, messages and the printed command all follow from one declaration."""

import ast
import inspect
import json
import math
import re
from pathlib import Path

import nbformat
import pytest
from papermill.translators import PythonTranslator

import jackreport as jr
from jackreport._options import (
    SHARED,
    Spelling,
    command_words,
    declared_report,
    spelled,
    spelling_as,
)
from jackreport._options._parameter_cells import refreshed
from jackreport._options._report import report_names
from jackreport._render import (
    declared_in,
    find_template,
    parse_assignments,
    read_document,
    template_names,
)
from jackreport.analysis import Request
from jackreport.cli import main
from jackreport.reporting import blocks, estimate, regression

QUICK = {"resamples": 99, "coverage_runs": 0}
NILE = {"data": "example:nile", "columns": ["volume"]}


def test_each_template_is_declared():
    assert report_names() == template_names()


@pytest.mark.parametrize("name", report_names())
def test_the_parameters_cell_is_fresh(name):
    source = find_template(name).read_text(encoding="utf-8")
    hint = "run: python -m jackreport._options._parameter_cells templates"
    assert source == refreshed(source, declared_report(name)), hint


@pytest.mark.parametrize("name", report_names())
def test_we_and_papermill_read_the_whole_cell(name):
    document = read_document(find_template(name))
    cell = next(cell for cell in document.cells if "parameters" in cell.tags)
    options = declared_report(name).options.values()
    listed = PythonTranslator.inspect(nbformat.v4.new_code_cell(cell.source))
    assert [(p.name, p.help) for p in listed] == [(o.name, o.help) for o in options], "no = in help"
    ours = declared_in(document).values()
    assert [(p.default, p.help) for p in ours] == [(o.default, o.help) for o in options]
    assert not any(p.type.kind == "any" for p in ours)


@pytest.mark.parametrize("name", ["estimate", "compare", "regression", "blocks", "crosscheck"])
def test_released_names_are_those_of_the_released_template(name):
    template = Path(__file__).parents[1] / "release/recorded/templates" / f"{name}.qmd"
    assert declared_report(name).released == set(declared_in(read_document(template)))


@pytest.mark.parametrize("marks", [{"__builtins__": {}}, {"math": math}])
def test_a_variable_of_a_copied_template_is_no_option(marks):
    variables = {"data": "example:engel", "model": "logit", "count": 3, "by": "x", **QUICK}
    assert regression.run(marks | variables).inputs.statistic.name.startswith("ols")


def test_a_plain_dict_gets_the_defaults_of_its_report():
    assert blocks.run({"columns": ["volume"], "resamples": 99}).settings["level"] == 0.95
    assert Request({}, "crosscheck").resamples == 1999


@pytest.mark.parametrize(("slip", "meant"), [("statistc", "statistic"), ("n_blocks", "blocks")])
def test_a_near_miss_is_refused(slip, meant):
    with pytest.raises(jr.InputError, match=f'Did you mean "{meant}"'):
        estimate.run({**NILE, slip: "median"})


def test_another_unknown_name_is_warned_of():
    with pytest.warns(jr.JackreportWarning, match='no parameter "colour"'):
        Request({**NILE, "colour": "red"})


def test_crosscheck_hides_the_flags_that_it_refuses(capsys):
    assert main(["crosscheck", "--help"]) == 0
    shown = " ".join(capsys.readouterr().out.split())
    assert "[default: 1999]" in shown
    assert "9999" not in shown
    for option in declared_report("crosscheck").refused.values():
        assert f"{option.flag} " not in shown
        value = [] if option.type == "bool" else ["3"]
        assert main(["crosscheck", "example:nile", option.flag, *value]) == 2
        assert f"has no use for {option.flag}." in capsys.readouterr().err


@pytest.mark.parametrize(
    ("spelling", "expected"),
    [
        (Spelling(), ["n_blocks=20", "adjacent=True", 'na=["-9"]']),
        (
            Spelling(flags={"blocks": "--blocks", "na": "--na"}),
            ["--blocks 20", "adjacent=True (in Python)", '--na="-9"'],
        ),
        (
            Spelling(parameters=["blocks", "adjacent", "reading"]),
            ["-P blocks=20", "-P adjacent=true", """-P 'reading={na: ["-9"]}'"""],
        ),
    ],
)
def test_an_option_is_spelled_as_its_reader_types_it(spelling, expected):
    with spelling_as(spelling):
        assert [spelled("blocks", 20), spelled("adjacent", True), spelled("na", ["-9"])] == expected


def test_messages_spell_only_declared_options():
    known = {*SHARED, *(part.name for part in SHARED["reading"].parts)}
    known |= {name for report in report_names() for name in declared_report(report).options}
    sources = (path.read_text("utf-8") for path in Path(jr.__file__).parent.rglob("*.py"))
    named = {name for text in sources for name in re.findall(r"""spelled\(["'](\w+)""", text)}
    assert named
    assert named <= known


def test_a_rendered_report_advises_what_its_command_takes(tmp_path):
    jr.render("regression", QUICK, output=tmp_path / "r.md", engine="builtin")
    note = json.loads((tmp_path / "r.json").read_text())["coverage_check"]["note"]
    assert "-P coverage_runs=400" in note
    assert "--coverage-runs" not in (tmp_path / "r.md").read_text()


def test_the_printed_command_asks_for_the_same_analysis(monkeypatch):
    reading = {"header": 0, "na": ["-9", "?"], "replace": {"<=1": "0.5"}}
    given = {**NILE, "columns": ["-x", "y z"], "r_seed": 0, "adjacent": True, "reading": reading}
    heard = []
    monkeypatch.setattr("jackreport.cli._report.render_and_list", lambda _, o, **k: heard.append(o))
    assert main(Request(given | {"workers": 2}).command()[1:]) == 0
    assert heard == [given]


def test_a_report_without_a_command_prints_render():
    words = Request({**NILE, "ordered": False}, "blocks").command()
    assert words[:3] == ["jackreport", "render", "blocks"]
    declared = declared_in(read_document(find_template("blocks")))
    assert parse_assignments(declared, words[4::2]) == {"columns": ["volume"], "ordered": False}
    own = command_words("estimate.qmd", {"seed": 1}, {"seed": 2})
    assert own == ["jackreport", "render", "estimate.qmd", "-P", "seed=2"]


@pytest.mark.parametrize("name", report_names())
def test_a_template_hands_every_option_to_the_function_that_it_shows(name):
    """Or papermill would set a parameter that changes nothing."""
    cells = read_document(find_template(name)).cells
    code = ast.parse("\n".join(cell.source for cell in cells if "analysis" in cell.tags))
    keywords = {option.keyword for option in declared_report(name).options.values()}
    for call in (node for node in ast.walk(code) if isinstance(node, ast.Call)):
        if (called := ast.unparse(call.func)) in ("jr.analyze", "jr.compare", "jr.fit"):
            taken = inspect.signature(getattr(jr, called[3:])).parameters
            given = {*list(taken)[: len(call.args)], *(given.arg for given in call.keywords)}
            assert keywords & set(taken) <= given

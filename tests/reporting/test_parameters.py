import ast
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import jackreport as jr
from jackreport._render._document import read_document
from jackreport._render._injection import with_values
from jackreport._render._parameters import (
    check_values,
    command_for,
    declared_in,
    parse_assignments,
    read_parameter_file,
)

TEMPLATE = """\
```{python}
#| tags: [parameters]
import jackreport.reporting as rp
data: rp.InputPath = "example:engel"  # The # of a file.
# What to compute,
# by name.
statistic: rp.StatisticName = "mean"
name: str = "é # not help"
by: str | None = None
seed: int = 1
level: float = 0.95
answers: bool = False
side: Literal["two-sided", "less"] = "less"
blocks: int | Literal["auto"] = "auto"
columns: list[str] = []
sizes: list[int] = [10]
reading: dict = {}
plain = "text"
anything = None
```
"""


@pytest.fixture(scope="module")
def document(tmp_path_factory):
    path = tmp_path_factory.mktemp("parameters") / "t.qmd"
    path.write_text(TEMPLATE, encoding="utf-8")
    return read_document(path)


@pytest.fixture(scope="module")
def declared(document):
    return declared_in(document)


def test_declarations_carry_type_default_and_help(declared):
    assert declared["data"].help == "The # of a file."
    assert declared["statistic"].help == "What to compute, by name."
    assert (declared["name"].default, declared["name"].help) == ("é # not help", "")
    assert str(declared["blocks"].type) == 'integer or "auto"'
    assert str(declared["sizes"].type) == "list of integer"


@pytest.mark.parametrize("typed", ["007", "no", "1e3", "1.10", "2024-01-31", "true", "0x10"])
@pytest.mark.parametrize("name", ["name", "by", "plain"])
def test_text_arrives_as_typed_by_every_route(declared, tmp_path, name, typed):
    assert parse_assignments(declared, [f"{name}={typed}"]) == {name: typed}
    (tmp_path / "p.yml").write_text(f"schema: 1\n{name}: {typed}\n")
    assert read_parameter_file(declared, tmp_path / "p.yml") == {name: typed}


@pytest.mark.parametrize(
    ("assignments", "expected"),
    [
        (["seed=1e3"], 1000),
        (["seed:12345678901234567891"], 12345678901234567891),
        (["level=1"], 1.0),
        (["answers=Yes"], True),
        (["by="], None),
        (["name=a=b:c"], "a=b:c"),
        (["name=__import__('os').getcwd()"], "__import__('os').getcwd()"),
        (["blocks=7"], 7),
        (["blocks=auto"], "auto"),
        (["columns=a, b"], ["a, b"]),
        (["columns=[a, 007]"], ["a", "007"]),
        (["columns=a", "columns=b"], ["a", "b"]),
        (["sizes=10,20"], [10, 20]),
        (["reading={header: 2, na: [x, 007]}"], {"header": 2, "na": ["x", "007"]}),
        (["anything=2.5"], 2.5),
        (["anything=007"], "007"),
    ],
)
def test_command_line_values(declared, assignments, expected):
    [value] = parse_assignments(declared, assignments).values()
    assert (value, type(value)) == (expected, type(expected))


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"sead": 2}, 'Unknown parameter "sead". Did you mean "seed"'),
        ({"seed": 1.5}, '"seed" cannot be 1.5. Its type is integer'),
        ({"seed": True}, '"seed" cannot be True'),
        ({"level": "95%"}, '"level" cannot be "95%". Its type is number'),
        ({"level": float("nan")}, '"level" cannot be nan'),
        ({"answers": "maybe"}, "true or false"),
        ({"side": "two sided"}, 'Did you mean "two-sided"'),
        ({"name": None}, '"name" cannot be None'),
        ({"sizes": [1, "x"]}, "list of integer"),
        ({"statistic": len}, "file.py:function"),
        ({"anything": object()}, '"anything" cannot be'),
    ],
)
def test_wrong_name_or_type_is_refused(declared, values, message):
    with pytest.raises(jr.InputError, match=message):
        check_values(declared, values)


def test_numpy_values_and_paths_become_plain(declared):
    values = check_values(declared, {"seed": np.int64(3), "sizes": np.arange(2), "data": Path("a")})
    assert repr(values) == "{'seed': 3, 'sizes': [0, 1], 'data': 'a'}"


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("p.yml", "data: d.csv\nstatistic: mine.py:f\nname: 1e3\nby: 'null'\n"),
        (
            "p.json",
            '{"schema":1,"data":"d.csv","statistic":"mine.py:f","name":1e3,\n\t"by":"null"}',
        ),
    ],
)
def test_paths_start_from_the_parameter_file(declared, tmp_path, monkeypatch, name, content):
    monkeypatch.chdir(tmp_path)
    Path("runs").mkdir()
    Path("runs", name).write_text(content)
    expected = {"data": "runs/d.csv", "statistic": "runs/mine.py:f", "name": "1e3", "by": "null"}
    assert read_parameter_file(declared, Path("runs", name)) == expected


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("schema: 2", "has schema 2"),
        ("- a", "does not hold parameters"),
        ("seed: 1\nname: a: b", "line 2"),
        ("seed: 1\nseed: 2", "appears twice"),
        ("sizes: &a [1]\nanything: [*a, *a]", "alias"),
        ("name: !!python/object/apply:os.getcwd []", '"name" cannot be'),
    ],
)
def test_bad_parameter_file(declared, tmp_path, content, message):
    (tmp_path / "p.yml").write_text(content)
    with pytest.raises(jr.InputError, match=message):
        read_parameter_file(declared, tmp_path / "p.yml")


@given(st.text())
def test_any_text_is_injected_as_a_literal(document, declared, text):
    values = parse_assignments(declared, [f"name={text}"])
    [assignment] = ast.parse(with_values(document, declared, values).cells[1].source).body
    assert ast.literal_eval(assignment.value) == text


@given(st.lists(st.text(st.characters(categories=["L", "N", "P", "S", "Zs"])), min_size=1))
def test_printed_command_gives_the_same_values(declared, columns):
    values = {"columns": columns, "level": 1e-7, "answers": True, "reading": {"na": ["1", 2]}}
    assert parse_assignments(declared, command_for("t", declared, values)[4::2]) == values

"""Conditions on rows, computed columns, the success, and what a user's function is given."""

import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import jackreport as jr
from jackreport.analysis import Request, analyze_blocks, analyze_file
from jackreport.io import load_columns
from jackreport.reporting import blocks
from jackreport.reporting.estimate._reproduce import python_source

pytestmark = pytest.mark.filterwarnings("ignore::jackreport.JackreportWarning")

BIRDS = """id,sex,dose,body mass,wing,fate,n
007,f,0,10,5,alive,2
008,m,0,12,6,dead,1
009,f,1,14,,alive,3
010,m,1,20,8,alive,0
011,,2,16,9,dead,4
012,f,,18,7,lost,1
013,f,2,25,10,dead,2
"""


@pytest.fixture(scope="module")
def birds(tmp_path_factory):
    path = tmp_path_factory.mktemp("rows") / "birds.csv"
    path.write_text(BIRDS)
    return str(path)


def run(data, **options):
    return analyze_file(Request({"data": data, "resamples": 99, **options}))


# The rows are those that R's subset() keeps, numbered as in a spreadsheet.
@pytest.mark.parametrize(
    ("where", "rows"),
    [
        ("dose > 0 and sex == 'f'", [4, 8]),
        ('dose > 0 & sex == "f"', [4, 8]),
        ("dose != 0", [4, 5, 6, 8]),
        ("not dose == 0", [4, 5, 6, 8]),
        ("!(sex == 'm')", [2, 4, 7, 8]),
        ("dose == 2 | sex == 'f'", [2, 4, 6, 7, 8]),
        ("0 < dose <= 1", [4, 5]),
        ("fate in ('dead', 'lost')", [3, 6, 7, 8]),
        ("dose %in% c(0, 2)", [2, 3, 6, 8]),
        ("fate not in ['dead']", [2, 4, 5, 7]),
        ("body mass / wing > 2.4 and dose > 0", [5, 8]),
        ("log(`body mass`) > 3", [8]),
        ("is.na(wing) or is_missing(sex)", [4, 6]),
        ("id == '007' or id == 9", [2, 4]),
        ("dose == '1'", [4, 5]),
        ("fate >= 'dead'", [3, 6, 7, 8]),
    ],
)
def test_a_condition_keeps_the_rows_that_meet_it(birds, where, rows):
    assert load_columns(birds, ["body mass"], where=where).frame.index.tolist() == rows


@given(st.integers(8, 26), st.integers(0, 2), st.sampled_from(["and", "or"]))
def test_conditions_agree_with_pandas(birds, mass, dose, word):
    where = f"`body mass` >= {mass} {word} dose < {dose}"
    expected = pd.read_csv(birds).query(where)["body mass"].tolist()
    if expected:
        assert (
            load_columns(birds, ["body mass"], where=where).frame["body mass"].tolist() == expected
        )
    else:
        with pytest.raises(jr.InputError, match="No row meets"):
            load_columns(birds, ["body mass"], where=where)


@pytest.mark.parametrize(
    ("where", "message"),
    [
        ("sex = 'f'", "two equals signs"),
        ("sex == f", "Text goes in quotes"),
        ("sex != 'F'", 'Did you mean "f"'),
        ("sex == 'x'", '"sex" holds f, m'),
        ("dos > 0", 'Did you mean "dose"'),
        ("dose", "not true or false"),
        ("dose == 1 or 2", "each comparison in full"),
        ("sex > 1", "is text"),
        ("1 == 1", "uses no column"),
        ("scale(dose) > 0", 'cannot call "scale"'),
        ("__import__('os').getcwd() == sex", "no such column|cannot"),
        ("open('x', 'w') == sex", 'cannot call "open"'),
        ("[sex for sex in fate]", "no such column|cannot"),
    ],
)
def test_a_condition_that_cannot_be_meant_is_refused(birds, where, message):
    with pytest.raises(jr.InputError, match=message):
        load_columns(birds, ["body mass"], where=where)


def test_the_result_says_which_rows_were_kept(birds):
    result = run(birds, columns=["body mass"], where="dose > 0")
    said = " ".join(finding.message for finding in result.findings)
    assert "Only the rows where dose > 0 were kept: 4 of 7." in said
    assert "undecided in 1 row" in said
    assert (result.estimate, result.n) == (18.75, 4)


def test_a_bad_cell_does_not_matter_in_a_row_that_is_left_out(tmp_path):
    (tmp_path / "a.csv").write_text("ok,x\ny,1\ny,2\nn,broke\ny,6\n")
    assert run(str(tmp_path / "a.csv"), columns=["x"], where="ok == 'y'").estimate == 3


def test_a_column_may_be_an_expression(birds):
    table = pd.read_csv(birds)
    logs = run(birds, columns=["log(body mass)"])
    assert logs.estimate == pytest.approx(np.log(table["body mass"]).mean())
    assert "mean of log(body mass)" in logs.sentence()
    ratio = run(birds, columns=["body mass / wing^2"])
    assert ratio.estimate == pytest.approx((table["body mass"] / table["wing"] ** 2).mean())
    assert ratio.n_dropped == 1
    assert run(birds, columns=["wing > 7"]).estimate == 0.5
    assert list(run(birds, columns=["body mass"], by="dose > 0").groups) == ["no", "yes"]


def test_a_real_column_wins_over_an_expression(tmp_path):
    (tmp_path / "a.csv").write_text("a,b,a-b\n5,1,70\n7,2,90\n")
    assert run(str(tmp_path / "a.csv"), columns=["a-b"]).estimate == 80
    assert run(str(tmp_path / "a.csv"), columns=["b-a"]).estimate == -4.5


@pytest.mark.parametrize(
    ("column", "message"),
    [
        ("log(dose)", "no finite value in row 2, where dose is 0"),
        ("sqrt(dose - 1)", "no finite value in row 2"),
        ("log(wings)", 'Did you mean "wing"'),
        ("log(sex)", "holds text"),
        ("wing (mm)", 'no column "wing'),
    ],
)
def test_an_expression_that_fails_says_where(birds, column, message):
    with pytest.raises(jr.InputError, match=message):
        run(birds, columns=[column])


def test_the_success_makes_a_proportion(birds):
    result = run(birds, columns=["fate"], success="Alive")
    assert result.estimate == pytest.approx(3 / 7)
    assert result.settings["statistic"] == "proportion"
    assert "proportion with fate = alive" in result.sentence()
    assert "pooled_categories" in [finding.code for finding in result.findings]
    assert run(birds, columns=["dose"], success="2.0").estimate == pytest.approx(2 / 6)
    gap = run(birds, columns=["fate"], success="alive", between="sex")
    assert (gap.settings["statistic"], gap.estimate) == ("risk_difference", 0)


def test_a_success_that_never_occurs_needs_a_single_category():
    with pytest.raises(jr.InputError, match='Did you mean "alive"'):
        jr.analyze(["alive", "dead", "dead"], success="alvie")
    result = jr.analyze(["dead"] * 20, success="alive", seed=1, n_resamples=99)
    assert result.estimate == 0 < result.interval().high
    assert "success_never_seen" in [finding.code for finding in result.findings]


@pytest.mark.parametrize(
    ("data", "success"),
    [
        (["a", "b", "a", "a"], "a"),
        (np.array([2, 1, 2, 2]), 2),
        (pd.Series([False, True, False, False]), False),
        (pd.DataFrame({"fate": pd.Categorical(["x", "y", "x", "x"])}), "x"),
        ({"fate": ["x", None, "y", "x", "x"]}, "x"),
        (["Yes", "No", "Yes", "Yes"], None),
    ],
)
def test_the_success_of_any_kind_of_data(data, success):
    assert jr.analyze(data, success=success, missing="drop", n_resamples=9).estimate == 0.75


def test_the_success_of_a_model_is_its_response():
    table = pd.DataFrame({"y": list("aabbbabaab"), "g": list("ababababab")})
    ones = table.assign(y=1.0 * (table["y"] == "a"))
    options = {"seed": 1, "n_resamples": 9}
    found = jr.analyze(table, "y ~ g", success="a", **options)
    assert any('"y" is 1 where it was "a"' in finding.message for finding in found.findings)
    pd.testing.assert_series_equal(found.estimate, jr.analyze(ones, "y ~ g", **options).estimate)


def test_categories_without_a_success_ask_for_one(birds):
    with pytest.raises(jr.InputError, match=r"proportion in one category, give success=\"alive\""):
        run(birds, columns=["fate"])


OWN = """
def kinds(labels): return len(set(labels))
def females(sex, mass): return sum(mass[sex == "f"].tolist()) / (sex == "f").tolist().count(True)
def gap(table): return table.groupby("sex")["x"].mean().diff().iloc[-1]
def spread(x): return x.max() - x.min()
"""


def test_a_function_takes_text_or_the_whole_table(birds, tmp_path):
    (own := tmp_path / "own.py").write_text(OWN)
    assert run(birds, columns=["fate"], statistic=f"{own}:kinds").estimate == 3
    both = run(birds, columns=["sex", "body mass"], statistic=f"{own}:females")
    assert both.estimate == 16.75
    for header, more in (("sex,x", ""), ("sex,x,z", ",0")):
        rows = [f"{sex},{x}{more}" for sex, x in zip("ffmmfm", [1, 2, 7, 8, 3, 9], strict=True)]
        (path := tmp_path / "a.csv").write_text("\n".join([header, *rows]))
        assert run(str(path), statistic=f"{own}:gap").estimate == 6
    (tmp_path / "b.csv").write_text("sex,x\nf,1\nm,5\nf,2\n")
    assert run(str(tmp_path / "b.csv"), statistic=f"{own}:spread").estimate == 4


def test_the_printed_python_repeats_the_analysis(birds):
    result = run(birds, columns=["fate"], success="alive", count="n", where="sex == 'f'")
    scope = {"print": lambda _: None}
    exec(python_source(result.inputs), scope)
    assert result.estimate == 5 / 8
    assert json.dumps(scope["analysis"].to_dict()["terms"]) == json.dumps(result.to_dict()["terms"])


def test_the_blocks_report_takes_them_too(tmp_path):
    rng = np.random.default_rng(1)
    table = pd.DataFrame({"day": range(80), "sky": rng.choice(["wet", "dry"], 80)})
    table = table.assign(n=rng.integers(0, 3, 80))
    table.loc[70, "sky"] = None
    table.sample(frac=1, random_state=1).to_csv(path := tmp_path / "a.csv", index=False)
    options = {"columns": ["sky"], "success": "wet", "count": "n", "where": "day > 9"}
    request = Request({"data": str(path), "order": "day", "resamples": 99, **options}, "blocks")
    result, kept = analyze_blocks(request), table.query("day > 9").dropna()
    (row,) = result.summary().itertuples()
    assert row.estimate == pytest.approx(np.average(kept["sky"] == "wet", weights=kept["n"]))
    assert row.n == kept["n"].sum()
    scope = {"print": lambda _: None}
    exec(blocks._reproduce.python_source(result), scope)
    assert scope["result"].estimate == pytest.approx(row.estimate)


def test_a_variable_of_a_copied_template_is_not_an_option(birds):
    variables = {"__builtins__": {}, "data": birds, "columns": ["body mass"], "resamples": 99}
    variables |= {"count": "n", "where": "dose > 0", "success": "10"}
    result = analyze_file(Request(variables))
    assert (result.n, result.estimate) == (7, pytest.approx(115 / 7))

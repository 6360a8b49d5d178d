"""What is said of groups that are compared is true of those groups."""

from jackreport.cli import main
from jackreport.reporting import compare


def test_each_groups_own_statistic_gives_its_own_n(tmp_path, capsys):
    path = tmp_path / "wings.csv"
    path.write_text("sex,wing\nF,1\nF,4\nF,2\nF,\nM,5\nM,3\nM,9\nM,7\nM,4\n")
    given = ["estimate", str(path), "--between", "sex", "--resamples", "99", "--statistic"]
    assert main([*given, "sd"]) == 0
    printed = " ".join(capsys.readouterr().out.split())
    assert printed.index("n = 3)") < printed.index("in M") < printed.index("n = 5)")
    assert main([*given, "ratio"]) == 2
    assert "mean_ratio" in capsys.readouterr().err


def test_a_test_that_cannot_agree_with_its_interval_says_so(tmp_path):
    # Three against three can give no two-sided p-value below 0.1, however far apart they lie.
    path = tmp_path / "doses.csv"
    path.write_text("a,b\n101.5,1.5\n102.2,2.4\n103.1,3.3\n")
    comparison = compare.run({"data": str(path), "columns": ["a", "b"], "resamples": 999})
    assert "this test cannot give less than" in compare.answer(comparison).source

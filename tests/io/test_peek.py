"""`jackreport peek` says how a file is read, and suggests commands that run."""

import json
import re
import shlex
import sys
from pathlib import Path

import pytest

from jackreport.cli import main

FILES = Path(__file__).parent / "files"


def run(capsys, *words):
    assert main([str(word) for word in words]) == 0
    return capsys.readouterr().out


def test_header_rows_set_aside_and_columns(capsys):
    shown = run(capsys, "peek", FILES / "units_row.txt")
    assert "8 rows of 2 columns, in rows 8 to 15" in shown
    assert "names are in row 4" in shown
    assert "Rows 1 to 3 above the table were skipped" in shown
    assert re.search(r"Force +numbers +8 +0 +1.2 to 1.9 N", shown)


def test_each_table_is_listed_with_the_flag_that_chooses_it(capsys):
    shown = run(capsys, "peek", FILES / "sections.txt")
    assert re.search(r'"\[Sample Setup\]": 6 rows .*--header 15', shown)
    assert re.search(r'\* "\[Results\]": 6 rows .*--header 23', shown)
    assert "CT" not in run(capsys, "peek", FILES / "sections.txt", "--header", 15)


def test_a_doubtful_cell_is_shown_and_cannot_drive_the_terminal(capsys, tmp_path):
    (path := tmp_path / "doses.csv").write_text("id,dose\na\x07,1\nb,<0.5\nc,3\n" + "d,4\n" * 20)
    shown = run(capsys, "peek", path)
    assert re.search(r"dose +in doubt", shown)
    assert 'Row 3 of column "dose"' in shown
    assert "\x07" not in shown
    assert re.search(r"dose +numbers +22 +1 +1 to 4", run(capsys, "peek", path, "--na", "<0.5"))


def suggestions(capsys, path):
    """Each suggested command without its file, and its result. `estimate` is `report` in JSON."""
    shown = run(capsys, "peek", path).partition("Try:\n")[2].replace("\\\n", "")
    found = {}
    for line in shown.splitlines():
        _, command, file, *words = shlex.split(line)
        quick = ["estimate" if command == "report" else command, file, *words, "--resamples", 99]
        found[" ".join([command, *words])] = json.loads(run(capsys, *quick, "--json"))
    return found


def made_up(header, row, n=12):
    """`row` is given the row's number, and a measurement."""
    return "\n".join([header, *(row(k, k * k % 13 + k / 4) for k in range(n))]) + "\n"


posix = pytest.mark.skipif(sys.platform == "win32", reason="parses as a POSIX shell does")


@posix
def test_suggested_commands_analyse_the_table_that_was_shown(capsys, tmp_path):
    main_table = made_up("diet,wing,mass", lambda k, y: f"{'ab'[k % 2]},{k * 7 % 11},{y}")
    path = tmp_path / "my birds.csv"
    path.write_text(f"Trial\ndiet,wing,mass\na,1,2\nb,3,4\n\nMain\n{main_table}")
    found = suggestions(capsys, path)
    assert list(found) == [
        "compare --column mass --between diet --header 7",
        "fit --formula mass ~ wing --header 7",
        "report --column mass --header 7",
    ]
    assert found["report --column mass --header 7"]["n"] == 12


@posix
@pytest.mark.parametrize(
    ("content", "first"),
    [
        ("example:plants", "compare --column weight --between group --control ctrl"),
        ("example:sleep", "compare --column extra --between group --subject ID"),
        ("example:teeth", "compare --column len --between supp"),
        ("example:moths", "fit --formula dead ~ dose --model logit --trials total"),
        (
            made_up("cage,diet,mass", lambda k, y: f"{k // 2},{'ab'[k // 6]},{y}"),
            "compare --column mass --between diet --cluster cage",
        ),
        (  # One cage to a diet cannot be resampled.
            made_up("cage,diet,mass", lambda k, y: f"{k // 4},{'abc'[k // 4]},{y}"),
            "compare --column mass --between diet",
        ),
        (
            made_up("fate,drug", lambda k, y: f"{'alive' if k % 3 else 'dead'},{'ab'[k % 2]}"),
            "compare --column fate --between drug --success alive",
        ),
        (
            "drug,fate,n\nplacebo,dead,9\nplacebo,alive,11\nnew,dead,4\nnew,alive,16\n",
            "compare --column fate --between drug --control placebo --count n --success alive",
        ),
        ("fate,count\ndead,9\nalive,11\n", "report --column fate --count count --success alive"),
        (
            made_up("spray,count", lambda k, y: f"{'ab'[k % 2]},{y:.0f}"),
            "compare --column count --between spray",
        ),
        (
            made_up("before,after", lambda k, y: f"{y},{y + k % 5}"),
            "compare --column after --column before --paired",
        ),
        (
            made_up("Control,Drug", lambda k, y: f"{y},{y + k % 5}"),
            "compare --column Control --column Drug --control Control",
        ),
        (
            made_up("Time (s),A-260", lambda k, y: f"{k},{y}"),
            "fit --formula `A-260` ~ `Time (s)`",
        ),
        (  # A group of one cannot be compared.
            made_up("id,diet,mass", lambda k, y: f"{k},{'ab'[k == 5]},{y}"),
            "report --column mass",
        ),
        (made_up("mass,x,x", lambda k, y: f"{y},{k},"), "report --column mass"),
    ],
    ids=range(15),
)
def test_the_first_command_suits_the_design_and_all_run(capsys, tmp_path, content, first):
    if not (path := content).startswith("example:"):
        (path := tmp_path / "data.csv").write_text(content)
    assert next(iter(suggestions(capsys, path))) == first


def test_nothing_is_suggested_until_the_rows_are_settled(capsys, tmp_path):
    (path := tmp_path / "data.csv").write_text(
        made_up("id,mass", lambda k, y: f"s{k},{y}") + "\nBeaker,55\n"
    )
    shown = run(capsys, "peek", path)
    assert "--rows 2-13" in " ".join(shown.split())
    assert "Try:" not in shown
    assert "Try:" in run(capsys, "peek", path, "--rows", "2-13")

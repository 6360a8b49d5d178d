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


@pytest.mark.skipif(sys.platform == "win32", reason="parses as a POSIX shell does")
def test_suggested_commands_analyse_the_table_that_was_shown(capsys, tmp_path):
    rows = "".join(f"{'ab'[k % 2]},{k * 7 % 11},{k * k % 13 + k}\n" for k in range(12))
    path = tmp_path / "my birds.csv"
    path.write_text(f"Trial\ndiet,wing,mass\na,1,2\nb,3,4\n\nMain\ndiet,wing,mass\n{rows}")
    suggested = run(capsys, "peek", path).partition("Try:\n")[2].replace("\\\n", "")
    commands = [shlex.split(line)[1:] for line in suggested.splitlines()]
    assert len(commands) == 3
    for command, *words in commands:
        command = "estimate" if command == "report" else command
        result = json.loads(run(capsys, command, *words, "--resamples", 99, "--json"))
        assert result["n"] == 12

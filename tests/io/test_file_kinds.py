"""Files of R, SPSS, Stata, SAS and Prism; archives; and workbooks with odd cells."""

import bz2
import io
import sys
import zipfile
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

from jackreport import DependencyError, InputError, JackreportWarning
from jackreport.io import load_columns, read_table

FILES = Path(__file__).parent / "files"
OBJECTS = FILES / "objects.RData"
SURVEY = pd.DataFrame({"sex": [1.0, 2, 2, 1], "sleep": [7.5, 99, 6, 8]})
QUESTION = {"sleep": "Hours of sleep"}
PRISM = """<?xml version="1.0" encoding="UTF-8"?>
<GraphPadPrismFile xmlns="http://graphpad.com/prism/Prism.htm" PrismXMLVersion="5.00">
<Table ID="Table0" XFormat="none" TableType="OneWay"><Title>Masses</Title>
<YColumn><Title>Control</Title><Subcolumn><d>1,5</d><d Excluded="1">90</d><d>3</d></Subcolumn>
</YColumn><YColumn><Title>Treated</Title><Subcolumn><d>4</d><d>5</d></Subcolumn></YColumn></Table>
<Table ID="Table1" XFormat="numbers" YFormat="replicates"><Title>Curve</Title>
<XColumn><Title>Dose</Title><Subcolumn><d>1</d></Subcolumn></XColumn>
<YColumn><Title>Rate</Title><Subcolumn><d>7</d></Subcolumn><Subcolumn><d>8</d></Subcolumn></YColumn>
</Table></GraphPadPrismFile>"""


def archive(**members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as packed:
        for name, text in members.items():
            packed.writestr(name, text)
    return io.BytesIO(content.getvalue())


@pytest.mark.parametrize(
    ("name", "column", "n", "mean"),
    [
        ("random_seed.RData", None, 8, 22.3875),
        ("r_spss_missing.rds", "q", 6, 17 / 6),
        ("r_matrix_column.rds", "mass", 6, 22.15),
        ("r_workspace_function.RData", "mass", 6, 22.15),
        ("r_other_valid.rds", None, 6, 12),
    ],
)
def test_r_file_gives_what_r_would(name, column, n, mean):
    values = load_columns(FILES / name, column and [column]).frame.iloc[:, 0]
    assert (len(values), values.mean()) == (n, pytest.approx(mean))


def test_repeated_name_in_an_r_file_is_refused():
    with pytest.raises(InputError, match='more than one column named "mass"'):
        load_columns(FILES / "r_duplicate_names.rds", ["mass"])
    first = load_columns(FILES / "r_duplicate_names.rds", ["1"]).frame["mass"]
    assert first.mean() == pytest.approx(22.15)


def test_r_dates_name_groups_and_count_days():
    groups = load_columns(FILES / "r_dates.rds", ["mass"], ["day"]).frame["day"]
    assert groups.unique().tolist() == ["2024-03-01", "2024-04-01"]
    days = load_columns(FILES / "r_dates.rds", either=["day"]).frame["day"]
    assert days.unique().tolist() == [19783, 19814]


def test_columns_of_every_kind_beside_models_and_functions():
    frame = read_table(OBJECTS, sheet="kinds")
    assert frame.astype(object).where(frame.notna(), None).to_dict("list") == {
        "site": ["Møn", None, "Fyn"],
        "ok": ["True", None, "False"],
        "count": [3, None, 5],
        "day": ["1850-03-01", None, "2024-04-01"],
        "moment": ["2024-07-01 09:30:00", None, "2024-01-01 23:00:00"],
        "wait": [1, 2, 3],
        "pair.low": [1, 2, 3],
        "pair.high": [4, 5, 6],
        "score": [1, None, 2],
    }
    assert frame.attrs["units"] == {"wait": "hours"}
    assert frame.attrs["labels"] == {"score": "How well did you sleep?"}


def test_r_value_labels_lists_and_rows():
    assert load_columns(OBJECTS, [], ["score"]).frame["score"].tolist() == ["badly", "well"]
    assert read_table(OBJECTS, sheet="sites$south", rows="2-")["depth"].tolist() == [8, 9]


def test_spss_labels_and_missing_codes(tmp_path):
    pyreadstat = pytest.importorskip("pyreadstat")
    pyreadstat.write_sav(
        SURVEY,
        path := str(tmp_path / "survey.sav"),
        column_labels=QUESTION,
        variable_value_labels={"sex": {1: "female", 2: "male"}, "sleep": {99: "refused"}},
        missing_ranges={"sleep": [99]},
    )
    data = load_columns(path, ["sleep"], ["sex"])
    assert data.frame.to_dict("list") == {"sleep": [7.5, 6, 8], "sex": ["female", "male", "female"]}
    assert (data.dropped, data.frame.attrs["labels"]) == ((2,), QUESTION)
    assert load_columns(path, either=["sex"]).frame["sex"].iloc[0] == "female"
    codes = load_columns(path, ["sex"])
    assert codes.frame["sex"].tolist() == [1, 2, 2, 1]
    assert "1 = female, 2 = male" in codes.notes[0]


@pytest.mark.parametrize("version", [114, 118])
def test_stata_file_written_by_pandas(tmp_path, version):
    pytest.importorskip("pyreadstat")
    labels = {"sex": {1: "female", 2: "male"}, "sleep": {99: "refused"}}
    frame = SURVEY.assign(sex=SURVEY["sex"].astype("int8"), sleep=[7, 99, 6, 8])
    options = {"variable_labels": QUESTION, "value_labels": labels, "write_index": False}
    frame.to_stata(path := tmp_path / "survey", version=version, **options)
    frame = read_table(path)
    assert frame["sex"].tolist() == ["female", "male", "male", "female"]
    assert (frame["sleep"].tolist(), frame.attrs["labels"]) == ([7, 99, 6, 8], QUESTION)
    # The file does not declare 99 missing, but its label gives it away.
    (finding,) = load_columns(path, ["sleep"]).findings
    assert (finding.code, "--na 99" in finding.advice) == ("missing_code", True)
    assert not load_columns(path, ["sleep"], na=99).findings


@pytest.mark.parametrize("writer", ["write_xport", "write_por", "write_sav"])
def test_package_file_is_told_by_content_and_refused_if_cut_short(tmp_path, writer):
    getattr(pytest.importorskip("pyreadstat"), writer)(SURVEY, str(path := tmp_path / "survey"))
    assert read_table(path).to_numpy().tolist() == SURVEY.to_numpy().tolist()
    with pytest.raises(InputError, match="cut short"):
        read_table(io.BytesIO(path.read_bytes()[:150]))


def test_prism_tables_without_excluded_values():
    pytest.importorskip("pzfx")
    assert load_columns(io.StringIO(PRISM), ["Control"]).frame["Control"].tolist() == [1.5, 3]
    curve = read_table(io.StringIO(PRISM), sheet="curve")
    assert curve.to_dict("list") == {"Dose": [1], "Rate_1": [7], "Rate_2": [8]}


def test_missing_library_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "pzfx", None)
    with pytest.raises(DependencyError, match=r"jackreport\[formats\]"):
        read_table(io.StringIO(PRISM))


def test_zip_archive_gives_its_table():
    expected = pd.read_csv(FILES / "zipped.csv.zip")["Height"].tolist()
    assert load_columns(FILES / "zipped.csv.zip", ["Height"]).frame["Height"].tolist() == expected
    extras = {"README.txt": "Read me", "__MACOSX/._a.csv": "", "a.csv": "x\n1\n2\n"}
    assert read_table(archive(**extras))["x"].tolist() == [1, 2]
    two = extras | {"b.csv": "x\n3\n4\n"}
    with pytest.raises(InputError, match=r'--sheet.*"a\.csv", "b\.csv"'):
        read_table(archive(**two))
    assert read_table(archive(**two), sheet="b.csv")["x"].tolist() == [3, 4]


def test_other_valid_files_are_not_called_damaged():
    with pytest.raises(InputError, match="holds HTML, XML or JSON"):
        load_columns(FILES / "other_format.cmbl", ["Force"])
    with pytest.raises(InputError, match="not a kind of table"):
        read_table(archive(**{"[Content_Types].xml": "", "word/document.xml": ""}))


def test_bzip2_at_its_lowest_level():
    expected = pd.read_csv(io.BytesIO(bz2.decompress((FILES / "l1.csv.bz2").read_bytes())))
    assert read_table(FILES / "l1.csv.bz2")["y"].tolist() == pytest.approx(expected["y"].tolist())


@pytest.mark.parametrize(
    ("name", "cell"), [("strayZ.xlsx", "Z1048576"), ("stray.ods", "ALM1048011")]
)
def test_stray_cell_is_named(name, cell):
    with pytest.raises(InputError, match=f"stray cell.*out to {cell}"):
        read_table(FILES / name)


def test_stray_cell_spoils_only_its_own_sheet(tmp_path):
    book = openpyxl.load_workbook(FILES / "strayZ.xlsx")
    sheet = book.create_sheet("Good")
    for row in (["x"], [1], [2], [3]):
        sheet.append(row)
    book.save(tmp_path / "book.xlsx")
    assert read_table(tmp_path / "book.xlsx", sheet="Good")["x"].tolist() == [1, 2, 3]
    with pytest.raises(InputError, match="stray cell"):
        load_columns(tmp_path / "book.xlsx", ["y"])


def test_a_setting_that_equals_the_column_name_does_not_choose_the_sheet(tmp_path):
    settings = [["Instrument", "QS7"], ["Method", "Ct"], ["Reference", "ROX"], []]
    sheets = {
        "Curves": [["Well", "Cycle", "Target", "Rn", "Delta"]]
        + [[1, cycle, "actin", cycle / 2, cycle / 4] for cycle in range(1, 9)],
        "Results": [["Well", "Target", "CT"], [1, "a", 18.5], [2, "a", 19], [3, "a", 21]],
    }
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in settings + rows:
            sheet.append(row)
    book.save(tmp_path / "run.xlsx")
    assert load_columns(tmp_path / "run.xlsx", ["CT"]).frame["CT"].tolist() == [18.5, 19, 21]


def test_merged_labels_keep_every_row(tmp_path):
    frame = read_table(FILES / "merged.xlsx")
    assert frame["g"].tolist() == list("aaaabbbb")
    frame.set_index("g", append=True).swaplevel().to_excel(tmp_path / "merged.ods")
    assert read_table(tmp_path / "merged.ods")["g"].tolist() == list("aaaabbbb")


def test_chinese_code_page_is_read_and_called_a_guess():
    with pytest.warns(JackreportWarning, match="a guess"):
        assert read_table(FILES / "gbk.csv")["site"].unique().tolist() == ["高温", "低温"]

"""A text file as people really save it gives the same result as a clean one."""

import gzip
import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from jackreport import InputError, JackreportWarning
from jackreport.io import load_columns, read_table

HEADER = ["site", "Body mass", "change"]
ROWS = [
    ["Møn", "1234.5", "-12.25"],
    ["Møn", "987.25", "3.5"],
    ["Zürich", "15320.75", "0.125"],
    ["Zürich", "1100", "-7"],
]
EXPECTED = [[site, float(mass), float(change)] for site, mass, change in ROWS]


def written(delimiter=",", cell=str, header=HEADER):
    rows = [[site, *map(cell, numbers)] for site, *numbers in ROWS]
    return "".join(delimiter.join(row) + "\n" for row in [header, *rows])


def grouped(thousands, decimal):
    return lambda text: f"{float(text):,}".translate({ord(","): thousands, ord("."): decimal})


def file(content):
    return io.BytesIO(content.encode() if isinstance(content, str) else content)


CLEAN = written()
TOP, BODY = CLEAN.split("\n", 1)
VARIANTS = {
    "clean": CLEAN,
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": written("\t").encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-le"),
    "cp1252": CLEAN.encode("cp1252"),
    "one stray byte": CLEAN.encode().replace("ü".encode(), b"\xfc", 1),
    "decomposed accent": CLEAN.replace("ü", "u\u0308", 1),
    "gzip": gzip.compress(CLEAN.encode(), mtime=0),
    "windows line ends": CLEAN.replace("\n", "\r\n"),
    "old mac line ends": CLEAN.replace("\n", "\r"),
    "tabs": written("\t"),
    "spaces": written("   ", header=["site", '"Body mass"', "change"]),
    "decimal commas": written(";", lambda text: text.replace(".", ",")),
    "quoted decimal commas": written(",", lambda text: f'"{text.replace(".", ",")}"'),
    "thousands commas": written("\t", grouped(",", ".")),
    "thousands points": written(";", grouped(".", ",")),
    "thousands spaces": written(";", grouped("\u202f", ",")),
    "swiss apostrophes": written(";", grouped("’", ".")),
    "unicode minus": CLEAN.replace("-", "−"),
    "exponents": written(cell=lambda text: f"{float(text):.8E}"),
    "stray spaces": written(" , "),
    "title": "Birds, weighed in 2024\n\n" + CLEAN,
    "padded title": "Birds,,\n,,\n" + CLEAN,
    "export details": "Operator:,Kim\nTemperature:,21.5\n\n" + CLEAN,
    "comments": f"# Exported, by a logger\n{TOP}\n# calibrated here\n{BODY}",
    "group names": ",Measured,\n" + CLEAN,
    "units": f"{TOP}\n,(g),%\n{BODY}",
    "empty rows": CLEAN.replace("\nZ", "\n\n,,\nZ") + ",,\n\n",
    "totals and a footnote": CLEAN + "Total,18642.5,-15.625\n\nWeighed at dawn each day\n",
    "unlabelled totals": CLEAN + ",18642.5,-15.625\n",
    "described total": CLEAN + "Total (both sites),18642.5,-15.625\n",
    "several summaries": CLEAN + "Mean,4661,-3.9\nSD,7107,7.1\nn,4,4\n",
    "repeated header": CLEAN.replace("Zürich", f"{TOP}\nZürich", 1),
    "separator line": "sep=;\n" + written(";"),
    "trailing separator": CLEAN.replace("\n", ",\n"),
    "code fence": f"```csv\n{CLEAN}```\n",
    "markdown": "".join(
        f"| {' | '.join(row)} |\n" for row in [HEADER, ["---", "--:", "---"], *ROWS]
    ),
}


@pytest.mark.parametrize("content", VARIANTS.values(), ids=VARIANTS)
def test_variant_reads_as_the_clean_file(content):
    frame = read_table(file(content))
    assert list(frame) == HEADER
    assert frame.to_numpy().tolist() == EXPECTED
    data = load_columns(file(content), ["BODY_MASS", "change "], ["Site"])
    assert data.frame[HEADER].to_numpy().tolist() == EXPECTED
    assert (data.numbers, data.labels) == (("Body mass", "change"), ("site",))


@pytest.mark.parametrize(
    "content",
    [
        '"","x","g"\n"1",1.5,"a"\n"2",2.5,"b"\n"3",NA,"b"\n',
        '"x" "g"\n"1" 1.5 "a"\n"2" 2.5 "b"\n"3" NA "b"\n',
        '"x"\t"g"\n"p"\t1.5\t"a"\n"q"\t2.5\t"b"\n"r"\tNA\t"b"\n',
        '"";"x";"g"\n"1";1,5;"a"\n"2";2,5;"b"\n"3";NA;"b"\n',
    ],
)
def test_row_names_from_r_do_not_shift_the_columns(content):
    data = load_columns(file(content), labels=["g"])
    assert data.frame.to_dict("list") == {"x": [1.5, 2.5], "g": ["a", "b"]}
    assert data.dropped == (4,)


@pytest.mark.parametrize(
    "content",
    [
        "1.5\n2\n-3.25\n",
        "1.5 2 -3.25",
        "1.5, 2, -3.25\n",
        "1,5\n2\n-3,25\n",
        "mass\n1,5\n2,0\n-3,25\n",
        "Body mass\n1.5\n2\n-3.25\n",
        "Birds weighed in the spring\nmass\n1.5\n2\n-3.25\n",
        '"x"\n"1" 1.5\n"2" 2\n"3" -3.25\n',
    ],
)
def test_bare_column_keeps_its_first_number(content):
    assert load_columns(file(content)).frame.iloc[:, 0].tolist() == [1.5, 2, -3.25]


def test_header_of_years_is_not_data():
    frame = read_table(file("site,2019,2020\na,1.5,2\nb,3,4\n"))
    assert frame["2020"].tolist() == [2, 4]
    assert list(read_table(file("site,24h,48h\na,1,2\nb,3,4\n"))) == ["site", "24h", "48h"]
    assert list(read_table(file("Student name\nAnn Lee\nBo Ray\nCy Li\n"))) == ["Student name"]


def test_rows_are_numbered_as_in_a_spreadsheet():
    frame = read_table(file('Title\n\nx,note\n1,"two\nlines"\n\n2,b\n'))
    assert frame.index.name == "row"
    assert frame.index.tolist() == [4, 6]


@pytest.mark.parametrize("spelling", ["", "NA", "n/a", "NaN", ".", "-", "#N/A", "#DIV/0!", "null"])
def test_missing_values_are_dropped_by_row(spelling):
    data = load_columns(file(f"id,x\na,1\nb,{spelling}\nc,3\n"), ["x"])
    assert (data.frame["x"].tolist(), data.dropped, data.n_read) == ([1, 3], (3,), 3)


@pytest.mark.parametrize(
    ("cells", "flag", "option", "expected"),
    [
        (["12", "1,234", "2,500"], "--decimal point", {"decimal": "point"}, [12, 1234, 2500]),
        (["12", "1,234", "2,500"], "--decimal comma", {"decimal": ","}, [12, 1.234, 2.5]),
        (["950", "1.200", "2.345"], "--decimal comma", {"decimal": ","}, [950, 1200, 2345]),
        (["1", "<0.5", "2"], "--replace", {"replace": {"<0.5": 0.25}}, [1, 0.25, 2]),
        (["1", "<0.5", "2"], '--na "<0.5"', {"na": "<0.5"}, [1, 2]),
        (["1", "12 mg", "2mg"], "--unit mg", {"unit": "mg"}, [1, 12, 2]),
        (["1.5", "2,5", "3.5"], "--replace", {"replace": {"2,5": "2.5"}}, [1.5, 2.5, 3.5]),
        (["1", "inf", "2"], "--na inf", {"na": ["inf"]}, [1, 2]),
        (["1", "2024_01", "2"], "--na", {"na": ["2024_01"]}, [1, 2]),
        (["1", "10²", "2"], "not a number", {"replace": {"10²": 100}}, [1, 100, 2]),
    ],
)
def test_doubtful_cell_names_its_row_and_the_flag_that_settles_it(cells, flag, option, expected):
    content = "id\tx\n" + "".join(f"s{at}\t{cell}\n" for at, cell in enumerate(cells))
    with pytest.raises(InputError, match='Row 3 of column "x"') as refusal:
        load_columns(file(content), ["x"])
    assert flag in str(refusal.value)
    assert load_columns(file(content), ["x"], **option).frame["x"].tolist() == expected


def test_other_columns_settle_a_doubtful_comma():
    data = load_columns(file("x;y\n1,234;0,5\n2,500;1,25\n"), ["x"])
    assert data.frame["x"].tolist() == [1.234, 2.5]
    assert "decimal comma" in data.notes[0]


def test_only_columns_in_use_can_refuse():
    content = "x,dose,note\n1,5,fine\n2,<0.5,wet, cold\n3,7,fine\n"
    assert load_columns(file(content), ["x"]).frame["x"].tolist() == [1, 2, 3]
    with pytest.warns(JackreportWarning, match='Row 3 of column "dose"'):
        assert read_table(file(content))["dose"].tolist() == ["5", "<0.5", "7"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("x,y,note\n1,2,a\n1,234.5,3,b\n4,5,c\n", "4 cells in row 3"),
        ("x y z\n1 2 3\n4 6\n7 8 9\n1 1 1\n", "2 cells in row 3"),
        ('x,note\n1,"open\n2,b\n3,c\n', "row 2 that is not closed"),
        ("x,x\n1,2\n3,4\n", 'more than one column named "x"'),
        ("x,y\n", "no data"),
        ("x,y\n,1\n,2\n", 'Column "x" has no values'),
        ("x,y\n2024-01-02,1\n2024-01-03,2\n", "looks like a date"),
        ("", "is empty"),
        ('[{"x": 1}]', "JSON"),
        (bytes(range(256)) * 4, "not a kind of table"),
        (gzip.compress(CLEAN.encode(), mtime=0)[:30], "cut short"),
    ],
)
def test_file_that_would_be_misread_is_refused(content, message):
    with pytest.raises(InputError, match=message):
        load_columns(file(content), ["x"])


def test_last_row_that_only_resembles_a_total_is_kept():
    assert len(read_table(file("state,x\nCA,1\nNY,2\nTX,3\nSD,4\n"))) == 4
    assert len(read_table(file("name,x\nAnn,1\nBen,2\nCyd,3\nMax,4\n"))) == 4
    assert len(read_table(file("x\n1\n1\n2\n4\n8\n"))) == 5
    assert len(read_table(file("form,x\nfree,1\ntotal,2\nfree,3\ntotal,4\n"))) == 4


def test_cyrillic_code_page_is_recognised():
    content = "город;масса\nМосква;1,5\nНовосибирск;2,5\nВладивосток;3\n".encode("cp1251")
    assert load_columns(file(content), ["масса"], ["город"]).frame["город"].iloc[0] == "Москва"


def test_labels_stay_as_typed():
    content = "id,dose,x\n007,None,1\n008,1.10,2\n"
    assert read_table(file(content), text=True).iloc[1].tolist() == ["008", "1.10", "2"]
    assert read_table(file(content), text=["dose"])["id"].tolist() == ["007", "008"]
    assert load_columns(file(content), ["x"], ["dose"]).frame["dose"].tolist() == ["None", "1.10"]


def test_likely_slips_become_findings():
    data = load_columns(file("g,x\nlow,1\nLow,-999\nlow,3\n"), ["x"], ["g"])
    assert [finding.code for finding in data.findings] == ["missing_code", "similar_labels"]
    assert load_columns(file("3\n1\n4\n1\n5\n14\n")).findings[0].code == "total_row"
    assert not load_columns(file(" ".join(str(1e9 + k / 8) for k in range(9)))).findings
    assert not load_columns(file("g,x\nAA,1\nAa,2\naa,3\n"), ["x"], ["g"]).findings
    assert load_columns(file("g,x\na,1\nb,-999.0\nc,3\n"), ["x"], na=[-999]).dropped == (3,)


@given(
    st.lists(st.floats(-1e12, 1e12), min_size=4, max_size=24),
    st.sampled_from([(",", "."), ("\t", "."), (";", ","), ("\t", ",")]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
)
def test_what_pandas_writes_reads_back_exactly(values, marks, encoding):
    frame = pd.DataFrame({"größe": [0.5, *values], "g": "a b"})
    content = frame.to_csv(sep=marks[0], decimal=marks[1]).encode(encoding)
    np.testing.assert_array_equal(read_table(file(content))["größe"], frame["größe"])


@given(st.text('xy12,;."\t\n -#|', max_size=40))
def test_any_text_gives_a_table_or_a_message(content):
    try:
        assert len(load_columns(file(content)).frame) > 0
    except InputError as error:
        assert error.hint

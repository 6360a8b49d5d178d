"""Sheets as instruments, survey tools and students lay them out."""

import io
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from jackreport import InputError, JackreportWarning
from jackreport.io import load_columns, read_table

FILES = Path(__file__).parent / "files"
MASSES = [20.5, 22, 21, 25, 30, 28.5, 33, 29]


def file(content):
    return io.BytesIO(content.encode())


def values(content, column="mass", **reading):
    return load_columns(file(content), [column], **reading).frame.iloc[:, 0].tolist()


def table(labels, name="id"):
    return f"{name},mass\n" + "".join(f"{a},{b}\n" for a, b in zip(labels, MASSES, strict=True))


def plate(offset=0, corner="", name=str, end=""):
    rows = [
        ",".join([letter, *(str(offset + 100 * column + row) for column in range(1, 13))]) + end
        for row, letter in enumerate("ABCDEFGH")
    ]
    return "\n".join([",".join([corner, *map(name, range(1, 13))]), *rows]) + "\n"


SERIAL, GROUPS = table(range(1, 9)), table("aaaabbbb")
SAMPLES = table(f"s{number}" for number in range(1, 9))
NAMES = table(["Ann", "Ben", "Cyd", "Dan", "Eve", "Flo", "Gus", "Hal"])
THIRD_COLUMN = list(range(300, 308))


@pytest.mark.parametrize(
    ("name", "column", "n", "mean"),
    [
        ("number_header.csv", "3", 8, 3163.75),
        ("footer_as_data.csv", "Time", 8, 2.12),
        ("summary_block.csv", "Mass", 8, 26),
        ("name_in_preamble.csv", "Absorbance", 6, 0.48),
        ("survey_header.csv", "Q1", 8, 7),
        ("units_row.txt", "Force", 8, 1.55),
        ("remarks_below.xlsx", "OD", 24, 0.215),
        ("sections.txt", "CT", 6, 18.625),
        ("dash_units.csv", "height", 4, 11.8125),
    ],
)
def test_export_gives_its_measurements_and_no_more(name, column, n, mean):
    data = load_columns(FILES / name, [column], drop=False)
    assert (len(data.frame), data.frame[column].mean()) == (n, pytest.approx(mean))
    assert read_table(FILES / name)[column].tolist() == data.frame[column].tolist()


def test_a_name_in_the_preamble_is_no_header_whatever_counts_as_missing():
    data = load_columns(FILES / "name_in_preamble.csv", ["Absorbance"], na="Absorbance")
    assert data.frame.index.tolist() == [5, 6, 7, 8, 9, 10]


def test_units_and_questions_are_kept():
    assert read_table(FILES / "units_row.txt").attrs["units"] == {"Time": "s", "Force": "N"}
    assert load_columns(FILES / "units_row.txt", ["Force"]).frame.attrs["units"] == {"Force": "N"}
    assert read_table(file("id,mass\n,(mg)\na,1\nb,2\n")).attrs["units"] == {"mass": "mg"}
    labels = read_table(FILES / "survey_header.csv").attrs["labels"]
    assert labels["Q1"] == "How many hours did you sleep?"


def test_time_and_temperature_under_the_names_are_no_wells():
    assert values("well,mass\n,0s\n,24.8 °C\nA1,0.5\nA2,0.7\nA3,0.4\nA4,0.9\n") == [
        0.5,
        0.7,
        0.4,
        0.9,
    ]


def test_logger_with_details_names_units_and_processing():
    content = (
        '"TOA5","Meadow","CR1000","4521"\n"TIMESTAMP","RECORD","Batt","AirT"\n'
        '"TS","RN","Volts","Deg C"\n"","","Min","Avg"\n'
    ) + "".join(f'"2024-05-01 0{hour}:00:00",{hour},12.{hour},1{hour}.5\n' for hour in range(6))
    frame = read_table(file(content))
    assert frame["AirT"].tolist() == [10.5, 11.5, 12.5, 13.5, 14.5, 15.5]
    assert frame.attrs["units"]["AirT"] == "Deg C"


@pytest.mark.parametrize(
    "content",
    [
        plate(corner="<>"),
        plate(name="{:02}".format),
        plate(name="{:.1f}".format),
        plate(end=",450"),
        ",1,2,3\n" + "".join(f",1.5,2.5,{value}\n" for value in THIRD_COLUMN),
        "Gain,50\nFlashes,10\n" + plate(),
        "Reader,Spark\n\nRaw data\n\n" + plate() + "\nEnd time:,10:31\nSerial:,,,77\nGain,50\n",
        plate() + "===Processing\nRadius :,7,7,7,7,7,7\nSpacing :,35,35,35,35,35,35\n",
        plate() + "\nSample,1,2,3,4,5,6,7,8,9,10,11,12\nA,S1,S1,S2\nB,S3,S3,S4\nC,S5,S5,S6\n",
    ],
)
def test_a_plate_column_is_found_by_its_number(content):
    assert values(content, "3") == THIRD_COLUMN


def test_rows_of_ranks_are_no_plate_header():
    assert values("1,2,3,4,5,6\n2,1,4,3,6,5\n6,5,1,3,2,4\n", "3") == [3, 4, 1]
    assert values("a,b,c,d\n,1,2,3\n,5,7,9\n", "d") == [3, 9]
    ranks = "who,a,b,c,d,e,f\np,2,1,4,3,6,5\nq,1,2,3,4,5,6\nr,6,5,1,3,2,4\n"
    assert values(ranks, "c") == [4, 3, 1]


def test_rising_first_row_that_may_be_names_is_refused():
    content = "dose,3,5,10\nx,14,9,2\ny,12,8,4\nz,15,7,3\n"
    with pytest.raises(InputError, match="--header 1"):
        values(content, "3")
    assert values(content, "3", header=1) == [14, 12, 15]


def test_several_readings_of_each_well_are_not_pooled():
    lines = plate().splitlines()
    content = lines[0] + "\n" + "".join(f"{line}\n{',0.5' * 12}\n" for line in lines[1:])
    with pytest.raises(InputError, match='--rows "2,4,6,8,10,12,14,16"'):
        values(content, "3")
    assert values(content, "3", rows="2,4,6,8,10,12,14,16") == THIRD_COLUMN


@pytest.mark.parametrize("data", [SERIAL, GROUPS, SAMPLES, NAMES], ids=range(4))
@pytest.mark.parametrize(
    "below",
    [
        "\nRoom temperature,21.5\n",
        "\nRoom temperature (C),21.5\nHumidity,40\nOperator,Kim\n",
        "Average,26.1\nUncertainty,1.6\n",
        "\nGroup means\na,22.1\nb,30.1\n",
        "\nSummary\n\nid,mass\na,22.1\nb,30.1\n",
        "\nGroup,Mean\nlow,22.1\nhigh,30.1\n",
        "\nsite,depth,width\nx,1,2\ny,3,4\nz,5,6\n",
        "[Settings]\nGain,50\nFlashes,10\n",
        "\nNotes:\n" + "The balance drifted a little\n" * 50,
    ],
)
def test_what_stands_below_the_data_is_set_aside(data, below):
    found = load_columns(file(data + below), ["mass"], drop=False)
    assert found.frame["mass"].tolist() == MASSES
    assert any("skipped" in note for note in found.notes)


def test_untitled_group_means_are_known_by_their_values():
    assert values(GROUPS + "\na,22.1\nb,30.1\n") == MASSES
    assert values(GROUPS + "\nMedias\na,22.1\nb,30.1\n") == MASSES
    assert values(GROUPS + "\na,23.5\nb,30.1\n") == [*MASSES, 23.5, 30.1]


@pytest.mark.parametrize(
    "content", [SAMPLES + "\nBeaker,55\n", SERIAL + "Blank,55\n", NAMES + "\nEmpty cage,55\n"]
)
def test_a_last_row_that_may_not_be_data_names_the_flag(content):
    with pytest.raises(InputError, match="Give --rows 2-9 to leave that out"):
        values(content)
    assert values(content, rows="2-9") == MASSES
    assert values(content, rows="2-") == [*MASSES, 55]
    with pytest.warns(JackreportWarning, match="--rows 2-9"):
        read_table(file(content))


@pytest.mark.parametrize(
    ("content", "second"),
    [
        (plate() + "\n" + plate(5000), 11),
        ("Raw\n" + plate() + "2. Less the blank\n" + plate(5000), 12),
        ("Type:,Raw\n" + plate(corner="w") + "\nType:,Net\n" + plate(5000, corner="w"), 13),
    ],
)
def test_two_tables_with_the_column_are_refused_until_one_is_chosen(content, second):
    with pytest.raises(InputError, match=f"2 tables with .*--header {second} for rows"):
        values(content, "3")
    assert values(content, "3", header=second) == [5000 + value for value in THIRD_COLUMN]


def test_titled_tables_are_joined_only_on_request():
    content = f"Monday\n{SAMPLES}\nTuesday\n{SAMPLES}"
    with pytest.raises(InputError, match=r'--header 2 for rows 3 to 10 \("Monday"\)'):
        values(content)
    assert values(content, header=2) == MASSES
    assert values(content, rows="3-10,14-21") == MASSES * 2
    assert values(f"{SAMPLES}\n{SAMPLES}") == MASSES * 2


def test_questions_of_several_parts_keep_their_names():
    head = "RespondentID,Rank the films,,,,,Gender\n,Alien,Brazil,Cars,Dune,Elf,Response\n"
    content = head + "".join(f"90{k},{k},{k + 1},1,2,3,{'FM'[k % 2]}\n" for k in range(4))
    frame = read_table(file(content))
    assert list(frame) == [
        "RespondentID",
        "Rank the films",
        "Brazil",
        "Cars",
        "Dune",
        "Elf",
        "Gender",
    ]
    assert frame["Brazil"].tolist() == [1, 2, 3, 4]
    # A box that was ticked repeats the name of its part.
    ticked = "id,Seen,mass,Sex\n,Alien,Alien,Response\n1,Alien,5,F\n2,,6,M\n3,Alien,8,M\n"
    assert values(ticked) == [5, 6, 8]


def test_units_with_exponents_are_units():
    units = {"A": "µmol m⁻² s⁻¹", "gsw": "mol m^(-2) s^(-1)"}
    content = f"plot,A,gsw\n,{','.join(units.values())}\na,21.5,0.3\nb,19.5,0.2\n"
    assert read_table(file(content)).attrs["units"] == units


def test_a_question_about_meaning_heads_no_summary_and_a_base_is_no_share():
    questions = ["Do you sleep well?", "Do you know what it means to be fully rested?", "Awake?"]
    block = "{},,\n,Yes,60\n,No,30\n,Unsure,10\n"
    content = "question,answer,mass\n" + "".join(map(block.format, questions))
    assert values(content) == [60, 30, 10] * 3
    based = content.replace("?,,", "?,Unweighted N,812").replace("Unsure", "About average")
    assert values(based) == [60, 30, 10] * 3


def test_a_total_of_totals_does_not_make_data_of_the_totals():
    content = "item,mass\na,5\nb,7\nTotal,12\nc,-4\nd,-9\nTotal,-13\ne,\nTotal,0\nf,20\ng,3\nh,8\n"
    assert values(content) == [5, 7, -4, -9, 20, 3, 8]


def test_several_blocks_below_the_data_are_doubted_together():
    below = "\nLatest quarter,90\n% change,5\n\nYear to date,219\n% change,3\n"
    with pytest.raises(InputError, match=r"rows 11 to 15 .*Give --rows 2-9 to leave"):
        values(SERIAL + below)


@pytest.mark.parametrize("heads", [(7.67, 8.5, 3), (23, 17, 6)])
def test_groups_headed_by_their_own_mean_or_sum_are_refused(heads):
    rows = "Outdoors,{}\nwalk,7\nrun,6\nswim,10\nHome,{}\nsit,9\nstay,8\nTown,{}\nbus,2\nshop,4\n"
    with pytest.raises(InputError, match=r'rows 2, 6 and 9 .*--rows "?3,4,5,7,8,10,11'):
        values("task,mass\n" + rows.format(*heads))
    assert len(values("task,mass\n" + rows.format(*heads[:2], 5))) == 10


def test_averages_with_a_gap_after_each_stay_together_under_their_title():
    def block(title, masses):
        return f"{title},,\n" + "".join(f",{size},{mass}\n\n" for size, mass in enumerate(masses))

    runs = block("Run1", MASSES[:4]) + block("Run2", MASSES[4:])
    assert values("run,size,mass\n" + runs + block("Average", [25, 25, 27, 27])) == MASSES


def test_a_formula_finds_its_table():
    content = SAMPLES + "\nx,y\n1,2\n3,5\n4,4\n"
    data = load_columns(file(content), either=lambda names: [n for n in names if n in ("x", "y")])
    assert data.frame.to_dict("list") == {"x": [1, 3, 4], "y": [2, 5, 4]}


def test_a_total_under_one_table_takes_no_row_from_the_table_beside_it():
    content = "id,mass,,pot,height\na,1,,p,5\nb,2,,q,6\nc,6,,r,9\nMean,3,,s,7\n,,,t,8\n,,,u,4\n"
    assert values(content) == [1, 2, 6]
    assert values(content, "height") == [5, 6, 9, 7, 8, 4]


@pytest.mark.parametrize("rows", ["9-2", "two", "0-3", "", "40-50"])
def test_rows_that_cannot_be_meant_are_refused(rows):
    with pytest.raises(InputError, match="rows"):
        values(SERIAL, rows=rows)


def test_rows_may_be_any_numbers_and_may_include_the_header():
    assert values(SERIAL, rows=range(3, 6)) == MASSES[1:4]
    assert values(SERIAL, rows="1-3") == MASSES[:2]
    assert values("5\n6\n7\n8\n", "1", rows=[2, 4]) == [6, 8]


@given(
    st.lists(
        st.lists(st.sampled_from(["1.5", "20", "-3", "NA", "", "ND"]), min_size=2, max_size=5),
        min_size=1,
        max_size=4,
    ),
    st.sampled_from(["{group}", "{group}{row}", "{row}"]),
    st.sampled_from(["", "\n"]),
)
def test_gaps_and_words_among_the_data_never_lose_a_row(groups, label, gap):
    groups = [["7", "8", "9.5"], *groups, ["4", "5", "6"]]
    rows = iter(range(1, 100))
    blocks = [
        "".join(f"{label.format(group=group, row=next(rows))},{cell}\n" for cell in cells)
        for group, cells in zip("pqrstu", groups, strict=False)
    ]
    cells = [cell for cells in groups for cell in cells]
    data = load_columns(file("id,mass\n" + gap.join(blocks)), ["mass"], na="ND", drop=False)
    assert data.frame["mass"].fillna(0).tolist() == [
        0 if cell in ("NA", "", "ND") else float(cell) for cell in cells
    ]

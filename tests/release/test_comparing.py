"""The comparison that the other tests rest on notices losses, and only losses."""

import pytest

from tests.release.comparing import condensed, losses

ROWS = [{"method": "bca", "low": 1.5, "message": "Old."}, {"method": "basic", "low": 2.5}]
THEN = {"n": 20, "se": 0.25, "rows": ROWS, "ends": [1.0, 2.0], "doubts": []}


def test_additions_rewording_and_rounding_error_are_no_loss():
    rows = [{"method": "new"}, ROWS[1] | {"high": 3}, ROWS[0] | {"message": "New."}]
    now = THEN | {"se": 0.25 + 1e-12, "rows": rows, "kind": "estimate", "doubts": [{"code": "x"}]}
    assert losses(THEN, now, "r") == []


@pytest.mark.parametrize(
    "change",
    [
        {"n": 21},
        {"se": 0.25001},
        {"se": None},
        {"ends": [2.0, 1.0]},
        {"ends": [1.0]},
        {"rows": []},
        {"rows": ROWS[:1]},
        {"rows": [{"method": "bca", "low": 1.5}, ROWS[1]]},
        {"rows": [ROWS[0] | {"low": 2.5}, ROWS[1] | {"low": 1.5}]},
    ],
    ids=str,
)
def test_a_change_is_a_loss(change):
    assert losses(THEN, THEN | change, "r")


def test_a_departure_frees_a_value_and_not_its_key():
    assert losses({"se": 1.0}, {"se": 2.0}, "r", departures=["*/se"]) == []
    assert losses({"se": 1.0}, {}, "r", departures=["*/se"]) == ["r/se is gone"]


def test_a_condensed_array_notices_two_elements_swapped():
    values = [float(number) for number in range(100)]
    assert losses(condensed(values), condensed([*values[:98], 99.0, 98.0]), "r")

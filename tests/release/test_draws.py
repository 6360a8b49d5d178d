"""A seed gives the draws and the intervals that it gave in the release."""

import pytest

from tests.release.comparing import losses
from tests.release.departures import DEPARTURES, RELEASED_AUTO
from tests.release.draws import KINDS, auto_values
from tests.release.programs import recorded


@pytest.mark.parametrize(
    ("kind", "name"),
    [(kind, name) for kind in KINDS if kind != "auto" for name in recorded(f"draws/{kind}")],
)
def test_draws_and_named_intervals(kind, name):
    _, values_of = KINDS[kind]
    then = recorded(f"draws/{kind}")[name]
    assert losses(then, values_of(name), f"{kind}/{name}", departures=DEPARTURES) == []


@pytest.mark.parametrize("name", recorded("draws/auto"))
def test_the_released_auto_chooses_and_gives_the_same(name):
    then, now = recorded("draws/auto")[name], auto_values(name, RELEASED_AUTO)
    assert losses(then, now, f"auto/{name}", departures=DEPARTURES) == []

import pytest

from jackreport._options import SHARED, Spelling, spelling_as


@pytest.fixture(autouse=True, scope="module")
def hints_name_flags():
    options = [part for option in SHARED.values() for part in option.parts or [option]]
    with spelling_as(Spelling(flags={option.name: option.flag for option in options})):
        yield

"""What is promised stays, and nothing becomes public by accident.

After a deliberate addition, `python -m tests.test_public_interface` adds it to the list.
The defaults in public_defaults.txt are the release's, written by tests/release/record.py.
"""

import re
import subprocess
import sys
from pathlib import Path

import pytest

import jackreport
from tests.release import attributes
from tests.release.interface import (
    DEFAULTS,
    REQUIRED,
    argument_defaults,
    is_accepted,
    python_names,
    shown_flags,
    stated_defaults,
    template_defaults,
    used_defaults,
)
from tests.release.programs import recorded

LISTED = Path(__file__).with_name("public_interface.txt")
RELEASED = dict(line.split(" = ", 1) for line in DEFAULTS.read_text("utf-8").splitlines())


def interface():
    return {*python_names(), *shown_flags(), *template_defaults()}


def test_the_interface_is_the_listed_one():
    listed, present = set(LISTED.read_text().splitlines()), interface()
    hidden = {line for line in listed - present if line.startswith("$") and is_accepted(line)}
    assert sorted(listed - present - hidden) == [], "promised, and gone"
    assert sorted(present - listed) == [], "public, and not listed"


def test_a_flag_that_no_command_has_is_not_taken_for_a_hidden_one():
    assert is_accepted("$ jackreport estimate --level")
    assert is_accepted("$ jackreport estimate --json")
    assert not is_accepted("$ jackreport estimate --no-such-flag")


def changed(names, now):
    return [
        f"{name} was {RELEASED[name]}, and is {now.get(name, 'gone')}"
        for name in names
        if now.get(name) != RELEASED[name]
    ]


def test_arguments_keep_their_defaults():
    now = argument_defaults()
    released = [name for name in RELEASED if name.startswith("jackreport.")]
    assert changed([name for name in released if RELEASED[name] != REQUIRED], now) == []
    functions = {name.partition("(")[0] for name in released}
    required = [name for name in now if now[name] == REQUIRED and name not in RELEASED]
    assert [name for name in required if name.partition("(")[0] in functions] == []


def test_template_parameters_keep_their_defaults():
    assert changed([name for name in RELEASED if ".qmd -P " in name], template_defaults()) == []


def test_help_states_the_released_defaults():
    now = stated_defaults()
    stated = [name for name in now if name in RELEASED]
    assert stated
    assert changed([n for n in stated if now[n] not in RELEASED[n].split(" or ")], now) == []


@pytest.mark.parametrize(
    "command", ["estimate", "report", pytest.param("crosscheck", marks=pytest.mark.needs_r)]
)
def test_commands_run_with_the_released_defaults(command):
    names = [name for name in RELEASED if name.startswith(f"$ jackreport {command} uses ")]
    assert names
    assert changed(names, used_defaults(command)) == []


@pytest.mark.parametrize(
    "name",
    [
        pytest.param(name, marks=[pytest.mark.needs_r] if name in attributes.NEED_R else [])
        for name in recorded("attributes")
    ],
)
def test_documented_attributes_stay(name):
    assert attributes.missing(attributes.INSTANCES[name](), recorded("attributes")[name]) == []


def test_editors_see_every_name():
    stub = Path(jackreport.__file__).with_suffix(".pyi").read_text()
    assert set(re.findall(r" as (\w+)", stub)) == set(jackreport.__all__)


def loaded_by(statements):
    script = f"import sys\n{statements}\nprint(*sys.modules, file=sys.stderr)"
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    )
    return set(done.stderr.split())


def test_heavy_packages_wait_until_they_are_used():
    heavy = {"matplotlib", "statsmodels", "scipy.stats", "nbclient", "IPython", "rpy2"}
    assert not loaded_by("import jackreport") & {*heavy, "numpy"}
    used = loaded_by("import jackreport as jr; jr.analyze(range(30), 'mean', seed=1)")
    assert "numba" in used
    assert not used & heavy


if __name__ == "__main__":
    known = LISTED.read_text().splitlines() if LISTED.exists() else []
    LISTED.write_text("\n".join(sorted({*known, *interface()})) + "\n")

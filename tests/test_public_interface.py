"""What is promised stays, and nothing becomes public by accident.

After a deliberate addition, `python -m tests.test_public_interface` adds it to the list.
"""

import importlib
import inspect
import pkgutil
import re
import subprocess
import sys
from pathlib import Path

import typer.main

import jackreport
from jackreport._render._document import read_document
from jackreport._render._parameters import declared_in
from jackreport._render._templates import find_template, template_names
from jackreport.cli._app import _build_app

LISTED = Path(__file__).with_name("public_interface.txt")


def public_modules():
    yield jackreport
    for found in pkgutil.walk_packages(jackreport.__path__, "jackreport."):
        if "._" not in found.name:
            yield importlib.import_module(found.name)


def arguments(name, function):
    yield name
    for place, parameter in enumerate(inspect.signature(function).parameters.values()):
        if parameter.name not in ("self", "cls"):
            by_place = "" if parameter.kind is parameter.KEYWORD_ONLY else f"{place}: "
            yield f"{name}({by_place}{parameter.name})"


def members(name, owner):
    yield name
    fields = [field for base in owner.__mro__ for field in inspect.get_annotations(base)]
    own = [
        m for base in owner.__mro__ if base.__module__.startswith("jackreport") for m in vars(base)
    ]
    for member in {*fields, *own}:
        value = getattr(owner, member, None)
        if not member.startswith("_"):
            full = f"{name}.{member}"
            yield from arguments(full, value) if inspect.isfunction(value) else [full]


def interface():
    for module in public_modules():
        for name in getattr(module, "__all__", []):
            value, full = getattr(module, name), f"{module.__name__}.{name}"
            if inspect.isfunction(value):
                yield from arguments(full, value)
            else:
                yield from members(full, value) if inspect.isclass(value) else [full]
    for name, command in typer.main.get_command(_build_app()).commands.items():
        yield from (f"$ jackreport {name} {flag}" for p in command.params for flag in p.opts)
    for template in template_names():
        declared = declared_in(read_document(find_template(template)))
        yield from (f"{template}.qmd -P {name}" for name in declared)


def test_the_interface_is_the_listed_one():
    listed, present = set(LISTED.read_text().splitlines()), set(interface())
    assert sorted(listed - present) == [], "promised, and gone"
    assert sorted(present - listed) == [], "public, and not listed"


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

"""The public interface and its defaults, found as a user would find them."""

import ast
import contextlib
import functools
import importlib
import inspect
import io
import json
import pkgutil
import re
import tempfile
from pathlib import Path

import jackreport
from jackreport.cli import main
from tests.release.programs import PLOTS, run_command

DEFAULTS = Path(__file__).parent.with_name("public_defaults.txt")
REQUIRED = "(required)"
# The classes that users construct. The constructors of results are private.
CONSTRUCTED = [
    "jackreport.RSeed",
    "jackreport.genetics.linkage.Pedigree",
    "jackreport.reporting.lab.Worksheet",
]


def public_objects():
    found = pkgutil.walk_packages(jackreport.__path__, "jackreport.")
    for module_name in ["jackreport", *(m.name for m in found if "._" not in m.name)]:
        module = importlib.import_module(module_name)
        for name in getattr(module, "__all__", []):
            value, full = getattr(module, name), f"{module_name}.{name}"
            yield full, value
            if inspect.isclass(value):
                yield from ((f"{full}.{m}", getattr(value, m, None)) for m in members(value))


def members(owner):
    fields = [field for base in owner.__mro__ for field in inspect.get_annotations(base)]
    own = [
        m for base in owner.__mro__ if base.__module__.startswith("jackreport") for m in vars(base)
    ]
    return {member for member in (*fields, *own) if not member.startswith("_")}


def arguments(name, function):
    for place, parameter in enumerate(inspect.signature(function).parameters.values()):
        if parameter.name not in ("self", "cls"):
            by_place = "" if parameter.kind is parameter.KEYWORD_ONLY else f"{place}: "
            yield f"{name}({by_place}{parameter.name})", parameter


def python_names():
    for name, value in public_objects():
        yield name
        if inspect.isfunction(value):
            yield from dict(arguments(name, value))


def argument_defaults():
    found = {}
    for name, value in public_objects():
        if inspect.isfunction(value) or name in CONSTRUCTED:
            for argument, parameter in arguments(name, value):
                if parameter.default is not parameter.empty:
                    found[argument] = getattr(parameter.default, "__name__", None) or repr(
                        parameter.default
                    )
                elif parameter.kind not in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
                    found[argument] = REQUIRED
    return found


def cell_values(template):
    """What a template's parameters cell assigns."""
    text = template.read_text(encoding="utf-8")
    cell = re.search(r"^#\| tags: \[parameters\]\n(.*?)^```", text, flags=re.M | re.S)[1]
    exec(cell, values := {})
    names = [node for node in ast.walk(ast.parse(cell)) if isinstance(node, ast.Name)]
    return {name.id: values[name.id] for name in names if isinstance(name.ctx, ast.Store)}


@functools.cache
def template_defaults():
    found = {}
    for template in re.findall(r"^([\w-]+)  ", run_command("templates"), flags=re.MULTILINE):
        with tempfile.TemporaryDirectory() as folder, contextlib.redirect_stderr(io.StringIO()):
            run_command("new", template, "-o", folder)
            values = cell_values(Path(folder, f"{template}.qmd"))
        found |= {f"{template}.qmd -P {name}": repr(value) for name, value in values.items()}
    return found


@functools.cache
def shown_flags():
    """The help of each argument and flag that a command's --help shows."""
    found = {}
    overview = run_command("--help").partition("Commands:")[2]
    for command in re.findall(r"^  (\w[\w-]*)", overview, flags=re.MULTILINE):
        page = run_command(command, "--help")
        for name in re.findall(r"\b[A-Z_]{2,}\b", page.splitlines()[0].replace("OPTIONS", "")):
            found[f"$ jackreport {command} {name.lower()}"] = ""
        for flags, text in re.findall(r"^  (-[\w-]+(?:, -[\w-]+)*)(.*(?:\n   .*)*)", page, re.M):
            for flag in set(flags.split(", ")) - {"-h", "--help"}:
                found[f"$ jackreport {command} {flag}"] = " ".join(text.split())
    return found


def is_accepted(line):
    """Whether a command knows a flag, hidden or not: an unknown one fails before --help is seen."""
    _, _, command, flag = line.split()
    with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
        return flag.startswith("-") and main([command, flag, "1", "--help"]) == 0


def stated_defaults():
    """The defaults that --help states, each number spelt one way."""
    found = {}
    for flag, text in shown_flags().items():
        if stated := re.search(r"\[default: ([^\]]+)\]", text):
            found[flag] = stated[1]
            with contextlib.suppress(ValueError):
                found[flag] = f"{float(stated[1].replace(',', '')):g}"
    return found


def used_defaults(command):
    """The settings that a command runs with when only the data are named."""
    words = [command, PLOTS, "--column", "x"]
    if command == "report":
        with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
            run_command(*words, "--engine", "builtin")
            saved = jackreport.read_result("plots-report.json")
            used = {"writes": sorted(path.name for path in Path().iterdir())}
            used["coverage runs"] = saved["coverage_check"]["runs"]
    else:
        saved, used = json.loads(run_command(*words, "--json")), {}
    used |= {key: saved[key] for key in ("n_resamples", "level") if key in saved}
    used |= {"seed": saved["seed"]["value"], "stream": saved["seed"]["stream"]}
    used |= {k: v for k, v in saved.get("settings", {}).items() if not isinstance(v, dict)}
    return {f"$ jackreport {command} uses {key}": repr(value) for key, value in used.items()}


def released_defaults():
    found = argument_defaults() | template_defaults() | stated_defaults()
    # The release's help states 9999 here as well, but the command draws 1999.
    found["$ jackreport crosscheck --resamples"] = "1999 or 9999"
    for command in ("estimate", "report", "crosscheck"):
        found |= used_defaults(command)
    return found

"""The rules of docs/architecture.md about who may import what, checked by parsing the source."""

import ast
import graphlib
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


def module_of(path):
    return ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")


def statements(body):
    """Every statement, at any depth. Skipping expressions makes this several times quicker."""
    for node in body:
        yield node
        for field in ("body", "orelse", "finalbody", "handlers", "cases"):
            yield from statements(getattr(node, field, ()))


def parsed(pattern):
    paths = sorted((ROOT / "jackreport").rglob(pattern))
    return {module_of(path): ast.parse(path.read_bytes()) for path in paths}


FILES, STUBS = parsed("*.py"), parsed("__init__.pyi")
# Where each name that a package offers comes from: {package: {name: (module, its name there)}}.
OFFERED = {
    package: {
        alias.asname or alias.name: (".".join(filter(None, [package, node.module])), alias.name)
        for node in stub.body
        if isinstance(node, ast.ImportFrom)
        for alias in node.names
    }
    for package, stub in STUBS.items()
}


def imports_of(module):
    """(module, name) for each import, inside functions and under TYPE_CHECKING too."""
    for node in statements(FILES[module].body):
        if isinstance(node, ast.Import):
            yield from ((alias.name, None) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{module} has a relative import"
            for alias in node.names:
                whole = f"{node.module}.{alias.name}"
                yield (whole, None) if whole in FILES else (node.module, alias.name)


IMPORTS = {
    module: [pair for pair in imports_of(module) if pair[0].split(".")[0] == "jackreport"]
    for module in FILES
}


def package_of(module):
    return ".".join(module.split(".")[:2])


def file_behind(module, name):
    """The file that an import really loads, through any stubs."""
    if name in OFFERED.get(module, ()) and OFFERED[module][name] != (module, name):
        return file_behind(*OFFERED[module][name])
    return module


def is_reachable_from_outside(module, name):
    package = package_of(module)
    if module == package:
        return package not in OFFERED or name is None or name in OFFERED[package]
    return not any(part.startswith("_") for part in module.split(".")[2:])


def names_defined_in(module):
    for node in statements(FILES[module].body):
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            yield node.name
        elif isinstance(node, ast.Import | ast.ImportFrom):
            yield from (alias.asname or alias.name for alias in node.names)
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            yield from (part.id for part in ast.walk(node) if is_assigned(part))


def is_assigned(node):
    return isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)


def test_a_package_takes_from_its_siblings_only_what_they_offer():
    trespasses = [
        f"{importer}: from {module} import {name}"
        for importer, imports in IMPORTS.items()
        for module, name in imports
        if package_of(module) != package_of(importer)
        and not is_reachable_from_outside(module, name)
    ]
    assert not trespasses, "Offer these in the package's __init__.pyi:\n" + "\n".join(trespasses)


def test_every_name_in_a_stub_exists():
    missing = [
        f"{package}.{offered}"
        for package, names in OFFERED.items()
        for offered, (module, name) in names.items()
        if f"{module}.{name}" not in FILES
        and name not in OFFERED.get(module, ())
        and (module not in FILES or name not in names_defined_in(module))
    ]
    assert not missing


def test_every_name_in_a_stub_is_used():
    used = {pair for imports in IMPORTS.values() for pair in imports}
    used |= {source for names in OFFERED.values() for source in names.values()}
    # Some are promised to users, reached as `plots.forest`, or imported by a cell that we write.
    paths = [ROOT / "tests/public_interface.txt", *(ROOT / "jackreport").rglob("*.py")]
    text = "".join(path.read_text(encoding="utf-8") for path in paths)
    unused = [
        f"{package}.{name}"
        for package, names in OFFERED.items()
        for name in names
        if not {(package, name), (f"{package}.{name}", None)} & used
        and f"{package.split('.')[-1]}.{name}" not in text
        and f"from {package} import {name}" not in text
    ]
    assert not unused, "Nobody imports these:\n" + "\n".join(unused)


def test_no_files_import_each_other_in_a_circle():
    graph = {
        importer: {file_behind(*pair) for pair in imports} - {importer}
        for importer, imports in IMPORTS.items()
    }
    try:
        graphlib.TopologicalSorter(graph).prepare()
    except graphlib.CycleError as error:
        pytest.fail(" imports ".join(reversed(error.args[1])))

"""The table of finding codes and the source agree."""

import ast
import re
from collections import Counter
from pathlib import Path

import pytest

import jackreport
from jackreport._results._codes import FINDING_CODES

SOURCES = sorted(Path(jackreport.__file__).parent.rglob("*.py"))
DECLARED = [code for topic in FINDING_CODES.values() for code in topic]
RAISERS = {"Finding", "finding", "note"}  # helpers of those names pass their code on to `Finding`


def raised_in(trees):
    """A pattern for each code that is given to a finding, with where that is."""
    constants = {
        target.id: node.value
        for tree in trees.values()
        for node in tree.body
        if isinstance(node, ast.Assign) and isinstance(node.value, ast.Constant)
        for target in node.targets
        if isinstance(target, ast.Name)
    }

    def patterns(node, where):
        match node:
            case ast.Constant(value=str(code)):
                return [re.escape(code)]
            case ast.IfExp():
                return patterns(node.body, where) + patterns(node.orelse, where)
            case ast.JoinedStr(values=[ast.Constant(value=stem), ast.FormattedValue()]):
                return [re.escape(stem) + "[a-z]+"]
            case ast.Name(id=name) if name in constants:
                return patterns(constants[name], where)
        raise AssertionError(f"{where}: write the finding's code out, so that it can be checked")

    return {
        pattern: f"{name}:{code.lineno}"
        for name, tree in trees.items()
        for code in codes_given(tree)
        for pattern in patterns(code, f"{name}:{code.lineno}")
    }


def codes_given(node):
    if isinstance(node, ast.FunctionDef) and node.name in RAISERS:
        return
    if isinstance(node, ast.Call):
        called = getattr(node.func, "id", None) or getattr(node.func, "attr", None)
        if called in RAISERS:
            yield from node.args[:1]
            yield from (keyword.value for keyword in node.keywords if keyword.arg == "code")
    for child in ast.iter_child_nodes(node):
        yield from codes_given(child)


@pytest.fixture(scope="module")
def raised():
    return raised_in({str(path): ast.parse(path.read_text("utf-8")) for path in SOURCES})


def test_every_code_that_is_raised_is_declared(raised):
    unknown = {p: at for p, at in raised.items() if not any(re.fullmatch(p, c) for c in DECLARED)}
    assert not unknown, "Declare these in jackreport/_results/_codes.py"


def test_every_declared_code_is_raised(raised):
    assert [code for code in DECLARED if not any(re.fullmatch(p, code) for p in raised)] == []


def test_no_code_is_declared_twice():
    assert [code for code, count in Counter(DECLARED).items() if count > 1] == []


def test_the_search_sees_each_way_to_raise_a_code():
    source = """
A = "a"
Finding(A, "note", "")
def f(term, word):
    term.note("b" if word else "c", "note", "")
    return Finding(code=f"d_{word}")
"""
    assert list(raised_in({"x": ast.parse(source)})) == ["a", "b", "c", "d_[a-z]+"]
    with pytest.raises(AssertionError, match="write the finding's code out"):
        raised_in({"x": ast.parse("Finding(chosen(), 'note', '')")})

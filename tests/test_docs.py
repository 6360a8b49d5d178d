"""The examples in the README and docs run, and their links lead somewhere."""

import doctest
import inspect
import re
import shlex
import shutil
from pathlib import Path

import pytest

from docs._site.reference import RETURNED
from jackreport.cli import main
from tests.release.interface import members, public_objects

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]
# A comment such as <!-- needs_r --> before a block names the marker of the program it needs.
BLOCK = re.compile(r"^(?:<!-- (needs_\w+) -->\n)?(`{3,})([^\n]*)\n(.*?)^\2$", re.M | re.S)
# By their text, since results share methods.
_BY_TEXT = {
    text: (name, value)
    for name, value in public_objects()
    if callable(value) and ">>>" in (text := inspect.getdoc(value) or "")
}
DOCUMENTED = dict(_BY_TEXT.values())
EXAMPLE_NEEDS = {"jackreport.crosscheck": pytest.mark.needs_r}


def examples(page):
    """A page's blocks, by the marker they need; marked ones follow the unmarked Python."""
    blocks = [(m[1], m[3], m[4]) for m in BLOCK.finditer(page.read_text(encoding="utf-8"))]
    blocks = [block for block in blocks if block[1] in ("python", "console")]
    for marker in dict.fromkeys(block[0] for block in blocks):
        chosen = [b[1:] for b in blocks if b[0] == marker or (not b[0] and b[1] == "python")]
        marks = [getattr(pytest.mark, marker)] if marker else []
        yield pytest.param(chosen, id="-".join(filter(None, [page.stem, marker])), marks=marks)


def run_python(source, namespace):
    if ">>>" not in source:
        exec(compile(source, "<example>", "exec"), namespace)
        return
    test = doctest.DocTestParser().get_doctest(source, namespace, "example", None, 0)
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    assert not runner.run(test, clear_globs=False).failed
    namespace.update(test.globs)


def run_commands(source):
    for line in source.replace("\\\n", " ").splitlines():
        if line.startswith("$ jackreport "):
            assert main(shlex.split(line, comments=True)[2:]) == 0, line


@pytest.mark.parametrize("blocks", [example for page in PAGES for example in examples(page)])
def test_examples_run(blocks, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "reports" / "data", tmp_path / "reports" / "data")
    monkeypatch.chdir(tmp_path)
    namespace = {"__name__": "example"}
    for language, source in blocks:
        if language == "python":
            run_python(source, namespace)
        else:
            run_commands(source)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    prose = re.sub(r"`[^`\n]*`", "", BLOCK.sub("", page.read_text(encoding="utf-8")))
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_contents_list_every_page():
    contents = (ROOT / "docs" / "index.md").read_text(encoding="utf-8")
    pages = [page.relative_to(ROOT / "docs").as_posix() for page in (ROOT / "docs").rglob("*.md")]
    assert [page for page in pages if f"({page})" not in contents] == ["index.md"]


@pytest.mark.parametrize(
    "name", [pytest.param(name, marks=EXAMPLE_NEEDS.get(name, ())) for name in DOCUMENTED]
)
def test_docstring_examples_run(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run_python(inspect.getdoc(DOCUMENTED[name]), {"__name__": "example"})


def sections(title):
    """Each object of the reference whose docstring has that section, with the names in it."""
    objects = dict(public_objects())
    for result in RETURNED:
        objects[result.__name__] = result
        objects |= {f"{result.__name__}.{m}": getattr(result, m, None) for m in members(result)}
    heading = re.compile(rf"^{title}\n-+\n(.*?)(?=^\w[\w ]*\n---|\Z)", re.M | re.S)
    for name, value in objects.items():
        is_ours = str(getattr(value, "__module__", "")).startswith("jackreport")
        if is_ours and (section := heading.search(inspect.getdoc(value) or "")):
            entries = re.findall(r"^\S[^:\n]*", section[1], re.M)
            yield name, value, [part.strip(" *") for entry in entries for part in entry.split(",")]


def test_docstrings_list_every_parameter_and_no_other():
    listed, real = {}, {}
    for name, function, names in sections("Parameters"):
        parameters = inspect.signature(function).parameters.values()
        # *args and **kwargs, which only pass things on, may be left out.
        optional = {p.name for p in parameters if p.kind in (p.VAR_POSITIONAL, p.VAR_KEYWORD)}
        listed[name] = set(names) - optional
        real[name] = {p.name for p in parameters} - optional - {"self"}
    assert {"jackreport.bootstrap", "jackreport.Analysis.plot", "Fit.plot"} <= listed.keys()
    assert listed == real


def test_docstrings_invent_no_attribute():
    invented = {name: set(names) - members(owner) for name, owner, names in sections("Attributes")}
    assert "jackreport.Finding" in invented
    assert {name: names for name, names in invented.items() if names} == {}

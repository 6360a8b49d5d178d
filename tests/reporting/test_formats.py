"""Every block in every format, on both engines, read back by other programs."""

import json
import os
import re
import subprocess
import zipfile
from html.parser import HTMLParser
from pathlib import Path
from xml.etree import ElementTree

import nbformat
import pypdf
import pytest
from nbclient import NotebookClient

import jackreport as jr
from jackreport._render._outputs import FORMATS
from jackreport._render._pandoc_program import find_pandoc

AWKWARD = "<script>x</script> | *a* $b$ @fig-x {{< env HOME >}}"
PLACES = ["Title", "Subtitle", "Answer", "Inline", "Heading", "Caption", "Header", "Cell"]
PLACES += ["Legend", "Finding", "Bullet", "# R", "# Python"]
TEMPLATE = Path(__file__).with_name("every_block.qmd")


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.text, self.tags = "", []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += data


def from_markdown(source):
    words = [find_pandoc(), "--from=gfm", "--to=html", "--mathml", "--wrap=none"]
    return Page(subprocess.run(words, input=source.encode(), capture_output=True).stdout.decode())


def notebook_text(notebook):
    prose = [cell.source for cell in notebook.cells if cell.cell_type == "markdown"]
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    shown = [output.get("data", {}).get("text/markdown", "") for output in outputs]
    return from_markdown("\n\n".join(prose + shown)).text


def text_of(path):
    match path.suffix:
        case ".html":
            return Page(path.read_text(encoding="utf-8")).text
        case ".pdf":
            return "".join(page.extract_text() for page in pypdf.PdfReader(path).pages)
        case ".docx":
            with zipfile.ZipFile(path) as archive:
                ElementTree.fromstring(archive.read("word/styles.xml"))
                return "".join(ElementTree.fromstring(archive.read("word/document.xml")).itertext())
        case ".md":
            return from_markdown(path.read_text(encoding="utf-8")).text
    return notebook_text(nbformat.read(path, 4))


def squeezed(text):
    return re.sub(r"[\s\xad]", "", text)


@pytest.fixture(
    scope="module", params=["builtin", pytest.param("quarto", marks=pytest.mark.needs_quarto)]
)
def engine(request):
    return request.param


@pytest.fixture(scope="module")
def report(engine, tmp_path_factory):
    params = {"name": AWKWARD, "code": "007", "title": f"Title {AWKWARD} end", "author": "Zoë"}
    output = tmp_path_factory.mktemp(engine) / "my report.html"
    return jr.render(TEMPLATE, params, to=FORMATS, output=output, engine=engine)


@pytest.mark.parametrize("format_name", FORMATS)
def test_awkward_text_stays_text(report, engine, format_name):
    text = squeezed(text_of(report.with_suffix(f".{format_name}")))
    for place in PLACES:
        assert squeezed(f"{place} {AWKWARD} end") in text, place
    assert squeezed(f"@fig-x {os.environ.get('HOME')}") not in text
    for words in ["Zoë", "code 007", "é, ß, α ≤ β", "See Figure 1 and Table 1", "Table 1: Caption"]:
        assert squeezed(words) in text
    assert ("Quarto" if engine == "quarto" else "built-inengine") in text


def test_html_stands_alone(report):
    tags = Page(report.read_text(encoding="utf-8")).tags
    assert "script" not in [tag for tag, _ in tags]
    assert "math" in [tag for tag, _ in tags]
    links = [given[key] for _, given in tags for key in ("src", "href") if key in given]
    assert all(link.startswith(("data:", "#")) for link in links)
    [alt] = [given["alt"] for tag, given in tags if tag == "img"]
    assert alt.replace("\u2060", "") == f"Alt {AWKWARD} end"


def test_pdf_figure_is_drawn_in_vectors(report):
    assert not any(page.images for page in pypdf.PdfReader(report.with_suffix(".pdf")).pages)


def test_word_table_and_figure_stay_with_their_captions(report):
    word = {"w": "http://schemas.openxmlformats.org/wordprocessingml/2006/main"}
    with zipfile.ZipFile(report.with_suffix(".docx")) as archive:
        body = ElementTree.fromstring(archive.read("word/document.xml")).find("w:body", word)
    assert body.find(".//w:tbl//w:tbl", word) is None
    caption = body.find("w:p/w:pPr/w:pStyle[@w:val='TableCaption']/../..", word)
    assert squeezed("".join(caption.itertext())).startswith("Table1:Caption")
    following = list(body)[list(body).index(caption) + 1]
    assert following.find("w:tr//w:jc[@w:val='right']", word) is not None
    figure = body.find("w:p/w:r/w:drawing/../..", word)
    assert figure.find("w:pPr/w:pStyle[@w:val='Figure']", word) is not None


def test_word_figure_has_its_alternative_text(report):
    with zipfile.ZipFile(report.with_suffix(".docx")) as archive:
        picture = ElementTree.fromstring(archive.read("word/document.xml")).find(".//{*}docPr")
    assert picture.get("descr").replace("\u2060", "") == f"Alt {AWKWARD} end"


def test_markdown_sets_the_answer_apart(report):
    assert "\n> Answer **" in report.with_suffix(".md").read_text(encoding="utf-8")


def test_markdown_travels_with_its_figures(report):
    page = from_markdown(report.with_suffix(".md").read_text(encoding="utf-8"))
    assert [given["src"] for tag, given in page.tags if tag == "img"] == [
        "my%20report_files/figure-1.png"
    ]
    assert (report.parent / "my report_files/figure-1.png").read_bytes().startswith(b"\x89PNG")


def test_results_are_saved_as_strict_json(report):
    saved = json.loads(report.with_suffix(".json").read_text(encoding="utf-8"))
    assert saved == {"schema": 1, "name": AWKWARD, "code": "007", "open": None}


def test_notebook_runs_again_from_the_top(report):
    notebook = nbformat.read(report.with_suffix(".ipynb"), 4)
    nbformat.validate(notebook)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert sum("image/png" in output.get("data", {}) for output in outputs) == 1
    NotebookClient(notebook, resources={"metadata": {"path": report.parent}}).execute()
    text = squeezed(notebook_text(notebook))
    assert squeezed(f"Figure 1: Legend {AWKWARD} end") in text
    assert ":::" not in text


@pytest.mark.needs_chromium
def test_page_fits_a_phone_and_asks_for_nothing(report, chromium_path):
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium_path)
        page = browser.new_page(viewport={"width": 360, "height": 700}, offline=True)
        requested = []
        page.on("request", lambda request: requested.append(request.url))
        page.goto(report.as_uri())
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
        assert page.title() == f"Title {AWKWARD} end"
        assert [url for url in requested if not url.startswith("data:")] == [report.as_uri()]

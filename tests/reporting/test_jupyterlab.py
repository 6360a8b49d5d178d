"""A report's notebook, run again in real JupyterLab on loopback."""

import json
import os
import re
import subprocess
import sys
import time

import pytest

import jackreport as jr
from jackreport._processes import kill_tree

MINUTE = 60_000
SIZES = "images => images.map(image => [image.width, image.height])"


@pytest.fixture
def lab(tmp_path):
    """The address of a server whose files, settings and records are all in the test's folder."""
    pytest.importorskip("jupyterlab")
    homes = {f"JUPYTER_{name}_DIR": str(tmp_path / name) for name in ("RUNTIME", "CONFIG", "DATA")}
    options = [
        "--no-browser",
        "--allow-root",
        "--ip=127.0.0.1",
        "--port=0",
        "--expose-app-in-browser",
    ]
    options += ["--LabApp.news_url=", "--LabApp.extension_manager=readonly"]
    options += ["--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"]
    with (tmp_path / "server.log").open("wb") as log:
        command = [sys.executable, "-m", "jupyterlab", *options]
        server = subprocess.Popen(command, cwd=tmp_path, env=os.environ | homes, stderr=log)
    try:
        while not list(tmp_path.glob("RUNTIME/jpserver-*.html")):
            assert server.poll() is None, (tmp_path / "server.log").read_text()
            time.sleep(0.1)
        yield json.loads(next(tmp_path.glob("RUNTIME/jpserver-*.json")).read_text())
    finally:
        kill_tree(server.pid)
        server.wait()


@pytest.mark.needs_chromium
def test_a_rerun_follows_an_edit_with_one_title_and_the_same_figure_size(
    lab, tmp_path, chromium_path
):
    from playwright.sync_api import sync_playwright

    values = {"resamples": 199, "coverage_runs": 0, "brief": True}
    jr.render("estimate", values, output=tmp_path / "mine.ipynb", engine="builtin")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium_path)
        page = browser.new_page(viewport={"width": 1400, "height": 5000})
        page.set_default_timeout(2 * MINUTE)
        page.goto(f"{lab['url']}lab/tree/mine.ipynb?token={lab['token']}")
        figures, titles = page.locator(".jp-RenderedImage img"), page.locator(".jp-Notebook h1")
        figures.first.wait_for()
        before = figures.evaluate_all(SIZES)
        page.evaluate("""async () => {
            const notebook = jupyterapp.shell.currentWidget;
            await notebook.sessionContext.ready;
            const cell = notebook.model.cells.get(1).sharedModel;
            cell.setSource(cell.getSource().replace("statistic = None", "statistic = 'median'"));
            await jupyterapp.commands.execute("notebook:run-all-cells");
        }""")
        page.get_by_text(re.compile("below them the median of foodexp")).wait_for()
        assert [text.rstrip("¶") for text in titles.all_inner_texts()] == ["The median of foodexp"]
        assert figures.evaluate_all(SIZES) == before
        assert not page.locator("[data-mime-type='application/vnd.jupyter.stderr']").count()

import time
from pathlib import Path

import psutil
import pytest

from jackreport.cli import main


@pytest.fixture(autouse=True)
def in_folder_with_data(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("d.csv").write_text("y\n" + "\n".join(str(i * i % 17) for i in range(30)))


@pytest.fixture
def run(capfd):
    """The command's exit code, standard output and standard error."""

    def run(command):
        code = main(command.split())
        return code, *capfd.readouterr()

    return run


@pytest.fixture
def template():
    def write(body, parameters="k = 1"):
        cells = [f"#| tags: [parameters]\n{parameters}", f"#| echo: false\n{body}"]
        source = "".join(f"```{{python}}\n{cell}\n```\n\n" for cell in cells)
        Path("t.qmd").write_text(source, encoding="utf-8")

    return write


@pytest.fixture
def survivors_of_killing():
    """Kill a child once it has written the file "go", and list what outlives it."""

    def survivors(child):
        def alive(process):
            try:
                return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
            except psutil.NoSuchProcess:
                return False

        deadline = time.monotonic() + 120
        while not Path("go").exists() and child.poll() is None and time.monotonic() < deadline:
            time.sleep(0.1)
        family = psutil.Process(child.pid).children(recursive=True)
        child.kill()
        child.wait()
        assert family
        deadline = time.monotonic() + 40
        while (left := list(filter(alive, family))) and time.monotonic() < deadline:
            time.sleep(0.1)
        for process in left:
            process.kill()
        return left

    return survivors

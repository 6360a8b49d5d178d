import shutil
from pathlib import Path

import pytest


@pytest.fixture
def case(tmp_path, monkeypatch):
    """Work in a copy of one folder of cases/: small made-up files, each after a real one."""

    def enter(name):
        monkeypatch.chdir(
            shutil.copytree(Path(__file__).with_name("cases") / name, tmp_path / name)
        )

    return enter

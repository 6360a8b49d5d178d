"""Finding R, and starting it in the user's own surroundings."""

import os
import sys
from contextlib import nullcontext
from importlib import metadata
from types import SimpleNamespace

import pytest

import jackreport as jr
from jackreport._r_process import _r_session
from jackreport._r_process import _rpy2_version as versions


def answer(tmp_path, expression):
    source = tmp_path / "source.R"
    source.write_text(f"ask <- function(...) eval(quote({expression}), globalenv())")
    with _r_session.RSession(60, source) as session:
        return session.call("ask")


@pytest.mark.needs_r
@pytest.mark.parametrize(
    "line",
    [r'cat("Hello, \"you\", again\r\n"); print(1:3); message("Bye")', 'stop("a broken profile")'],
)
def test_a_profile_is_read_whatever_it_prints(line, tmp_path, monkeypatch):
    profile = tmp_path / "profile.R"
    profile.write_bytes(f'greeting <- "hi"\r\n{line}\r\n'.encode())
    monkeypatch.setenv("R_PROFILE_USER", str(profile))
    monkeypatch.setenv("AWKWARD", 'a,"b"\r\nc')
    found = answer(tmp_path, 'c(greeting, Sys.getenv("AWKWARD"), dir.exists(R.home("share")))')
    assert found == ["hi", 'a,"b"\r\nc', "TRUE"]


@pytest.mark.needs_r
def test_r_starts_where_lines_end_as_on_windows(tmp_path, monkeypatch):
    (tmp_path / "sitecustomize.py").write_text(r'import os; os.linesep = "\r\n"')
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    assert answer(tmp_path, "1 + 1") == 2


def registry(keys):
    """A stand-in for winreg, in which a key is a dict and its InstallPath is under None."""

    def open_key(key, name):
        if name and name not in key:
            raise FileNotFoundError(name)
        return nullcontext(key[name] if name else key)

    return SimpleNamespace(
        HKEY_CURRENT_USER={},
        HKEY_LOCAL_MACHINE={r"Software\R-core\R": keys},
        OpenKey=open_key,
        QueryInfoKey=lambda key: (len(key),),
        EnumKey=lambda key, i: list(key)[i],
        QueryValueEx=lambda key, name: (key[None], 1),
    )


def test_the_newest_r_in_the_windows_registry_is_found(tmp_path, monkeypatch):
    for name in ("4.9.1", "4.10.0"):
        (tmp_path / name / "bin").mkdir(parents=True)
        for program in ("Rscript", "Rscript.exe"):
            (tmp_path / name / "bin" / program).touch(0o755)
    keys = {name: {None: str(tmp_path / name)} for name in ("4.9.1", "4.11.0", "4.10.0")}
    monkeypatch.setitem(sys.modules, "winreg", registry(keys))
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.delenv("R_HOME", raising=False)
    assert versions.find_rscript().startswith(str(tmp_path / "4.10.0"))  # 4.11.0 was removed


def install(monkeypatch, r, packages):
    def version(name):
        if name not in packages:
            raise metadata.PackageNotFoundError(name)
        return packages[name]

    monkeypatch.setattr(metadata, "version", version)
    monkeypatch.setattr(versions, "r_version", lambda: r)


@pytest.mark.parametrize("rpy2", ["3.5.17", "3.6.4"])
def test_the_package_that_loads_r_is_the_one_checked(rpy2, monkeypatch):
    install(monkeypatch, (4, 4, 3), {"rpy2": rpy2, "rpy2-rinterface": "3.6.6"})
    with pytest.raises(jr.DependencyError, match=r"uninstall rpy2-rinterface.*rpy2==3\.5\.17"):
        _r_session.require_r()


@pytest.mark.parametrize(("r", "interface"), [((4, 4, 3), "3.6.5"), ((4, 6, 0), "3.6.6")])
def test_a_working_pair_is_accepted(r, interface, monkeypatch):
    install(monkeypatch, r, {"rpy2": "3.6.6", "rpy2-rinterface": interface})
    assert _r_session.require_r() == r

"""Which rpy2 suits the installed R. Run as a script, it prints the requirement for pip.

It uses the standard library alone, so that it runs before anything is installed, and prints
nothing when there is no R.
"""

import importlib
import os
import re
import shutil
import subprocess
from collections.abc import Iterator
from contextlib import suppress

Version = tuple[int, ...]

# From this release on, rpy2-rinterface calls C functions that R gained in 4.5, and R 4.6 needs it.
_MODERN_INTERFACE = (3, 6, 6)


def find_rscript() -> str | None:
    """The Rscript of the R that rpy2 would load: R_HOME's, the one on PATH, or Windows's own."""
    if home := os.environ.get("R_HOME"):
        return _rscript_in(home)
    return shutil.which("Rscript") or next(filter(None, map(_rscript_in, _registered())), None)


def _rscript_in(home: str) -> str | None:
    return shutil.which("Rscript", path=os.path.join(home, "bin"))


def _registered() -> Iterator[str]:
    """Where R's Windows installer, which leaves PATH alone, put R: the user's own, newest first."""
    try:
        winreg = importlib.import_module("winreg")
    except ImportError:
        return
    for root in (winreg.HKEY_CURRENT_USER, winreg.HKEY_LOCAL_MACHINE):
        with suppress(OSError), winreg.OpenKey(root, r"Software\R-core\R") as key:
            names = [winreg.EnumKey(key, i) for i in range(winreg.QueryInfoKey(key)[0])]
            names.sort(key=lambda name: parse_version(name) or (), reverse=True)
            for name in [*names, ""]:
                with suppress(OSError), winreg.OpenKey(key, name) as release:
                    yield winreg.QueryValueEx(release, "InstallPath")[0]


def parse_version(text: str) -> Version | None:
    found = re.search(r"(\d+)\.(\d+)\.(\d+)", text)
    return tuple(map(int, found.groups())) if found else None


def r_version() -> Version | None:
    """None if R is missing or does not start."""
    if (rscript := find_rscript()) is None:
        return None
    try:
        said = subprocess.run([rscript, "--version"], capture_output=True, text=True, timeout=60)
    except (OSError, subprocess.TimeoutExpired):
        return None
    return None if said.returncode else parse_version(said.stdout + said.stderr)


def requirement(r: Version) -> str:
    """The rpy2 to install for this R."""
    return "rpy2==3.5.17" if r < (4, 5) else "rpy2>=3.6.7"


def suits(rpy2: Version, r: Version) -> bool:
    """False for the pairs that are known to crash. From 3.6, give rpy2-rinterface's version."""
    if rpy2 >= _MODERN_INTERFACE:
        return r >= (4, 5)
    return ((4, 4) if rpy2 >= (3, 6) else (4, 0)) <= r < (4, 6)


if __name__ == "__main__" and (installed := r_version()):
    print(requirement(installed))

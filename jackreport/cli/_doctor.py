"""`jackreport doctor`."""

import platform
from collections.abc import Iterator

from jackreport._errors import JackreportError
from jackreport._version import __version__

# The name, what was found, and what to do about it.
Line = tuple[str, str, str]
_R_PACKAGES = ("boot", "bootstrap")


def doctor() -> None:
    """Show which optional programs work, and how to install the others."""
    lines = [("jackreport", __version__, ""), ("Python", platform.python_version(), "")]
    lines += [*_r_lines(), _quarto_line()]
    for name, found, advice in lines:
        print(f"{name:<22}{found}")
        if advice:
            print(f"{'':<22}{advice}")
    if any(advice for _, _, advice in lines):
        print("\nAll of these are optional: R serves the cross-check, and reports need no Quarto.")


def _r_lines() -> Iterator[Line]:
    from jackreport._r_process import INSTALL_R, RSession, installed_rpy2, r_version

    r, rpy2, found = r_version(), installed_rpy2() or "not installed", None
    yield ("R", ".".join(map(str, r)), "") if r else ("R", "not found", INSTALL_R)
    try:
        with RSession(60) as session:
            found = session.versions()
        yield "rpy2", rpy2, ""
    except JackreportError as error:
        yield "rpy2", rpy2, str(error) if r else "Install R first, then run this command again."
    for package in _R_PACKAGES:
        name, install = f"R package {package}", f'In R, run: install.packages("{package}")'
        if found is None:
            yield name, "not checked, since that needs R and rpy2", ""
        else:
            yield (name, str(found[package]), "") if found[package] else (name, "missing", install)


def _quarto_line() -> Line:
    from jackreport._render import find_quarto

    if (quarto := find_quarto()) is None:
        return "Quarto", "not found", "Install it from quarto.org, or run: pip install quarto-cli"
    return "Quarto", quarto.version, ""

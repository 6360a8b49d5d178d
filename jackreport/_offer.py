"""How a package offers names: its `__init__.pyi` lists them, and each loads on first use."""

from collections.abc import Callable, Sequence
from typing import Any

import lazy_loader


def offered(
    package: str, file: str, promised: Sequence[str] = ()
) -> tuple[Callable[[str], Any], Callable[[], list[str]]]:
    """A package's `__getattr__` and `__dir__`. Users are shown only the `promised` names."""
    return lazy_loader.attach_stub(package, file)[0], lambda: sorted(promised)

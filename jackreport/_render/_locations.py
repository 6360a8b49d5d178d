"""Where the built-in templates and their shared style are kept."""

import os
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent.parent
# A wheel carries the templates inside the package; a checkout keeps them beside it.
TEMPLATES = (_PACKAGE if (_PACKAGE / "templates").is_dir() else _PACKAGE.parent) / "templates"
STYLE = TEMPLATES / "_style"


def locate(name: object, template: Path) -> Path:
    """A file that a template names. One that has been moved away from `_style` still finds it."""
    beside = template.parent / str(name)
    is_shared = str(name).startswith(f"{STYLE.name}/")
    return TEMPLATES / str(name) if is_shared and not os.path.exists(beside) else beside

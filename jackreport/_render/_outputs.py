"""Where a report goes, and how it gets there without harming an input or an earlier report."""

import hashlib
import os
import shutil
import uuid
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from jackreport._errors import InputError, RenderError, require_choice

FORMATS = ("html", "pdf", "docx", "md", "ipynb")
_ALIASES = {"typst": "pdf", "word": "docx", "gfm": "md", "markdown": "md", "notebook": "ipynb"}


@dataclass(frozen=True)
class Destination:
    """A report's files are `<folder>/<stem>.<format>`, and its results `<stem>.json`."""

    folder: Path
    stem: str
    formats: tuple[str, ...]

    def path(self, ending: str) -> Path:
        return self.folder / f"{self.stem}.{ending}"

    @property
    def reports(self) -> list[Path]:
        return [self.path(format_name) for format_name in self.formats]


def parse_formats(to: str | Sequence[str] | None) -> tuple[str, ...]:
    listed = to if isinstance(to, str) else ",".join(map(str, to or ()))
    names = [name.strip().lstrip(".").lower() for name in listed.split(",") if name.strip()]
    formats = tuple(dict.fromkeys(_ALIASES.get(name, name) for name in names))
    for name in formats:
        require_choice("format", name, FORMATS)
    return formats


def choose_destination(
    output: str | os.PathLike[str] | None, formats: tuple[str, ...], name: str, inputs: list[Path]
) -> Destination:
    """Read `-o`: a file, whose ending can choose the format, or a folder to write `name` in."""
    typed = os.path.expanduser(os.fspath(output or "."))
    path = Path(typed)
    if os.path.isdir(path) or typed.endswith(("/", os.sep)):
        plain = Destination(path, name, formats or ("html",))
        is_free = not _clash([*plain.reports, plain.path("json")], inputs)
        return plain if is_free else Destination(path, f"{name}-report", plain.formats)
    protect([path], inputs)
    if typed == "-":
        raise InputError("A report cannot go to standard output.", "Give -o the name of a file.")
    ending = path.suffix.lstrip(".").lower()
    if ending not in FORMATS:
        return Destination(path.parent, path.name, formats or ("html",))
    if formats and ending not in formats:
        raise InputError(
            f'"{path}" is not a name for a report in {" or ".join(formats)}.',
            f'Use "{path.with_suffix("." + formats[0])}", or add {ending} to the formats.',
        )
    return Destination(path.parent, path.stem, tuple(dict.fromkeys([ending, *formats])))


def protect(outputs: Iterable[Path], inputs: list[Path]) -> None:
    """Refuse to write over an input, by whatever name or link it is reached."""
    if clash := _clash(outputs, inputs):
        raise InputError(
            f'The report would overwrite its own input, "{clash}".', "Choose another name with -o."
        )


def _clash(outputs: Iterable[Path], inputs: list[Path]) -> Path | None:
    existing = (output for output in outputs if os.path.exists(output))
    return next((out for out in existing if any(map(out.samefile, inputs))), None)


def require_writable(paths: Iterable[Path]) -> None:
    """Refuse, before any work, a place where a file cannot be written."""
    for path in paths:
        nearest = next(folder for folder in path.absolute().parents if os.path.exists(folder))
        if os.path.isdir(path):
            reason = "it is a folder"
        elif len(os.fsencode(path.name)) > 240:
            reason = "the name is too long"
        elif not nearest.is_dir():
            reason = f'"{nearest}" is not a folder'
        elif not os.access(nearest, os.W_OK):
            reason = "its folder is read-only"
        else:
            continue
        raise InputError(f'Cannot write "{path}": {reason}.', "Choose another place with -o.")


def publish(finished: Path, folder: Path, inputs: list[Path]) -> list[Path]:
    """Move finished files into `folder`. All are copied before any replaces an earlier one."""
    sources = sorted(path for path in finished.rglob("*") if path.is_file())
    targets = [folder / source.relative_to(finished) for source in sources]
    protect(targets, inputs)
    require_writable(targets)
    copies = [target.with_name(f".jackreport-{uuid.uuid4().hex}") for target in targets]
    try:
        for source, copy, target in zip(sources, copies, targets, strict=True):
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(source, copy)
        for copy, target in zip(copies, targets, strict=True):
            copy.replace(target)
    except OSError as error:
        raise RenderError(
            f'Cannot write "{target}": {error.strerror}.',
            "If the file is open in another program, close it and try again.",
        ) from None
    finally:
        for copy in copies:
            copy.unlink(missing_ok=True)
    return targets


def sha256_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()

"""One report for each row of a table, in parallel, redoing only what failed or changed."""

import functools
import hashlib
import json
import os
import tempfile
import threading
from collections.abc import Callable, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from joblib import cpu_count

from jackreport._errors import InputError, JackreportError, require_count
from jackreport._progress import progress
from jackreport._render._batch_index import index_page
from jackreport._render._batch_rows import INDEX_STEM, Row, read_rows
from jackreport._render._given_data import is_data
from jackreport._render._imported_files import imported_files
from jackreport._render._job import run_stoppably
from jackreport._render._outputs import (
    FORMATS,
    Destination,
    parse_formats,
    protect,
    publish,
    require_writable,
    sha256_of,
)
from jackreport._render._permissions import announce, require_data_only
from jackreport._render._produce import Rendered, Template, check_destination, checked, produce
from jackreport._version import __version__

_RECORD_FILE = ".jackreport-batch.json"
_RECORD_SCHEMA = 1
_COMPANIONS = {".geno": (".snp", ".ind"), ".bed": (".bim", ".fam")}


@dataclass(frozen=True)
class Batch:
    rows: list[Row]
    index: Path
    notices: list[str]


def render_batch(
    template: Template,
    table: Path,
    shared: Mapping[str, Any],
    *,
    to: str | Sequence[str] | None,
    output: str | None,
    workers: int | None,
    sources: Sequence[Path] = (),
) -> Batch:
    """Render each row with the `shared` parameters, which a row's own cells override."""
    workers = cpu_count() if workers is None else require_count("--workers", workers)
    folder, formats = _folder(output, template), parse_formats(to) or ("html",)
    if any(is_data(template.declared, name, value) for name, value in shared.items()):
        raise InputError("A batch cannot read standard input.", "Save the data in a file.")
    notices: list[str] = []
    rows = read_rows(table, template.declared, checked(template, shared), notices)
    if template.data_only:
        _refuse_code(template, rows)
    named = [*sources, table, *(path for row in rows for path in template.inputs(row.values))]
    inputs = [path for path in dict.fromkeys(named) if os.path.exists(path)]
    index = folder / f"{INDEX_STEM}.html"
    protect([index], inputs)
    require_writable([index])

    record = _Record(folder)
    digest = functools.cache(sha256_of)  # Rows often share one large data file.
    for row in rows:
        check_destination(template, Destination(folder, row.stem, formats), inputs)
        row.fingerprint = _fingerprint(template, formats, digest, row)
        row.was_current = not row.error and record.has(row)

    due = [row for row in rows if not (row.error or row.was_current)]

    announce(template.declared, [row.values for row in due])

    def work(row: Row, stop: threading.Event) -> Rendered:
        cores = max(1, cpu_count() // min(workers, len(due)))
        destination = Destination(folder, row.stem, formats)
        return produce(template, row.values, destination, inputs, stop, cores)

    finishing = run_stoppably(work, due, workers)
    with progress("Rendering", len(due)) as advance, closing(finishing):
        for row, finished in finishing:
            try:
                rendered = finished.result()
            except (JackreportError, OSError) as error:
                row.error = str(error)
            else:
                record.add(row, rendered.files)
                notices += rendered.notices
            advance(1)
    _write(folder, index.name, index_page(template.document.path.stem, rows, formats))
    return Batch(rows, index, list(dict.fromkeys(notices)))


def _refuse_code(template: Template, rows: list[Row]) -> None:
    for row in rows:
        try:
            require_data_only(template.declared, row.values)
        except InputError as error:
            row.error = row.error or str(error)


def _folder(output: str | None, template: Template) -> Path:
    folder = Path(os.path.expanduser(output or f"{template.document.path.stem}-reports"))
    if folder.suffix[1:].lower() in FORMATS and not folder.is_dir():
        raise InputError(
            f'A batch goes into a folder, and "{folder}" names a file.',
            f"Try: -o {folder.with_suffix('')} --to {folder.suffix[1:]}",
        )
    return folder


def _fingerprint(
    template: Template, formats: tuple[str, ...], digest: Callable[[Path], str], row: Row
) -> str:
    """A digest of all that a report is made from."""
    paths = [path for named in template.inputs(row.values) for path in _with_companions(named)]
    paths += imported_files(template.document, paths)
    files = [digest(path) for path in paths if os.access(path, os.R_OK)]
    facts = [__version__, template.engine, sorted(formats), sorted(row.values.items()), files]
    return hashlib.sha256(repr(facts).encode(errors="backslashreplace")).hexdigest()


def _with_companions(path: Path) -> list[Path]:
    """A data file, and the files that are read with it although no parameter names them."""
    return [path, *(path.with_suffix(ending) for ending in _COMPANIONS.get(path.suffix, ()))]


class _Record:
    """What earlier runs rendered. It is saved after each report, so an interrupted run resumes."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        try:
            stored = json.loads((folder / _RECORD_FILE).read_text(encoding="utf-8"))
            self.reports = dict(stored["reports"]) if stored["schema"] == _RECORD_SCHEMA else {}
        except (OSError, ValueError, KeyError, TypeError):
            self.reports = {}

    def has(self, row: Row) -> bool:
        match self.reports.get(row.stem):
            case {"fingerprint": row.fingerprint, "files": list(files)}:
                return all((self.folder / str(name)).is_file() for name in files)
        return False

    def add(self, row: Row, files: list[Path]) -> None:
        names = [path.relative_to(self.folder).as_posix() for path in files]
        self.reports[row.stem] = {"fingerprint": row.fingerprint, "files": names}
        stored = {"schema": _RECORD_SCHEMA, "reports": self.reports}
        _write(self.folder, _RECORD_FILE, json.dumps(stored, indent=1))


def _write(folder: Path, name: str, content: str) -> None:
    with tempfile.TemporaryDirectory(prefix="jackreport-") as scratch:
        Path(scratch, name).write_text(content, encoding="utf-8")
        publish(Path(scratch), folder, [])

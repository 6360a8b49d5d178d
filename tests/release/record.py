"""Record what the release gives. From the top of the repository:

    git worktree add ../release f9bdbdb
    python -m tests.release.record ../release [PART...]

A part is draws, results, checkpoints, parameters, copies, copies:CASE, interface or attributes.
Record only from the release: these files say what was promised, and not what today's code does.
"""

import contextlib
import json
import os
import shutil
import sqlite3
import sys
import tempfile
import warnings
from pathlib import Path

from tests.release.comparing import as_text

RECORDED = Path(__file__).resolve().with_name("recorded")


def place(name):
    (RECORDED / name).parent.mkdir(parents=True, exist_ok=True)
    return RECORDED / name


def write(name, value, depth=3):
    place(name).write_text(as_text(value, depth) + "\n", encoding="utf-8")


def draws(release):
    from tests.release.draws import KINDS

    for kind, (cases, values_of) in KINDS.items():
        write(f"draws/{kind}.json", {name: values_of(name) for name in cases})


def results(release):
    from tests.release.programs import RESULTS

    for name, result in RESULTS.items():
        write(f"results/{name}.json", result())


def checkpoints(release):
    from tests.release.programs import STUDIES

    for name, study in STUDIES.items():
        path = place(f"checkpoints/{name}.sqlite")
        path.unlink(missing_ok=True)
        write(f"results/study-{name}.json", study(path).to_dict())
        # Each run is one row, so this leaves what a study that was stopped half-way does.
        with contextlib.closing(sqlite3.connect(path, isolation_level=None)) as database:
            database.executescript("DELETE FROM runs WHERE run >= 3; VACUUM")
    write("checkpoints/python.json", list(sys.version_info[:2]))


def parameters(release):
    gallery = release / "reports"
    for file in [*gallery.glob("*.yml"), *gallery.glob("data/*")]:
        shutil.copyfile(file, place(f"parameters/{file.relative_to(gallery)}"))


def copies(release, *cases):
    from tests.release import programs

    for case in cases or programs.copy_cases():
        template = case.partition("-")[0]
        if not (copy := place(f"templates/{template}.qmd")).exists():
            programs.run_command("new", template, "-o", str(copy))
        with tempfile.TemporaryDirectory() as folder:
            text, saved = programs.render_copy(case, Path(folder))
            page = {"sections": programs.filled_sections(text)}
            if saved.exists():
                write(f"results/report-{case}.json", json.loads(saved.read_bytes()))
            else:
                page["numbers"] = programs.worksheet_numbers(text)
        write(f"pages/{case}.json", page)


def interface(release):
    from tests.release import interface

    lines = [f"{name} = {value}\n" for name, value in sorted(interface.released_defaults().items())]
    interface.DEFAULTS.write_text("".join(lines), encoding="utf-8")


def attributes(release):
    from tests.release.attributes import documented

    write("attributes.json", documented(release), depth=1)


def main(checkout, *wanted):
    release = Path(checkout).resolve()
    sys.path.insert(0, str(release))
    os.environ["PYTHONPATH"] = str(release)  # for the reports' kernels
    import jackreport

    assert Path(jackreport.__file__).is_relative_to(release), jackreport.__file__
    warnings.simplefilter("ignore", jackreport.JackreportWarning)
    every = (draws, results, checkpoints, parameters, copies, interface, attributes)
    parts = {part.__name__: part for part in every}
    for part in wanted or parts:
        name, *cases = part.split(":")
        parts[name](release, *cases)
        print(part, flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])

"""Programs that save results, written against the release. Keep them as they are."""

import contextlib
import io
import json
import re
from pathlib import Path

import jackreport as jr
from jackreport.cli import main
from tests.release.draws import CLUSTERS, PERMUTATIONS, STRATA, TABLE, X

HERE = Path(__file__).resolve().parent
RECORDED = HERE / "recorded"
COPIES = RECORDED / "templates"
QUICK = HERE / "quick"
PLOTS = str(QUICK / "plots.csv")


def run_command(*words):
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        assert main(words) == 0, words
    return printed.getvalue()


def command_json(command, flags):
    return lambda: json.loads(run_command(command, PLOTS, *flags.split(), "--json"))


def estimate_json(flags):
    return command_json("estimate", f"{flags} --resamples 99")


def analysis(data, statistic, **options):
    return jr.analyze(data, statistic, seed=7, n_resamples=99, **options)


RESULTS = {
    "analyze": lambda: analysis(X, "mean").to_dict(),
    "analyze-by": lambda: analysis(TABLE[["x"]].assign(site=STRATA), "median", by="site").to_dict(),
    "analyze-ols": lambda: analysis(TABLE, jr.stats.ols("y ~ x"), cluster=CLUSTERS).to_dict(),
    "coverage": lambda: jr.check_coverage(analysis(X, "mean"), 10).to_dict(),
    "permutation": lambda: PERMUTATIONS["independent"]().to_dict(),
    "command-defaults": command_json("estimate", "--column x"),
    "command-between": estimate_json("--column x --between site --permutation independent"),
    "command-strata": estimate_json("--column x --statistic sd --strata site --r-seed 3"),
    "command-blocks": estimate_json("--column x --scheme stationary --blocks 6 --adjacent"),
    "command-model": estimate_json("--formula y~x --model robust --level 0.9"),
    "command-crosscheck": command_json("crosscheck", "--column x"),
}
NEED_R = {"command-crosscheck", "crosscheck", "estimate-crosscheck"}

GENERATED = []


def generate(rng, n):
    GENERATED.append(n)
    return rng.gamma(2.0, size=n)


def study(*arguments, checkpoint, **options):
    settings = {"grid": {"n": [8, 12]}, "runs": 6, "seed": 7, "n_resamples": 99}
    return jr.study(*arguments, checkpoint=checkpoint, **settings, **options)


STUDIES = {
    "default-methods": lambda path: study("exponential", "mean", checkpoint=path),
    "named-methods": lambda path: study(
        "lognormal", "median", methods=["percentile", "bca"], checkpoint=path
    ),
    "own-function": lambda path: study(
        generate, "mean", 2.0, methods=["basic", "studentized"], checkpoint=path
    ),
}


def copy_cases():
    """Each is a parameter file `quick/<template>.yml` or `quick/<template>-<what>.yml`."""
    return sorted(path.stem for path in QUICK.glob("*.yml"))


def render_copy(case, folder):
    """The Markdown that a user's copy of a released template gives, and its JSON if any."""
    copy = COPIES / f"{case.partition('-')[0]}.qmd"
    with contextlib.chdir(folder):
        report = jr.render(copy, QUICK / f"{case}.yml", output=folder / "r.md", engine="builtin")
    return report.read_text(encoding="utf-8"), report.with_suffix(".json")


def filled_sections(text):
    """The top-level headings that have something under them."""
    parts = re.split(r"^## (.*)\n", text, flags=re.MULTILINE)
    return [title for title, body in zip(parts[1::2], parts[2::2], strict=True) if body.strip()]


def worksheet_numbers(text):
    """The lab saves no JSON, so its numbers are those in the table under each "Result"."""
    tables = re.findall(r"^#+ Result\n+((?:\|.*\n)+)", text, flags=re.MULTILINE)
    number = r"-?\d[\d,]*\.?\d*"
    return [re.findall(number, table.replace("−", "-")) for table in tables]


def recorded(name):
    return json.loads((RECORDED / f"{name}.json").read_bytes())

"""Attributes that exist only on instances, where a list of each class's members misses them."""

import functools
import re
from operator import attrgetter

import numpy as np

import jackreport as jr
from jackreport import r
from jackreport.genetics import heritability, linkage, phylogeny, popgen
from jackreport.io import load_columns
from jackreport.reporting import blocks, compare, crosscheck, estimate, lab, regression, study
from jackreport.reporting import heritability as heritability_sections
from jackreport.reporting import linkage as linkage_sections
from tests.release import draws
from tests.release.draws import TABLE, X, Y
from tests.release.interface import cell_values
from tests.release.programs import COPIES, PLOTS, analysis

NEED_R = {"crosscheck.run", "crosscheck"}
# What the released templates, docs and docstrings read from the section modules' objects.
FROM_SECTIONS = {
    "estimate.run": ["inputs.data.name", "inputs.frame", "analysis.bootstrap"],
    "regression.run": ["inputs.data.name", "inputs.frame", "analysis.bootstrap"],
    "compare.run": ["table"],
    "blocks.run": ["source.name"],
    "crosscheck.run": ["result.inputs.data.name", "result.inputs.data.sha256", "check.to_dict"],
    "study.load": ["arguments", "answer", "introduction", "discussion"],
    "heritability.compare": ["findings", "to_dict"],
    "linkage.analyze": ["findings", "to_dict"],
}


def parameters(template, **given):
    """What a released copy passes to `run(globals())`."""
    defaults = cell_values(COPIES / f"{template}.qmd")
    return defaults | {"data": PLOTS, "resamples": 99} | given


@functools.cache
def genotypes():
    return popgen.read("example:admixture")


@functools.cache
def reml():
    columns, response = heritability.example()
    return heritability.reml(columns, response)


@functools.cache
def tree_support():
    return phylogeny.bootstrap(phylogeny.read("example:simulated_dna"), n_resamples=20, seed=1)


def linkage_fit():
    pedigree, ibd = linkage.example("families")
    return linkage.fit(pedigree, "trait", ibd=ibd.at(40))


def line(x, y):
    return np.polyfit(np.ravel(x), y, 1)


def predict(fit, x):
    return np.polyval(fit, np.ravel(x))


def squared_error(y, predicted):
    return (y - predicted) ** 2


INSTANCES = {
    "InputError": lambda: jr.InputError("A problem.", "A hint."),
    "RSeed": lambda: jr.RSeed(1),
    "analyze": lambda: analysis(X, "mean"),
    "bootstrap": draws.bootstrap,
    "interval": lambda: draws.bootstrap().interval("bca"),
    "jackknife_after": lambda: draws.bootstrap().jackknife_after(),
    "jackknife": draws.JACKKNIVES["plain"],
    "block_scan": lambda: jr.block_scan(X, "mean"),
    "weightjack": lambda: jr.weightjack(X.mean(), X, Y),
    "permutation_test": draws.PERMUTATIONS["independent"],
    "check_coverage": lambda: jr.check_coverage(analysis(X, "mean"), 10),
    "study": lambda: jr.study("normal", "mean", grid={"n": [8]}, runs=2, n_resamples=20, seed=1),
    "cross_validate": lambda: jr.cross_validate(X, Y, line, predict),
    "prediction_error": lambda: jr.prediction_error(X, Y, line, predict, n_resamples=20, seed=1),
    "crosscheck": lambda: jr.crosscheck(X, "mean", n_resamples=99),
    "load_columns": lambda: load_columns(PLOTS, ["x"]),
    "r.jackknife": lambda: r.jackknife(X, np.mean),
    "r.bootstrap": lambda: r.bootstrap(X, 20, np.mean, func=np.std),
    "r.bcanon": lambda: r.bcanon(X, 50, np.mean),
    "r.boott": lambda: r.boott(X, np.mean, nbootsd=5, nboott=20),
    "r.crossval": lambda: r.crossval(X, Y, line, predict),
    "r.bootpred": lambda: r.bootpred(X, Y, 20, line, predict, squared_error),
    "popgen.read": genotypes,
    "popgen.f3": lambda: popgen.f3(genotypes(), "Mixed", "North", "South"),
    "popgen.statistics": lambda: popgen.statistics(genotypes(), "fst(North, South)"),
    "popgen.rolloff": lambda: popgen.rolloff(genotypes(), "Mixed", "North", "South"),
    "phylogeny.bootstrap": tree_support,
    "phylogeny.tree": lambda: tree_support().tree,
    "phylogeny.alignment": lambda: tree_support().alignment,
    "heritability.reml": reml,
    "heritability.parametric": lambda: reml().parametric_bootstrap(n_resamples=50, seed=1),
    "linkage.pedigree": lambda: linkage.example("families")[0],
    "linkage.sharing": lambda: linkage.example("families")[1],
    "linkage.gene_drop": lambda: linkage.example("families")[0].gene_drop(seed=5),
    "linkage.fit": linkage_fit,
    "lab.Worksheet": lab.Worksheet,
    "lab.Exercise": lambda: lab.Worksheet().run(r="1", python="result = {'a': 1}"),
    "estimate.run": lambda: estimate.run(parameters("estimate", columns=["x"], coverage_runs=0)),
    "regression.run": lambda: regression.run(
        parameters("regression", formula="y ~ x", coverage_runs=0)
    ),
    "compare.run": lambda: compare.run(parameters("compare", columns=list(TABLE))),
    "blocks.run": lambda: blocks.run(parameters("blocks", columns=["x"])),
    "crosscheck.run": lambda: crosscheck.run(parameters("crosscheck", columns=["x"])),
    "study.load": lambda: study.load(None, scenario="normal"),
    "heritability.compare": lambda: heritability_sections.compare(
        heritability_sections.load("example:plants"), effort="quick", resamples=200, subsets=10
    ),
    "linkage.analyze": lambda: linkage_sections.analyze(
        linkage_sections.load("example:families"), jackknives=["family"]
    ),
}


def documented(release):
    """For each object, those of its attributes that the docs or the templates spell as code."""
    pages = [release / "README.md", *release.glob("docs/*.md"), *release.glob("templates/*.qmd")]
    text = "\n".join(page.read_text(encoding="utf-8") for page in pages)
    named = set(re.findall(r"(?:(?<=[\w)\]])\.|`\.?)([a-z]\w*)", text))
    found = {}
    for name, make in INSTANCES.items():
        instance = make()
        found[name] = FROM_SECTIONS.get(name) or sorted(named.intersection(dir(instance)))
        assert not missing(instance, found[name])
    return found


def missing(instance, names):
    lost = []
    for name in names:
        try:
            # A property may refuse for these data, so one that is declared is not computed.
            if name not in dir(instance):
                attrgetter(name)(instance)
        except AttributeError:
            lost.append(name)
    return lost

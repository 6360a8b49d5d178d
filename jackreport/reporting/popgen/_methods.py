"""The methods paragraph, and how to repeat the analysis."""

import os
from collections.abc import Mapping, Sequence

from jackreport._render import Markdown, join
from jackreport._rounding import percent
from jackreport._version import __version__
from jackreport.genetics.popgen import AdmixtureDate, GenomeJackknife, GenomeStatistics, Genotypes
from jackreport.reporting import _provenance
from jackreport.reporting._references import references
from jackreport.reporting.popgen import _wording as words

_REFERENCES = {
    "Bhatia": "Bhatia, G., Patterson, N., Sankararaman, S. & Price, A. L. (2013). Estimating and "
    "interpreting FST: the impact of rare variants. *Genome Research* 23, 1514–1521.",
    "Hudson": "Hudson, R. R., Slatkin, M. & Maddison, W. P. (1992). Estimation of levels of gene "
    "flow from DNA sequence data. *Genetics* 132, 583–589.",
    "Moorjani": "Moorjani, P. et al. (2011). The history of African gene flow into Southern "
    "Europeans, Levantines, and Jews. *PLoS Genetics* 7, e1001373.",
    "Patterson et al.": "Patterson, N. et al. (2012). Ancient admixture in human history. "
    "*Genetics* 192, 1065–1093.",
}


def methods(
    results: GenomeStatistics,
    focus: GenomeJackknife,
    date: AdmixtureDate | None = None,
    *,
    level: float = 0.95,
) -> Markdown:
    """A paragraph for a paper, and the works that it cites."""
    kinds = dict.fromkeys(result.kind for result in results)
    others = [words.NAMES[kind] for kind in kinds if kind not in ("heterozygosity", "fst")]
    adjusted = any(result.adjusted for result in results)
    sentences = [
        f"We analysed {results.n_sites:,} biallelic sites with jackreport {__version__}, computing "
        "each statistic as a ratio of sums over the sites at which all its terms were defined.",
        "Fst is Hudson's estimator (Hudson et al. 1992; Bhatia et al. 2013)." * ("fst" in kinds),
        f"Other statistics ({', '.join(others)}) follow Patterson et al. (2012)." * bool(others),
        f"Standard errors are from a jackknife over {focus._blocks_described}, each weighted by "
        "its number of usable sites (Busing, Meijer & van der Leeden 1999)"
        + ", corrected for correlation between neighbouring blocks (Patterson 2020)"
        * adjusted
        + f"; {percent(level)} intervals are normal, and z is the bias-corrected estimate divided "
        "by its standard error.",
        _dating(date) if date else "",
    ]
    paragraph = " ".join(filter(None, sentences))
    cited = [entry for key, entry in _REFERENCES.items() if key in paragraph]
    return join(paragraph, references(paragraph, cited))


def _dating(date: AdmixtureDate) -> str:
    distances = date.curve["cm"]
    unit = "chromosomes" if date.recommended == "by_chromosome" else f"blocks of {date._rule}"
    return (
        "Admixture was dated by fitting an exponential and a constant to weighted linkage "
        f"disequilibrium between sites {distances.min():g} to {distances.max():g} cM apart "
        f"(Moorjani et al. 2011), with a t interval from a jackknife over {unit}."
    )


def reproduce(
    genotypes: Genotypes,
    source: str | os.PathLike[str],
    *,
    reading: Mapping[str, object],
    requests: Sequence[str],
    options: Mapping[str, object],
    focus: GenomeJackknife,
    comparing: Mapping[str, object],
    date: AdmixtureDate | None = None,
    dating: Mapping[str, object] | None = None,
) -> Markdown:
    """The command and Python that repeat the analysis.

    The mappings hold the options given to `read`, `statistics`, `compare` and `rolloff`.
    """
    name = focus.terms[0]
    lines = [
        "from jackreport.genetics import popgen\n",
        _call("genotypes = popgen.read", [repr(os.fspath(source))], reading),
        _call("results = popgen.statistics", ["genotypes", *map(repr, requests)], options),
        f"focus = results[{name!r}]",
        "scan = focus.scan()",
        _call("methods = focus.compare", [], comparing),
    ]
    if date:
        arguments = ["genotypes", *map(repr, date.populations)]
        lines.append(_call("date = popgen.rolloff", arguments, dating or {}))
    tables = [reading.get(key) for key in ("populations", "genetic_map")]
    return _provenance.reproduce(
        seed=comparing.get("seed"),
        files=[*genotypes.files, *(path for path in tables if isinstance(path, str))],
        python="\n".join(lines),
    )


def _call(opening: str, arguments: Sequence[str], options: Mapping[str, object]) -> str:
    chosen = [f"{name}={value!r}" for name, value in options.items() if value is not None]
    parts = [*arguments, *chosen]
    if len(line := f"{opening}({', '.join(parts)})") <= 76:
        return line
    return "\n".join([f"{opening}(", *(f"    {part}," for part in parts), ")"])

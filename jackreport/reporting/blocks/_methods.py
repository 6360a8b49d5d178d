"""The blocks report's methods paragraph, and how to repeat it."""

from jackreport._render import Markdown, join
from jackreport._results import listed
from jackreport._rounding import counted, percent
from jackreport._version import __version__
from jackreport.reporting import _provenance as provenance
from jackreport.reporting._references import references
from jackreport.reporting.blocks._results import BlockResults
from jackreport.reporting.blocks._sections import name_of
from jackreport.resampling import METHODS

_BOOTSTRAPS = ("moving", "circular", "stationary")


def methods(results: BlockResults) -> Markdown:
    """What was done, in sentences ready to paste, and the works that they cite."""
    settings, jack = results.settings, results.jackknife
    samplers = [
        results.methods[key].result._run.sampler for key in _BOOTSTRAPS if key in results.methods
    ]
    drawn = ["the bootstrap of whole groups (Davison & Hinkley 1997)"] * (
        "cluster" in results.methods
    )
    chosen = ", a length chosen from the data (Politis & White 2004; Patton, Politis & White 2009)"
    drawn += [str(sampler.description).removesuffix(chosen) for sampler in samplers]
    automatic = any(sampler.options["automatic"] for sampler in samplers)
    interval = results.best.interval_name(results.term)
    kind = f"Student's t on {len(jack.labels) - 1:,} degrees of freedom"
    kind = kind if interval == "t" else f"the {METHODS[interval].cited()}"
    sentences = [
        _estimate(results),
        _jackknife(results),
        drawn and f"We drew {settings['n_resamples']:,} resamples with {listed(drawn)}.",
        "Block lengths were chosen from the data (Politis & White 2004; Patton, Politis & White "
        "2009)." * automatic,
        f"We report the {percent(settings['level'])} confidence interval of the "
        f"{name_of(results)}, using {kind}.",
        f"Calculations used jackreport {__version__}"
        + (f", with random seed {settings['seed']}." if "seed" in settings else "."),
    ]
    paragraph = " ".join(sentence for sentence in sentences if sentence)
    return join(paragraph, references(paragraph))


def _estimate(results: BlockResults) -> str:
    if results.problem is None:
        return ""
    dropped = len(results.source.dropped)
    excluded = f", after excluding {counted(dropped, 'incomplete observation')}" * bool(dropped)
    used = counted(results.problem.data.n, "observation")
    return f"We estimated the {results.quantity} from {used}{excluded}."


def _jackknife(results: BlockResults) -> str:
    jack, settings = results.jackknife, results.settings
    deleted = f"each of {len(jack.labels):,} blocks"
    if settings.get("block_size"):
        unit = "groups" if settings["cluster"] else "observations"
        deleted += f" of {settings['block_size']:,} consecutive {unit}"
    elif settings.get("cluster"):
        deleted = f"each of the {len(jack.labels):,} groups defined by {settings['cluster']}"
    weighted = jack._weights is not None
    source = "Busing, Meijer & van der Leeden 1999" if weighted else "Quenouille 1956; Tukey 1958"
    sentence = (
        f"The jackknife deleted {deleted} in turn{', weighted by size' * weighted} ({source})"
    )
    if results.rho is not None and results.rho < 0.5:
        sentence += f", and allowed for a correlation of {results.rho:.2f} between neighbours"
        sentence += " (Patterson 2020)"
    return f"{sentence}."


def reproduce(results: BlockResults) -> Markdown:
    """The command, the Python for the recommended interval, the versions and the SHA-256."""
    return provenance.reproduce(
        seed=results.settings.get("seed"),
        files={results.source.name: results.source.sha256},
        python=python_source(results),
    )


def python_source(results: BlockResults) -> str:
    imports = [line for line in results.setup if line.startswith("import ")]
    method = '"t", ' if results.best.interval_name(results.term) == "t" else ""
    lines = [
        *imports,
        "import jackreport as jr",
        "from jackreport.io import load_columns",
        "",
        *(line for line in results.setup if line not in imports),
        f"result = {results.best.call}",
        f"print(result.interval({method}level={results.settings['level']}))",
    ]
    return "\n".join(lines)

"""How to repeat the analysis."""

import os
from collections.abc import Mapping, Sequence

from jackreport._render import Markdown
from jackreport.genetics.popgen import AdmixtureDate, GenomeJackknife, Genotypes
from jackreport.reporting import _provenance
from jackreport.reporting._reproduce import call, literal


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
        call("genotypes = popgen.read", [literal(os.fspath(source))], reading),
        call("results = popgen.statistics", ["genotypes", *map(literal, requests)], options),
        f"focus = results[{literal(name)}]",
        "scan = focus.scan()",
        call("methods = focus.compare", [], comparing),
    ]
    if date:
        arguments = ["genotypes", *map(literal, date.populations)]
        lines.append(call("date = popgen.rolloff", arguments, dating or {}))
    tables = [reading.get(key) for key in ("populations", "genetic_map")]
    return _provenance.reproduce(
        seed=comparing.get("seed"),
        files=[*genotypes.files, *(path for path in tables if isinstance(path, str))],
        python="\n".join(lines),
    )

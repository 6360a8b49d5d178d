"""How to repeat the analysis."""

import os
from collections.abc import Mapping, Sequence

from jackreport._render import Markdown
from jackreport.genetics.popgen import AdmixtureDate, GenomeJackknife, Genotypes
from jackreport.reporting import _provenance
from jackreport.reporting.estimate._reproduce import _call, _literal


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
        _call("genotypes = popgen.read", [_literal(os.fspath(source))], reading),
        _call("results = popgen.statistics", ["genotypes", *map(_literal, requests)], options),
        f"focus = results[{_literal(name)}]",
        "scan = focus.scan()",
        _call("methods = focus.compare", [], comparing),
    ]
    if date:
        arguments = ["genotypes", *map(_literal, date.populations)]
        lines.append(_call("date = popgen.rolloff", arguments, dating or {}))
    tables = [reading.get(key) for key in ("populations", "genetic_map")]
    return _provenance.reproduce(
        seed=comparing.get("seed"),
        files=[*genotypes.files, *(path for path in tables if isinstance(path, str))],
        python="\n".join(lines),
    )

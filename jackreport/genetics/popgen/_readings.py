"""What a statistic's value says, in plain words."""

from collections.abc import Sequence

from jackreport._rounding import percent
from jackreport.genetics.popgen._jackknife import CLEAR_Z
from jackreport.genetics.popgen._requests import Statistic
from jackreport.resampling import JackknifeResult

_DOUBTFUL_Z = 2.0
TRIPLES, QUARTETS = ("f3", "f3_normalized"), ("f4", "d")
DESCRIPTIVE = ("heterozygosity", "fst")


def evidence(statistic: Statistic, result: JackknifeResult) -> float:
    """Standard errors in the direction that shows admixture or rejects a tree; else 0."""
    if not result.se > 0 or statistic.kind not in TRIPLES + QUARTETS:
        return 0.0
    return -result.z if statistic.kind in TRIPLES else abs(result.z)


def reading(statistic: Statistic, result: JackknifeResult) -> str:
    """One sentence on what an f-statistic shows."""
    kind, names, strength = statistic.kind, statistic.populations, evidence(statistic, result)
    if kind in DESCRIPTIVE:
        return ""
    if not result.se > 0:
        return "It does not vary between blocks, so it cannot be tested."
    if kind in TRIPLES:
        if strength >= CLEAR_Z:
            return f"{names[0]} is admixed: it lies between {names[1]} and {names[2]}."
        sign = "clear sign" if strength > 0 else "sign"
        return f"No {sign} that {names[0]} mixes {names[1]} and {names[2]}."
    if kind in QUARTETS:
        w, x, y, z = names
        tree = f"a tree that splits {w} and {x} from {y} and {z}."
        if strength < CLEAR_Z:
            return (
                f"Fits {tree}"
                if strength < _DOUBTFUL_Z
                else f"Unclear: weak evidence against {tree}"
            )
        y, z = (y, z) if result.z > 0 else (z, y)
        return f"Extra sharing between {w} and {y}, or {x} and {z}."
    if kind == "f2":
        apart = "have drifted" if result.z >= CLEAR_Z else "cannot be told"
        return f"{names[0]} and {names[1]} {apart} apart."
    weak = any(finding.code == "weak_denominator" for finding in result.findings)
    if weak or abs(result.estimate - 0.5) > 0.5 + 2 * result.se:
        return "Not a share of ancestry: these populations do not fit the assumed history."
    share = percent(min(max(result.estimate, 0.0), 1.0), 0)
    target, source, other, *_ = names
    return f"{target} has about {share} of its ancestry from {source}, and the rest from {other}."


def row_labels(statistics: Sequence[Statistic]) -> tuple[list[str], str]:
    """Labels for the rows and the axis, which takes the populations that never change."""
    places = list(zip(*(each.populations for each in statistics), strict=True))
    varying = [place for place in places if len(set(place)) > 1]
    if len(varying) in (0, len(places)):
        return [each.among for each in statistics], statistics[0].title
    pattern = Statistic(statistics[0].kind, tuple("*" if p in varying else p[0] for p in places))
    return [", ".join(names) for names in zip(*varying, strict=True)], pattern.label

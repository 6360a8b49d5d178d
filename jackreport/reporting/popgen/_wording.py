"""Each statistic's name, and what its value says in plain words."""

from collections.abc import Iterable, Sequence

from jackreport._rounding import percent, span, to_uncertainty
from jackreport.genetics import CLEAR_Z, FORMULAS
from jackreport.genetics.popgen import AdmixtureDate, GenomeJackknife

_DOUBTFUL_Z = 2.0
NAMES = {
    "heterozygosity": "Heterozygosity",
    "fst": "Fst",
    "f2": "f2",
    "f3": "f3",
    "f3_normalized": "Normalized f3",
    "f4": "f4",
    "d": "D",
    "f4_ratio": "f4-ratio",
}


def of_kind(results: Iterable[GenomeJackknife], *kinds: str) -> list[GenomeJackknife]:
    return [result for result in results if result.kind in kinds]


def populations_of(result: GenomeJackknife) -> str:
    """Such as "Mixed; North, South"."""
    return result.terms[0].removeprefix(result.kind)[1:-1]


def name_of(result: GenomeJackknife) -> str:
    return f"{NAMES[result.kind]}({populations_of(result)})"


def row_labels(results: Sequence[GenomeJackknife]) -> tuple[list[str], str]:
    """Labels for the rows and the axis, which takes the populations that never change."""
    kind = results[0].kind
    places = list(zip(*(result.populations for result in results), strict=True))
    varying = [place for place in places if len(set(place)) > 1]
    if len(varying) in (0, len(places)):
        return [populations_of(result) for result in results], NAMES[kind]
    pattern = FORMULAS[kind].layout.format(*("*" if p in varying else p[0] for p in places))
    return [", ".join(names) for names in zip(*varying, strict=True)], f"{NAMES[kind]}({pattern})"


def value_of(result: GenomeJackknife) -> str:
    return to_uncertainty(result.estimate, result.se)


def error_of(result: GenomeJackknife) -> str:
    return to_uncertainty(result.se, result.se)


def interval_of(result: GenomeJackknife | AdmixtureDate, level: float) -> str:
    low, high = result.interval(level=level)
    return span(low, high, result.se)


def z_of(result: GenomeJackknife) -> str:
    return f"{result.z:.1f}".replace("-", "−") if result.se > 0 else "–"


def is_admixed(result: GenomeJackknife) -> bool:
    return result.kind in ("f3", "f3_normalized") and result.se > 0 and result.z <= -CLEAR_Z


def is_a_share(result: GenomeJackknife) -> bool:
    """Whether an f4-ratio can be read as a share of ancestry."""
    weak = any(finding.code == "weak_denominator" for finding in result.findings)
    return not weak and abs(result.estimate - 0.5) <= 0.5 + 2 * result.se


def reading(result: GenomeJackknife) -> str:
    """One sentence on what an f-statistic shows."""
    names = result.populations
    if not result.se > 0:
        return "It does not vary between blocks, so it cannot be tested."
    match result.kind:
        case "f2":
            apart = result.z >= CLEAR_Z
            return (
                f"{names[0]} and {names[1]} {'have drifted' if apart else 'cannot be told'} apart."
            )
        case "f3" | "f3_normalized":
            if is_admixed(result):
                return f"{names[0]} is admixed: it lies between {names[1]} and {names[2]}."
            return f"No {'clear ' * bool(result.z < 0)}sign that {names[0]} mixes these two."
        case "f4_ratio":
            return _share(result)
    w, x, y, z = names
    if _DOUBTFUL_Z <= abs(result.z) < CLEAR_Z:
        return f"Unclear: weak evidence against a tree that splits {w} and {x} from {y} and {z}."
    if abs(result.z) < CLEAR_Z:
        return f"Fits a tree that splits {w} and {x} from {y} and {z}."
    if result.z < 0:
        y, z = z, y
    return f"Extra sharing between {w} and {y}, or {x} and {z}."


def _share(result: GenomeJackknife) -> str:
    target, source, other, *_ = result.populations
    if not is_a_share(result):
        return "Not a share of ancestry: these populations do not fit the assumed history."
    share = percent(min(max(result.estimate, 0.0), 1.0), 0)
    return f"{target} has about {share} of its ancestry from {source}, and the rest from {other}."

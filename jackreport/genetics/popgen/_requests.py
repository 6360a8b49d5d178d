"""From "f3(Mixed; *, *)" to the list of statistics that it stands for."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import permutations

from jackreport._errors import InputError, require_choice
from jackreport.genetics.popgen._formulas import FORMULAS
from jackreport.genetics.popgen._genotypes import Genotypes

Request = str | Sequence[object]
_ANY = "*"
_MOST_STATISTICS = 20_000


@dataclass(frozen=True)
class Statistic:
    """One formula applied to one tuple of populations."""

    kind: str
    populations: tuple[str, ...]

    @property
    def title(self) -> str:
        return FORMULAS[self.kind].title

    @property
    def among(self) -> str:
        """Such as "Mixed; North, South"."""
        return FORMULAS[self.kind].layout.format(*self.populations)

    @property
    def label(self) -> str:
        """As a report writes it."""
        return f"{self.title}({self.among})"

    def __str__(self) -> str:
        return f"{self.kind}({self.among})"


def parse(request: Request) -> Statistic:
    """Read "f4(A, B; C, D)" or ("f4", "A", "B", "C", "D"); a bare name leaves every place open."""
    words = _words(request) if isinstance(request, str) else [str(word) for word in request]
    kind, *populations = words or [""]
    kind = kind.strip().lower().replace("-", "_")
    require_choice("statistic", kind, FORMULAS)
    needed = FORMULAS[kind].n_populations
    if len(populations) not in (0, needed):
        raise InputError(
            f"{kind} takes {needed} population{'s' * (needed > 1)}, "
            f"but {request!r} names {len(populations)}.",
            f'Write it like "{Statistic(kind, tuple("ABCDE"[:needed]))}", with * for any.',
        )
    return Statistic(kind, tuple(populations or [_ANY] * needed))


def _words(request: str) -> list[str]:
    call = re.fullmatch(r"([^(]*)\((.*)\)\s*", request, flags=re.DOTALL)
    if not call:
        return [request]
    return [call[1], *(name.strip() for name in re.split("[,;]", call[2]) if call[2].strip())]


def expand(requests: Iterable[Request], genotypes: Genotypes) -> dict[Statistic, bool]:
    """Every statistic asked for, in order, and whether it was named in full."""
    known = genotypes._population_names()
    found: dict[Statistic, bool] = {}
    for pattern in map(parse, requests):
        _check(pattern, genotypes)
        for statistic in _matches(pattern, known):
            found[statistic] = found.get(statistic, False) or statistic == pattern
            if len(found) > _MOST_STATISTICS:
                raise InputError(
                    f"With {len(known)} populations, {pattern} brings the number of statistics "
                    f"past the limit of {_MOST_STATISTICS:,}.",
                    "Name some of its populations, or pick fewer of them with `keep`.",
                )
    return found


def _check(pattern: Statistic, genotypes: Genotypes) -> None:
    named = [name for name in pattern.populations if name != _ANY]
    for name in named:
        genotypes._members_of(name)
        if named.count(name) > 1:
            raise InputError(
                f'{pattern} names "{name}" twice, which would bias it.',
                "Use different populations. f2 and f3 are the forms of f4 with repeats.",
            )
    if len(known := genotypes._population_names()) < len(pattern.populations):
        raise InputError(
            f"{pattern.kind} needs {len(pattern.populations)} populations, "
            f'and "{genotypes.name}" has {len(known)}: {", ".join(known)}.'
        )


def _matches(pattern: Statistic, known: list[str]) -> Iterator[Statistic]:
    """Fill the open places with other populations, skipping orders that say the same again."""
    others = [name for name in known if name not in pattern.populations]
    orders = FORMULAS[pattern.kind].equivalent_orders
    seen: set[tuple[str, ...]] = set()
    for choice in permutations(others, pattern.populations.count(_ANY)):
        fillers = iter(choice)
        names = tuple(next(fillers) if name == _ANY else name for name in pattern.populations)
        if names not in seen:
            seen.update(tuple(names[place] for place in order) for order in orders)
            yield Statistic(pattern.kind, names)

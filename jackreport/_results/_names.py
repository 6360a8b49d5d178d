"""The names and units that a reader sees, for columns and groups."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from jackreport._errors import InputError, suggest

_BRACKETED = re.compile(r"(?P<name>.*?\S)(?P<gap> *)[(\[](?P<unit>[^()\[\]]+)[)\]]")
_SIMPLE_UNIT = re.compile(
    r"\d* ?([GMkhdcmµμunpf]?(g|m|[lL]|s|mol|M|Pa|J|W|V|A|N|S|Hz|Da|bp?|Bq|Gy|cal|bar|U|Ω|Osm|Eq)"
    r"|(?i:h|hrs?|min|sec|d|y|yrs?|mo|(second|minute|hour|day|week|month|year|degree|gram|cell"
    r"|met(er|re)|lit(er|re)|mile|pixel|dollar|beat|lb|count|individual|unit)s?|ha|pp[mbt]|oz|in"
    r"|ft|t|deg|mmhg|atm|psi|[bcr]pm|lux|lx|db|rad|r[fl]u|cfu|iu|a\.?u\.?|px|psu|ntu|usd|eur)"
    r"|[%‰$€£K]|[°º] ?[CF]?)(\^?[-−]?\d|⁻?[¹²³])?"
)
_BETWEEN_UNITS = re.compile(r" *[/·*] *| per |(?<![\d°º]) +|(?<=\D\d) +")


def split_unit(title: str, *, any_unit: bool = False) -> tuple[str, str]:
    """ "Mass (g)" as "Mass" and "g". In a header, "Height (males)" and "log(m)" have no unit."""
    if not (parts := _BRACKETED.fullmatch(title.strip())):
        return title, ""
    name, unit = parts["name"], parts["unit"].strip()
    is_call = not parts["gap"] and re.search(r"\b(log\d*|ln|exp|sqrt|abs|sin|cos|tan)$", name)
    is_known = all(_SIMPLE_UNIT.fullmatch(part) for part in _BETWEEN_UNITS.split(unit))
    return (
        (name, unit) if not is_call and (is_known or (any_unit and parts["gap"])) else (title, "")
    )


def with_unit(number: str, unit: str) -> str:
    return number + ("" if unit in ("", "%", "‰", "°") else " ") + unit


def titled(name: str, unit: str) -> str:
    """As an axis or a table's column names it: "Mass (g)"."""
    return f"{name} ({unit})" if unit else name


@dataclass(frozen=True)
class Names:
    """`labels` are the author's, by column or group; `units` are the data file's, by column."""

    labels: Mapping[str, str] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)

    def column(self, name: str) -> str:
        """Without its unit, for a sentence."""
        return split_unit(self.labels.get(name, name), any_unit=name in self.labels)[0]

    def unit(self, name: str) -> str:
        given = split_unit(self.labels.get(name, ""), any_unit=True)[1]
        return given or split_unit(name)[1] or self.units.get(name, "")

    def axis(self, name: str) -> str:
        return titled(self.column(name), self.unit(name))

    def group(self, name: str) -> str:
        return self.labels.get(name, name)

    def labelled(self, labels: Mapping[Any, object], known: Iterable[str]) -> "Names":
        """With more labels, each of which must be for one of the `known` columns and groups."""
        exact = list(dict.fromkeys(known))
        alike = {form.casefold(): name for name in exact for form in (split_unit(name)[0], name)}
        found = dict(self.labels)
        for key, label in labels.items():
            name = str(key) if str(key) in exact else alike.get(str(key).strip().casefold())
            if name is None:
                raise InputError(
                    f'There is a label for "{key}", which is no column or group of this analysis.',
                    suggest(str(key), exact),
                )
            found[name] = str(label).strip() or name
        return replace(self, labels=found)


def names_in(data: object) -> Names:
    """With the units that `read_table` found in a row of their own."""
    parts = data if isinstance(data, tuple) else (data,)
    noted = (getattr(part, "attrs", {}).get("units") for part in parts)
    pairs = (pair for units in noted if isinstance(units, Mapping) for pair in units.items())
    return Names(units={str(name): str(unit).strip("()[] ") for name, unit in pairs})

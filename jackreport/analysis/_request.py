"""An analysis of a file, as a command or a report asks for it."""

import copy
import inspect
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

from jackreport._errors import InputError, require_count
from jackreport._options import SHARED, command_words, declared_report, spelled
from jackreport.intervals import tail_probabilities
from jackreport.streams import RSeed


class Request:
    """Each option of a report as an attribute. A shared one that it lacks has its default."""

    def __init__(self, parameters: Mapping[str, Any], report: str = "estimate") -> None:
        declared = declared_report(report)
        defaults = {name: copy.copy(option.default) for name, option in SHARED.items()}
        self.report = report
        vars(self).update(defaults | declared.values(parameters) | declared.fixed)
        tail_probabilities(self.level, self.alternative)
        require_count("The number of resamples", self.resamples, least=2)
        if self.coverage_runs is not None:
            require_count("The number of coverage runs", self.coverage_runs, least=0, most=10**6)
        compared = self.crosscheck or report == "crosscheck"
        if self.r_statistic and not (self.statistic or self.formula or compared):
            raise InputError(
                f"{spelled('r_statistic')} is R's version of a statistic, and none was named.",
                f"To estimate the one in this file, give {spelled('statistic', self.r_statistic)}.",
            )
        if self.independent and len(self.columns) < 2:
            raise InputError(
                f"{spelled('independent', True)} needs two or more columns.",
                f"Give {spelled('columns')} for each.",
            )

    if TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any: ...

    def but(self, **changes: Any) -> "Request":
        """A copy with other values, which are not checked."""
        other = copy.copy(self)
        vars(other).update(changes)
        return other

    @property
    def chosen_seed(self) -> int | RSeed:
        return self.seed if self.r_seed is None else RSeed(self.r_seed)

    @property
    def loading(self) -> dict[str, Any]:
        """The keywords of `load_columns` that choose the table and its rows."""
        kept = {"where": self.where} if self.where else {}
        return {"sheet": self.sheet, **self.reading, **kept}

    def keywords_for(self, function: Callable[..., Any]) -> dict[str, Any]:
        """The options that a function takes by keyword only, under their Python names."""
        values = vars(self) | {"seed": self.chosen_seed}
        options = {**SHARED, **declared_report(self.report).options}.values()
        known = {option.keyword: values[option.name] for option in options}
        return {
            name: None if known[name] in ([], {}) else known[name]
            for name, parameter in inspect.signature(function).parameters.items()
            if name in known and parameter.kind is parameter.KEYWORD_ONLY
        }

    def command(self) -> list[str]:
        """The words of the command that makes this report."""
        defaults = {name: o.default for name, o in declared_report(self.report).options.items()}
        return command_words(self.report, defaults, {name: vars(self)[name] for name in defaults})

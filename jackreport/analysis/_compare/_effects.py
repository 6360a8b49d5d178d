"""The statistic that compares two groups, and the one that compares two such effects."""

from dataclasses import replace
from typing import Any

import pandas as pd

from jackreport._errors import InputError
from jackreport._options import spelled
from jackreport._results import listed
from jackreport.stats import BUILTINS, UNBOUNDED, Builtin, MomentStatistic, RForm, as_statistic


def effect_named(statistic: Any) -> Builtin:
    """Between groups, "mean" and "median" ask for the difference."""
    given = as_statistic(statistic)
    effect = given.difference or given
    if not (isinstance(effect, Builtin) and effect.marks):
        known = [name for name, one in BUILTINS.items() if (one.difference or one).marks]
        raise InputError(
            f'"{given.name}" does not compare two groups.', f"The choices are {listed(known)}."
        )
    return effect


def suited(effect: Builtin, values: pd.Series) -> Builtin:
    """The effect as it is known for these values: a mean of 1s and 0s is a proportion."""
    numbers = pd.to_numeric(values, errors="coerce")
    for text in values[(numbers.isna() & values.notna()).to_numpy()]:
        raise InputError(
            f'"{values.name}" holds "{text}", which is not a number.',
            f"To compare the proportions in one category, give {spelled('success', str(text))}.",
        )
    yes_no = numbers.dropna().isin((0, 1)).all()
    return effect.for_yes_no if yes_no and isinstance(effect.for_yes_no, Builtin) else effect


def is_ratio(effect: Builtin) -> bool:
    return effect.null == 1


def interaction_of(effect: Builtin) -> Builtin:
    """One effect against another. The four samples come in the order of their signs: + − + −."""
    formula, ratio = effect.formula, is_ratio(effect)
    of_means = (
        isinstance(effect, MomentStatistic) and effect.order == 1 and effect.reads != "yes_no"
    )

    def against(a: Any, b: Any, other_b: Any, other_a: Any) -> Any:
        here, there = formula(a, b), formula(other_a, other_b)
        return here / there if ratio else here - there

    return replace(
        effect,
        name=f"{effect.name}_interaction",
        formula=against,
        shape="several",
        noun="interaction",
        aliases=(),
        of_columns="",
        of_groups="",
        bounds=effect.bounds if ratio else UNBOUNDED,
        null=1 if ratio else 0,
        for_yes_no=None,
        intervals=effect.intervals if of_means else (),
        in_r=effect.in_r and _against_in_r(effect.in_r, "/" if ratio else "-"),
    )


def _against_in_r(form: RForm, operator: str) -> RForm:
    def function(effect: str, weights: tuple[str, str, str]) -> str:
        return (
            f"function(a, b, other_b, other_a{weights[0]}) {{\n  effect <- {effect}\n"
            f"  effect(a, b{weights[1]}) {operator} effect(other_a, other_b{weights[2]})\n}}"
        )

    weighted = form.weighted and function(form.weighted, (", w", ", w[1:2]", ", w[4:3]"))
    return RForm(function(form.plain, ("", "", "")), weighted)

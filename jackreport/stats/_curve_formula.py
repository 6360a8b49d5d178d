"""Split a curve's formula into its parameters and the inputs that only the data decide."""

import ast
import copy
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from jackreport._errors import InputError
from jackreport._options import spelled
from jackreport.stats._formula import Formula, resolve
from jackreport.stats._r_form import RForm

_EXAMPLE = '"rate ~ Vmax * conc / (Km + conc)"'
_IN_R = {"ln": "log"}


@dataclass(frozen=True)
class OwnCurve:
    formula: Formula  # the response against the inputs, as a linear model would have them
    tree: ast.expr  # in terms of the names below
    parameters: tuple[str, ...]
    inputs: tuple[str, ...]


def with_parameters(text: str, columns: Iterable[Any], start: Mapping[str, float]) -> Formula:
    """The formula, in which a parameter stands in as a column does, and hides one of its name."""
    try:
        return resolve(text, [*(c for c in columns if str(c) not in start), *start])
    except InputError as error:
        hint = f"{error.hint} Each parameter needs a first guess, in {spelled('start')}."
        raise InputError(error.problem, hint.strip()) from None


def read_curve(text: str, columns: Iterable[Any], start: Mapping[str, float]) -> OwnCurve:
    formula = with_parameters(text, columns, start)
    left, _, right = formula.code.partition("~")
    try:
        tree = ast.parse(right.strip(), mode="eval").body
    except (SyntaxError, ValueError, RecursionError):
        raise InputError(
            f'"{text:.80}" cannot be read as a curve.', f"Write every * out, as in {_EXAMPLE}."
        ) from None
    names = {formula.column(name): name for name in _names(tree)}
    for unused in (name for name in start if name not in names):
        raise InputError(
            f'There is a first guess for "{unused}", but the curve has no such parameter.',
            f"Write the whole curve after the ~, as in {_EXAMPLE}.",
        )
    if names.keys() <= {*start, None}:
        raise InputError(f'The curve in "{text:.80}" uses no column.', f"Write it as {_EXAMPLE}.")
    parameters = tuple(names[name] for name in start)
    inputs: dict[str, str] = {}

    class Inputs(ast.NodeTransformer):
        def visit(self, node: Any) -> Any:
            used = {name for name in _names(node) if formula.column(name) is not None}
            if isinstance(node, ast.expr) and used and used.isdisjoint(parameters):
                return ast.Name(inputs.setdefault(ast.unparse(node), f"x{len(inputs) + 1}"))
            if isinstance(node, ast.expr) and ast.unparse(node) in ("pi", "np.pi"):
                return ast.Constant(3.141592653589793)
            return self.generic_visit(node)

    tree = Inputs().visit(tree)
    # Multiplying makes a number of a comparison, which would otherwise be taken as categories.
    terms = " + ".join(code if code.isidentifier() else f"I(1 * ({code}))" for code in inputs)
    linear = replace(formula, code=f"{left} ~ 0 + {terms}")
    return OwnCurve(linear, tree, parameters, tuple(inputs.values()))


def _names(node: ast.AST) -> list[str]:
    return [part.id for part in ast.walk(node) if isinstance(part, ast.Name)]


def curve_in_r(tree: ast.expr, start: Mapping[str, float], columns: Mapping[str, str]) -> RForm:
    """Takes the response, then each column of the design matrix, which `columns` call `m`."""
    names = {name: f"b{number}" for number, name in enumerate(start, 1)}
    tree = copy.deepcopy(tree)
    for node in ast.walk(tree):
        if isinstance(node, ast.Name):
            node.id = names.get(node.id, _IN_R.get(node.id, node.id))
    curve = ast.unparse(tree).replace("**", "^").replace("numpy.", "").replace("np.", "")
    first = ", ".join(f"{names[name]} = {value!r}" for name, value in start.items())
    lines = ["m <- cbind(...)", *(f"{name} <- {code}" for name, code in columns.items())]
    fitting = (
        f"nls(y ~ {curve}, start = list({first}), weights = w,\n    "
        "control = nls.control(500, 1e-7, 1e-12, warnOnly = TRUE, nDcentral = TRUE))"
    )
    lines += [
        f"fit <- try(suppressWarnings({fitting}), silent = TRUE)",
        f'if (inherits(fit, "try-error") || fit$convInfo$finTol > 1e-5) rep(NA, {len(start)}) '
        "else unname(coef(fit))",
    ]
    body = "\n  ".join(lines)
    return RForm(
        f"function(y, ...) {{\n  w <- rep(1, length(y))\n  {body}\n}}",
        f"function(y, ..., w) {{\n  {body}\n}}",
        iterative=True,
    )

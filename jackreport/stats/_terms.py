"""Expand a formula into its terms, however long it is, up to a limit."""

import math
from typing import Any

from patsy.desc import Evaluator
from patsy.parse_formula import parse_formula

from jackreport._errors import InputError

MAX_TERMS = 5000


def expand(code: str) -> Any:
    """patsy's description of the model, worked out from the leaves up and so without recursion."""
    nodes = [parse_formula(code)]
    for node in nodes:
        nodes.extend(part for part in node.args if part.args)
    evaluator = _Remembering()
    for node in reversed(nodes):
        if _most_terms(node, evaluator) > MAX_TERMS:
            raise InputError(
                f"The formula expands to more than {MAX_TERMS:,} terms, which is the limit.",
                "Use fewer predictors, or interactions of lower order, as in (a + b + c)^2.",
            )
        evaluator.known[id(node)] = evaluator.eval(node, require_evalexpr=node is not nodes[0])
    return evaluator.known[id(nodes[0])]


class _Remembering(Evaluator):
    def __init__(self) -> None:
        super().__init__()
        self.known: dict[int, Any] = {}

    def eval(self, tree: Any, require_evalexpr: bool = True) -> Any:
        return self.known.get(id(tree)) or super().eval(tree, require_evalexpr)


def _most_terms(node: Any, evaluator: _Remembering) -> int:
    """A bound on the terms that an operator gives, found without listing them."""
    operands = node.args[:1] if node.type == "**" else node.args
    sides = [evaluator.eval(operand).terms for operand in operands]
    counts = [len(terms) for terms in sides]
    if node.type == "**":
        power = str(getattr(node.args[1].token, "extra", ""))
        order = min(int(power), counts[0]) if power.isdecimal() else 1
        most = sum(math.comb(counts[0], k + 1) for k in range(min(order, MAX_TERMS.bit_length())))
    elif node.type in ("*", ":"):
        most = math.prod(counts) + (sum(counts) if node.type == "*" else 0)
    else:
        return sum(counts) if node.type in ("+", "/") else 0
    factors = {factor for terms in sides for term in terms for factor in term.factors}
    return int(min(most, 2 ** len(factors) - 1))

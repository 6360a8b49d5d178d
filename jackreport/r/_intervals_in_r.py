"""The intervals that base R can give, by method, in the variables of `_checks.R`."""

from jackreport.resampling import Problem

_ADJUSTED = "pnorm(z0 + (z0 + z) / pmax(1 - a * (z0 + z), 0))"
_FORMULAS = {
    "normal": "t0 + z * sd(t)",
    "normal_bc": "2 * t0 - mean(t) + z * sd(t)",
    "percentile": "q(t, p)",
    "basic": "2 * t0 - q(t, 1 - p)",
    "expanded": "q(t, pnorm(sqrt(n / df) * qt(p, df)))",
    "bc": "q(t, pnorm(2 * z0 + z))",
    "bca": f"q(t, {_ADJUSTED})",
    "studentized": "t0 - s0 * q(pivots, 1 - p)",
    "se": "t0 + qnorm(p) * se",
    "t": "t0 + qt(p, df) * se",
}
_OF_BOOTSTRAP_PACKAGE = {
    "bc": "quantile(t, pnorm(2 * z0 + z), type = 1)",
    "bca": f"quantile(t, {_ADJUSTED}, type = 1)",
    "studentized": "sort(t0 - s0 * pivots)[floor(length(pivots) * p + 1e-9) + 1]",
}
_TESTS = {
    "student": "t.test({samples}, {level})$conf.int",
    "welch": "t.test({samples}, {level})$conf.int",
    "log_t": "exp(t.test({logarithms}, {level})$conf.int)",
    "wilson": "prop.test(sum({x}), length({x}), {level}, correct = FALSE)$conf.int",
}


def formula_for(method: str, problem: Problem, convention: str) -> str | None:
    single = problem.statistic.shape == "column"
    if test := by_a_test(method, problem, ["x"] if single else ["x", "y"], "job$conf"):
        return f"{test}[1 + (p > 0.5)]"
    return (_FORMULAS | (_OF_BOOTSTRAP_PACKAGE if convention == "bootstrap" else {})).get(method)


def by_a_test(method: str, problem: Problem, samples: list[str], level: str) -> str | None:
    """The two-sided interval, if one of R's own tests of these samples gives it."""
    statistic = problem.statistic
    if method not in _TESTS or statistic.shape not in ("column", "two"):
        return None
    if method == "log_t" and not getattr(statistic, "of_logs", False):
        return None
    paired = ["paired = TRUE"] if len(samples) > 1 and problem.data.paired else []
    return _TESTS[method].format(
        x=samples[0],
        samples=", ".join(samples + paired),
        logarithms=", ".join([f"log({sample})" for sample in samples] + paired),
        level=f"conf.level = {level}",
    )


def quantile_rule(convention: str) -> str:
    rule = "boot:::norm.inter(t, p)[, 2]" if convention == "boot" else "quantile(t, p)"
    return f"function(t, p) {rule}"

"""The lines of a report's R script that resample a data frame and print the results."""

import numpy as np

from jackreport.analysis import FileAnalysis
from jackreport.intervals import tail_probabilities
from jackreport.r import _job, _script_intervals
from jackreport.r._script_data import indented, literal, vector
from jackreport.resampling import Run, natural_range
from jackreport.stats import LeastSquares


class Steps:
    """The lines that analyse one data frame `d`."""

    def __init__(
        self, result: FileAnalysis, run: Run, names: list[str], methods: tuple[str, ...]
    ) -> None:
        self.inputs, self.settings = result.inputs, result.analysis.settings
        self.run, self.names, self.methods = run, names, methods
        self.units = "members" if self.inputs.cluster else "d"
        self.stratified = bool(self.inputs.between or self.inputs.strata)
        self.shape = run.problem.statistic.shape
        self.several = len(run.terms) > 1

    def lines(self) -> list[str]:
        call = self.call("statistic")
        if self.inputs.cluster:
            theta = f"function(members, j) {{\n  i <- unlist(members[j])\n  {call}\n}}"
        else:
            theta = f"function(d, i) {call}"
        lines = [*self.design(), f"n <- NROW({self.units})", f"theta <- {theta}"]
        lines += self.boot("b", "theta")
        if "studentized" in self.methods:
            lines += [*self.own_errors(), *self.boot("s", "se")]
        summary = self.summary()
        if not self.several:
            return [*lines, "", *summary]
        terms = f"terms <- {vector(term.name for term in self.run.terms)}"
        loop = ["for (k in seq_along(terms)) {", *indented(["print(terms[k])", *summary]), "}"]
        return [*lines, "", terms, *loop]

    def call(self, function: str, rows: str = "[i]", weights: str = "") -> str:
        columns = [f"d${name}{rows}" for name in self.names]
        more = f", w = {weights}" if weights else ""
        if self.inputs.between:
            samples = f"unname(split(d$x{rows}, d$sample{rows}))"
            if weights and self.shape != "column":
                samples = f"c({samples}, list(w = split({weights}, d$sample)))"
            elif weights:
                return f"mapply({function}, {samples}, split({weights}, d$sample))"
            each = self.shape == "column"
            return f"sapply({samples}, {function})" if each else f"do.call({function}, {samples})"
        if self.shape == "column" and len(columns) > 1:
            return f"sapply(list({', '.join(columns)}), {function}{more})"
        if weights and self.shape in ("two", "several"):
            more = f", w = rep(list({weights}), {len(columns)})"
        if isinstance(self.run.problem.statistic, LeastSquares):
            columns.insert(1, f"rep(1, nrow(d)){rows}")
        return f"{function}({', '.join(columns)}{more})"

    def design(self) -> list[str]:
        problem, keys = self.run.problem, []
        if self.inputs.between:
            pairs = np.unique(
                np.stack([problem.stratum_of_row, problem.data.sample_of_row]), axis=1
            )
            # Clusters that hold rows of several samples are drawn whole.
            keys += ["d$sample"] * (len(set(pairs[0])) == pairs.shape[1])
        if self.inputs.strata:
            keys.append('factor(d$stratum, sort(unique(d$stratum), method = "radix"))')
        self.stratified = bool(keys)
        lines = []
        if keys:
            crossed = f"interaction({', '.join(keys)}, lex.order = TRUE, drop = TRUE)"
            lines.append(f"strata <- as.integer({crossed if len(keys) > 1 else keys[0]})")
        if self.inputs.cluster:
            key = "paste(strata, d$cluster)" if keys else "d$cluster"
            lines += [f"cluster <- match({key}, unique({key}))"]
            lines += ["members <- split(seq_len(nrow(d)), cluster)"]
            lines += ["strata <- strata[sapply(members, min)]"] * bool(keys)
        return lines + ["m <- ave(strata, strata, FUN = length)"] * bool(keys)

    def boot(self, name: str, function: str) -> list[str]:
        request = self.inputs.request
        seed = request.seed % 2**31 if request.r_seed is None else request.r_seed
        strata = ", strata = strata" * self.stratified
        total = self.settings["n_resamples"]
        return [f"set.seed({seed})", f"{name} <- boot({self.units}, {function}, {total}{strata})"]

    def own_errors(self) -> list[str]:
        u = self.call("influence")
        if self.shape == "two":
            u = f"unlist({u})" if self.inputs.between else f'Reduce("+", {u})'
        elif self.inputs.between:  # a term for each sample, which no other sample moves
            u = "sapply(unique(d$sample), function(k) {\n  own <- d$sample == k\n"
            u += "  replace(numeric(n), own, influence(d$x[i][own]))\n})"
        within = "sqrt(sum(ave(u, strata, FUN = var), na.rm = TRUE))"
        spread = within if self.stratified else "sd(u)"
        if self.several:
            return [f"se <- function(d, i) apply({u}, 2,\n  function(u) {spread})"]
        if not self.stratified:
            return [f"se <- function(d, i) sd({u})"]
        return ["se <- function(d, i) {", f"  u <- {u}", f"  {spread}", "}"]

    def summary(self) -> list[str]:
        k, convention = "k" if self.several else "1", self.settings["convention"]
        tails = tail_probabilities(self.settings["level"], self.settings["alternative"])
        lines = [f"t0 <- unname(b$t0[{k}])", f"t <- b$t[is.finite(b$t[, {k}]), {k}]"]
        lines += [f"p <- c({', '.join(literal(round(p, 14)) for p in tails)})", "z <- qnorm(p)"]
        share = "mean(t < t0 - tiny)" + " + mean(abs(t - t0) <= tiny) / 2" * (
            convention == "default"
        )
        lines += ["tiny <- 2e-15 * abs(t0) + 1e-11 * sd(t)  # closer than this is a tie"]
        lines += [f"z0 <- qnorm({share})"]
        lines += ["df <- n - max(strata)" if self.stratified else "df <- n - 1"]
        shown = "estimate = t0, se = sd(t), bias = mean(t) - t0"
        if "bca" in self.methods:
            lines += [*self.influence_values(k), _script_intervals.bca_line(convention)]
            shown += f",\n  jackknife_se = {self.jackknife_se()}" * self.has_plain_jackknife()
        if "studentized" in self.methods:
            lines += [f"s0 <- s$t0[{k}]", f"pivots <- na.omit((b$t[, {k}] - t0) / s$t[, {k}])"]
        rows = ",\n".join(f"  {name} = {self.formula(name, k)}" for name in self.methods)
        return [*lines, f"print(c({shown}))", f"print(rbind(\n{rows}\n))"]

    def formula(self, method: str, k: str) -> str:
        column = ", ".join(f"d${name}" for name in self.names)
        if self.several:
            column = "split(d$x, d$sample)[[k]]" if self.inputs.between else f"list({column})[[k]]"
        return _script_intervals.formula(method, self.settings["convention"]).format(
            k=k,
            column=column,
            share=literal(self.run.problem.statistic.share),
            bounds=vector(natural_range(self.run.term(0))) if method == "stretched" else "",
        )

    def influence_values(self, k: str) -> list[str]:
        without = f"theta({self.units}, -i)[{k}]"
        if _job.reweighs(self.run.problem):
            call = self.call("weighted", "", "w[cluster]" if self.inputs.cluster else "w")
            weights = "replace(ifelse(strata == strata[i], m / pmax(m - 1, 1), 1), i, m[i] == 1)"
            without = f"{{\n  w <- {weights}\n  {call}[{k}]\n}}"
        u = "(m - 1) / m * (ave(left_out, strata) - left_out)"
        return [
            f"left_out <- sapply(seq_len(n), function(i) {without})",
            f"u <- {u if self.stratified else '(n - 1) / n * (mean(left_out) - left_out)'}",
            "a <- if (max(abs(u)) > tiny) sum(u^3) / (6 * sum(u^2)^1.5) else 0",
        ]

    def jackknife_se(self) -> str:
        squares = "u^2 * m / pmax(m - 1, 1)" if self.stratified else "u^2 * n / (n - 1)"
        return f"sqrt(sum({squares}))"

    def has_plain_jackknife(self) -> bool:
        changed = self.inputs.request.changed()
        others = ("jackknife", "block", "delete_d", "adjacent", "cluster")
        return not any(name.startswith(others) for name in changed)

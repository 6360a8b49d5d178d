"""The core's intervals as R expressions, in the variables that a report's script defines."""

from jackreport.resampling import (
    FEWEST_DF,
    LONGEST_PIVOT,
    MOST_KURTOSIS,
    MOST_NARROWING,
    MOST_WIDENING,
    PER_KURTOSIS,
    VANISHED,
)

_ADJUSTED = "pnorm(z0 + (z0 + z) / (1 - a * (z0 + z)))"
FORMULAS = {
    "normal": "t0 + z * sd(t)",
    "normal_bc": "2 * t0 - mean(t) + z * sd(t)",
    "percentile": "q(t, p)",
    "basic": "2 * t0 - q(t, 1 - p)",
    "expanded": "q(t, pnorm(sqrt(n / df) * qt(p, df)))",
    "bc": "q(t, pnorm(2 * z0 + z))",
    "bca": "bca",
    "studentized": "t0 - s0 * q(pivots, 1 - p)",
    "stretched": "stretch(bca, b, {k}, u, a, p, bounds = {bounds})",
    "order_statistic": "order_interval({column}, {share}, p)",
}
_BOOTSTRAP_PACKAGE = {
    "bc": "quantile(t, pnorm(2 * z0 + z), type = 1)",
    "studentized": "sort(t0 - s0 * pivots)[floor(length(pivots) * p + 1e-9) + 1]",
}

FUNCTIONS = {
    "stretched": f"""\
# Move BCa's ends as far as studentizing moves those of the linear approximation.
stretch <- function(bca, b, k, u, a, p, bounds) {{
  n <- length(u)
  m <- tabulate(b$strata)
  df <- n - length(m)
  se <- sqrt(sum(u^2 * (m / pmax(m - 1, 1))[b$strata]))
  counts <- t(boot.array(b))
  sums <- rowsum(counts * u / se, b$strata)
  squares <- rowsum(counts * (u / se)^2, b$strata)
  linear <- colSums(sums)
  variance <- colSums((m * squares - sums^2) / pmax(m - 1, 1))
  pivots <- (linear / sqrt(abs(variance)))[variance > {VANISHED:g}]
  excess <- (n + 1) * (n * sum(u^4) / sum(u^2)^2 - 3) + 6
  excess <- excess * (n - 1) / ((n - 2) * (n - 3))
  widening <- {PER_KURTOSIS:g} * min(excess, {MOST_KURTOSIS:g}) / df
  widening <- min(max(widening, {-MOST_NARROWING:g}), {MOST_WIDENING:g})
  limit <- {LONGEST_PIVOT:g} * pmax(abs(qt(p, df)), 1)
  ends <- -quantile(pivots, pnorm(-qnorm(p) * exp(widening)))
  ends <- if (df < {FEWEST_DF}) qt(p, df) else pmin(pmax(ends, -limit), limit)
  z0 <- qnorm(mean(linear < -1e-11) + mean(abs(linear) <= 1e-11) / 2)
  z <- qnorm(p)
  own <- quantile(linear, {_ADJUSTED})
  shift <- unname(se * cor(linear, b$t[, k], use = "complete.obs")^4 * (ends - own))
  room <- ifelse(shift < 0, bca - bounds[1], bounds[2] - bca)
  eased <- -sign(shift) * room * expm1(-abs(shift) / room)
  bca + ifelse(is.finite(room), eased, shift)
}}""",
    "order_statistic": """\
# Two of the sorted values, chosen by the binomial distribution and interpolated.
order_interval <- function(x, share, p) {
  n <- length(x)
  lower <- function(x, share, tail) {
    k <- qbinom(tail, n, share)
    if (k == 0 || k == n) return(sort(x)[max(k, 1)])
    inward <- (n - k) * share * (tail - pbinom(k - 1, n, share))
    outward <- k * (1 - share) * (pbinom(k, n, share) - tail)
    weighted.mean(sort(x)[k + 0:1], c(outward, inward))
  }
  tails <- pmin(p, 1 - p)
  beyond <- ifelse(p > 0.5, share, 1 - share)^n
  tails <- pmax(tails - sum(pmax(beyond - tails, 0)), tails / 4)
  mapply(function(upper, tail) {
    if (upper) -lower(-x, 1 - share, tail) else lower(x, share, tail)
  }, p > 0.5, tails)
}""",
}


def formula(method: str, convention: str) -> str:
    return (FORMULAS | (_BOOTSTRAP_PACKAGE if convention == "bootstrap" else {}))[method]


def quantile_rule(convention: str) -> str:
    rule = "boot:::norm.inter(t, p)[, 2]" if convention == "boot" else "unname(quantile(t, p))"
    return f"q <- function(t, p) {rule}"


def bca_line(convention: str) -> str:
    ranked = f"quantile(t, {_ADJUSTED}, type = 1)"
    return f"bca <- {ranked if convention == 'bootstrap' else f'q(t, {_ADJUSTED})'}"

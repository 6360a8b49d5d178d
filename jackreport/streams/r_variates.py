"""The published samplers that R names for its distributions, fed by R's uniforms.

Each function takes a distribution's parameters and returns a sampler, which makes one draw from
a source of uniforms. The constants are the papers' own: exact ones would change a rare draw.
"""

import math
from bisect import bisect_left
from collections.abc import Callable, Sequence
from itertools import accumulate
from statistics import NormalDist
from typing import TypeAlias

Uniform: TypeAlias = Callable[[], float]
Variate: TypeAlias = Callable[[Uniform], float]

_LOG_2 = math.log(2)
_LOG_2_SERIES = list(accumulate(_LOG_2**k / math.factorial(k) for k in range(1, 17)))
_normal_quantile = NormalDist().inv_cdf

# Ahrens & Dieter's polynomials, lowest power first.
_GAMMA_Q0 = (0.04166669, 0.02083148, 0.00801191, 0.00144121, -7.388e-5, 2.4511e-4, 2.424e-4)
_GAMMA_LOG = (0.3333333, -0.250003, 0.2000062, -0.1662921, 0.1423657, -0.1367177, 0.1233795)
_POISSON_LOG = (-0.5, 0.3333333, -0.2500068, 0.2000118, -0.1661269, 0.1421878, -0.1384794, 0.125006)


def normal(uniform: Uniform) -> float:
    """One draw of `RGenerator.normal`."""
    return _normal_quantile((int(2**27 * uniform()) + uniform()) / 2**27)


def exponential(uniform: Uniform) -> float:
    """Algorithm SA of Ahrens & Dieter (1972)."""
    whole, u = 0.0, 2 * uniform()
    while u <= 1:
        whole, u = whole + _LOG_2, 2 * u
    if u - 1 <= _LOG_2:
        return whole + (u - 1)
    count = bisect_left(_LOG_2_SERIES, u - 1) + 1
    return whole + _LOG_2 * min([uniform() for _ in range(count)])


def gamma(shape: float) -> Variate:
    """With a scale of 1."""
    if shape == 0:
        return _always(0)
    return _small_gamma(shape) if shape < 1 else _large_gamma(shape)


def chi_squared(df: float, ncp: float = 0) -> Variate:
    """A non-central one is a Poisson mixture of central ones."""
    central, mixing = gamma(df / 2), poisson(ncp / 2)
    if ncp == 0:
        return lambda uniform: 2 * central(uniform)
    return lambda uniform: 2 * (gamma(mixing(uniform))(uniform) + central(uniform))


def student(df: float) -> Variate:
    if df == math.inf:
        return normal
    squares = chi_squared(df)

    def draw(uniform: Uniform) -> float:
        z, spread = normal(uniform), math.sqrt(squares(uniform) / df)
        return z / spread if spread else math.copysign(math.inf, z)

    return draw


def geometric(chance: float) -> Variate:
    """Failures before the first success, as a Poisson count with an exponential mean."""
    odds = (1 - chance) / chance
    return lambda uniform: poisson(exponential(uniform) * odds)(uniform)


def poisson(mean: float) -> Variate:
    if mean == 0:
        return _always(0)
    return _small_poisson(mean) if mean < 10 else _large_poisson(mean)


def binomial(size: float, chance: float) -> Variate:
    if size == 0 or chance in (0, 1):
        return _always(size * chance)
    if size >= 2**31 - 1:
        from scipy.stats import binom

        return lambda uniform: float(binom.isf(uniform(), size, chance))
    rarer = min(chance, 1 - chance)
    count = (_small_binomial if size * rarer < 30 else _large_binomial)(int(size), rarer)
    return count if chance <= 0.5 else lambda uniform: size - count(uniform)


def _always(value: float) -> Variate:
    return lambda uniform: value


def _polynomial(coefficients: Sequence[float], x: float) -> float:
    total = 0.0
    for coefficient in reversed(coefficients):
        total = total * x + coefficient
    return total


def _laplace(uniform: Uniform, centre: float, scale: float) -> tuple[float, float, float]:
    """A double-exponential point, its exponential part, and a uniform left over from its sign."""
    e, u = exponential(uniform), 2 * uniform() - 1
    return centre + math.copysign(scale * e, u), e, abs(u)


def _small_gamma(shape: float) -> Variate:
    """Algorithm GS of Ahrens & Dieter (1974)."""
    top = 1 + shape / math.e

    def draw(uniform: Uniform) -> float:
        while True:
            p = top * uniform()
            x = math.exp(math.log(p) / shape) if p < 1 else -math.log((top - p) / shape)
            if exponential(uniform) >= (x if p < 1 else (1 - shape) * math.log(x)):
                return x

    return draw


def _large_gamma(shape: float) -> Variate:
    """Algorithm GD of Ahrens & Dieter (1982): (s + t/2)², for a t that is nearly normal."""
    s2 = shape - 0.5
    s = math.sqrt(s2)
    squeeze, q0 = 5.656854 - 12 * s, _polynomial(_GAMMA_Q0, 1 / shape) / shape
    if shape <= 3.686:
        centre, scale, height = 0.463 + s + 0.178 * s2, 1.235, 0.195 / s - 0.079 + 0.16 * s
    elif shape <= 13.022:
        centre, scale, height = 1.654 + 0.0076 * s2, 1.68 / s + 0.275, 0.062 / s + 0.024
    else:
        centre, scale, height = 1.77, 0.75, 0.1515 / s

    def log_quotient(t: float) -> float:
        v = t / (2 * s)
        if abs(v) <= 0.25:
            return q0 + 0.5 * t * t * _polynomial(_GAMMA_LOG, v) * v
        return q0 - s * t + 0.25 * t * t + 2 * s2 * math.log1p(v)

    def accepts(t: float, u: float) -> bool:
        return squeeze * u <= t**3 or (t > -2 * s and math.log1p(-u) <= log_quotient(t))

    def from_the_excess(uniform: Uniform) -> float:
        while True:
            t, e, u = _laplace(uniform, centre, scale)
            q = log_quotient(t) if t >= -0.71874483771719 else 0
            if q > 0 and height * u <= -math.expm1(-q) * math.exp(q + e - 0.5 * t * t):
                return t

    def draw(uniform: Uniform) -> float:
        t = normal(uniform)
        if t < 0 and not accepts(t, uniform()):
            t = from_the_excess(uniform)
        return (s + 0.5 * t) ** 2

    return draw


def _small_poisson(mean: float) -> Variate:
    """Inversion, over the counts up to 35."""
    first = math.exp(-mean)

    def draw(uniform: Uniform) -> float:
        while True:
            u, mass, below = uniform(), first, first
            for count in range(36):
                if u <= below:
                    return count
                mass *= mean / (count + 1)
                below += mass

    return draw


def _large_poisson(mean: float) -> Variate:
    """Algorithm PD of Ahrens & Dieter (1982): a rounded normal, corrected where it is too high."""
    s, safe = math.sqrt(mean), math.floor(mean - 1.1484)
    b1 = 1 / (24 * mean)
    b2 = 0.3 * b1 * b1
    c3 = b1 * b2 / 7
    hermite = (1 - b1 + 3 * b2 - 15 * c3, b1 - 6 * b2 + 45 * c3, b2 - 15 * c3, c3)

    def masses(k: int, log_factor: float) -> tuple[float, float]:
        """The Poisson's and the rounded normal's probabilities of k, times exp(log_factor)."""
        x2 = ((k - mean + 0.5) / s) ** 2
        rounded = math.exp(log_factor - x2 / 2) * _polynomial(hermite, x2) / math.sqrt(math.tau) / s
        if k < 10:
            return math.exp(log_factor - mean) * mean**k / math.factorial(k), rounded
        v, stirling = (mean - k) / k, 1 / (12 * k)
        if abs(v) <= 0.25:
            exponent = k * v * v * _polynomial(_POISSON_LOG, v)
        else:
            exponent = k * math.log1p(v) - (mean - k)
        exponent -= stirling - 4.8 * stirling**3
        return math.exp(log_factor + exponent) / math.sqrt(math.tau * k), rounded

    def accepts(k: int, u: float) -> bool:
        if 6 * mean * mean * u >= (mean - k) ** 3:
            return True
        wanted, rounded = masses(k, 0)
        return rounded * (1 - u) <= wanted

    def draw(uniform: Uniform) -> float:
        k = math.floor(mean + s * normal(uniform))
        if k >= safe or (k >= 0 and accepts(k, uniform())):
            return k
        while True:
            t, e, u = _laplace(uniform, 1.8, 1)
            if t > -0.6744:
                k = math.floor(mean + s * t)
                wanted, rounded = masses(k, e)
                if 0.1069 / mean * u <= wanted - rounded:
                    return k

    return draw


def _small_binomial(n: int, p: float) -> Variate:
    """Algorithm BINV of Kachitvichyanukul & Schmeiser (1988): inversion."""
    first, odds = (1 - p) ** n, p / (1 - p)

    def draw(uniform: Uniform) -> float:
        while True:
            u, mass = uniform(), first
            for count in range(112):
                if u < mass:
                    return count
                u -= mass
                mass *= odds * (n + 1) / (count + 1) - odds

    return draw


def _large_binomial(n: int, p: float) -> Variate:
    """Their algorithm BTPE: rejection under a triangle, two parallelograms and two tails."""
    q, peak = 1 - p, n * p + p
    mode, variance = int(peak), n * p * q
    reach, middle = int(2.195 * math.sqrt(variance) - 4.6 * q) + 0.5, mode + 0.5
    left, right, height = middle - reach, middle + reach, 0.134 + 20.5 / (15.3 + mode)
    slopes = (peak - left) / (peak - left * p), (right - peak) / (right * q)
    left_rate, right_rate = (slope * (1 + slope / 2) for slope in slopes)
    to_body = reach * (1 + 2 * height)
    to_left = to_body + height / left_rate
    area = to_left + height / right_rate

    def under_the_mass(y: int, v: float) -> bool:
        """Whether v is at most the probability of y over that of the mode."""
        k = abs(y - mode)
        if k <= 20 or k >= variance / 2 - 1:
            steps = range(min(y, mode) + 1, max(y, mode) + 1)
            ratio = math.prod(p / q * ((n + 1) / i - 1) for i in steps)
            return v <= ratio if y > mode else v * ratio <= 1
        margin = k / variance * ((k * (k / 3 + 0.625) + 1 / 6) / variance + 0.5)
        # R's draws are those of a square that wraps round at 32 bits.
        log_v, rough = math.log(v), ((2**31 - k * k) % 2**32 - 2**31) / (2 * variance)
        if abs(log_v - rough) > margin:
            return log_v < rough
        x, f, z, w = y + 1, mode + 1, n + 1 - mode, n - y + 1
        return log_v <= (
            middle * math.log(f / x)
            + (n - mode + 0.5) * math.log(z / w)
            + (y - mode) * math.log(w * p / (x * q))
            + sum(map(_stirling_error, (f, z, x, w)))
        )

    def draw(uniform: Uniform) -> float:
        while True:
            u, v = area * uniform(), uniform()
            if u <= reach:
                return int(middle - reach * v + u)
            if u <= to_body:
                x = left + (u - reach) / height
                y, v = int(x), v * height + 1 - abs(middle - x) / reach
            elif u <= to_left:
                y, v = int(left + math.log(v) / left_rate), v * (u - to_body) * left_rate
            else:
                y, v = int(right - math.log(v) / right_rate), v * (u - to_left) * right_rate
            if 0 <= y <= n and 0 < v <= 1 and under_the_mass(y, v):
                return y

    return draw


def _stirling_error(x: float) -> float:
    return _polynomial((13860, -462, 132, -99, 140), 1 / (x * x)) / x / 166320

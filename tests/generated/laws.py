"""Every distribution, written out again with none of the product's code, and arguments for each.

A density is of the position w: a positive value's logarithm, a beta's logit, or the value itself.
It is written once, for NumPy and for mpmath.
"""

import os
import zlib
from collections.abc import Callable
from types import SimpleNamespace
from typing import NamedTuple

import mpmath
import numpy as np
from scipy import special

# Each round has new arguments for every case. CI runs one.
ROUNDS = range(int(os.environ.get("PBPVIZ_TEST_ROUNDS", 1)))

NUMPY = SimpleNamespace(
    log=np.log,
    exp=np.exp,
    lgamma=special.gammaln,
    softplus=lambda w: np.logaddexp(0, w),
    pi=np.pi,
)
MPMATH = SimpleNamespace(
    log=mpmath.log,
    exp=mpmath.exp,
    lgamma=mpmath.loggamma,
    softplus=lambda w: mpmath.log1p(mpmath.exp(w)),
    pi=mpmath.pi,
)


def normal(m, w, mean, precision):
    return (m.log(precision / (2 * m.pi)) - precision * (w - mean) ** 2) / 2


def student(m, w, mean, precision, k):
    height = m.lgamma((k + 1) / 2) - m.lgamma(k / 2) + m.log(precision / (k * m.pi)) / 2
    return height - (k + 1) / 2 * m.log(1 + precision * (w - mean) ** 2 / k)


def logistic(m, w, mean, rate):
    return m.log(rate) + beta(m, rate * (w - mean), 1, 1)


def gamma(m, w, shape, rate):
    return shape * (w + m.log(rate)) - rate * m.exp(w) - m.lgamma(shape)


def beta(m, w, a, b):
    height = m.lgamma(a + b) - m.lgamma(a) - m.lgamma(b)
    return height - a * m.softplus(-w) - b * m.softplus(w)


def choose(m, n, k):
    return m.lgamma(n + 1) - m.lgamma(k + 1) - m.lgamma(n - k + 1)


def binomial(m, x, p, n):
    return choose(m, n, x) + x * m.log(p) + (n - x) * m.log(1 - p)


def negative_binomial(m, x, p, size):
    return choose(m, x + size - 1, x) + size * m.log(p) + x * m.log(1 - p)


def hypergeometric(m, x, first, second, drawn, odds):
    def weight(k):
        return choose(m, first, k) + choose(m, second, drawn - k) + k * m.log(odds)

    counts = range(int(max(0, drawn - second)), int(min(first, drawn)) + 1)
    return (
        weight(x)
        - m.log(sum(m.exp(weight(k) - weight(counts[0])) for k in counts))
        - weight(counts[0])
    )


class Law(NamedTuple):
    scale: str  # real, positive, share or count
    kinds: tuple[str, ...]  # of its arguments
    log_density: Callable
    support: Callable = lambda *arguments: (-np.inf, np.inf)  # of the position


def from_zero(*arguments):
    return 0, np.inf


LAWS = {
    "dnorm": Law("real", ("place", "rate"), normal),
    "dt": Law("real", ("place", "rate", "shape"), student),
    "dlogis": Law("real", ("place", "rate"), logistic),
    "ddexp": Law("real", ("place", "rate"), lambda m, w, c, r: m.log(r / 2) - r * abs(w - c)),
    "dunif": Law(
        "real", ("negative", "rate"), lambda m, w, a, b: 0 * w - m.log(b - a), lambda a, b: (a, b)
    ),
    "dlnorm": Law("positive", ("place", "shape"), normal),
    "dgamma": Law("positive", ("shape", "rate"), gamma),
    "dexp": Law("positive", ("rate",), lambda m, w, rate: gamma(m, w, 1, rate)),
    "dchisqr": Law("positive", ("shape",), lambda m, w, k: gamma(m, w, k / 2, 0.5)),
    "dweib": Law(
        "positive", ("shape", "rate"), lambda m, w, v, r: m.log(v) + gamma(m, v * w, 1, r)
    ),
    "dpar": Law(
        "positive",
        ("shape", "rate"),
        lambda m, w, shape, least: m.log(shape) - shape * (w - m.log(least)),
        lambda shape, least: (np.log(least), np.inf),
    ),
    "df": Law(
        "positive", ("shape", "shape"), lambda m, w, n, k: beta(m, w + m.log(n / k), n / 2, k / 2)
    ),
    "dbeta": Law("share", ("shape", "shape"), beta),
    "dbern": Law("count", ("chance",), lambda m, x, p: binomial(m, x, p, 1), lambda p: (0, 1)),
    "dbin": Law("count", ("chance", "trials"), binomial, lambda p, n: (0, n)),
    "dpois": Law(
        "count", ("shape",), lambda m, x, rate: x * m.log(rate) - rate - m.lgamma(x + 1), from_zero
    ),
    "dnegbin": Law("count", ("fair chance", "shape"), negative_binomial, from_zero),
    "dhyper": Law(
        "count",
        ("group", "group", "drawn", "shape"),
        hypergeometric,
        lambda first, second, drawn, odds: (max(0, drawn - second), min(first, drawn)),
    ),
}
CUTS = ("whole", "below", "above", "both")


def generator(*words):
    return np.random.default_rng(zlib.crc32(repr(words).encode()))


def draw_arguments(law, is_extreme, rng):
    """With three digits, so that a failing case is easy to read."""

    def power(low, high):
        return 10 ** rng.uniform(low, high)

    ordinary = {
        "place": rng.normal(), "negative": -power(-1, 1), "rate": power(-1, 1),
        "shape": power(-0.3, 1), "chance": rng.uniform(0.1, 0.9), "trials": rng.integers(2, 30),
        "fair chance": rng.uniform(0.1, 0.9), "group": rng.integers(8, 20),
        "drawn": rng.integers(3, 15),
    }  # fmt: skip
    extreme = {
        "negative": -power(-8, 8), "rate": power(-12, 8), "trials": rng.integers(200, 999),
        "shape": power(-3, -1) if rng.random() < 0.7 else power(2, 3),
        "chance": power(-12, -2) if rng.random() < 0.7 else 0.999,
        "fair chance": rng.choice([0.05, 0.999]),
    }  # fmt: skip
    kind, *others = law.kinds
    first = float(f"{(ordinary | extreme if is_extreme else ordinary)[kind]:.3g}")
    return [first, *(draw_arguments(law._replace(kinds=others), is_extreme, rng) if others else [])]


def value_at(law, w):
    return {"positive": np.exp, "share": special.expit}.get(law.scale, float)(w)


def position_of(law, x, m=NUMPY):
    if law.scale == "share":
        return m.log(x) - m.log(1 - x)
    return m.log(x) if law.scale == "positive" else x


def call(name, arguments, low=None, high=None):
    cut = f" T({'' if low is None else low}, {'' if high is None else high})"
    return f"{name}({', '.join(map(str, arguments))})" + cut * ((low, high) != (None, None))


def positions(law, low, high, arguments):
    """A grid that reaches 10¹⁶, and is fine near 0, near each end, and wherever there is mass."""
    if law.scale == "count":
        return np.arange(low, min(high, low + 30_000) + 1.0)
    steps, centre = np.sinh(np.linspace(0, 54, 700)) * 1e-7, arguments[0] * ("place" in law.kinds)
    grid = np.unique([centre - steps, centre + steps, low + steps, high - steps])
    grid = grid[np.isfinite(grid) & (grid >= low) & (grid <= high)]
    for _ in range(2 * (len(grid) > 1)):
        heights = law.log_density(NUMPY, grid, *arguments) + log_widths(law, grid)
        shares = np.cumsum(special.softmax(np.nan_to_num(heights, nan=-np.inf)))
        more = np.interp(special.expit(np.linspace(-9, 9, 700)), shares[:-1], grid[1:])
        grid = np.union1d(grid, more[np.isfinite(more)])
    return grid


def log_widths(law, grid):
    """Of the trapezium rule."""
    if law.scale == "count":
        return np.zeros(len(grid))
    return np.log(np.diff(grid, prepend=grid[0]) + np.diff(grid, append=grid[-1])) - np.log(2)

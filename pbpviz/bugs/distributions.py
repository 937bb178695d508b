"""The distributions that a node can have, with JAGS's parameters.

A log-density is a list of terms to be added up, so that those which are constant can be dropped.
"""

import math
import sys
from collections.abc import Callable, Sequence
from typing import NamedTuple

from pbpviz.bugs import operations as op
from pbpviz.bugs import tails
from pbpviz.bugs.values import (
    Number,
    add,
    apply,
    combine,
    divide,
    if_else,
    log,
    log_complement,
    power,
    select,
    within,
)

Terms = list[Number]
INF, TINY, LOG_ROOT_TWO_PI = math.inf, sys.float_info.min, 0.5 * math.log(2 * math.pi)


class Range(NamedTuple):
    wording: str
    low: float
    high: float
    is_whole: bool = False

    def allows(self, x: float) -> bool:
        return self.low <= x <= self.high and math.isfinite(x) and not (self.is_whole and x % 1)


REAL, POSITIVE = Range("a finite number", -INF, INF), Range("above 0", TINY, INF)
NOT_NEGATIVE, CHANCE = Range("0 or more", 0.0, INF), Range("from 0 to 1", 0.0, 1.0)
COUNT = Range("a whole number, 0 or more", 0.0, INF, is_whole=True)


def _log_power(base: Number, exponent: Number) -> Number:
    """At a base of 0, the density is 0 or infinite unless the exponent is 0."""
    return 0.0 if exponent == 0.0 else math.nan if base == 0.0 else exponent * log(base)


def _log_gamma(x: Number) -> Number:
    return apply(op.LOG_GAMMA, x)


def _normal(x: Number, mean: Number, precision: Number) -> Terms:
    return [apply(op.NORMAL_TERM, x, mean, precision, log(precision)), -LOG_ROOT_TWO_PI]


def _lognormal(x: Number, mean: Number, precision: Number) -> Terms:
    return [*_normal(log(x), mean, precision), -log(x)]


def _student(x: Number, mean: Number, precision: Number, freedom: Number) -> Terms:
    half, narrowness = 0.5 * freedom, divide(precision, freedom)
    height = _log_gamma(half + 0.5) - _log_gamma(half) + 0.5 * log(narrowness * (1 / math.pi))
    return [height, (-0.5 - half) * log(1.0 + narrowness * power(x - mean, 2.0))]


def _logistic(x: Number, mean: Number, rate: Number) -> Terms:
    score = rate * (x - mean)
    return [log(rate), 2.0 * apply(op.LOG_ILOGIT, score) - score]


def _laplace(x: Number, mean: Number, rate: Number) -> Terms:
    return [log(0.5 * rate), -rate * apply(op.ABS, x - mean)]


def _uniform(x: Number, low: Number, high: Number) -> Terms:
    return [within(x, low, high), -log(high - low)]


def _gamma(x: Number, shape: Number, rate: Number) -> Terms:
    return [shape * log(rate) - _log_gamma(shape), _log_power(x, shape - 1.0) - rate * x]


def _beta(x: Number, a: Number, b: Number) -> Terms:
    height = _log_gamma(a + b) - _log_gamma(a) - _log_gamma(b)
    return [height, _log_power(x, a - 1.0) + _log_power(1.0 - x, b - 1.0)]


def _weibull(x: Number, shape: Number, rate: Number) -> Terms:
    return [log(shape) + log(rate), _log_power(x, shape - 1.0) - rate * power(x, shape)]


def _pareto(x: Number, shape: Number, least: Number) -> Terms:
    return [within(x, least, INF), log(shape) + shape * log(least), (-1.0 - shape) * log(x)]


def _binomial(x: Number, chance: Number, trials: Number) -> Terms:
    if trials == 1.0:
        return [log(apply(op.BERNOULLI_CHANCE, x, chance))]
    logs = log(chance), log_complement(chance)
    return [apply(op.LOG_CHOOSE, x, trials), apply(op.BINOMIAL_TERM, x, trials, *logs)]


def _poisson(x: Number, rate: Number) -> Terms:
    log_rate = 0.0 if x == 0.0 else log(rate)
    return [apply(op.POISSON_TERM, x, rate, log_rate), -apply(op.LOG_FACTORIAL, x)]


def _negative_binomial(x: Number, chance: Number, size: Number) -> Terms:
    ways = _log_gamma(x + size) - _log_gamma(size)
    failures = apply(op.BINOMIAL_TERM, x, x + size, log_complement(chance), log(chance))
    return [ways, -apply(op.LOG_FACTORIAL, x), failures]


def _categorical(x: Number, *weights: Number) -> Terms:
    return [log(divide(select(x, weights), combine(add, weights)))]


class Family(NamedTuple):
    number: int  # as in `tails`
    terms: Callable[..., Terms]
    support: Callable[..., tuple[Number, Number]]
    centre: Callable[..., Number] | None = None  # the mean, where that is not the first parameter
    checks_parameters: bool = False  # whether its terms are −inf or NaN for all bad ones

    @property
    def is_whole(self) -> bool:
        return self.number >= tails.BINOMIAL

    def tail(self, x: Number, parameters: Sequence[Number], is_upper: bool) -> Number:
        return apply((op.ABOVE if is_upper else op.BELOW) + self.number, x, *parameters)

    def log_mass(self, low: Number, high: Number, parameters: Sequence[Number]) -> Number:
        """Of the values from low to high, both included."""
        if low == -INF:
            return 0.0 if high == INF else log(self.tail(high, parameters, False))
        if self.is_whole:
            low = -apply(op.FLOOR, -low) - 1.0
        above = self.tail(low, parameters, True)
        if high == INF:
            return log(above)
        from_right = above - self.tail(high, parameters, True)
        from_left = self.tail(high, parameters, False) - self.tail(low, parameters, False)
        return log(if_else(apply(op.LESS, above, 0.5), from_right, from_left))


def _everywhere(*parameters: Number) -> tuple[Number, Number]:
    return -INF, INF


def _from_zero(*parameters: Number) -> tuple[Number, Number]:
    return 0.0, INF


def _median(family: int) -> Callable[..., Number]:
    return lambda *parameters: apply(op.QUANTILE + family, 0.5, *parameters)


def _mean_category(*weights: Number) -> Number:
    moments = [(k + 1.0) * weight for k, weight in enumerate(weights)]
    return divide(combine(add, moments), combine(add, weights))


_GAMMA = Family(tails.GAMMA, _gamma, _from_zero, divide)
_BINOMIAL = Family(tails.BINOMIAL, _binomial, lambda p, n: (0.0, n), lambda p, n: p * n, True)


class Distribution(NamedTuple):
    family: Family
    parameters: dict[str, Range]
    # From these parameters to the family's.
    convert: Callable[..., Sequence[Number]] = lambda *parameters: parameters


DISTRIBUTIONS = {
    "dnorm": Distribution(
        Family(tails.NORMAL, _normal, _everywhere, None, True),
        {"mean": REAL, "precision": POSITIVE},
    ),
    "dlnorm": Distribution(
        Family(tails.LOGNORMAL, _lognormal, _from_zero, _median(tails.LOGNORMAL), True),
        {"mean": REAL, "precision": POSITIVE},
    ),
    "dt": Distribution(
        Family(tails.STUDENT, _student, _everywhere),
        {"mean": REAL, "precision": POSITIVE, "degrees of freedom": POSITIVE},
    ),
    "dlogis": Distribution(
        Family(tails.LOGISTIC, _logistic, _everywhere, None, True), {"mean": REAL, "rate": POSITIVE}
    ),
    "ddexp": Distribution(
        Family(tails.LAPLACE, _laplace, _everywhere, None, True), {"mean": REAL, "rate": POSITIVE}
    ),
    "dunif": Distribution(
        Family(tails.UNIFORM, _uniform, lambda a, b: (a, b), lambda a, b: 0.5 * (a + b), True),
        {"lower limit": REAL, "upper limit": REAL},
    ),
    "dgamma": Distribution(_GAMMA, {"shape": POSITIVE, "rate": POSITIVE}),
    "dexp": Distribution(_GAMMA, {"rate": POSITIVE}, lambda rate: (1.0, rate)),
    "dchisqr": Distribution(_GAMMA, {"degrees of freedom": POSITIVE}, lambda k: (0.5 * k, 0.5)),
    "dbeta": Distribution(
        Family(tails.BETA, _beta, lambda a, b: (0.0, 1.0), lambda a, b: divide(a, a + b)),
        {"first shape": POSITIVE, "second shape": POSITIVE},
    ),
    "dweib": Distribution(
        Family(tails.WEIBULL, _weibull, _from_zero, _median(tails.WEIBULL)),
        {"shape": POSITIVE, "rate": POSITIVE},
    ),
    "dpar": Distribution(
        Family(tails.PARETO, _pareto, lambda shape, least: (least, INF), _median(tails.PARETO)),
        {"shape": POSITIVE, "least value": POSITIVE},
    ),
    "dbin": Distribution(_BINOMIAL, {"chance": CHANCE, "number of trials": COUNT}),
    "dbern": Distribution(_BINOMIAL, {"chance": CHANCE}, lambda chance: (chance, 1.0)),
    "dpois": Distribution(
        Family(tails.POISSON, _poisson, _from_zero, None, True), {"rate": NOT_NEGATIVE}
    ),
    "dnegbin": Distribution(
        Family(
            tails.NEGATIVE_BINOMIAL,
            _negative_binomial,
            _from_zero,
            lambda p, size: divide(size * (1.0 - p), p),
        ),
        {"chance": Range("above 0 and at most 1", TINY, 1.0), "size": POSITIVE},
    ),
    "dcat": Distribution(
        Family(tails.CATEGORICAL, _categorical, lambda *p: (1.0, 1.0 * len(p)), _mean_category),
        {"weights": NOT_NEGATIVE},
    ),
}
_OTHER_NAMES = {"dbinom": "dbin", "dchisq": "dchisqr", "dnbinom": "dnegbin", "ddex": "ddexp"}
DISTRIBUTIONS |= {other: DISTRIBUTIONS[name] for other, name in _OTHER_NAMES.items()}

_MULTIVARIATE = "is multivariate, and only scalar nodes are supported."
REFUSED = {
    "dmnorm": f"{_MULTIVARIATE} Write each element as a dnorm, given those before it.",
    "ddirch": f"{_MULTIVARIATE} Draw g[k] ~ dgamma(alpha[k], 1), and divide by sum(g).",
    "dmulti": f"{_MULTIVARIATE} Write each count as a dbin of the trials that remain.",
    "dflat": "is improper. Use a wide dnorm or dunif.",
} | dict.fromkeys(("dmnorm.vcov", "ddirich", "dmt", "dwish", "dsample", "dsum"), _MULTIVARIATE)

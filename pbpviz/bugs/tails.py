"""Each family's distribution function and its inverse, with JAGS's parameters.

Either tail can be asked for, since 1 − F(x) has no digits left far out on the right.
"""

from typing import NamedTuple

import numpy as np

from pbpviz.bugs import special
from pbpviz.compiled import shared

NORMAL, LOGNORMAL, STUDENT, LOGISTIC, LAPLACE, UNIFORM, GAMMA, BETA, WEIBULL, PARETO = range(10)
BINOMIAL, POISSON, NEGATIVE_BINOMIAL, CATEGORICAL = range(10, 14)  # of whole numbers
FAMILIES = 14
LARGEST_COUNT = 2.0**52


class Member(NamedTuple):
    """A family's number, and values for as many parameters as it has."""

    family: int
    a: float
    b: float
    c: float


@shared
def tail(member: Member, x: float, is_upper: bool) -> float:
    """The chance of a value above x, or else of one at or below it."""
    family, a, b, c = member
    sign = -1.0 if is_upper else 1.0
    if family == NORMAL:
        return special.normal_below(sign * (x - a) * np.sqrt(b))
    if family == STUDENT:
        return special.t_below(c, sign * (x - a) * np.sqrt(b))
    if family == LOGISTIC:
        return 1.0 / (1.0 + np.exp(-sign * (x - a) * b))
    if family == LAPLACE:
        beyond = 0.5 * np.exp(-abs(x - a) * b)
        return beyond if sign * (x - a) < 0.0 else 1.0 - beyond
    if family == UNIFORM:
        return min(max((b - x if is_upper else x - a) / (b - a), 0.0), 1.0)

    if x < 0.0 or (family == PARETO and x < b):
        return 1.0 * is_upper
    if x == np.inf or (family == BETA and x >= 1.0) or (family == BINOMIAL and x >= b):
        return 1.0 - is_upper
    if family == LOGNORMAL:
        return special.normal_below(sign * (np.log(x) - a) * np.sqrt(b))
    if family == GAMMA:
        return special.gamma_above(a, b * x) if is_upper else special.gamma_below(a, b * x)
    if family == BETA:
        return _beta_tail(a, b, x, is_upper)
    if family in (WEIBULL, PARETO):
        hazard = b * x**a if family == WEIBULL else a * np.log(x / b)
        return np.exp(-hazard) if is_upper else -np.expm1(-hazard)

    after = np.floor(x) + 1.0
    if family == BINOMIAL:
        return _beta_tail(after, b - after + 1.0, a, not is_upper)
    if family == POISSON:
        return special.gamma_below(after, a) if is_upper else special.gamma_above(after, a)
    return _beta_tail(b, after, a, is_upper)


@shared
def _beta_tail(a: float, b: float, x: float, is_upper: bool) -> float:
    return special.beta_below(b, a, 1.0 - x) if is_upper else special.beta_below(a, b, x)


@shared
def quantile(member: Member, chance: float, is_upper: bool) -> float:
    """The x whose tail has this chance. A count is the least that reaches it."""
    family, a, b, c = member
    sign = -1.0 if is_upper else 1.0
    if not 0.0 <= chance <= 1.0:
        return np.nan
    if family in (NORMAL, LOGNORMAL):
        x = a + sign * special.normal_quantile(chance) / np.sqrt(b)
        return x if family == NORMAL else np.exp(x)
    if family == STUDENT:
        return a + sign * special.t_quantile(c, chance) / np.sqrt(b)
    if family == LOGISTIC:
        return a + sign * (np.log(chance) - np.log1p(-chance)) / b
    if family == LAPLACE:
        return a + sign * (np.log(2.0 * chance) if chance < 0.5 else -np.log(2 - 2 * chance)) / b
    if family == UNIFORM:
        return (b if is_upper else a) + sign * chance * (b - a)
    if family == GAMMA:
        if is_upper:
            return special.gamma_upper_quantile(a, chance) / b
        return special.gamma_lower_quantile(a, chance) / b
    if family == BETA:
        if is_upper:
            return 1.0 - special.beta_quantile(b, a, chance)
        return special.beta_quantile(a, b, chance)
    if family in (WEIBULL, PARETO):
        hazard = -np.log(chance) if is_upper else -np.log1p(-chance)
        return (hazard / b) ** (1.0 / a) if family == WEIBULL else b * np.exp(hazard / a)
    return _count_quantile(member, chance, is_upper)


@shared
def _count_quantile(member: Member, chance: float, is_upper: bool) -> float:
    """Step out from a normal approximation until the answer is bracketed, and then bisect."""
    family, a, b, _ = member
    mean, variance = a, a
    if family == BINOMIAL:
        mean, variance = a * b, a * b * (1.0 - a)
    elif family == NEGATIVE_BINOMIAL:
        mean, variance = b * (1.0 - a) / a, b * (1.0 - a) / a**2
    sign = -1.0 if is_upper else 1.0
    score = min(max(sign * special.normal_quantile(chance), -40.0), 40.0)
    x = np.rint(mean + score * np.sqrt(variance))
    if not abs(x) < LARGEST_COUNT:
        return np.nan
    short, enough, stride = -1.0, np.inf, 1.0
    while enough - short > 1.0 and short < LARGEST_COUNT:
        x = max(x, short + 1.0)
        if sign * (tail(member, x, is_upper) - chance) >= 0.0:
            enough = x
            x = max(x - stride, np.floor((short + enough) / 2.0))
        else:
            short = x
            x = min(x + stride, np.floor((short + enough) / 2.0))
        stride *= 2.0
    return enough

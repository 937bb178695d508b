"""Normal scores: z = Φ⁻¹(F(x)) makes any distribution, truncated or not, a standard normal."""

from typing import NamedTuple

import numpy as np

from pbpviz.bugs.special import normal_below, normal_quantile
from pbpviz.bugs.tails import BINOMIAL, Member, quantile, tail
from pbpviz.compiled import shared


class Truncated(NamedTuple):
    member: Member
    is_upper: bool  # whether the next two are of upper tails, which they are if those are small
    at_low: float  # the chance of a tail from each cut
    at_high: float


@shared
def truncated(member: Member, low: float, high: float) -> Truncated:
    """Both ends are included, which matters for counts."""
    if member.family >= BINOMIAL:
        low = np.ceil(low) - 1.0
    below = tail(member, low, False) if low > -np.inf else 0.0
    if below > 0.5:
        return Truncated(member, True, tail(member, low, True), tail(member, high, True))
    return Truncated(member, False, below, tail(member, high, False) if high < np.inf else 1.0)


@shared
def score_of(law: Truncated, x: float) -> float:
    mass = law.at_high - law.at_low
    here = tail(law.member, x, law.is_upper)
    below, above = (here - law.at_low) / mass, (law.at_high - here) / mass
    if below <= 0.5:
        return normal_quantile(max(below, 0.0))
    if not law.is_upper and law.at_high == 1.0:
        above = tail(law.member, x, True) / mass
    return -normal_quantile(max(above, 0.0))


@shared
def value_at(law: Truncated, score: float) -> float:
    mass = law.at_high - law.at_low
    if mass == 0.0:
        return np.nan
    if score <= 0.0:
        return quantile(law.member, law.at_low + mass * normal_below(score), law.is_upper)
    above = mass * normal_below(-score)
    if not law.is_upper and law.at_high == 1.0:
        return quantile(law.member, above, True)
    return quantile(law.member, law.at_high - above, law.is_upper)


@shared
def normal_mass(low: float, high: float) -> float:
    """Φ(high) − Φ(low)."""
    if low > 0.0:
        return normal_below(-low) - normal_below(-high)
    return normal_below(high) - normal_below(low)


@shared
def score_between(low: float, high: float, share: float) -> float:
    """The score that has this share of the mass between the two to its left."""
    if low > 0.0:
        return -normal_quantile(normal_below(-low) - share * normal_mass(low, high))
    return normal_quantile(normal_below(low) + share * normal_mass(low, high))

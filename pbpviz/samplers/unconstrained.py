"""Each parameter on a scale with no limits: a logit between two limits, a logarithm above one."""

from typing import NamedTuple

import numpy as np

from pbpviz.compiled import compiled
from pbpviz.samplers.priors import Density


class Constrained(NamedTuple):
    value: float
    slope: float  # of the value, against the free one. Its size is the Jacobian.
    bend: float  # the slope of the Jacobian's logarithm


@compiled
def constrain(prior: Density, free: float) -> Constrained:
    if prior.low > -np.inf and prior.high < np.inf:
        share, width = 1.0 / (1.0 + np.exp(-free)), prior.high - prior.low
        slope = width * share * (1.0 - share)
        return Constrained(prior.low + width * share, slope, 1.0 - 2.0 * share)
    if prior.low > -np.inf:
        return Constrained(prior.low + np.exp(free), np.exp(free), 1.0)
    if prior.high < np.inf:
        return Constrained(prior.high - np.exp(free), -np.exp(free), 1.0)
    return Constrained(free, 1.0, 0.0)


@compiled
def set_free(prior: Density, value: float) -> float:
    if prior.low == -np.inf and prior.high == np.inf:
        return value
    above = np.log(value - prior.low) if prior.low > -np.inf else 0.0
    below = np.log(prior.high - value) if prior.high < np.inf else 0.0
    return above - below if prior.low > -np.inf else below

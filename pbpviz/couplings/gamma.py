"""The gamma row of Table 1.

It is worked on the log scale. With a shape of 0.001, half of the mass is under the least float.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from pbpviz.couplings.family import couple, density_ratio, draw, log_density
from pbpviz.couplings.log_scale import draw_log_gamma, draw_logit_beta, log_add, log_ilogit
from pbpviz.couplings.product import Product


class Gamma(NamedTuple):
    """The shape and the rate are above 0."""

    shape: float
    rate: float

    def is_valid(self) -> bool:
        return self.shape > 0 and self.rate > 0


class LogGamma(NamedTuple):
    """The distribution of a gamma's logarithm."""

    shape: float
    rate: float


@couple.register(LogGamma)
def couple_log_gamma(
    before: LogGamma, after: LogGamma, value: float, kappa: float, rng: Generator
) -> float:
    if before == after:
        return value
    value += np.log(before.rate)
    if after.shape > before.shape:  # x becomes x + G, where G is Gamma(new − old)
        value = log_add(value, draw_log_gamma(after.shape - before.shape, rng))
    elif after.shape < before.shape:  # x becomes x B, where B is Beta(new, old − new)
        value += log_ilogit(draw_logit_beta(after.shape, before.shape - after.shape, rng))
    return value - np.log(after.rate)


@density_ratio.register(LogGamma)
def log_gamma_ratio(top: LogGamma, bottom: LogGamma, value: float) -> Product:
    heights = top.shape * np.log(top.rate) - bottom.shape * np.log(bottom.rate)
    heights -= math.lgamma(top.shape) - math.lgamma(bottom.shape)
    shapes = (top.shape - bottom.shape) * value - (top.rate - bottom.rate) * np.exp(value)
    return Product(1.0, heights + shapes)


@couple.register(Gamma)
def couple_gamma(before: Gamma, after: Gamma, value: float, kappa: float, rng: Generator) -> float:
    if before.shape == after.shape:
        return value * (before.rate / after.rate)
    return np.exp(couple(LogGamma(*before), LogGamma(*after), np.log(value), kappa, rng))


@draw.register(Gamma)
def draw_gamma(distribution: Gamma, rng: Generator) -> float:
    return rng.standard_gamma(distribution.shape) / distribution.rate


@log_density.register(Gamma)
def log_gamma(distribution: Gamma, value: float) -> float:
    if not 0.0 < value < np.inf:
        return -np.inf
    shape, rate = distribution
    return (
        shape * (np.log(rate) + np.log(value)) - np.log(value) - rate * value - math.lgamma(shape)
    )

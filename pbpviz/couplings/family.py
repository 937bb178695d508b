"""What every family of distributions provides. A distribution is a NamedTuple of floats."""

from typing import Any

from numpy.random import Generator

from pbpviz.arrays import Floats
from pbpviz.compiled import generic
from pbpviz.couplings.product import Product


@generic
def couple(before: Any, after: Any, value: float, kappa: float, rng: Generator) -> float:
    """Turn `value`, a draw from `before`, into a draw from `after` that stays close to it."""
    raise NotImplementedError


@generic
def density_ratio(top: Any, bottom: Any, value: float) -> Product:
    """The density of `value` under `top`, over its density under `bottom`."""
    raise NotImplementedError


@generic
def recall(like: Any, table: Floats, row: int) -> Any:
    """The distribution whose parameters stand in `table[row]`, of the same family as `like`."""
    raise NotImplementedError

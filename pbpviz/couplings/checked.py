"""The couplings as a caller outside a kernel wants them: for arrays, and with checks."""

import math
from typing import Protocol, cast

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from pbpviz.arrays import Floats
from pbpviz.couplings.family import Distribution, couple, log_density


class _Checkable(Protocol):
    def is_valid(self) -> bool: ...


def carry(
    values: ArrayLike,
    before: Distribution,
    after: Distribution,
    rng: Generator,
    kappa: float = 0.03,
) -> Floats:
    """Turn draws from `before` into draws from `after`, each staying close to where it was.

    `kappa`, from 0 to 1, is how much fresh noise the normal and lognormal rows add.
    """
    if type(before) is not type(after) or type(before) not in couple.registry:
        raise ValueError(f"{before!r} and {after!r} must be of one family of Table 1.")
    for distribution in (before, after):
        if not (
            all(map(math.isfinite, distribution)) and cast(_Checkable, distribution).is_valid()
        ):
            raise ValueError(f"{distribution!r} is not a distribution. {distribution.__doc__}")
    if not 0 <= kappa <= 1:
        raise ValueError(f"kappa must lie between 0 and 1, not {kappa}.")
    old = np.asarray(values, dtype=np.float64)
    for value in old.flat:
        if not log_density(before, value) > -np.inf:
            raise ValueError(f"{value} cannot be a draw from {before!r}.")
    new = [couple(before, after, value, kappa, rng) for value in old.flat]
    return np.array(new, dtype=np.float64).reshape(old.shape)

"""How well the draws fix a parameter's mean, and the ends of its 90% interval."""

import math
from typing import NamedTuple

import numpy as np

from pbpviz.arrays import Floats
from pbpviz.diagnostics.ess import arviz
from pbpviz.diagnostics.store import Draws

TAILS = (0.05, 0.95)
# Kept draws that are worth less than this share of their number are plainly still correlated.
CORRELATED_SHARE = 0.75


class Precision(NamedTuple):
    """None stands for what cannot be estimated."""

    ess_tail: float | None = None
    mcse: float | None = None  # the Monte Carlo standard error of the mean


def precision_of(draws: Draws, recent: Floats) -> Precision:
    """Of chains that all move. `recent` has their latest draws after warm-up, unthinned."""
    mcse = error_of_mean(draws)
    sizes = [_size_below(cut, draws, recent) for cut in np.quantile(draws.kept, TAILS)]
    tail = min(filter(math.isfinite, sizes), default=None)
    return Precision(tail, mcse if math.isfinite(mcse) else None)


def error_of_mean(draws: Draws) -> float:
    # The mean of all the draws is that of the blocks' means, so thinning loses nothing of it.
    means, sd = draws.block_means, draws.kept.std()
    return sd * float(arviz().mcse((means - means.mean()) / sd, method="mean"))


def _size_below(cut: float, draws: Draws, recent: Floats) -> float:
    """The ESS of the share of draws under `cut`.

    The kept draws give a floor, which a fast chain is far above. Its recent draws then say how much
    each update is worth. But they may miss a slow drift, so what the kept ones show sets a ceiling.
    """
    if cut == draws.kept.max():  # as for an indicator, all of whose draws are at most 1
        cut = math.nextafter(cut, -math.inf)
    of_kept = _size_of(draws.kept <= cut)
    if draws.stride == 1 or math.isnan(of_kept):
        return of_kept
    of_recent = _size_of(recent <= cut) * draws.stride * draws.kept.size / recent.size
    share = of_kept / draws.kept.size
    # The time that a chain takes to forget is at least stride × (1 / share − 1).
    ceiling = of_kept / (1 - share) if share < CORRELATED_SHARE else math.inf
    return of_kept if math.isnan(of_recent) else min(max(of_recent, of_kept), ceiling)


def _size_of(is_below: np.ndarray) -> float:
    if is_below.all() or not is_below.any():
        return math.nan
    return float(arviz().ess(is_below.astype(np.float64), method="mean"))

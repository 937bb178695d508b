"""Whether two samplers of one posterior differ by more than Monte Carlo error allows.

Each feature of a parameter is an average: of the parameter itself, or of an indicator that it lies
below, above or between some quantiles. The indicators need no moments, so they serve heavy tails
and discrete nodes too. For each feature and pair of samplers,

    t = (average₁ − average₂) / √(error₁² + error₂²)

and the largest is held to Student's t, with Bonferroni's allowance for their number.
"""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from pbpviz.arrays import Floats
from pbpviz.diagnostics.batches import BATCHES, batch_means, thinned
from pbpviz.diagnostics.store import Draws
from pbpviz.diagnostics.summary import RELIABLE_ESS

# For one look at a race, if the errors were exact. They are not, and a live board looks many times,
# so benchmarks/false_alarms.py measures what comes of it.
LEVEL = 0.0005
MOST_DRAWS, MOST_POOLED = 4096, 2048  # of a chain for indicators, and of a sampler for quantiles
QUANTILES = (0.05, 0.2, 0.5, 0.8, 0.95)
MEAN, BELOW_MEDIAN, MIDDLE, LOW_TAIL, HIGH_TAIL = range(5)


class Difference(NamedTuple):
    first: int  # the samplers' places
    second: int
    parameter: int
    words: str  # the two values of the feature that shows it


class _Features(NamedTuple):
    """Arrays are (parameter, feature)."""

    averages: Floats
    variances: Floats  # of one draw
    squared_errors: Floats
    sizes: Floats  # effective, or 0 where the errors cannot be trusted


def largest_difference(samplers: Sequence[Draws], theta: Collection[int]) -> Difference | None:
    """None if all agree. Each has mixed well in the parameters whose places are in `theta`."""
    if len(samplers) < 2:
        return None
    count = samplers[0].kept.shape[2]
    pooled = [thinned(each.kept, -(-MOST_POOLED // len(each.kept))) for each in samplers]
    cuts = np.quantile(np.vstack([each.reshape(-1, count) for each in pooled]), QUANTILES, axis=0)
    features = [_features(draws, cuts, theta) for draws in samplers]
    averages, variances, own_errors, sizes = map(np.array, zip(*features, strict=True))

    first, second = np.triu_indices(len(samplers), 1)
    # A short run that has missed a tail also misses the variance there, so it borrows the other's.
    variance = np.maximum(variances[first], variances[second])
    with np.errstate(divide="ignore", invalid="ignore"):
        error = np.sqrt(
            sum(np.maximum(own_errors[k], variance / sizes[k]) for k in (first, second))
        )
        t = np.nan_to_num(np.abs(averages[first] - averages[second]) / error, posinf=0.0)
    t[variance == 0] = 0.0
    limit = -stdtrit(BATCHES - 1, LEVEL / 2 / t.size)
    if t.max() <= limit:
        return None
    pair, parameter, feature = map(int, np.unravel_index(t.argmax(), t.shape))
    feature = MEAN if t[pair, parameter, MEAN] > limit else feature  # the easiest to check
    places = int(first[pair]), int(second[pair])
    words = _in_words(feature, averages[places, parameter, feature].tolist(), cuts[:, parameter])
    return Difference(*places, parameter, words)


def _features(draws: Draws, cuts: Floats, theta: Collection[int]) -> _Features:
    x, (lowest, low, median, high, highest) = thinned(draws.kept, MOST_DRAWS), cuts
    indicators = x <= median, (x > low) & (x <= high), x < lowest, x > highest
    means = np.stack([batch_means(each) for each in (x, *indicators)], axis=-1)
    averages, errors = means.mean(axis=0), means.var(axis=0, ddof=1) / len(means)
    variances = averages * (1 - averages)
    variances[:, MEAN] = np.where(np.ptp(x, axis=(0, 1)) > 0, x.var(axis=(0, 1)), 0.0)
    sizes = np.repeat(_sizes(variances, errors, theta)[:, None], averages.shape[1], axis=1)

    # The blocks' means hold every draw, so the mean gains back what thinning lost.
    blocks = batch_means(draws.block_means)
    unthinned = blocks.var(axis=0, ddof=1) / len(blocks)
    with np.errstate(divide="ignore", invalid="ignore"):
        sizes[:, MEAN] *= np.nan_to_num(errors[:, MEAN] / unthinned, nan=1.0, posinf=1.0)
    averages[:, MEAN], errors[:, MEAN] = blocks.mean(axis=0), unthinned
    return _Features(averages, variances, errors, sizes)


def _sizes(variances: Floats, squared_errors: Floats, theta: Collection[int]) -> Floats:
    """For each parameter, from the two features that a short run measures best."""
    with np.errstate(divide="ignore", invalid="ignore"):
        each = np.where(variances > 0, variances / squared_errors, np.inf)
    sizes = each[:, [MEAN, BELOW_MEDIAN]].min(axis=1)
    is_theta = np.isin(np.arange(len(sizes)), list(theta))
    # One that has not changed can be known no better than the slowest of the others.
    sizes[np.isinf(sizes)] = sizes.min() if np.isfinite(sizes.min()) else 0.0
    return np.where(is_theta | (sizes >= RELIABLE_ESS), sizes, 0.0)


def _in_words(feature: int, averages: Sequence[float], cuts: Floats) -> str:
    if feature == MEAN:
        return "its mean is {} against {}".format(*told_apart(averages))
    lowest, low, median, high, highest = told_apart(cuts.tolist())
    place = {
        BELOW_MEDIAN: f"at most {median}",
        MIDDLE: f"between {low} and {high}",
        LOW_TAIL: f"under {lowest}",
        HIGH_TAIL: f"over {highest}",
    }[feature]
    return f"it is {place} in {averages[0]:.1%} of the draws against {averages[1]:.1%}"


def told_apart(values: Sequence[float]) -> list[str]:
    """With three digits, or as many more as show that they differ."""
    for digits in range(3, 13):
        texts = [f"{value:.{digits}g}" for value in values]
        if len(set(texts)) == len(set(values)):
            break
    return texts

"""Holds a sampler's draws to an exact answer, within Monte Carlo error."""

from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np
from arviz_stats.base import array_stats

from pbpviz.models import MODELS
from pbpviz.runs.chain import Chain
from pbpviz.runs.experiment import describe
from pbpviz.runs.methods import METHODS
from pbpviz.runs.problem import set_up
from pbpviz.tables import DataFile

LEVELS = (0.1, 0.5, 0.9)
# A right sampler passes each of its 15 or so comparisons with probability 0.99999.
LARGEST_Z = 4.5
EVERY_PAIRING = [
    (model, method)
    for model in MODELS
    for method in METHODS
    if METHODS[method].objection(MODELS[model]) is None
]


class Answer(NamedTuple):
    quantiles: dict  # for each parameter, its values at LEVELS
    effective_size: float


def problem_from(model, csv, **changes):
    return set_up(describe(model, changes=changes, file=DataFile("case.csv", csv.encode())))


def sample(problem, method, updates, thin=1):
    """Each parameter's draws after warm-up, as (chain, draw)."""
    tuning = problem.experiment.tuning

    def run(number):
        chain = Chain(problem, METHODS[method], number)
        chain.advance(tuning.warmup)
        return chain.advance(updates).theta[::thin]

    with ThreadPoolExecutor() as pool:
        chains = list(pool.map(run, range(tuning.chains)))
    draws = problem.posterior.report(np.array(chains))
    return {p.name: draws[..., k] for k, p in enumerate(problem.posterior.parameters)}


def compare(draws, answer):
    """The largest z-score of the share of draws below a quantile, and the least ESS of a median."""
    scores, sizes = [], []
    for name, quantiles in answer.quantiles.items():
        for level, quantile in zip(LEVELS, quantiles, strict=True):
            below = (draws[name] < quantile).astype(float)
            size = float(array_stats.ess(below, method="mean"))
            error = np.sqrt(level * (1 - level) * (1 / size + 1 / answer.effective_size))
            scores.append(abs(below.mean() - level) / error)
            if level == 0.5:
                sizes.append(size)
    return max(scores), min(sizes)


def assert_matches(draws, answer, least_ess):
    worst_z, smallest_ess = compare(draws, answer)
    assert worst_z < LARGEST_Z
    assert smallest_ess > least_ess, "too few effective draws for a pass to mean anything"

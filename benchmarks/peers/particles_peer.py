"""The `particles` library's PMMH on the logistic model, with its leaps compiled by numba."""

import time
from typing import Any

import numba
import numpy as np
import particles
from particles import distributions, mcmc
from protocol import Floats, Stretches, serve
from scipy.stats import binom

TAU, FIRST_POPULATION = 0.1, 5
PARTICLES, WARMUP, STRETCH, MOST_UPDATES = 100, 2000, 100, 500_000
STARTS_AND_SDS = {"rb": (0.6, 0.05), "K": (100, 8), "mu": (0.3, 0.04), "p": (0.5, 0.02)}


def seed_globally(seed: int) -> None:
    np.random.seed(seed)


@numba.njit  # type: ignore[untyped-decorator]
def leap(start: Any, steps: int, birth: float, capacity: float, death: float) -> Any:
    end = np.empty_like(start)
    for k, size in enumerate(start):
        for _ in range(steps):
            births = np.random.poisson(max(0.0, TAU * birth * size * (1 - size / capacity)))
            size = max(0, size + births - np.random.poisson(TAU * death * size))
        end[k] = size
    return end


class Bootstrap(particles.FeynmanKac):  # type: ignore[misc]
    """One step of the filter for each count."""

    def __init__(self, ssm: dict[str, float], data: tuple[Any, Any]) -> None:
        self.theta, (self.gaps, self.counts) = ssm, data
        self.T = len(self.counts)

    def M0(self, N: int) -> Any:
        return self.M(0, np.full(N, FIRST_POPULATION))

    def M(self, t: int, xp: Any) -> Any:
        return leap(xp, self.gaps[t], self.theta["rb"], self.theta["K"], self.theta["mu"])

    def logG(self, t: int, xp: Any, x: Any) -> Any:
        count = self.counts[t]
        unchecked = binom._logpmf  # type: ignore[attr-defined]
        weights = unchecked(count, np.maximum(x, count), self.theta["p"])
        return np.maximum(weights - 1e6 * (x < count), -1e6)  # finite, so a dead filter is rejected


def sample(name: str, columns: Floats, seed: int) -> Stretches:
    times, counts = columns
    data = np.diff(np.rint(times / TAU).astype(int), prepend=0), counts.astype(int)
    prior = distributions.StructDist(
        {
            "rb": distributions.Uniform(0, 2),
            "K": distributions.Uniform(0, 200),
            "mu": distributions.Gamma(0.3**2 / 0.0144, 0.3 / 0.0144),
            "p": distributions.Beta(49.5, 49.5),
        }
    )
    starts, sds = zip(*(STARTS_AND_SDS[name] for name, _ in prior.dtype), strict=True)
    seed_globally(seed)
    numba.njit(seed_globally)(seed)  # numba keeps a state of its own
    leap(np.full(2, FIRST_POPULATION), 1, 0.6, 100.0, 0.3)
    pmmh = mcmc.PMMH(
        niter=MOST_UPDATES, ssm_cls=dict, fk_cls=Bootstrap, prior=prior, data=data, Nx=PARTICLES,
        theta0=np.array([starts], dtype=prior.dtype), adaptive=True, rw_cov=np.diag(sds) ** 2,
    )  # fmt: skip
    pmmh.step0()
    first = 1
    for end in range(WARMUP, MOST_UPDATES, STRETCH):
        started = time.process_time()
        for number in range(first, end):
            pmmh.step(number)
        yield pmmh.chain.theta["rb"][first:end], time.process_time() - started
        first = end


if __name__ == "__main__":
    serve(sample)

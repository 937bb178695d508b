"""One method's chains, kept in step, and the record of what they have drawn."""

import threading
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pbpviz.arrays import Floats
from pbpviz.diagnostics.ess import Estimator
from pbpviz.diagnostics.store import Draws, DrawStore
from pbpviz.diagnostics.summary import Summary, summarise
from pbpviz.runs.chain import Chain
from pbpviz.runs.methods import Method
from pbpviz.runs.problem import Problem

# Long enough that the cost of calling a kernel is lost in it, short enough to pause at once.
SLICE_SECONDS = 0.02
LONGEST_SLICE = 32_768
RECENT_DRAWS = 5000
KEPT_WARMUP_DRAWS = 2048


class Effort(NamedTuple):
    """What a phase of a run has taken. Updates are for one chain; the rest add up all chains."""

    updates: int = 0
    cpu_seconds: float = 0.0
    accepted: float = 0.0


@dataclass(frozen=True)
class LaneResult:
    """A lane at one moment. Nothing in it changes as the lane runs on."""

    method: Method
    chains: int
    warmup: Effort
    sampling: Effort
    warmup_draws: Draws
    draws: Draws
    recent: Floats  # the latest draws, unthinned, warm-up included
    latent_heights: Floats | None  # of the first chain

    @property
    def updates(self) -> int:
        return self.warmup.updates + self.sampling.updates

    @property
    def acceptance(self) -> float | None:
        """After warm-up; until then, of the warm-up so far."""
        effort = self.sampling if self.sampling.updates else self.warmup
        return effort.accepted / (effort.updates * self.chains) if effort.updates else None

    def summary(self, parameter: int, estimator: Estimator) -> Summary:
        return summarise(self.draws.of(parameter), self.sampling.cpu_seconds, estimator)


class Lane:
    """Work comes in two moves: `compute` a slice of every chain, then `release` its draws.

    A slow pace only releases the draws slowly. The kernels still run in whole slices, so the pace
    has no effect on the CPU time of an update.
    """

    def __init__(self, problem: Problem, method: Method, capacity: int) -> None:
        self.method = method
        self.warmup, self.sampling = Effort(), Effort()
        self.is_prepared = False
        self._problem = problem
        self._chains: list[Chain] = []
        self._slice_length = 4
        chains, parameters = problem.experiment.tuning.chains, len(problem.posterior.parameters)
        self._warmup_store = DrawStore(chains, parameters, KEPT_WARMUP_DRAWS)
        self._store = DrawStore(chains, parameters, capacity)
        self._recent = self._waiting = np.zeros((chains, 0, parameters))
        self._waiting_acceptance = np.zeros(0)
        self._seconds_an_update = 0.0
        self._latent_heights: Floats | None = None
        self._waiting_heights: Floats | None = None
        self._lock = threading.Lock()

    @property
    def warmup_left(self) -> int:
        return self._problem.experiment.tuning.warmup - self.warmup.updates

    def prepare(self) -> None:
        """Start the chains and compile their kernel."""
        count = self._problem.experiment.tuning.chains
        self._chains = [Chain(self._problem, self.method, number) for number in range(count)]
        self._chains[0].compile()
        self.is_prepared = True

    def compute(self, pool: Executor) -> None:
        """Make sure that some draws are waiting to be released."""
        if len(self._waiting_acceptance):
            return
        # No slice spans the end of warm-up, whose time is counted apart.
        length = min(self._slice_length, self.warmup_left or LONGEST_SLICE)
        slices = list(pool.map(lambda chain: chain.advance(length), self._chains))
        posterior = self._problem.posterior
        self._waiting = posterior.report(np.stack([piece.theta for piece in slices]))
        self._waiting_acceptance = np.sum([piece.acceptance for piece in slices], axis=0)
        self._waiting_heights = posterior.latent_heights(self._chains[0].state)
        self._seconds_an_update = sum(piece.cpu_seconds for piece in slices) / length
        # Slices of equal CPU time give every lane an equal share of the processor.
        fitting = SLICE_SECONDS * len(slices) / max(self._seconds_an_update, 1e-12)
        self._slice_length = int(np.clip(fitting, 1, min(4 * self._slice_length, LONGEST_SLICE)))

    def release(self, most: int) -> int:
        """Add up to `most` waiting updates to the record, and return how many there were."""
        draws, self._waiting = np.split(self._waiting, [most], axis=1)
        acceptance, self._waiting_acceptance = np.split(self._waiting_acceptance, [most])
        count = len(acceptance)

        def plus_these(effort: Effort) -> Effort:
            seconds = effort.cpu_seconds + count * self._seconds_an_update
            return Effort(
                effort.updates + count, seconds, effort.accepted + float(acceptance.sum())
            )

        with self._lock:
            if self.warmup_left:
                self._warmup_store.add(draws)
                self.warmup = plus_these(self.warmup)
            else:
                self._store.add(draws)
                self.sampling = plus_these(self.sampling)
            joined = np.concatenate([self._recent, draws[:, -RECENT_DRAWS:]], axis=1)
            self._recent = joined[:, -RECENT_DRAWS:]
            self._latent_heights = self._waiting_heights
        return count

    def result(self) -> LaneResult:
        with self._lock:
            return LaneResult(
                self.method,
                len(self._recent),
                self.warmup,
                self.sampling,
                self._warmup_store.snapshot(),
                self._store.snapshot(),
                self._recent,
                self._latent_heights,
            )

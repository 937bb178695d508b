"""One method's chains, kept in step, and the record of what they have drawn."""

import math
import threading
from dataclasses import dataclass
from functools import partial

import numpy as np

from pbpviz.arrays import Floats
from pbpviz.diagnostics.store import DrawStore
from pbpviz.errors import InputError
from pbpviz.runs.allowance import Allowance
from pbpviz.runs.chain import Chain
from pbpviz.runs.lane_result import Effort, LaneResult
from pbpviz.runs.line_up import line_up, why_declined
from pbpviz.runs.marginal_set_up import MarginalSetUp
from pbpviz.runs.methods import Method
from pbpviz.runs.problem import Problem
from pbpviz.runs.scheduler import SLICE_SECONDS, Share

LONGEST_SLICE = 32_768
RECENT_DRAWS = 5000
KEPT_WARMUP_DRAWS = 2048


@dataclass(frozen=True)
class Finish:
    """Where each chain stops: after so many updates or CPU seconds past warm-up, or never."""

    updates: float = math.inf
    seconds: float = math.inf


DEFAULT_FINISH = Finish(updates=50_000)


def finish_of(updates: int | None, seconds: float | None, prefix: str = "") -> Finish | None:
    """From what a user asked for. Messages put `prefix` before the two names."""
    if updates is not None and seconds is not None:
        raise InputError(f"Give {prefix}updates or {prefix}seconds, not both.")
    for name, length in (("updates", updates), ("seconds", seconds)):
        if length is not None and not 0 < length < 1e18:
            raise InputError(f"{prefix}{name} cannot be {length}: it must be above 0, and finite.")
    if updates is not None and updates % 1:
        raise InputError(f"{prefix}updates cannot be {updates}: it must be a whole number.")
    return Finish(updates or math.inf, seconds or math.inf) if updates or seconds else None


class _Abandoned(Exception):
    pass


class Lane:
    """Work comes in two moves: `compute` a slice of every chain, then `release` its draws.

    A slow pace only releases the draws slowly. The kernels still run in whole slices, so the pace
    has no effect on the CPU time of an update.
    """

    def __init__(
        self, problem: Problem, method: Method, capacity: int, allowance: Allowance | None = None
    ) -> None:
        tuning, parameters = problem.experiment.tuning, len(problem.posterior.parameters)
        self.method = method
        self.warmup, self.sampling = Effort(), Effort()
        self.planned_warmup: int = getattr(tuning, method.warmup_setting(problem.experiment.model))
        self.stage = ""
        self.declined = why_declined(problem, method)
        self.is_prepared = self.is_retired = False
        self._problem, self._allowance = problem, allowance
        self._stored_bytes = (
            8 * tuning.chains * parameters * (2 * capacity + 2 * KEPT_WARMUP_DRAWS + RECENT_DRAWS)
        )
        self._chains: list[Chain] = []
        self._set_up: MarginalSetUp | None = None
        self._slice_length = 1
        self._warmup_store = DrawStore(tuning.chains, parameters, KEPT_WARMUP_DRAWS)
        self._store = DrawStore(tuning.chains, parameters, capacity)
        self._recent = self._waiting = self._waiting_outcomes = np.zeros(
            (tuning.chains, 0, parameters)
        )
        self._seconds_an_update = math.inf  # for all the chains together
        self._latest_outcomes: Floats | None = None
        self._latent_heights: Floats | None = None
        self._waiting_heights: Floats | None = None
        self._lock = threading.Lock()

    @property
    def warmup_left(self) -> int:
        return self.planned_warmup - self.warmup.updates

    @property
    def may_overrun(self) -> bool:
        """Whether a single update may take far longer than a slice should."""
        return self._seconds_an_update > 2 * SLICE_SECONDS * len(self._chains)

    def progress(self, finish: Finish) -> float:
        """The share of the way from the end of warm-up to the finish."""
        seconds = self.sampling.cpu_seconds / self._problem.experiment.tuning.chains
        return max(self.sampling.updates / finish.updates, seconds / finish.seconds)

    def prepare(self, seconds: float) -> None:
        """Start the chains and compile their kernel, unless the method declines."""
        try:
            if self._allowance is not None:
                self._admit(self._allowance)
            self._chains, self._set_up = line_up(self._problem, self.method, seconds, self._report)
            self.planned_warmup, self.is_prepared = self._chains[0].warmup, True
        except InputError as reason:
            self.declined = str(reason)
        except _Abandoned:
            pass
        self.stage = ""

    def _admit(self, allowance: Allowance) -> None:
        experiment, posterior = self._problem.experiment, self._problem.posterior
        start = posterior.draw_start(experiment.generator("start"))
        sampler = self.method.build(posterior, start, experiment.tuning)
        allowance.admit(experiment, self.method, sampler, len(start.latent), self._stored_bytes)

    def _report(self, stage: str) -> None:
        if self.is_retired:
            raise _Abandoned
        self.stage = stage

    def compute(self, share: Share | None = None) -> None:
        """Make sure that some draws are waiting to be released. With no share, on this thread."""
        if self._waiting.shape[1]:
            return
        # No slice spans the end of warm-up, whose time is counted apart.
        length = min(self._slice_length, self.warmup_left or LONGEST_SLICE)
        advance = partial(Chain.advance, updates=length)
        if share is None:
            slices, seconds = list(map(advance, self._chains)), SLICE_SECONDS
        else:
            seconds = share.scheduler.slice_seconds
            slices = share.map(advance, self._chains, self.may_overrun)
        posterior, state = self._problem.posterior, self._chains[0].state
        self._waiting = posterior.report(np.stack([piece.theta for piece in slices]))
        self._waiting_outcomes = np.stack([piece.outcomes for piece in slices])
        self._waiting_heights = (
            posterior.latent_heights(state) if self.method.keeps_latent else None
        )
        self._seconds_an_update = sum(piece.cpu_seconds for piece in slices) / length
        # Slices of equal CPU time give every lane an equal share of the processor.
        fitting = seconds * len(slices) / max(self._seconds_an_update, 1e-12)
        self._slice_length = int(np.clip(fitting, 1, min(4 * self._slice_length, LONGEST_SLICE)))

    def release(self, most: int, finish: Finish) -> int:
        """Add up to `most` waiting updates to the record, and return how many there were."""
        if not self.warmup_left:
            most = int(min(most, finish.updates - self.sampling.updates))
        draws, self._waiting = np.split(self._waiting, [most], axis=1)
        outcomes, self._waiting_outcomes = np.split(self._waiting_outcomes, [most], axis=1)
        count = draws.shape[1]
        added = count, count * self._seconds_an_update, *outcomes.sum(axis=(0, 1)).tolist()

        def plus_these(effort: Effort) -> Effort:
            return Effort._make(old + new for old, new in zip(effort, added, strict=True))

        with self._lock:
            if self.warmup_left:
                self._warmup_store.add(draws)
                self.warmup = plus_these(self.warmup)
            else:
                self._store.add(draws)
                self.sampling = plus_these(self.sampling)
            joined = np.concatenate([self._recent, draws[:, -RECENT_DRAWS:]], axis=1)
            self._recent = joined[:, -RECENT_DRAWS:]
            self._latent_heights, self._latest_outcomes = self._waiting_heights, outcomes[:, -1]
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
                self._latest_outcomes,
                self.planned_warmup,
                self._set_up,
                self.stage,
                self.declined,
            )

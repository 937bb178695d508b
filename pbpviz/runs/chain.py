"""One Markov chain, advanced in timed slices of compiled code."""

import time
from typing import Any, NamedTuple

import numpy as np

from pbpviz.arrays import Floats
from pbpviz.compiled import kernel
from pbpviz.runs.methods import Method
from pbpviz.runs.problem import Problem
from pbpviz.samplers.interface import State
from pbpviz.samplers.loop import Outcome, advance

ACCEPTANCE, WORK, TROUBLE = range(len(Outcome._fields))


class Slice(NamedTuple):
    theta: Floats  # a row an update
    outcomes: Floats  # likewise, with the fields of `Outcome` as columns
    cpu_seconds: float


class Chain:
    """It owns its generator and all its state, so no way of slicing it changes its draws."""

    def __init__(
        self, problem: Problem, method: Method, number: int, warmup: int, model: Any
    ) -> None:
        experiment, posterior = problem.experiment, problem.posterior
        # The start does not depend on the method, so all methods set out from the same places.
        start = posterior.draw_start(experiment.generator("start", number))
        tuning = experiment.tuning.model_copy(update={"warmup": warmup})
        self.sampler = method.build(posterior, start, tuning)
        self.updates = 0
        self.warmup = warmup
        self._model = model
        self._rng = experiment.generator(method.name, number)
        self._kernel = kernel(advance, type(self.sampler), type(self._model))

    @property
    def state(self) -> State:
        return self.sampler.state

    def compile(self) -> None:
        """Compile the kernel or load it from disk now, so that no slice is charged for it."""
        self.advance(0)

    def advance(self, updates: int) -> Slice:
        theta = np.zeros((updates, len(self.state.theta)))
        outcomes = np.zeros((updates, len(Outcome._fields)))
        started = time.thread_time()
        self._kernel(
            self.sampler, self._model, self.updates, self.warmup, theta, outcomes, self._rng
        )
        cpu_seconds = time.thread_time() - started
        self.updates += updates
        return Slice(theta, outcomes, cpu_seconds)

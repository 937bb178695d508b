"""One Markov chain, advanced in timed slices of compiled code."""

import time
from typing import NamedTuple

import numpy as np

from pbpviz.arrays import Floats
from pbpviz.compiled import kernel
from pbpviz.runs.methods import Method
from pbpviz.runs.problem import Problem
from pbpviz.samplers.interface import State
from pbpviz.samplers.loop import advance


class Slice(NamedTuple):
    theta: Floats  # a row an update
    acceptance: Floats
    cpu_seconds: float


class Chain:
    """It owns its generator and all its state, so no way of slicing it changes its draws."""

    def __init__(self, problem: Problem, method: Method, number: int) -> None:
        experiment, posterior = problem.experiment, problem.posterior
        # The start does not depend on the method, so all methods set out from the same places.
        start = posterior.draw_start(experiment.generator("start", number))
        self.sampler = method.build(posterior, start, experiment.tuning)
        self.updates = 0
        self._model = posterior.compiled
        self._warmup = experiment.tuning.warmup
        self._rng = experiment.generator(method.name, number)
        self._kernel = kernel(advance, type(self.sampler), type(self._model))

    @property
    def state(self) -> State:
        return self.sampler.state

    def compile(self) -> None:
        """Compile the kernel or load it from disk now, so that no slice is charged for it."""
        self.advance(0)

    def advance(self, updates: int) -> Slice:
        theta, acceptance = np.zeros((updates, len(self.state.theta))), np.zeros(updates)
        started = time.thread_time()
        self._kernel(
            self.sampler, self._model, self.updates, self._warmup, theta, acceptance, self._rng
        )
        cpu_seconds = time.thread_time() - started
        self.updates += updates
        return Slice(theta, acceptance, cpu_seconds)

"""The work that `marginal` needs before its first update. It is done once for each data set."""

import threading
import time
import weakref
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from threadpoolctl import threadpool_limits

from pbpviz.arrays import Floats
from pbpviz.compiled import kernel
from pbpviz.errors import InputError
from pbpviz.models.base import Posterior
from pbpviz.runs.chain import Chain
from pbpviz.runs.methods import METHODS
from pbpviz.runs.problem import Problem
from pbpviz.runs.tuning import Tuning
from pbpviz.samplers.grid import new_grid
from pbpviz.samplers.marginal import evaluate

PILOT_UPDATES, PILOT_STRIDE = 200, 20
REFINEMENT, MOST_REFINEMENTS = 1.5, 3
# An error this large in the log-likelihood changes the posterior's density by a tenth of 1%.
GRID_TOLERANCE = 0.001

Report = Callable[[str], None]


class MarginalSetUp(NamedTuple):
    model: Any
    seconds: float  # of CPU time, without compilation
    grid_error: float | None  # the most that a finer grid changed the log-likelihood


_done: weakref.WeakKeyDictionary[Posterior, MarginalSetUp] = weakref.WeakKeyDictionary()
# An eigendecomposition cannot be stopped, so abandoned ones must not pile up side by side.
_one_at_a_time = threading.Lock()


def set_up_marginal(problem: Problem, report: Report) -> MarginalSetUp:
    """`report` hears of each stage, and may raise to abandon the work."""
    posterior = problem.posterior
    if posterior not in _done:
        report("Setting up")
        with _one_at_a_time:
            if posterior not in _done:
                _done[posterior] = _set_up(problem, lambda stage: report(f"Setting up: {stage}"))
    return _done[posterior]


def log_marginals(model: Any, thetas: Floats) -> Floats:
    values = np.zeros(len(thetas))
    kernel(evaluate, type(model))(model, np.ascontiguousarray(thetas), values, new_grid())
    return values


def _set_up(problem: Problem, report: Report) -> MarginalSetUp:
    report("starting")
    started = time.thread_time()
    with threadpool_limits(1):  # Threads that wait for each other crawl while lanes are racing.
        model = problem.posterior.marginal(report)
    seconds = time.thread_time() - started
    if "fineness" not in model._fields:
        return MarginalSetUp(model, seconds, None)

    report("compiling")
    # With its own settings, the pilot gives the same grid whichever race asks first.
    problem = replace(problem, experiment=replace(problem.experiment, tuning=Tuning()))
    _pilot(problem, model).compile()
    log_marginals(model, np.zeros((0, len(problem.posterior.scales))))
    started = time.thread_time()
    model, error = _refine(problem, model, report)
    return MarginalSetUp(model, seconds + time.thread_time() - started, error)


def _pilot(problem: Problem, model: Any) -> Chain:
    return Chain(problem, METHODS["marginal"], 0, PILOT_UPDATES, model)


def _refine(problem: Problem, model: Any, report: Report) -> tuple[Any, float]:
    """Refine the grid until that no longer matters at the places that a short chain finds."""
    for _ in range(MOST_REFINEMENTS + 1):
        pilot, visited = _pilot(problem, model), []
        while pilot.updates < PILOT_UPDATES:
            report(f"checking the grid, {pilot.updates / PILOT_UPDATES:.0%}")
            visited.append(pilot.advance(PILOT_STRIDE).theta[-1])
        thetas = np.array(visited[len(visited) // 2 :])
        finer = model._replace(fineness=REFINEMENT * model.fineness)
        with np.errstate(invalid="ignore"):
            error = float(np.abs(log_marginals(model, thetas) - log_marginals(finer, thetas)).max())
        if error < GRID_TOLERANCE:
            return model, error
        model = finer
    raise InputError(
        "Its grid could not be made exact enough. The data may lie far from anything that the "
        "model and priors expect."
    )

"""Bringing a method's chains to the start line: any set-up, the length of warm-up, compilation."""

import math
import statistics
from typing import Any, NamedTuple

from pbpviz.errors import InputError
from pbpviz.runs.chain import WORK, Chain
from pbpviz.runs.marginal_set_up import MarginalSetUp, Report, set_up_marginal
from pbpviz.runs.methods import Kind, Method
from pbpviz.runs.problem import Problem

PILOT_UPDATES = 60


class LineUp(NamedTuple):
    chains: list[Chain]
    set_up: MarginalSetUp | None


def why_declined(problem: Problem, method: Method) -> str | None:
    """Why a method that suits the model will not take these data, if it will not."""
    return problem.posterior.why_no_marginal() if method.kind is Kind.MARGINAL else None


def line_up(
    problem: Problem, method: Method, seconds: float = math.inf, report: Report = lambda _: None
) -> LineUp:
    """Chains that are ready to run. A default warm-up is cut to cost each about `seconds`."""
    if reason := why_declined(problem, method):
        raise InputError(reason)
    set_up = set_up_marginal(problem, report) if method.kind is Kind.MARGINAL else None
    model, tuning = (
        set_up.model if set_up else problem.posterior.compiled,
        problem.experiment.tuning,
    )
    report("Compiling")
    warmup_setting = method.warmup_setting(problem.experiment.model)
    warmup = getattr(tuning, warmup_setting)
    if seconds < math.inf and warmup_setting not in tuning.model_fields_set:
        warmup = int(min(warmup, seconds / _reckon_update(problem, method, model, seconds)))
    chains = [Chain(problem, method, number, warmup, model) for number in range(tuning.chains)]
    chains[0].compile()
    return LineUp(chains, set_up)


def _reckon_update(problem: Problem, method: Method, model: Any, seconds: float) -> float:
    """The seconds that a warm-up update costs.

    They are reckoned, not timed: a warm-up that ended by the clock would make a seed's draws depend
    on the machine and its load.
    """
    experiment, costs = problem.experiment, problem.experiment.model.costs
    per_nanosecond = 1e-9 * len(problem.posterior.draw_start(experiment.generator("start")).latent)
    if method.kind is Kind.MARGINAL:
        return per_nanosecond * costs.marginal
    if method.kind not in (Kind.GRADIENT, Kind.PARTICLES):
        return per_nanosecond * costs.sweep * max(1, method.id_order)

    # Only a trial can tell how many leapfrog steps or particles an update will take.
    unit = per_nanosecond * (costs.gradient if method.kind is Kind.GRADIENT else costs.particle)
    pilot, work = Chain(problem, method, 0, 2 * PILOT_UPDATES, model), [1.0]
    while len(work) <= PILOT_UPDATES and unit * sum(work) < 0.1 * seconds:
        work.append(pilot.advance(1).outcomes[0, WORK])
    latest = statistics.mean(work[-10:])
    if method.kind is Kind.GRADIENT:
        return unit * latest
    # Their number may still be rising, and half of warm-up runs the filter twice an update.
    return unit * 1.5 * min(2 * latest, experiment.tuning.particle_cap)

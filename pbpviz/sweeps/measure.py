"""Running one batch of a sweep's points."""

from collections.abc import Callable

from pbpviz.diagnostics.summary import Status
from pbpviz.errors import InputError
from pbpviz.runs.allowance import Allowance, Limits
from pbpviz.runs.experiment import Experiment
from pbpviz.runs.lane import LONGEST_SLICE, Finish, Lane
from pbpviz.runs.problem import Problem, set_up, set_up_after
from pbpviz.runs.scheduler import Share
from pbpviz.sweeps.plan import Batch, Point
from pbpviz.sweeps.result import Result

KEPT_DRAWS = 16_384


def measure_alone(batch: Batch) -> list[Result]:
    """On one core, for a worker process."""
    return measure(batch, None, lambda: True)


def measure(
    batch: Batch, share: Share | None, may_go_on: Callable[[], bool], limits: Limits | None = None
) -> list[Result]:
    """A result for each point, or none at all if told to stop."""
    allowance = Allowance(limits) if limits else None
    lanes: dict[Point, Lane] = {}
    results = []
    problem: Problem | None = None
    for point, experiment in batch.experiments.items():
        try:
            if limits:
                limits.check(experiment)
            problem = set_up_after(problem, experiment) if problem else set_up(experiment)
            if limits:
                limits.check_size(problem.size)
            lane = Lane(problem, experiment.methods[0], KEPT_DRAWS, allowance)
            lane.prepare(batch.finish.seconds)
            if lane.declined:
                raise InputError(lane.declined)
            lanes[point] = lane
        except InputError as obstacle:
            results.append(_not_run(point, experiment, str(obstacle)))

    while behind := [lane for lane in lanes.values() if lane.progress(batch.finish) < 1]:
        if not may_go_on():
            return []
        last = min(behind, key=lambda lane: _place(lane, batch.finish))
        last.compute(share)
        last.release(LONGEST_SLICE, batch.finish)
    return results + [_read(point, batch.experiments[point], lanes[point]) for point in lanes]


def _place(lane: Lane, finish: Finish) -> float:
    """All warm-ups come first, so that the timed parts of the chains overlap."""
    return -1.0 if lane.warmup_left else lane.progress(finish)


def _read(point: Point, experiment: Experiment, lane: Lane) -> Result:
    result = lane.result()
    summary = result.summary(0, experiment.tuning.ess)
    return Result(
        x=point.x,
        method=lane.method.name,
        replicate=point.replicate,
        ess=summary.ess,
        cpu_seconds=result.sampling.cpu_seconds,
        curve=point.curve,
        updates=result.sampling.updates * result.chains,
        warmup_cpu_seconds=result.warmup.cpu_seconds,
        acceptance=result.acceptance,
        rhat=summary.rhat,
        status=summary.status,
        note="",
    )


def _not_run(point: Point, experiment: Experiment, reason: str) -> Result:
    x, curve, replicate = point
    method = experiment.method_names[0]
    return Result(
        x, method, replicate, None, 0.0, curve, 0, 0.0, None, None, Status.TOO_SHORT, reason
    )

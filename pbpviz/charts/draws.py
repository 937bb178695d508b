"""Charts of the draws after warm-up: posteriors, autocorrelation and a joint plot."""

from collections.abc import Mapping, Sequence

import numpy as np

from pbpviz.arrays import Floats
from pbpviz.charts import formatting
from pbpviz.charts.axes import steady_range
from pbpviz.charts.vega import (
    GREY,
    HEIGHT,
    Chart,
    Spec,
    lane_lines,
    lane_points,
    layered,
    only,
    quantity,
    series_table,
)
from pbpviz.diagnostics.ess import autocorrelation
from pbpviz.diagnostics.store import Draws
from pbpviz.diagnostics.summary import FEWEST_DRAWS
from pbpviz.models.picture import evenly_spaced
from pbpviz.runs.lane_result import LaneResult
from pbpviz.runs.problem import Problem

BINS = 40
JOINT_POINTS = 250
LAGS = np.unique(np.logspace(0, 7, 71).round().astype(np.int64))
TRUTH, REFERENCE = "True value", "Exact"


def _sampled(results: Sequence[LaneResult]) -> list[LaneResult]:
    return [result for result in results if result.draws.kept.shape[1] >= FEWEST_DRAWS]


def _kept(results: Sequence[LaneResult], reference: Draws | None) -> dict[str, Floats]:
    kept = {result.lane.label: result.draws.kept for result in _sampled(results)}
    return kept if reference is None else kept | {REFERENCE: reference.kept}


def _title(problem: Problem, parameter: int) -> str:
    _, symbol, meaning = problem.posterior.parameters[parameter]
    return f"{symbol}, {meaning}"


def _truth(problem: Problem, parameter: int) -> float | None:
    return problem.true_values.get(problem.posterior.parameters[parameter].name)


def posterior_chart(
    problem: Problem, results: Sequence[LaneResult], parameter: int, reference: Draws | None
) -> Chart:
    samples = {label: kept[..., parameter] for label, kept in _kept(results, reference).items()}
    truth = _truth(problem, parameter)
    edges = np.linspace(*steady_range(list(samples.values()), truth), BINS + 1)
    series = {}
    for label, sample in samples.items():
        density = np.histogram(sample, edges)[0] / (sample.size * (edges[1] - edges[0]))
        series[label] = edges, np.append(density, density[-1])
    if truth is not None:
        series[TRUTH] = np.array([truth]), np.zeros(1)
    x, lanes = quantity("x", _title(problem, parameter), nice=False), problem.experiment.lanes
    axes = {"x": x, "y": quantity("y", "Density", zero=True)}
    backdrop = {
        "mark": {"type": "area", "interpolate": "step-after", "color": GREY, "opacity": 0.35},
        "encoding": axes,
    }
    histograms = {
        "mark": {"type": "line", "interpolate": "step-after", "strokeWidth": 2},
        "encoding": axes | lane_lines(lanes),
    }
    rule = {
        "mark": {"type": "rule", "color": GREY, "strokeDash": [6, 4], "strokeWidth": 2},
        "encoding": {"x": x},
    }
    spec = layered(
        only(backdrop, REFERENCE),
        only(histograms, *(lane.label for lane in lanes)),
        only(rule, TRUTH),
    )
    means = {label: formatting.number(sample.mean()) for label, sample in samples.items()}
    return Chart(series_table(series), spec, formatting.by_series("Mean", means))


def autocorrelation_chart(problem: Problem, results: Sequence[LaneResult], parameter: int) -> Chart:
    curves = {
        result.lane.label: autocorrelation_by_lag(result, parameter)
        for result in _sampled(results)
        if np.ptp(result.draws.kept[..., parameter], axis=1).any()
    }
    return lag_chart(curves, lane_lines(problem.experiment.lanes), "updates")


def lag_chart(
    curves: Mapping[str, tuple[Floats, Floats]], looks: Spec, unit: str, height: int = HEIGHT
) -> Chart:
    """`curves` holds the lags and the autocorrelations of each series."""
    memories = {
        label: lags[np.argmax(np.append(values[:-1] < 0.05, True))]
        for label, (lags, values) in curves.items()
    }
    # Past the point where the slowest chain has forgotten, there is only noise to see.
    memory = max(memories.values(), default=1)
    series = {
        label: (lags[lags <= 5 * memory], values[lags <= 5 * memory])
        for label, (lags, values) in curves.items()
    }
    encoding = {
        "x": quantity("x", f"Lag in {unit} (log scale)", type="log", nice=False)
        | {"axis": {"values": [10**power for power in range(10)]}},
        "y": quantity("y", "Autocorrelation", domain=[-0.2, 1], clamp=True),
        **looks,
    }
    curve = {"mark": {"type": "line", "strokeWidth": 2}, "encoding": encoding}
    forgetting = {
        label: f"over {lag:,.0f}" if curves[label][1].min() >= 0.05 else f"{lag:,.0f}"
        for label, lag in memories.items()
    }
    summary = formatting.by_series(f"{unit.capitalize()} to fall below 0.05", forgetting)
    return Chart(series_table(series), layered(curve, height=height), summary)


def autocorrelation_by_lag(result: LaneResult, parameter: int) -> tuple[Floats, Floats]:
    """Lags shorter than the stored draws' stride come from the latest, unthinned draws."""
    kept, _, stride = result.draws.of(parameter)
    recent = result.recent[:, -result.sampling.updates :, parameter]
    short = LAGS[min(stride, recent.shape[1] // 2) > LAGS]
    # Half the mean squared change, over the whole run's variance: the latest draws alone would
    # understate a slow chain's variance, and so its memory.
    changes = [np.mean((recent[:, lag:] - recent[:, :-lag]) ** 2) for lag in short]
    long = LAGS[kept.shape[1] // 4 >= LAGS]
    values = np.concatenate([1 - np.array(changes) / (2 * kept.var()), autocorrelation(kept)[long]])
    return np.concatenate([short, long * stride]).astype(np.float64), values


def joint_chart(
    problem: Problem,
    results: Sequence[LaneResult],
    first: int,
    second: int,
    reference: Draws | None,
) -> Chart:
    series, correlations = {}, {}
    for label, kept in _kept(results, reference).items():
        draws = kept.reshape(-1, kept.shape[-1])
        correlations[label] = formatting.correlation(draws[:, first], draws[:, second])
        shown = draws[evenly_spaced(len(draws), JOINT_POINTS * (3 if label == REFERENCE else 1))]
        series[label] = shown[:, first], shown[:, second]
    if _truth(problem, first) is not None:
        series[TRUTH] = np.array([_truth(problem, first)]), np.array([_truth(problem, second)])
    axes = {"x": quantity("x", _title(problem, first)), "y": quantity("y", _title(problem, second))}
    lanes = problem.experiment.lanes
    haze = {
        "mark": {"type": "circle", "size": 160, "opacity": 0.12, "color": GREY},
        "encoding": axes,
    }
    cloud = {
        "mark": {"type": "point", "filled": True, "size": 26, "opacity": 0.6},
        "encoding": axes | lane_points(lanes),
    }
    cross = {
        "mark": {"type": "point", "shape": "cross", "size": 220, "filled": True, "opacity": 1,
                 "color": "black", "stroke": "white", "strokeWidth": 1.5},
        "encoding": axes,
    }  # fmt: skip
    spec = layered(
        only(haze, REFERENCE),
        only(cloud, *(lane.label for lane in lanes)),
        only(cross, TRUTH),
    )
    return Chart(series_table(series), spec, formatting.by_series("Correlation", correlations))

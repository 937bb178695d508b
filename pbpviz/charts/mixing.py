"""The pictures of the mixing explorer."""

from collections.abc import Sequence

import numpy as np

from pbpviz.charts import formatting
from pbpviz.charts.draws import LAGS, lag_chart
from pbpviz.charts.vega import Chart, Spec, colours, layer, layered, only, quantity, series_table
from pbpviz.diagnostics.ess import autocorrelation
from pbpviz.diagnostics.summary import FEWEST_DRAWS
from pbpviz.models.picture import evenly_spaced
from pbpviz.runs.methods import METHODS
from pbpviz.teaching.mixing import JOINT, ONE_AT_A_TIME, Walker

COLOURS = {ONE_AT_A_TIME: METHODS["standard"].colour, JOINT: METHODS["pbp1"].colour}
REACH = 3.5  # of the axes, in sds
LATEST_MOVES, CLOUD_POINTS, TRACE_POINTS = 550, 1200, 1000
HEIGHT = 205


def walk_frame(walkers: Sequence[Walker], correlation: float) -> dict[str, object]:
    """Plain data for assets/walk.js, which plays the moves that it has not yet shown."""
    return {
        "correlation": correlation,
        "reach": REACH,
        "steps": walkers[0].steps,
        "walkers": [_walk(walker) for walker in walkers],
    }


def _walk(walker: Walker) -> dict[str, object]:
    first, last = max(walker.steps - LATEST_MOVES, 0), walker.steps
    summary = walker.summary()
    return {
        "label": walker.label,
        "colour": COLOURS[walker.label],
        "cloud": walker.path[evenly_spaced(first, CLOUD_POINTS)].round(3).tolist(),
        "path": walker.path[first : last + 1].round(3).tolist(),
        "proposals": walker.proposals[first:last].round(3).tolist(),
        "accepted": walker.accepted[first:last].tolist(),
        "acceptance": formatting.percent(walker.acceptance),
        "ess": formatting.judged(summary, summary.ess),
        "latest": _latest_move(walker),
    }


def _latest_move(walker: Walker) -> str:
    if not walker.steps:
        return "The dot is the chain's state."
    last = walker.steps - 1
    changed = np.array(["θ", "ξ"])[walker.proposals[last] != walker.path[last]]
    outcome = "accepted" if walker.accepted[last] else "rejected"
    return f"Step {walker.steps:,}: a new {' and '.join(changed)}, {outcome}."


def _colours() -> Spec:
    return colours(COLOURS) | {"legend": None}  # the squares are the key


def trace_chart(walkers: Sequence[Walker]) -> Chart:
    steps = evenly_spaced(walkers[0].steps + 1, TRACE_POINTS)
    table = series_table({walker.label: (steps, walker.thetas[steps]) for walker in walkers})
    encoding = {
        "x": quantity("x", "Step", nice=False) | {"axis": {"tickMinStep": 1, "format": ",d"}},
        "y": quantity("y", "Parameter θ", domain=[-REACH, REACH], nice=False, clamp=True),
        "color": _colours(),
    }
    joint, single = (
        only(layer("line", encoding, strokeWidth=width, opacity=opacity), label)
        for label, width, opacity in ((JOINT, 1.2, 0.75), (ONE_AT_A_TIME, 2, 1))
    )
    spans = {
        walker.label: f"{walker.thetas.min():.1f} to {walker.thetas.max():.1f}"
        for walker in walkers
    }
    return Chart(table, layered(joint, single, height=HEIGHT), formatting.by_series("Range", spans))


def memory_chart(walkers: Sequence[Walker]) -> Chart:
    curves = {}
    for walker in walkers:
        if walker.steps >= FEWEST_DRAWS and np.ptp(walker.thetas):
            lags = LAGS[walker.steps // 3 >= LAGS]
            curves[walker.label] = (
                lags.astype(np.float64),
                autocorrelation(walker.thetas[None])[lags],
            )
    return lag_chart(curves, {"color": _colours()}, "steps", HEIGHT)

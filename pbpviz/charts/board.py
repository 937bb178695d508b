"""One frame of the live board, as plain data for assets/board.js to paint."""

import base64
import json
from collections.abc import Sequence
from typing import Any

import numpy as np

from pbpviz.arrays import Floats
from pbpviz.charts import figures
from pbpviz.charts.axes import steady_range, ticks
from pbpviz.charts.traces import Traces, View, select_traces
from pbpviz.diagnostics.summary import Status, Summary
from pbpviz.runs.lane_result import LaneResult
from pbpviz.runs.problem import Problem
from pbpviz.runs.verdict import ranked, verdict

# Points travel as small whole numbers, which keeps a frame to a few tens of kilobytes.
LEVELS, X_LEVELS = 999, 10_000


def board_frame(
    problem: Problem,
    results: Sequence[LaneResult],
    summaries: Sequence[Summary],
    view: View,
    message: str,
) -> dict[str, Any]:
    parameter = problem.posterior.parameters[view.parameter]
    truth = problem.true_values.get(parameter.name)
    traces = select_traces(results, view)
    low, high = _y_range(traces, results, view, truth)

    def level(values: Floats | float) -> Any:
        return np.rint(LEVELS * np.clip((values - low) / (high - low), -1, 2))

    started = any(result.updates for result in results)
    by_label = {
        r.method.label: summary
        for r, summary in zip(results, summaries, strict=True)
        if not r.declined
    }
    return {
        "title": f"Trace of {parameter.symbol}, {parameter.meaning}",
        "truth": None if truth is None else int(level(truth)),
        "truthText": f"true value {figures.number(truth)}",
        "drawingText": _how_drawn(traces, view, results[0].chains) if started else "",
        "levels": LEVELS,
        "yTicks": [(int(level(y)), text) for y, text in ticks(low, high, 4)] if started else [],
        "xRange": [0, X_LEVELS],
        "xTicks": [(X_LEVELS * x / traces.span, text) for x, text in ticks(0, traces.span, 6)]
        * started,
        "xTitle": _x_title(view),
        "lanes": [
            {
                "x": packed(X_LEVELS * trace.x / traces.span),
                "chains": [packed(chain) for chain in level(trace.chains)],
                "warmupEnd": X_LEVELS * trace.warmup_end / traces.span,
                **_lane_figures(result, summary),
            }
            for result, summary, trace in zip(results, summaries, traces.lanes, strict=True)
        ],
        "legend": figures.DOUBT_LEGEND if any(s.is_doubtful for s in summaries) else "",
        "ranking": _ranking(results, by_label),
        "verdict": verdict(by_label) if started else "",
        "message": message,
    }


def as_text(frame: dict[str, Any]) -> str:
    """Streamlit would search a dictionary for tables, and write it out twice."""
    return json.dumps(frame, allow_nan=False)


def packed(numbers: Floats) -> str:
    """Two bytes each. As lists in JSON, they would take most of a frame's time to write."""
    return base64.b64encode(np.rint(numbers).astype("<i2").tobytes()).decode()


def _y_range(
    traces: Traces, results: Sequence[LaneResult], view: View, truth: float | None
) -> tuple[float, float]:
    """Once sampling has begun, distant starts leave the frame rather than flatten the rest."""
    has_settled = view.latest is None and any(result.sampling.updates for result in results)
    return steady_range(
        [lane.chains[:, lane.x >= has_settled * lane.warmup_end / 2] for lane in traces.lanes],
        truth,
    )


def _x_title(view: View) -> str:
    unit = "CPU seconds" if view.in_seconds else "Updates"
    if view.latest is not None:
        return f"{unit}, over the latest stretch of each chain"
    return f"{unit} of each chain" + ("" if view.show_warmup else ", after warm-up")


def _how_drawn(traces: Traces, view: View, chains: int) -> str:
    parts = [f"chain 1 of {chains} in bold"] if chains > 1 else []
    if view.in_seconds:
        parts.append(f"about one point in {1000 * traces.spacing:.2g} ms")
    elif traces.spacing > 1:
        parts.append(f"1 in {traces.spacing:,.0f} updates drawn")
    return " · ".join(parts)


def _lane_figures(result: LaneResult, summary: Summary) -> dict[str, Any]:
    if result.declined:
        flag, cost = "declined", result.declined
    elif not result.updates:
        flag, cost = "", f"{result.stage}…" if result.stage else result.method.explanation
    elif not result.sampling.updates:
        flag, cost = (
            "warming up",
            f"{result.updates:,} of {result.planned_warmup:,} warm-up updates",
        )
    else:
        flag = "" if summary.status is Status.OK else str(summary.status)
        cost = f"warm-up {figures.number(result.warmup.cpu_seconds)} s"
        if seconds := summary.seconds_per_100_ess:
            cost = f"CPU for 100 ESS: {figures.judged(summary, seconds)} s · {cost}"
    return {
        "method": result.method.name,
        "label": result.method.label,
        "colour": result.method.colour,
        "updates": result.updates,
        "flag": flag,
        "acceptance": figures.percent(result.acceptance),
        "ess": figures.judged(summary, summary.ess),
        "speed": figures.judged(summary, summary.ess_per_second),
        "rhat": figures.rhat(summary.rhat),
        "cost": cost,
        "details": "" if result.declined else figures.details(result.details()),
    }


def _ranking(results: Sequence[LaneResult], summaries: dict[str, Summary]) -> list[dict[str, Any]]:
    colours = {result.method.label: result.method.colour for result in results}
    fastest = max((s.ess_per_second or 0 for s in summaries.values()), default=0) or 1
    return [
        {
            "label": label,
            "colour": colours[label],
            "share": (summaries[label].ess_per_second or 0) / fastest,
            "text": figures.judged(summaries[label], summaries[label].ess_per_second),
            "doubtful": summaries[label].is_doubtful,
        }
        for label in ranked(summaries)
    ]

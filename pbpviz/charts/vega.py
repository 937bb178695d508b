"""What the Vega-Lite charts share.

A chart is a table and a spec. The spec stays the same while a race runs, so the browser swaps in
the new rows and never rebuilds, or blanks, the chart.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import pandas as pd
from numpy.typing import ArrayLike

from pbpviz.runs.lane import Lane

Spec = dict[str, Any]
HEIGHT = 300
GREY = "#8a8f98"  # reads on light and dark alike
INK = "currentColor"  # that of the page's text
DASHES = ([1, 0], [7, 3], [2, 2], [9, 3, 2, 3], [14, 4], [2, 6], [9, 3, 2, 3, 2, 3], [4, 7])
SHAPES = (
    "circle", "square", "triangle-up", "diamond", "triangle-down", "cross", "triangle-right",
    "triangle-left",
)  # fmt: skip


class Chart(NamedTuple):
    table: pd.DataFrame
    spec: Spec
    summary: str  # what it shows, in words


def quantity(field: str, title: str, **scale: object) -> Spec:
    if scale.get("type") != "log":
        scale.setdefault("zero", False)
    return {
        "field": field,
        "type": "quantitative",
        "title": title,
        "scale": scale,
    }


def log_quantity(field: str, title: str, **scale: object) -> Spec:
    """Vega-Lite's own log axis rules every multiple, and labels few."""
    values = [digit * 10.0**power for power in range(-5, 9) for digit in (1, 2, 5)]
    axis = {"values": values, "format": ",~r", "labelOverlap": "greedy"}
    return quantity(field, f"{title} (log scale)", type="log", nice=False, **scale) | {"axis": axis}


def lane_colours(lanes: Iterable[Lane]) -> Spec:
    return colours({lane.label: lane.colour for lane in lanes})


def lane_lines(lanes: Sequence[Lane]) -> Spec:
    """Each lane has its own dashes too, for those who cannot tell the colours apart."""
    return {"color": lane_colours(lanes), "strokeDash": _by_letter(lanes, DASHES)}


def lane_points(lanes: Sequence[Lane]) -> Spec:
    return {"color": lane_colours(lanes), "shape": _by_letter(lanes, SHAPES)}


def _by_letter(lanes: Sequence[Lane], looks: Sequence[object]) -> Spec:
    chosen = [looks[(ord(lane.letter or "A") - ord("A")) % len(looks)] for lane in lanes]
    scale = {"domain": [lane.label for lane in lanes], "range": chosen}
    return lane_colours(lanes) | {"scale": scale}


def colours(by_series: Mapping[str, str]) -> Spec:
    return {
        "field": "series",
        "type": "nominal",
        "scale": {"domain": list(by_series), "range": list(by_series.values())},
        "legend": {"title": None, "orient": "top", "symbolOpacity": 1, "offset": 4, "columns": 3},
    }


def layer(mark: str, encoding: Spec, **looks: object) -> Spec:
    return {"mark": {"type": mark, **looks}, "encoding": encoding}


def layered(*layers: Spec | None, height: int = HEIGHT) -> Spec:
    return {"height": height, "layer": [part for part in layers if part]}


def only(part: Spec, *series: str) -> Spec:
    """The layer, drawn from the rows of these series alone."""
    return {**part, "transform": [{"filter": {"field": "series", "oneOf": list(series)}}]}


def series_table(series: Mapping[str, tuple[ArrayLike, ArrayLike]]) -> pd.DataFrame:
    """Rows of series, x and y, from each series' xs and ys."""
    parts = [pd.DataFrame({"series": name, "x": x, "y": y}) for name, (x, y) in series.items()]
    return pd.concat(parts or [pd.DataFrame({"series": [], "x": [], "y": []})], ignore_index=True)


def thickened(spec: Any, factor: float) -> Any:
    """A copy with all its lines and dots made bolder."""
    if isinstance(spec, list):
        return [thickened(part, factor) for part in spec]
    if not isinstance(spec, dict):
        return spec
    return {
        key: value * factor
        if key in ("strokeWidth", "size") and isinstance(value, int | float)
        else thickened(value, factor)
        for key, value in spec.items()
    }

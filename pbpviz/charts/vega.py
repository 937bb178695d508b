"""What the Vega-Lite charts share.

A chart is a table and a spec. The spec stays the same while a race runs, so the browser swaps in
the new rows and never rebuilds, or blanks, the chart.
"""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import pandas as pd

from pbpviz.runs.methods import Method

Spec = dict[str, Any]
HEIGHT = 300
GREY = "#8a8f98"  # reads on light and dark alike
INK = "currentColor"  # that of the page's text


class Chart(NamedTuple):
    table: pd.DataFrame
    spec: Spec
    summary: str  # what it shows, in words


def quantity(field: str, title: str, **scale: Any) -> Spec:
    if scale.get("type") != "log":
        scale.setdefault("zero", False)
    return {
        "field": field,
        "type": "quantitative",
        "title": title,
        "scale": scale,
    }


def log_quantity(field: str, title: str, **scale: Any) -> Spec:
    """Vega-Lite's own log axis rules every multiple, and labels few."""
    values = [digit * 10.0**power for power in range(-5, 9) for digit in (1, 2, 5)]
    axis = {"values": values, "format": ",~r", "labelOverlap": "greedy"}
    return quantity(field, f"{title} (log scale)", type="log", nice=False, **scale) | {"axis": axis}


def method_colours(methods: Iterable[Method]) -> Spec:
    return colours({method.label: method.colour for method in methods})


def colours(by_series: Mapping[str, str]) -> Spec:
    return {
        "field": "series",
        "type": "nominal",
        "scale": {"domain": list(by_series), "range": list(by_series.values())},
        "legend": {"title": None, "orient": "top", "symbolOpacity": 1, "offset": 4, "columns": 4},
    }


def layer(mark: str, encoding: Spec, **looks: Any) -> Spec:
    return {"mark": {"type": mark, **looks}, "encoding": encoding}


def layered(*layers: Spec | None, height: int = HEIGHT) -> Spec:
    return {"height": height, "layer": [part for part in layers if part]}


def only(part: Spec, *series: str) -> Spec:
    """The layer, drawn from the rows of these series alone."""
    return {**part, "transform": [{"filter": {"field": "series", "oneOf": list(series)}}]}


def series_table(series: Mapping[str, tuple[Any, Any]]) -> pd.DataFrame:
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

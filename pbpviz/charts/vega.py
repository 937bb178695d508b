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


class Chart(NamedTuple):
    table: pd.DataFrame
    spec: Spec


def quantity(field: str, title: str, **scale: Any) -> Spec:
    if scale.get("type") != "log":
        scale.setdefault("zero", False)
    return {
        "field": field,
        "type": "quantitative",
        "title": title,
        "scale": scale,
    }


def method_colours(methods: Iterable[Method]) -> Spec:
    colours = {method.label: method.colour for method in methods}
    return {
        "field": "series",
        "type": "nominal",
        "scale": {"domain": list(colours), "range": list(colours.values())},
        "legend": {"title": None, "orient": "top", "symbolOpacity": 1, "offset": 4, "columns": 4},
    }


def layered(*layers: Spec | None) -> Spec:
    return {"height": HEIGHT, "layer": [layer for layer in layers if layer]}


def only(layer: Spec, *series: str) -> Spec:
    """The layer, drawn from the rows of these series alone."""
    return {**layer, "transform": [{"filter": {"field": "series", "oneOf": list(series)}}]}


def series_table(series: Mapping[str, tuple[Any, Any]]) -> pd.DataFrame:
    """Rows of series, x and y, from each series' xs and ys."""
    parts = [pd.DataFrame({"series": name, "x": x, "y": y}) for name, (x, y) in series.items()]
    return pd.concat(parts or [pd.DataFrame({"series": [], "x": [], "y": []})], ignore_index=True)

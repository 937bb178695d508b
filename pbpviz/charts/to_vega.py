"""A `Plot` as Vega-Lite: a layer for each series, over one table."""

import json
from collections.abc import Sequence

import numpy as np
import pandas as pd

from pbpviz.charts.plot import Axis, Plot, Series
from pbpviz.charts.vega import DASHES, SHAPES, Chart, Spec, colours, layer, layered, quantity


def to_vega(plot: Plot) -> Chart:
    keyed: dict[str, Series] = {}
    for series in plot.series:
        if series.group:
            keyed.setdefault(series.group, series)
    axes = {"x": _axis("x", plot.x), "y": _axis("y", plot.y)}
    layers = [
        part | {"transform": [{"filter": f"datum.layer == {number}"}]}
        for number, series in enumerate(plot.series)
        for part in _layers(series, axes, keyed)
    ]
    tables = [_table(number, series) for number, series in enumerate(plot.series)]
    empty = _table(0, Series("", "line", [], []))
    table = pd.concat(tables or [empty], ignore_index=True).dropna(subset=["x", "y"])
    spec = layered(*layers or [layer("line", axes)], height=plot.height)
    return Chart(table, spec, plot.summary)


def _table(number: int, series: Series) -> pd.DataFrame:
    x, y = np.asarray(series.x, np.float64), np.asarray(series.y, np.float64)
    columns: dict[str, object] = {"series": series.group or series.name, "x": x, "y": y}
    if series.mark in ("band", "bars"):
        columns["base"] = series.base
    if series.mark == "bars":
        columns |= {"left": x - series.size / 2, "right": x + series.size / 2}
    if series.labels:
        columns |= {"label": list(series.labels), "middle": (y + np.asarray(series.base)) / 2}
    return pd.DataFrame(columns | {"layer": number})


def _axis(field: str, axis: Axis) -> Spec:
    scale: Spec = {"type": "log"} if axis.is_log else {"zero": axis.has_zero}
    guide: Spec = {}
    if axis.limits:
        scale |= {"domain": list(axis.limits), "clamp": True}
    if axis.is_log:
        guide = {"values": [10**power for power in range(10)]}
    if axis.names:
        scale["domain"] = [-0.5, len(axis.names) - 0.5]
        labels = f"{json.dumps(list(axis.names))}[datum.value]"
        guide = {"values": list(range(len(axis.names))), "labelExpr": labels, "grid": False}
    is_nice = field == "y" and not (axis.limits or axis.names)
    return quantity(field, axis.title, nice=is_nice, **scale) | {"axis": guide}


def _layers(series: Series, axes: Spec, keyed: dict[str, Series]) -> list[Spec]:
    def field(channel: str, name: str) -> Spec:
        return {channel: axes[channel] | {"field": name}}

    def patterns(channel: str, looks: Sequence[object]) -> Spec:
        if not series.group:
            return {channel: {"value": looks[series.pattern % len(looks)]}}
        chosen = [looks[each.pattern % len(looks)] for each in keyed.values()]
        return {channel: colour["color"] | {"scale": {"domain": list(keyed), "range": chosen}}}

    colour: Spec = {"color": {"value": series.colour}}
    if series.group:
        colour = {"color": colours({group: each.colour for group, each in keyed.items()})}
    at, size, opacity, mark = axes | colour, series.size, series.opacity, series.mark
    step = "step-after" if mark.endswith("steps") else "linear"
    if mark in ("line", "steps"):
        dashed = at | patterns("strokeDash", DASHES)
        return [layer("line", dashed, strokeWidth=size, opacity=opacity, interpolate=step)]
    if mark in ("band", "filled steps"):
        floor = {"y2": {"field": "base"}} if mark == "band" else {}
        return [layer("area", at | floor, opacity=opacity, interpolate=step)]
    if mark == "points":
        shaped = at | patterns("shape", SHAPES)
        return [layer("point", shaped, filled=True, size=size**2, opacity=opacity)]
    if mark == "crosses":
        looks = {"filled": True, "opacity": 1, "stroke": "white", "strokeWidth": 1}
        return [layer("point", at, shape="cross", size=size**2, angle=45 * series.pattern, **looks)]
    if mark == "bars":
        edges = field("x", "left") | {"x2": {"field": "right"}, "y2": {"field": "base"}}
        words = axes | field("y", "middle") | {"text": {"field": "label"}}
        text = layer("text", words, color=series.label_colour, fontSize=13, lineBreak="\n", dy=-6)
        return [layer("rect", at | edges, opacity=opacity), *([text] if series.labels else [])]
    along = "x" if mark == "upright" else "y"
    return [layer("rule", {along: axes[along]} | colour, strokeDash=[6, 4], strokeWidth=size)]

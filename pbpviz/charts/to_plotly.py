"""A `Plot` or a `Grid` as a Plotly figure. It is SVG, since a few WebGL charts blank a page."""

import html
import math
from typing import NamedTuple

import numpy as np

from pbpviz.charts.plot import Axis, Grid, Plot, Series
from pbpviz.charts.vega import DASHES, INK, SHAPES, Spec

GRID_COLOUR, DARK = "rgba(138, 143, 152, 0.2)", "#222222"
COLUMN_GAP, ROW_GAP_PIXELS = 0.025, 16


class _Place(NamedTuple):
    """A plot's place in the figure."""

    plot: Plot
    row: int
    column: int
    number: str  # that of its axes, as Plotly writes it: "", "2", "3"


def to_plotly(chart: Plot | Grid, boldness: float = 1) -> Spec:
    rows = chart.rows if isinstance(chart, Grid) else [[chart]]
    cells = [(p, r, c) for r, row in enumerate(rows) for c, p in enumerate(row) if p is not None]
    places = [_Place(*cell, str(k + 1) if k else "") for k, cell in enumerate(cells)]
    traces: list[Spec] = []
    rules: list[Spec] = []
    listed = {""}
    for place in places:
        for series in place.plot.series:
            if series.mark in ("upright", "level"):
                rules += _rules(series, place.number)
            elif np.size(series.x):
                traces.append(_trace(series, place, boldness, series.group not in listed))
                listed.add(series.group)
    titles = [_title(place) for place in places if place.plot.title]
    layout = {
        "height": chart.height,
        "margin": {"l": 0, "r": 6, "t": 34 if titles or len(listed) > 1 else 8, "b": 0},
        "legend": {
            "orientation": "h", "x": 0, "yanchor": "bottom", "itemsizing": "constant",
            "y": 1 + (26 if titles else 2) / chart.height, "traceorder": "normal",
        },
        "modebar": {"orientation": "v"},
        "barmode": "overlay",
        "hovermode": "closest",
        "shapes": rules,
        "annotations": titles,
    }  # fmt: skip
    return {"data": traces, "layout": layout | _axes(places, len(rows), chart.height)}


def _solid(colour: str) -> str:
    """Plotly cannot take a colour from the page."""
    return DARK if colour == INK else colour


def _as_text(words: str) -> str:
    """Plotly reads some HTML, and names can come from a user's file."""
    return html.escape(words, quote=False).replace("\n", "<br>")


def _trace(series: Series, place: _Place, boldness: float, is_listed: bool) -> Spec:
    x, y, mark = np.asarray(series.x, np.float64), np.asarray(series.y, np.float64), series.mark
    colour, size = _solid(series.colour), series.size * boldness
    trace: Spec = {
        "type": "scatter", "x": x, "y": y, "xaxis": f"x{place.number}", "yaxis": f"y{place.number}",
        "name": _as_text(series.group or series.name), "legendgroup": _as_text(series.group),
        "showlegend": is_listed, "opacity": series.opacity, "meta": _as_text(series.name),
        "hovertemplate": "%{meta}<br>%{x:,.4~g}, %{y:,.4~g}<extra></extra>",
    }  # fmt: skip
    base = np.broadcast_to(np.asarray(series.base, np.float64), y.shape)
    if series.hovers:
        trace["hovertext"] = list(map(_as_text, series.hovers))
        trace["hovertemplate"] = "%{hovertext}<extra></extra>"
    if mark == "bars":
        return trace | {
            "type": "bar", "y": y - base, "base": base.tolist(),
            "width": series.size, "marker": {"color": colour, "line": {"width": 0}},
            "text": list(map(_as_text, series.labels)), "textposition": "inside", "textangle": 0,
            "insidetextanchor": "middle", "customdata": ((y + base) / 2).tolist(),
            "insidetextfont": {"size": 14 * boldness**0.5, "color": _solid(series.label_colour)},
        }  # fmt: skip
    if mark in ("points", "crosses"):
        shapes = ("cross", "x") if mark == "crosses" else SHAPES
        marker = {"color": colour, "size": size, "symbol": shapes[series.pattern % len(shapes)]}
        outline = {"color": "white", "width": float(colour == DARK)}  # to show on a dark page too
        return trace | {"mode": "markers", "marker": marker | {"line": outline}}
    dashes = ",".join(f"{length * boldness}px" for length in DASHES[series.pattern % len(DASHES)])
    line = {"color": colour, "width": size, "dash": dashes if series.pattern else "solid"}
    line["shape"] = "hv" if mark.endswith("steps") else "linear"
    if mark in ("line", "steps"):
        return trace | {"mode": "lines", "line": line}
    trace |= {"mode": "lines", "line": line | {"width": 0}, "fillcolor": colour}
    if mark == "filled steps":
        return trace | {"fill": "tozeroy"}
    round_trip = {"x": np.append(x, x[::-1]), "y": np.append(y, base[::-1])}
    return trace | round_trip | {"fill": "toself", "hoverinfo": "skip", "hovertemplate": None}


def _rules(series: Series, number: str) -> list[Spec]:
    along, across = ("x", "y") if series.mark == "upright" else ("y", "x")
    return [
        {
            "type": "line", "line": {"color": series.colour, "width": series.size, "dash": "dash"},
            f"{along}ref": f"{along}{number}", f"{along}0": value, f"{along}1": value,
            f"{across}ref": f"{across}{number} domain", f"{across}0": 0, f"{across}1": 1,
        }
        for value in np.asarray(getattr(series, along)).tolist()
    ]  # fmt: skip


def _title(place: _Place) -> Spec:
    return {
        "text": f"<b>{_as_text(place.plot.title)}</b>", "showarrow": False,
        "xref": f"x{place.number} domain", "x": 0, "xanchor": "left",
        "yref": f"y{place.number} domain", "y": 1, "yanchor": "bottom",
    }  # fmt: skip


def _axes(places: list[_Place], rows: int, height: int) -> Spec:
    """Only the outer plots are labelled."""
    columns, axes = 1 + max((place.column for place in places), default=0), {}
    first_with_title: dict[str, str] = {}
    for plot, row, column, number in places:
        across = _share(column, columns, COLUMN_GAP)
        up = _share(rows - 1 - row, rows, ROW_GAP_PIXELS / height)
        sides = ("x", "y", plot.x, across, row == rows - 1), ("y", "x", plot.y, up, column == 0)
        for letter, other, axis, domain, is_outer in sides:
            own = letter + number
            leader = first_with_title.setdefault(letter + axis.title, own)
            axes[f"{letter}axis{number}"] = _axis(axis, is_outer) | {
                "domain": domain,
                "anchor": other + number,
                "matches": None if leader == own else leader,
            }
    return axes


def _share(place: int, count: int, gap: float) -> list[float]:
    step = (1 + gap) / count
    return [place * step, min((place + 1) * step - gap, 1)]


def _axis(axis: Axis, is_labelled: bool) -> Spec:
    spec: Spec = {
        "title": {"text": _as_text(axis.title) if is_labelled else "", "standoff": 6},
        "showticklabels": is_labelled,
        "showgrid": not axis.names,
        "gridcolor": GRID_COLOUR,
        "zeroline": False,
        "automargin": True,
        "exponentformat": "none",
        "rangemode": "tozero" if axis.has_zero else "normal",
    }
    if axis.is_log:
        spec |= {"type": "log", "dtick": 1, "tickformat": ",~r"}
    if axis.limits:
        spec["range"] = [math.log10(end) if axis.is_log else end for end in axis.limits]
    if axis.names:
        spec |= {"tickvals": list(range(len(axis.names))), "range": [-0.5, len(axis.names) - 0.5]}
        spec |= {"ticktext": list(map(_as_text, axis.names)), "fixedrange": True}
    return spec

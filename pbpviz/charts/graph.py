"""A model's graph: circles for unknowns, squares for data, and an arrow from each cause."""

from collections.abc import Sequence
from typing import Protocol

import pandas as pd

from pbpviz.charts.vega import GREY, Chart, Spec, colours, layer, layered, only, quantity
from pbpviz.teaching.stories import THETA, XI, Story, Y

RADIUS, HEIGHT = 17, 390  # pixels
FILLS = {THETA: "#bcd7f5", XI: "#ffffff", Y: "#FFD23F"}


class Placed(Protocol):
    """A vertex of a graph."""

    @property
    def label(self) -> str: ...
    @property
    def x(self) -> float: ...
    @property
    def y(self) -> float: ...
    @property
    def parents(self) -> Sequence[str]: ...


def graph_table(vertices: Sequence[Placed], kinds: Sequence[str]) -> pd.DataFrame:
    """A row for each vertex, in the series of its kind, and one for each "arrow"."""
    by_label = {vertex.label: vertex for vertex in vertices}
    rows = [(kind, v.label, v.x, v.y, v.x, v.y) for v, kind in zip(vertices, kinds, strict=True)]
    rows += [
        ("arrow", "", by_label[parent].x, by_label[parent].y, vertex.x, vertex.y)
        for vertex in vertices
        for parent in vertex.parents
    ]
    return pd.DataFrame(rows, columns=["series", "label", "x", "y", "x2", "y2"])


def graph_chart(story: Story) -> Chart:
    table = graph_table(story.graph, [vertex.kind for vertex in story.graph])
    at = {a: quantity(a, "", padding=RADIUS + 4, nice=False) | {"axis": None} for a in "xy"}
    fill = colours({str(kind): colour for kind, colour in FILLS.items()})
    fill["legend"] |= {"symbolStrokeColor": GREY, "symbolStrokeWidth": 1}
    shape = {"expr": f"datum.series == '{Y}' ? 'square' : 'circle'"}
    area = {"expr": f"{(2 * RADIUS) ** 2}"}  # which presenter mode leaves alone
    vertices = layer(
        "point", at | {"fill": fill}, size=area, shape=shape, opacity=1, stroke=GREY, strokeWidth=1
    )
    names = layer("text", at | {"text": {"field": "label"}}, color="black", fontSize=14)
    spec = layered(
        *(only(part, "arrow") for part in arrows(at, str(RADIUS))),
        only(vertices, *FILLS),
        only(names, *FILLS),
        height=HEIGHT,
    )
    return Chart(table, spec, story.graph_words)


def arrows(at: Spec, radius: str) -> list[Spec]:
    """Vega-Lite has no arrows. Each head is a triangle, turned and set back in pixels."""
    across, down = (f"(scale('{a}', datum.{a}2) - scale('{a}', datum.{a}))" for a in "xy")
    heading = f"atan2({down}, {across})"
    ends = {axis: at[axis] | {"field": f"{axis}2"} for axis in "xy"}
    head = layer(
        "point", ends, shape="triangle-right", filled=True, color=GREY, opacity=1, size=70,
        angle={"expr": f"{heading} * 180 / PI"},
        xOffset={"expr": f"-({radius} + 4) * cos({heading})"},
        yOffset={"expr": f"-({radius} + 4) * sin({heading})"},
    )  # fmt: skip
    shaft = at | {"x2": {"field": "x2"}, "y2": {"field": "y2"}}
    return [layer("rule", shaft, color=GREY, strokeWidth=1.2), head]

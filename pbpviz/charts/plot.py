"""A chart said once, for two libraries to draw.

`to_vega.py` draws it for live pages, reports and notebooks, and `to_plotly.py` for exploring.
"""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from pbpviz.arrays import Floats, Integers
from pbpviz.charts.vega import GREY, HEIGHT, INK
from pbpviz.runs.lane import Lane

Numbers = Floats | Integers | Sequence[float]
# "steps" and "filled steps" hold each y until the next x. A "band" and "bars" rise from `base`.
# An "upright" is a dashed rule at each x, and a "level" one at each y.
Mark = Literal[
    "line", "steps", "filled steps", "band", "points", "crosses", "bars", "upright", "level"
]


class Series(NamedTuple):
    name: str
    mark: Mark
    x: Numbers
    y: Numbers
    colour: str = GREY
    pattern: int = 0  # which dashes or shape, for those who cannot tell the colours apart
    size: float = 2  # a line's width or a point's, in pixels; a bar's, along the x axis
    opacity: float = 1
    base: Numbers | float = 0
    group: str = ""  # its entry in the legend, if it has one, which hides all of the group
    labels: Sequence[str] = ()  # written on the bars
    hovers: Sequence[str] = ()  # shown in place of x and y
    label_colour: str = INK


class Axis(NamedTuple):
    title: str
    is_log: bool = False
    limits: tuple[float, float] | None = None
    has_zero: bool = False
    names: Sequence[str] = ()  # for the places 0, 1, 2 and so on


class Plot(NamedTuple):
    """While a race runs, list the same series each time, so that only their points change."""

    x: Axis
    y: Axis
    series: Sequence[Series]
    summary: str = ""  # what it shows, in words
    height: int = HEIGHT
    title: str = ""  # above it, in a grid


class Grid(NamedTuple):
    """Plots in rows, with None for a gap. Axes that have the same title zoom together."""

    rows: Sequence[Sequence[Plot | None]]
    summary: str
    height: int


def of_lane(
    lane: Lane, mark: Mark, x: Numbers, y: Numbers, size: float = 2, opacity: float = 1
) -> Series:
    pattern = ord(lane.letter or "A") - ord("A")
    return Series(lane.label, mark, x, y, lane.colour, pattern, size, opacity, group=lane.label)


def mixed_with(colour: str, other: str, share: float) -> str:
    """Both are written as #rrggbb."""
    pairs = zip(bytes.fromhex(colour[1:]), bytes.fromhex(other[1:]), strict=True)
    return "#" + bytes(round(own + share * (theirs - own)) for own, theirs in pairs).hex()

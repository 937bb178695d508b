"""The data, with each method's current latent variables drawn over them."""

from collections.abc import Sequence

import numpy as np

from pbpviz.charts import formatting
from pbpviz.charts.vega import (
    GREY,
    Chart,
    Spec,
    colours,
    lane_colours,
    lane_lines,
    lane_points,
    layer,
    layered,
    only,
    quantity,
    series_table,
)
from pbpviz.models.picture import Picture
from pbpviz.runs.lane_result import LaneResult
from pbpviz.runs.problem import Problem

DATA, TRUTH = "Data", "Truth"
LATENT_COLOUR = "#3b7dd8"


def latent_chart(problem: Problem, results: Sequence[LaneResult]) -> Chart:
    picture = problem.posterior.picture
    lanes = [lane for lane in problem.experiment.lanes if lane.method.keeps_latent]
    series = {DATA: (picture.x, picture.y)}
    for result in results:
        if result.latent_heights is not None:
            series[result.lane.label] = picture.x, result.latent_heights
    if shows_truth(problem):
        assert problem.dataset.truth is not None
        series[TRUTH] = picture.x, problem.posterior.latent_heights(problem.dataset.truth)

    labels = [lane.label for lane in lanes]
    axes = picture_axes(picture)
    looks = lane_lines(lanes)
    data_mark = {"type": "circle", "size": 14 if len(picture.y) > 401 else 26, "opacity": 0.8}
    latent_mark = {"type": "line", "strokeWidth": 1.3, "opacity": 0.85}
    if picture.shape == "points":
        latent_mark, looks = {"type": "point", "filled": True, "size": 22}, lane_points(lanes)
    elif picture.shape == "bars":
        looks = {"color": lane_colours(lanes)}
        looks["xOffset"] = {"field": "series", "scale": {"domain": labels}}
        data_mark, latent_mark = {"type": "bar", "opacity": 0.35}, {"type": "bar"}

    truth_mark = {"type": "line", "color": GREY, "strokeDash": [5, 3], "strokeWidth": 2}
    spec = layered(
        only({"mark": {**data_mark, "color": GREY}, "encoding": axes}, DATA),
        only({"mark": latent_mark, "encoding": axes | looks}, *labels),
        only({"mark": truth_mark, "encoding": axes}, TRUTH) if shows_truth(problem) else None,
    )
    heights = {label: formatting.number(float(np.nanmean(y))) for label, (_, y) in series.items()}
    return Chart(series_table(series).dropna(), spec, formatting.by_series("Mean height", heights))


def simulation_chart(problem: Problem, height: int) -> Chart:
    """Simulated data, with the latent variables that they were drawn from."""
    picture, truth = problem.posterior.picture, problem.dataset.truth
    assert truth is not None
    axes, heights = picture_axes(picture), problem.posterior.latent_heights(truth)
    data_mark, latent_mark = {
        "path": ("circle", "line"),
        "points": ("circle", "circle"),
        "bars": ("bar", "bar"),
    }[picture.shape]
    looks = axes | {"color": colours({"Data y": GREY, "Latent ξ": LATENT_COLOUR})}
    larger = {"size": 120} if data_mark == "circle" and np.isfinite(picture.y).sum() < 50 else {}
    spec = layered(
        only(layer(data_mark, looks, opacity=0.6, **larger), "Data y"),
        only(layer(latent_mark, looks, opacity=1), "Latent ξ"),
        height=height,
    )
    table = series_table({"Data y": (picture.x, picture.y), "Latent ξ": (picture.x, heights)})
    return Chart(table.dropna(), spec, picture.caption)


def data_chart(picture: Picture, height: int) -> Chart:
    mark = "bar" if picture.shape == "bars" else "circle"
    spec = layered(layer(mark, picture_axes(picture), color=GREY, opacity=1), height=height)
    return Chart(series_table({DATA: (picture.x, picture.y)}).dropna(), spec, picture.caption)


def picture_axes(picture: Picture) -> Spec:
    if picture.shape != "bars":
        x = quantity("x", picture.x_title, nice=False) | {"axis": {"format": "~f"}}
        return {"x": x, "y": quantity("y", picture.y_title)}
    bands = {"type": "nominal", "title": picture.x_title, "axis": {"labelAngle": 0}}
    return {
        "x": {"field": "x", **bands, "scale": {"domain": picture.x}},
        "y": quantity("y", picture.y_title, zero=True),
    }


def shows_truth(problem: Problem) -> bool:
    return problem.dataset.truth is not None and problem.posterior.picture.shape == "path"

"""Charts and tables of a run that has stopped."""

import numpy as np
import pandas as pd

from pbpviz.charts import formatting
from pbpviz.charts.latent import picture_axes
from pbpviz.charts.traces import View, select_traces
from pbpviz.charts.vega import (
    GREY,
    INK,
    Chart,
    lane_colours,
    lane_lines,
    layer,
    layered,
    quantity,
    series_table,
)
from pbpviz.runs.findings import Findings
from pbpviz.runs.fit import Fit
from pbpviz.runs.verdict import ranked

BAR_HEIGHT = 30


def speed_chart(findings: Findings, parameter: int) -> Chart:
    lanes = [result.lane for result in findings.raced]
    summaries = {lane.label: findings.summaries[lane.name][parameter] for lane in lanes}
    written = {
        k: formatting.judged(summaries[k], summaries[k].ess_per_second) for k in ranked(summaries)
    }
    rows = [(k, summaries[k].ess_per_second or 0, text) for k, text in written.items()]
    axes = {
        "x": quantity("x", "Effective samples for each CPU second", zero=True),
        "y": {
            "field": "series",
            "type": "nominal",
            "title": None,
            "sort": list(written),
            "axis": {"labelLimit": 320},
        },
    }
    spec = layered(
        layer("bar", axes | {"color": lane_colours(lanes) | {"legend": None}}),
        layer(
            "text", axes | {"text": {"field": "text"}}, align="left", dx=5, color=INK, fontSize=13
        ),
        height=BAR_HEIGHT * len(rows) + 50,
    )
    summary = formatting.by_series("ESS/sec", written)
    return Chart(pd.DataFrame(rows, columns=["series", "x", "text"]), spec, summary)


def trace_chart(findings: Findings, parameter: int) -> Chart:
    results = findings.sampled
    lanes = select_traces(results, View(parameter, show_warmup=False)).lanes if results else []
    series = {
        r.lane.label: (lane.x, lane.chains[0]) for r, lane in zip(results, lanes, strict=True)
    }
    _, symbol, meaning = findings.problem.posterior.parameters[parameter]
    encoding = {
        "x": quantity("x", "Updates of chain 1, after warm-up", nice=False),
        "y": quantity("y", f"{symbol}, {meaning}"),
        **lane_lines([result.lane for result in results]),
    }
    spec = layered(layer("line", encoding, strokeWidth=1, opacity=0.8))
    updates = {result.lane.label: f"{result.sampling.updates:,}" for result in results}
    return Chart(series_table(series), spec, formatting.by_series("Updates", updates))


def fit_chart(fit: Fit, height: int = 300) -> Chart:
    picture, (low, middle, high) = fit.picture, fit.band
    table = pd.DataFrame(
        {"x": picture.x, "y": picture.y, "low": low, "middle": middle, "high": high}
    )
    axes = picture_axes(picture)
    band = axes | {"y": axes["y"] | {"field": "low"}, "y2": {"field": "high"}}
    median = axes | {"y": axes["y"] | {"field": "middle"}}
    is_bars = picture.shape == "bars"
    spec = layered(
        layer("bar" if is_bars else "area", band, color=GREY, opacity=0.35),
        None if is_bars else layer("line", median, color=GREY, strokeWidth=2),
        layer("circle", axes, color=INK, opacity=1, size=90 if is_bars else 30),
        height=height,
    )
    outside = np.count_nonzero((picture.y < low) | (picture.y > high))
    summary = (
        f"{picture.caption} Dots are the data, and grey holds 95% of {fit.replicates:,} data sets "
        f"from the fitted model. Outside it: {outside} of {len(table)}."
    )
    return Chart(table, spec, summary)


def fit_rows(fit: Fit) -> pd.DataFrame:
    rows = [
        (
            check.statistic,
            formatting.number(check.observed),
            f"{formatting.number(check.low)} to {formatting.number(check.high)}",
            "Misfit" if check.is_misfit else "Fits" if check.tail > 0.025 else "Unusual",
        )
        for check in fit.checks
    ]
    return pd.DataFrame(rows, columns=["Statistic", "Data", "Model (95%)", "Finding"])


def speed_rows(findings: Findings) -> pd.DataFrame:
    rows = [
        (
            result.lane.label,
            f"{result.sampling.updates * result.chains:,}",
            formatting.number(result.sampling.cpu_seconds),
            formatting.percent(result.acceptance),
            formatting.judged(summary, summary.ess),
            formatting.rhat(summary.rhat),
        )
        for result, summary in zip(findings.raced, findings.headlines().values(), strict=True)
    ]
    return pd.DataFrame(rows, columns=["Method", "Updates", "CPU s", "Accepted", "ESS", "R-hat"])


def posterior_source(findings: Findings) -> list[str]:
    best = findings.best_mixed
    return [f"From {best.lane.label}, which mixed best. {formatting.DOUBT_LEGEND}"] if best else []


def posterior_rows(findings: Findings) -> pd.DataFrame:
    rows, best = [], findings.best_mixed
    for k, (_, symbol, meaning) in enumerate(findings.problem.posterior.parameters if best else ()):
        assert best is not None
        summary = findings.summaries[best.lane.name][k]
        ends = np.percentile(best.draws.kept[..., k], [2.5, 97.5])
        interval = " to ".join(formatting.estimate(float(end), summary.sd) for end in ends)
        tail, mcse = findings.precisions[best.lane.name][k]
        mean = formatting.estimate(summary.mean, summary.sd), formatting.error(mcse)
        sizes = formatting.judged(summary, summary.ess), formatting.judged(summary, tail)
        rows.append(
            (f"{symbol}, {meaning}", *mean, interval, *sizes, formatting.rhat(summary.rhat))
        )
    headings = ["Parameter", "Mean", "MCSE", "95% interval", "ESS", "Tail ESS", "R-hat"]
    return pd.DataFrame(rows, columns=headings)

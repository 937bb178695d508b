"""A run as one HTML file, and its charts by name."""

from collections.abc import Callable

import pandas as pd

from pbpviz.charts import outcome
from pbpviz.charts.draws import autocorrelation_chart, joint_chart, posterior_chart
from pbpviz.charts.latent import latent_chart
from pbpviz.charts.offline import Caution, Code, Heading, Part, html_page
from pbpviz.charts.vega import Chart
from pbpviz.exports import repeat
from pbpviz.models.base import is_warning
from pbpviz.runs.findings import Findings


def charts_of(
    findings: Findings, parameter: int = 0, with_fit: bool = True
) -> dict[str, tuple[str, Callable[[], Chart]]]:
    """Each chart's title, and how to make it."""
    problem, results = findings.problem, findings.raced
    symbol, partner = problem.posterior.parameters[parameter].symbol, problem.posterior.partner
    other = min(partner, len(problem.posterior.parameters) - 1) if partner != parameter else 0
    charts: dict[str, tuple[str, Callable[[], Chart]]] = {
        "speed": (f"ESS/sec of {symbol}", lambda: outcome.speed_chart(findings, parameter)),
        "trace": (f"Trace of {symbol}", lambda: outcome.trace_chart(findings, parameter)),
        "posterior": (
            f"Posterior of {symbol}",
            lambda: posterior_chart(problem, results, parameter, None),
        ),
        "autocorrelation": (
            f"Autocorrelation of {symbol}",
            lambda: autocorrelation_chart(problem, results, parameter),
        ),
        "joint": ("Joint plot", lambda: joint_chart(problem, results, parameter, other, None)),
        "latent": ("Data and latent variables", lambda: latent_chart(problem, results)),
    }
    if with_fit and (fit := findings.fit):
        charts["fit"] = "The data against the model's own", lambda: outcome.fit_chart(fit)
    return charts


def as_html(findings: Findings) -> str:
    problem, experiment = findings.problem, findings.problem.experiment
    charts = {name: (title, make()) for name, (title, make) in charts_of(findings).items()}
    parts: list[Part] = [
        *map(Caution, filter(is_warning, findings.notes)),
        f"{findings.verdict(by_label=True)} {findings.run_length(by_label=True)}",
        charts.pop("speed")[1],
        outcome.speed_rows(findings),
        Heading("Posterior"),
        *outcome.posterior_source(findings),
        outcome.posterior_rows(findings),
    ]
    if findings.fit is not None:
        parts += [Heading("Does the model fit?"), findings.fit_words, charts.pop("fit")[1]]
        parts.append(outcome.fit_rows(findings.fit))
    for title, chart in charts.values():
        parts += [Heading(title), chart]
    values = experiment.values()
    return html_page(
        f"{experiment.model.title}: {experiment.data_name}",
        [
            *parts,
            Heading("Data and settings"),
            *(note for note in problem.notes if not is_warning(note)),
            pd.DataFrame({"Setting": list(values), "Value": list(map(str, values.values()))}),
            Heading("To repeat it"),
            Code(repeat.commands(findings)),
            Code(repeat.python(findings)),
        ],
    )

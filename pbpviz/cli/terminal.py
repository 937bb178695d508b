"""What the command line shows: notes, a progress bar and tables of results."""

import sys
from collections.abc import Iterable, Mapping
from contextlib import AbstractContextManager
from typing import Any

import pandas as pd
from rich import box
from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn
from rich.table import Table

from pbpviz.charts import figures
from pbpviz.diagnostics.summary import Status
from pbpviz.errors import printable
from pbpviz.runs.findings import Findings
from pbpviz.runs.race import Race


def print_notes(notes: Iterable[str]) -> None:
    for note in notes:
        print(f"Note: {printable(note)}", file=sys.stderr)


def working(task: str) -> AbstractContextManager[object]:
    return Console(stderr=True).status(task)


def run_with_progress(race: Race) -> bool:
    """Run the race to its finish. False if Ctrl-C cut it short."""
    console = Console(stderr=True)
    columns = (
        TextColumn("{task.description}"),
        BarColumn(),
        TaskProgressColumn(),
        TimeElapsedColumn(),
    )
    race.run()
    try:
        with Progress(
            *columns, console=console, transient=True, disable=not console.is_terminal
        ) as progress:
            share: float | None
            bars = {lane: progress.add_task("", total=None) for lane in race.lanes}
            while not race.wait(0.1):
                for lane, bar in bars.items():
                    if lane.declined:
                        stage, share = "declined", 0.0
                    elif not lane.is_prepared:
                        stage, share = lane.stage.lower() or "waiting", None
                    elif lane.warmup_left:
                        stage, share = "warm-up", lane.warmup.updates / lane.planned_warmup
                    else:
                        stage, share = "sampling", lane.progress(race.finish)
                    label = f"{lane.method.name:9} {stage:9}"
                    total = None if share is None else 1
                    progress.update(bar, description=label, completed=share, total=total)
    except KeyboardInterrupt:
        race.pause()
        print_notes(["Stopped early. These are the results so far."])
        return False
    return True


def print_results(findings: Findings) -> None:
    problem, results = findings.problem, findings.raced
    tuning, parameters = problem.experiment.tuning, problem.posterior.parameters
    details = {r.method.name: figures.details(r.details()) for r in findings.results}
    summaries = list(zip(*(findings.summaries[r.method.name] for r in results), strict=True))
    headline = parameters[0].name

    speed = _table(
        f"Speed for {headline}, over {tuning.chains} chain{'s' * (tuning.chains > 1)}",
        ["Method"],
        ["Updates", "CPU s", "Warm-up\nCPU s", "Accepted", "ESS/sec", "CPU s for\n100 ESS"],
    )
    for result, summary in zip(results, summaries[0], strict=True):
        speed.add_row(
            result.method.name,
            f"{result.sampling.updates * result.chains:,}",
            figures.number(result.sampling.cpu_seconds),
            figures.number(result.warmup.cpu_seconds),
            figures.percent(result.acceptance),
            figures.judged(summary, summary.ess_per_second),
            figures.judged(summary, summary.seconds_per_100_ess),
        )

    posterior = _table(
        "Posterior", ["Name", "Method"], ["True", "Mean", "SD", "ESS", "ESS/sec", "R-hat"]
    )
    for parameter, row in zip(parameters, summaries, strict=True):
        lead = [parameter.name, figures.number(problem.true_values.get(parameter.name))]
        for result, summary in zip(results, row, strict=True):
            posterior.add_row(
                lead[0],
                result.method.name,
                lead[1],
                figures.estimate(summary.mean, summary.sd),
                figures.number(summary.sd),
                figures.judged(summary, summary.ess),
                figures.judged(summary, summary.ess_per_second),
                figures.rhat(summary.rhat),
            )
            lead = ["", ""]

    # A narrow terminal may wrap the tables, but it must not cut digits from them.
    console = Console(markup=False, highlight=False, width=max(Console().width, 100))
    console.print(posterior, speed)
    for name, line in details.items():
        if line:
            console.print(printable(f"{name}: {line}"), soft_wrap=True)
    if any(summary.is_doubtful for row in summaries for summary in row):
        console.print(f"{figures.DOUBT_LEGEND} Run for longer with --seconds or --updates.")
    for words in filter(None, (findings.fit_words, findings.verdict(), findings.run_length())):
        console.print(words, soft_wrap=True)


def print_importance(report: Mapping[str, Any]) -> None:
    mark = "?" if report["status"] is Status.UNRELIABLE else ""
    table = _table(f"Importance sampling, ID {report['order']}", ["Figure"], ["Value"])
    table.add_row("Samples", f"{report['samples']:,}")
    table.add_row("ESS of the weights", figures.number(report["ess"]))
    table.add_row("Largest weight's share", f"{100 * report['largest_share']:.2g}%")
    evidence = f"{report['log_evidence']:.3f} ± {report['log_evidence_error']:.3f}"
    table.add_row("Log evidence", evidence + mark)
    for name, mean in report["means"].items():
        table.add_row(f"Mean of {name}", figures.number(mean) + mark)
    Console(markup=False, highlight=False).print(table)
    if mark:
        print(
            "? is unreliable: a few draws hold all the weight. Try a higher --order or less data."
        )
    if not report["proper_prior"]:
        print("A prior is flat without limits, so this evidence cannot compare models.")


def print_table(title: str, cells: pd.DataFrame) -> None:
    print(title)
    table = _table("", [], list(cells.columns))
    for row in cells.itertuples(index=False):
        table.add_row(*row)
    Console(markup=False, highlight=False, width=max(Console().width, 100)).print(table)


def _table(title: str, words: list[str], numbers: list[str]) -> Table:
    table = Table(*words, title=title, title_justify="left", box=box.SIMPLE_HEAD, pad_edge=False)
    for heading in numbers:
        table.add_column(heading, justify="right")
    return table

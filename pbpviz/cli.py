"""The `pbpviz` command. Results go to standard output; notes and progress to standard error."""

import json
import math
import sys
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from pbpviz.errors import InputError

if TYPE_CHECKING:
    from pbpviz.runs.experiment import Experiment
    from pbpviz.runs.lane import Finish

# Each command imports the samplers for itself, so that --help answers at once.

DEFAULT_UPDATES = 50_000
KEPT_DRAWS = 2**17
BAD_INPUT, INTERRUPTED = 2, 130

cli = typer.Typer(add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False)

ModelName = Annotated[
    str, typer.Argument(metavar="MODEL", help="diagnostic, volatility, mixed or logistic.")
]
PresetName = Annotated[
    str,
    typer.Option(
        metavar="NAME", help="classroom, paper, strongyloides (diagnostic) or sp500 (volatility)."
    ),
]
Files = Annotated[
    list[Path] | None, typer.Option("--data", metavar="FILE", help="A CSV file of your own data.")
]
Columns = Annotated[
    list[str] | None,
    typer.Option("--column", metavar="ROLE=NAME", help="The heading of a column in that file."),
]
Changes = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="NAME=VALUE", help="Any setting, such as phi=0.9 or U=8."),
]
Methods = Annotated[
    list[str] | None,
    typer.Option(
        "--method",
        metavar="NAME",
        help="standard, mbp, pbp1 to pbp4, lookahead, ncp, hmc, hmc-ncp, nuts, pmcmc0, pmcmc1 or "
        "marginal. May repeat.",
    ),
]
Seconds = Annotated[
    float | None, typer.Option(metavar="S", help="Or CPU seconds a chain after warm-up.")
]
Seed = Annotated[
    int | None, typer.Option(metavar="N", help="Fixes simulated data and draws.  [default: 1]")
]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON, not tables.")]
DrawsFile = Annotated[
    Path | None, typer.Option(metavar="FILE.csv", help="Write the draws to this file.")
]


@cli.callback(invoke_without_command=True)
def open_app_by_default(context: typer.Context) -> None:
    """Race MCMC samplers. With no command, open the app."""
    if context.invoked_subcommand is None:
        app()


@cli.command()
def app(
    host: Annotated[str, typer.Option(metavar="H", help="Address to listen on.")] = "localhost",
    port: Annotated[int | None, typer.Option(metavar="N", min=1, max=65535)] = None,
) -> None:
    """Open the app."""
    from pbpviz.ui.launch import launch

    launch(host, port)


@cli.command()
def run(
    model: ModelName,
    preset: PresetName = "classroom",
    files: Files = None,
    columns: Columns = None,
    changes: Changes = None,
    methods: Methods = None,
    chains: Annotated[
        int | None, typer.Option(metavar="N", help="Chains for each method.  [default: 4]")
    ] = None,
    warmup: Annotated[
        int | None, typer.Option(metavar="N", help="Warm-up updates a chain.  [default: by method]")
    ] = None,
    updates: Annotated[
        int | None,
        typer.Option(
            metavar="N", help=f"Updates a chain after warm-up.  [default: {DEFAULT_UPDATES}]"
        ),
    ] = None,
    seconds: Seconds = None,
    seed: Seed = None,
    as_json: AsJson = False,
    draws: DrawsFile = None,
) -> None:
    """Race methods on a model: standard, mbp and pbp1, unless others are named."""
    from pbpviz import terminal
    from pbpviz.runs import export
    from pbpviz.runs.lane import Finish
    from pbpviz.runs.problem import set_up
    from pbpviz.runs.race import Race

    finish = _finish(updates, seconds) or Finish(DEFAULT_UPDATES)
    flags = {"chains": chains, "warmup": warmup, "seed": seed}
    experiment = _describe(model, preset, files, columns, changes, flags, methods)
    if draws is not None:
        export.check_destination(draws, files or [])
    problem = set_up(experiment)
    terminal.print_notes(problem.notes)

    race = Race(problem, KEPT_DRAWS, finish)
    finished = terminal.run_with_progress(race)
    results = race.results()
    if all(result.declined for result in results):
        raise InputError(f"{results[0].method.name} declined. {results[0].declined}")
    if as_json:
        print(json.dumps(export.figures(problem, results), indent=2, allow_nan=False))
    else:
        terminal.print_results(problem, results)
    if draws is not None:
        terminal.print_notes(export.write_draws(draws, problem, results))
    if not finished:
        raise typer.Exit(INTERRUPTED)


@cli.command()
def data(
    model: ModelName,
    preset: PresetName = "classroom",
    files: Files = None,
    columns: Columns = None,
    changes: Changes = None,
    seed: Seed = None,
) -> None:
    """Print a model's clean table as CSV."""
    from pbpviz import terminal
    from pbpviz.runs.problem import load_dataset, set_up
    from pbpviz.tables import as_csv

    experiment = _describe(model, preset, files, columns, changes, {"seed": seed}, None)
    dataset = load_dataset(experiment)
    try:
        terminal.print_notes(set_up(experiment, dataset).notes)
    except InputError as obstacle:
        terminal.print_notes([*dataset.notes, f"The table was read, but cannot run. {obstacle}"])
    sys.stdout.buffer.write(as_csv(dataset.table).encode())


@cli.command()
def importance(
    model: ModelName,
    preset: PresetName = "classroom",
    files: Files = None,
    columns: Columns = None,
    changes: Changes = None,
    seed: Seed = None,
    order: Annotated[int, typer.Option(metavar="N", help="The ID order.")] = 1,
    samples: Annotated[int, typer.Option(metavar="N", min=2, max=10_000_000)] = 100_000,
    as_json: AsJson = False,
    draws: DrawsFile = None,
) -> None:
    """Importance sample a model, and estimate its evidence."""
    from pbpviz import terminal
    from pbpviz.runs import export, importance_report
    from pbpviz.runs.importance import importance_sample
    from pbpviz.runs.problem import set_up

    experiment = _describe(model, preset, files, columns, changes, {"seed": seed}, None)
    if draws is not None:
        export.check_destination(draws, files or [])
    problem = set_up(experiment)
    terminal.print_notes(problem.notes)
    with terminal.working("Fitting an ID for θ, then drawing"):
        sample = importance_sample(problem, order, samples)
    report = importance_report.figures(problem, order, sample)
    if as_json:
        print(json.dumps(report, indent=2, allow_nan=False))
    else:
        terminal.print_importance(report)
    if draws is not None:
        export.write_table(draws, importance_report.table(problem, sample))


@cli.command()
def sweep(
    figure: Annotated[
        str, typer.Argument(metavar="FIGURE", help="5d, 6d, 7b, 8d, Ha, Hb, Hc, J, Ka or Kb.")
    ],
    out: Annotated[Path, typer.Option(metavar="DIR", help="For figure.html and results.csv.")],
    size: Annotated[
        Literal["quick", "paper"], typer.Option(help="Two minutes, or the paper's full study.")
    ] = "quick",
    replicates: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="[default: 3, or the paper's 20]")
    ] = None,
    updates: Annotated[
        int | None, typer.Option(metavar="N", help="Updates a chain after warm-up.")
    ] = None,
    seconds: Seconds = None,
    methods: Methods = None,
    workers: Annotated[
        int | None, typer.Option(metavar="N", min=1, max=1024, help="[default: one a core]")
    ] = None,
    seed: Annotated[int, typer.Option(metavar="N", help="That of the first replicate.")] = 1,
) -> None:
    """Measure one of the paper's figures. Run it again to resume."""
    from pbpviz.runs.race import usable_cores
    from pbpviz.sweep_command import sweep_into
    from pbpviz.sweeps.paper import FIGURES, sweep_of_figure

    plan = sweep_of_figure(figure, size, replicates, _finish(updates, seconds), methods or (), seed)
    lengths = {k: v if v < math.inf else None for k, v in asdict(plan.finish).items()}
    identity = {"figure": figure, "size": size, "seed": seed, **lengths}
    if not sweep_into(out, plan, identity, FIGURES[figure].claim, workers or usable_cores()):
        raise typer.Exit(INTERRUPTED)


def _finish(updates: int | None, seconds: float | None) -> "Finish | None":
    from pbpviz.runs.lane import Finish

    if updates is not None and seconds is not None:
        raise InputError("Give --updates or --seconds, not both.")
    for flag, length in (("--updates", updates), ("--seconds", seconds)):
        if length is not None and not 0 < length < 1e18:
            raise InputError(f"{flag} cannot be {length}: it must be above 0, and finite.")
    return Finish(updates or math.inf, seconds or math.inf) if updates or seconds else None


def _describe(
    model: str,
    preset: str,
    files: list[Path] | None,
    columns: list[str] | None,
    changes: list[str] | None,
    flags: dict[str, int | None],
    methods: list[str] | None,
) -> "Experiment":
    from pbpviz import terminal
    from pbpviz.runs.experiment import describe
    from pbpviz.runs.methods import DEFAULT_METHODS
    from pbpviz.tables import DataFile

    if files and len(files) > 1:
        raise InputError("Give --data once, with all the columns in one file.")
    if columns and not files:
        raise InputError("--column names a column of a file, so it needs --data.")
    file = DataFile.open(files[0], _pairs("--column", columns)) if files else None
    values = _pairs("--set", changes) | {k: v for k, v in flags.items() if v is not None}
    experiment = describe(model, preset, values, methods or DEFAULT_METHODS, file)
    if idle := [name for name in values if name not in experiment.controls()]:
        terminal.print_notes([f"Only simulated data use {', '.join(idle)}, so it had no effect."])
    return experiment


def _pairs(flag: str, written: list[str] | None) -> dict[str, str]:
    pairs = {}
    for pair in written or []:
        name, equals, value = pair.partition("=")
        if not equals:
            raise InputError(f"{flag} takes a name, an equals sign and a value, not '{pair}'.")
        pairs[name.strip()] = value.strip()
    return pairs


def main() -> None:
    # A Windows pipe may have no σ. A question mark is better than losing the results.
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")
    try:
        cli(prog_name="pbpviz")
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(BAD_INPUT)

"""A race's results in forms that other programs read: JSON figures and CSV draws."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from pbpviz.errors import InputError
from pbpviz.runs.lane_result import LaneResult
from pbpviz.runs.problem import Problem
from pbpviz.runs.verdict import verdict


def figures(problem: Problem, results: Sequence[LaneResult]) -> dict[str, Any]:
    """Totals are over chains, and None stands for what cannot be estimated."""
    experiment, parameters = problem.experiment, problem.posterior.parameters
    methods, headlines = {}, {}
    for result in results:
        summaries = [result.summary(k, experiment.tuning.ess) for k in range(len(parameters))]
        if not result.declined:
            headlines[result.method.name] = summaries[0]
        methods[result.method.name] = {
            "updates": result.sampling.updates * result.chains,
            "cpu_seconds": result.sampling.cpu_seconds,
            "warmup_updates": result.warmup.updates * result.chains,
            "warmup_cpu_seconds": result.warmup.cpu_seconds,
            "acceptance": result.acceptance if result.sampling.updates else None,
            **result.details(),
            "parameters": {
                parameter.name: {
                    "mean": summary.mean,
                    "sd": summary.sd,
                    "median": summary.median,
                    "ess": summary.ess,
                    "ess_per_second": summary.ess_per_second,
                    "seconds_per_100_ess": summary.seconds_per_100_ess,
                    "rhat": summary.rhat,
                    "status": summary.status,
                }
                for parameter, summary in zip(parameters, summaries, strict=True)
            },
        }
    return {
        "model": experiment.model_name,
        "preset": experiment.preset,
        "settings": experiment.values(),
        "true_values": problem.true_values,
        "notes": problem.notes,
        "verdict": verdict(headlines),
        "methods": methods,
    }


def check_destination(path: Path, sources: Sequence[Path]) -> None:
    """Refuse before a run, not after it, a file that cannot or must not be written."""
    if os.path.isdir(path):  # noqa: PTH112 (Path.is_dir raises on a name that is too long)
        raise InputError(f"Cannot write {path}: it is a folder.")
    try:
        if path.exists() and any(path.samefile(source) for source in sources):
            raise InputError(f"{path} holds the data. Write the draws to another file.")
        existed = path.exists()
        path.open("a").close()
        if not existed:
            path.unlink()
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None


def write_draws(path: Path, problem: Problem, results: Sequence[LaneResult]) -> list[str]:
    """Write the kept draws, and return a note on each method whose draws were thinned."""
    names = [parameter.name for parameter in problem.posterior.parameters]
    tables = []
    for result in results:
        kept, stride = result.draws.kept, result.draws.stride
        chain, position = np.indices(kept.shape[:2]).reshape(2, -1)
        index = {"method": result.method.name, "chain": chain, "draw": position * stride}
        tables.append(
            pd.DataFrame(index | dict(zip(names, kept.reshape(-1, len(names)).T, strict=True)))
        )
    write_table(path, pd.concat(tables))
    return [
        f"{path} holds one in every {result.draws.stride} draws of {result.method.name}."
        for result in results
        if result.draws.stride > 1
    ]


def write_table(path: Path, table: pd.DataFrame) -> None:
    try:
        table.to_csv(path, index=False, lineterminator="\n", compression=None)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None

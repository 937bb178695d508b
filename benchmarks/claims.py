"""The paper's claims about speed, measured at its sizes of data. Name figures to run only those."""

import statistics
import sys
from collections.abc import Sequence
from dataclasses import replace

from pbpviz.charts.sweep import obstacles, sweep_table
from pbpviz.runs.finish import Finish
from pbpviz.runs.processes import map_in_processes
from pbpviz.runs.scheduler import usable_cores
from pbpviz.sweeps.measure import measure_alone
from pbpviz.sweeps.paper import FIGURES, sweep_of_figure
from pbpviz.sweeps.result import Result

REPLICATES = 3
# For each figure: the values of x, the methods, and each chain's CPU seconds.
PLANS: dict[str, tuple[Sequence[float], Sequence[str], float]] = {
    "5d": ((100, 1000, 10_000), ("standard", "pbp1"), 5),
    "6d": ((0.3, 0.95, 0.99), ("standard", "ncp", "pbp1", "hmc-ncp"), 20),
    "6d-long": ((0.95, 0.99), ("standard", "pbp1"), 150),
    "7b": ((0.01, 0.1), ("standard", "ncp", "pbp1", "pbp2"), 12),
    "8d": ((3, 21), ("mbp", "pmcmc0"), 12),
    "Ha": ((1, 2, 4, 8, 16, 64), ("pbp2",), 6),
    "Hb": ((0.001, 0.03, 0.1, 0.3, 1), ("pbp2",), 6),
    "Hc": ((0.05, 0.1, 0.2, 0.33, 0.5, 0.7), ("pbp2",), 6),
    "Ka": ((0.05, 0.15, 0.25, 0.4), ("pmcmc0",), 8),
    "Kb": ((0.2, 0.4, 0.6, 1.2), ("pmcmc0",), 8),
}


def report(plan: str) -> None:
    values, methods, seconds = PLANS[plan]
    name = plan.removesuffix("-long")
    whole = sweep_of_figure(name, "paper", REPLICATES, Finish(seconds=seconds), methods)
    sweep = replace(whole, values=values)
    batches = map_in_processes(measure_alone, sweep.batches(sweep.points()), usable_cores())
    results = [result for batch in batches for result in batch]
    print(f"{sweep.title}\nThe paper: {FIGURES[name].claim}\nCPU seconds for 100 ESS:")
    print(sweep_table(sweep, results).to_string(index=False), *obstacles(sweep, results), sep="\n")
    for x in values:
        for method in methods:
            print(
                f"{x:g}, {method}: {_parts([r for r in results if (r.x, r.method) == (x, method)])}"
            )
    print(flush=True)


def _parts(replicates: Sequence[Result]) -> str:
    """Mixing and cost apart, since only the cost depends on how a method is coded."""
    updates = statistics.median(r.updates / (r.ess or 1) for r in replicates)
    cost = statistics.median(1e6 * r.cpu_seconds / r.updates for r in replicates)
    sizes = ", ".join(f"{r.ess or 0:,.0f}" for r in replicates)
    return f"{updates:,.0f} updates an effective sample, {cost:,.1f} µs an update, ESS {sizes}"


if __name__ == "__main__":
    for figure in sys.argv[1:] or PLANS:
        report(figure)

"""Ratios of ESS/sec that can be quoted: each rests on an ESS of 400, or is given as a bound.

A short run flatters a slow chain, so each lane runs for as long as it needs, up to a cap.
"""

from collections.abc import Sequence
from typing import NamedTuple

from contenders import Endings, Measurement, measure_in_turns, our_stretches

from pbpviz.runs.experiment import Experiment
from pbpviz.runs.problem import set_up

QUOTABLE_ESS = 400


class Comparison(NamedTuple):
    title: str
    experiments: dict[str, Experiment]  # by name, each with one lane. The first is the baseline.
    endings: Endings


def quotable_speed(run: Measurement) -> float:
    """A lane that stays under that ESS is taken to be slower than one that has just reached it."""
    return max(run.ess, QUOTABLE_ESS) / run.seconds


def speed_ratio(lane: Measurement, baseline: Measurement) -> str:
    ratio = quotable_speed(lane) / quotable_speed(baseline)
    is_known = lane.ess >= QUOTABLE_ESS, baseline.ess >= QUOTABLE_ESS
    if not any(is_known):
        return "unknown"
    bound = "" if all(is_known) else "over " if is_known[0] else "under "
    return f"{bound}{float(f'{ratio:.2g}'):g}×"


def compare(comparison: Comparison) -> list[str]:
    """The rows of a table. Mixing and cost stand apart, since only the cost depends on coding."""
    running = {
        name: our_stretches(set_up(each), each.lane_names[0], each.tuning.seed)
        for name, each in comparison.experiments.items()
    }
    runs = measure_in_turns(running, comparison.endings)
    baseline, rows = next(iter(runs.values())), []
    for name, run in runs.items():
        cells = [
            comparison.title,
            name,
            f"{run.seconds:.0f}",
            f"{run.ess:,.0f}",
            f"{run.updates / max(run.ess, 1):,.0f}",
            f"{1e6 * run.seconds / run.updates:,.1f}",
            f"{run.speed:,.1f}",
            speed_ratio(run, baseline) if run is not baseline else "",
        ]
        rows.append(f"| {' | '.join(cells)} |")
    return rows


def print_table(comparisons: Sequence[Comparison]) -> None:
    print("| Case | Lane | CPU s | ESS | Updates for one | µs an update | ESS/sec | Ratio |")
    print(f"|---|---|{'--:|' * 6}")
    for comparison in comparisons:
        print(*compare(comparison), sep="\n", flush=True)

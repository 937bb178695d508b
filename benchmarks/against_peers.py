"""`make bench`: ESS a CPU second, against NumPyro, JAGS and particles. Name cases to run fewer."""

import os
import statistics
import sys
from pathlib import Path
from typing import NamedTuple

from contenders import ENOUGH_ESS, Measurement, measure

from pbpviz.charts.formatting import number
from pbpviz.runs.experiment import describe
from pbpviz.runs.problem import Problem, set_up
from pbpviz.tables import DataFile, OwnData

SEEDS = (1, 2, 3)
CASES = Path(__file__).parents[1] / "tests" / "reference"
# The S&P 500's ratio is of times: NumPyro's to an ESS of 100, over ours to 1,000 with warm-up.
SP500, THEIR_ESS, OUR_ESS = "sp500", 100, 1000


class Target(NamedTuple):
    case: str
    ours: tuple[str, ...]  # the best of these
    rival: str
    ratio: float | None


TARGETS = (
    Target("volatility_paper", ("lookahead",), "NumPyro", 20),
    Target("volatility_paper", ("lookahead",), "standard", 100),
    Target("volatility_paper", ("nuts",), "NumPyro", 1.5),
    Target(SP500, ("lookahead",), "NumPyro", 1),
    Target("logistic_paper", ("lookahead",), "particles", 60),
    Target("logistic_paper", ("lookahead",), "mbp", 4),
    Target("logistic_dense", ("lookahead",), "mbp", 20),
    Target("logistic_dense", ("lookahead",), "standard", 1),
    Target("mixed_paper", ("pbp1", "pbp2", "pbp3", "pbp4"), "NumPyro", 30),
    Target("mixed_paper", ("pbp2 independent",), "NumPyro", None),
    Target("mixed_paper", ("standard",), "NumPyro", 12),
    Target("mixed_paper", ("marginal",), "NumPyro", 300),
    Target("mixed_low", ("pbp2",), "NumPyro", 8),
    Target("diagnostic_paper", ("pbp1",), "JAGS", 50),
    Target("diagnostic_paper", ("marginal",), "NumPyro", 15),
)
Runs = dict[str, list[Measurement]]  # for each contender, one a seed


def load(case: str) -> Problem:
    if case == SP500:
        return set_up(describe("volatility", SP500))
    path = CASES / f"{case}.csv"
    return set_up(
        describe(case.split("_")[0], data=OwnData([DataFile(path.name, path.read_bytes())]))
    )


def run_case(case: str) -> Runs:
    problem = load(case)
    runs: Runs = {name: [] for t in TARGETS if t.case == case for name in (*t.ours, t.rival)}
    for seed in SEEDS:
        for name, result in measure(problem, list(runs), seed).items():
            runs[name].append(result)
            print(
                f"{case}, seed {seed}, {name}: mean {number(result.mean)}, ESS {result.ess:,.0f} "
                f"in {result.seconds:.1f} s after {result.warmup_seconds:.1f} s of warm-up",
                file=sys.stderr,
            )
    return runs


def row(target: Target, runs: Runs) -> str:
    speeds = {name: statistics.median(run.speed for run in runs[name]) for name in runs}
    marks = {name: "*" * any(run.ess < ENOUGH_ESS for run in runs[name]) for name in runs}
    ours, rival = max(target.ours, key=speeds.__getitem__), target.rival
    ratio = speeds[ours] / speeds[rival]
    if target.case == SP500:
        our_time = statistics.median(run.warmup_seconds + OUR_ESS / run.speed for run in runs[ours])
        ratio = THEIR_ESS / speeds[rival] / our_time
    aim = f"{target.ratio:g}×{', missed' * (ratio < target.ratio)}" if target.ratio else ""
    cells = [f"{name} | {number(speeds[name])}{marks[name]}" for name in (ours, rival)]
    doubt = marks[ours] or marks[rival]
    return f"| {target.case} | {' | '.join(cells)} | {number(ratio)}×{doubt} | {aim} |"


def main(*cases: str) -> None:
    known = list(dict.fromkeys(target.case for target in TARGETS))
    if unknown := set(cases) - set(known):
        sys.exit(f"There is no case {min(unknown)}. Choose from: {', '.join(known)}.")
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})  # the peers inherit it
    print("| Case | Ours | ESS/sec | Against | ESS/sec | Ratio | Target |")
    print("|---|---|--:|---|--:|--:|---|")
    for case in cases or known:
        runs = run_case(case)
        print(*(row(t, runs) for t in TARGETS if t.case == case), sep="\n", flush=True)
    print(f"\n* A run ended with an ESS under {ENOUGH_ESS}.")


if __name__ == "__main__":
    main(*sys.argv[1:])

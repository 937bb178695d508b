"""Why `pbp1` trails the paper's Fig. 6d at φ = 0.99: its mixing, with one change at a time.

It counts updates for an effective sample of σ², which no coding of a method can change.
"""

from typing import NamedTuple

from pbpviz.diagnostics.ess import arviz, paper_ess
from pbpviz.runs.experiment import describe
from pbpviz.runs.problem import set_up, start_chains
from pbpviz.runs.processes import map_in_processes
from pbpviz.runs.scheduler import usable_cores

UPDATES = 500_000
AS_THE_PAPER = {"adaptation": "paper", "chains": 1}


class Trial(NamedTuple):
    method: str
    changes: dict[str, object]


CHANGES: list[dict[str, object]] = [
    {"prior_mu": "normal(-10, 1)"},
    {"blocks": "sigma2+phi"},
    {"acceptance": 0.15},
    {"warmup": 100_000},
    {"kappa": 0.3},
    {"U": 1},
]
TRIALS = [
    *(Trial(method, {"seed": seed}) for seed in (1, 2, 3) for method in ("standard", "pbp1")),
    *(Trial("pbp1", changes) for changes in CHANGES),
]


def measure(trial: Trial) -> str:
    problem = set_up(describe("volatility", "paper", AS_THE_PAPER | trial.changes))
    (chain,) = start_chains(problem, trial.method)
    chain.advance(chain.warmup)
    theta, _, seconds = chain.advance(UPDATES)
    sigma2 = theta[None, :, 0]
    sizes = float(arviz().ess(sigma2, method="bulk")), paper_ess(sigma2)
    lags = " | ".join(f"{UPDATES / size:,.0f}" for size in sizes)
    return f"| `{trial.method}` | {trial.changes} | {lags} | {1e6 * seconds / UPDATES:.0f} |"


if __name__ == "__main__":
    print("| Method | Change | Updates an ESS | By Appendix L | µs an update |")
    for row in map_in_processes(measure, TRIALS, usable_cores()):
        print(row, flush=True)

"""Our samplers and the peers, run in turns on one core and measured by one rule."""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Generator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import cast

import numpy as np
import pandas as pd

from pbpviz.arrays import Floats
from pbpviz.diagnostics.store import DrawStore
from pbpviz.diagnostics.summary import summarise
from pbpviz.models.volatility.density import Volatility
from pbpviz.runs.problem import Problem, start_chains

ENOUGH_ESS, LEAST_SECONDS, MOST_SECONDS = 400, 5, 300
STRETCH_SECONDS, KEPT_DRAWS = 0.5, 131_072
PEERS = Path(__file__).parent / "peers"
PEER_PYTHONS = {
    "NumPyro": PEERS / ".venv-numpyro/bin/python",
    "particles": PEERS / ".venv-particles/bin/python",
    "JAGS": Path(sys.executable),
}
ONE_THREAD = {f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL", "NUMBA")} | {
    "XLA_FLAGS": "--xla_cpu_multi_thread_eigen=false intra_op_parallelism_threads=1"
}

# Draws of the headline parameter and their CPU seconds. The first stretch is the warm-up.
Stretches = Generator[tuple[Floats, float], None, None]


@dataclass
class Measurement:
    warmup_seconds: float
    seconds: float = 0.0
    ess: float = 0.0
    mean: float | None = None
    store: DrawStore = field(default_factory=lambda: DrawStore(1, 1, KEPT_DRAWS))

    @property
    def speed(self) -> float:
        return self.ess / self.seconds

    @property
    def is_done(self) -> bool:
        return self.seconds > (LEAST_SECONDS if self.ess > ENOUGH_ESS else MOST_SECONDS)

    def add(self, draws: Floats, seconds: float) -> None:
        self.store.add(draws[None, :, None])
        self.seconds += seconds
        summary = summarise(self.store.snapshot().of(0), self.seconds, "arviz")
        self.ess, self.mean = summary.ess or 0.0, summary.mean


def our_stretches(problem: Problem, name: str, seed: int) -> Stretches:
    """`name` is a method, or a method and a proposal: `pbp2 independent`."""
    method, _, proposal = name.partition(" ")
    changes = {"seed": seed, "chains": 1, "proposal": proposal or "usual"}
    experiment = replace(
        problem.experiment, tuning=problem.experiment.tuning.model_copy(update=changes)
    )
    (chain,) = start_chains(replace(problem, experiment=experiment), method)
    length = chain.warmup
    while True:
        theta, _, seconds = chain.advance(length)
        yield problem.posterior.report(theta)[:, 0], seconds
        length = int(length * STRETCH_SECONDS / seconds) + 1


def peer_stretches(problem: Problem, name: str, seed: int) -> Stretches:
    model, table = problem.experiment.model_name, problem.dataset.table
    if model == "volatility":  # as our samplers see them, after any change for zero returns
        squares = cast(Volatility, problem.posterior.compiled).squared_returns
        table = pd.DataFrame({"return": np.sqrt(squares)})
    with tempfile.NamedTemporaryFile("w", suffix=".csv") as data:
        table.to_csv(data.name, index=False)
        script = PEERS / f"{name.lower()}_peer.py"
        with subprocess.Popen(
            [PEER_PYTHONS[name], script, model, data.name, str(seed)],
            stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, env=os.environ | ONE_THREAD,
        ) as peer:  # fmt: skip
            for line in peer.stdout or ():
                draws, seconds = json.loads(line)
                yield np.array(draws), seconds
                print(file=peer.stdin, flush=True)
    sys.exit(f"{name} stopped early. Its own message should be above.")


def measure(problem: Problem, names: Sequence[str], seed: int) -> dict[str, Measurement]:
    """Taking turns spreads the machine's slow spells over all the contenders."""
    running = {
        name: (peer_stretches if name in PEER_PYTHONS else our_stretches)(problem, name, seed)
        for name in names
    }
    results = {name: Measurement(next(stretches)[1]) for name, stretches in running.items()}
    while running:
        for name in list(running):
            results[name].add(*next(running[name]))
            if results[name].is_done:
                running.pop(name).close()
    return results

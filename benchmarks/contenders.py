"""Our samplers and the peers, run in turns on one core and measured by one rule."""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Generator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import cast

import numpy as np
import pandas as pd

from pbpviz.arrays import Floats
from pbpviz.diagnostics.store import DrawStore
from pbpviz.diagnostics.summary import summarise
from pbpviz.models.volatility.density import Volatility
from pbpviz.runs.problem import Problem, start_chains

# A run ends once it has passed one of these pairs of ESS and CPU seconds. A short run may miss a
# chain's rare long stays in a tail, and so flatter it.
ENDINGS = (10_000, 5), (400, 20), (0, 150)
STRETCH_SECONDS, KEPT_DRAWS = 0.5, 131_072
PEERS = Path(__file__).parent / "peers"
JAX_PYTHON, RSCRIPT = PEERS / ".venv-numpyro/bin/python", PEERS / ".venv-r/bin/Rscript"
# Each one's program and script, and then any form that it is asked for.
PEER_COMMANDS: dict[str, tuple[Path | str, ...]] = {
    "NumPyro": (JAX_PYTHON, "numpyro_peer.py"),
    "nutpie": (JAX_PYTHON, "nutpie_peer.py"),
    "particles": (PEERS / ".venv-particles/bin/python", "particles_peer.py"),
    "JAGS": (sys.executable, "jags_peer.py"),
    "stochvol": (RSCRIPT, "stochvol_peer.R", "centered"),
    "stochvol, non-centred": (RSCRIPT, "stochvol_peer.R", "noncentered"),
    "MCMCglmm": (RSCRIPT, "mcmcglmm_peer.R", "flat"),
    "MCMCglmm, expanded": (RSCRIPT, "mcmcglmm_peer.R", "expanded"),
}
ONE_THREAD = {f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL", "NUMBA")} | {
    "XLA_FLAGS": "--xla_cpu_multi_thread_eigen=false intra_op_parallelism_threads=1"
}

# Draws of the parameters that are measured, and their CPU seconds. The first is the warm-up.
Stretches = Generator[tuple[Floats, float], None, None]


Endings = Sequence[tuple[float, float]]
HEADLINE = slice(1)


@dataclass
class Measurement:
    warmup_seconds: float
    seconds: float = 0.0
    updates: int = 0
    ess: float = 0.0  # the least of any parameter's
    mean: float | None = None  # of the first
    store: DrawStore | None = None

    @property
    def speed(self) -> float:
        return self.ess / self.seconds

    def add(self, draws: Floats, seconds: float) -> None:
        columns = draws.reshape(len(draws), -1)
        self.store = self.store or DrawStore(1, columns.shape[1], KEPT_DRAWS)
        self.store.add(columns[None])
        self.seconds += seconds
        self.updates += len(draws)
        each = map(self.store.snapshot().of, range(columns.shape[1]))
        summaries = [summarise(kept, self.seconds, "arviz") for kept in each]
        self.ess, self.mean = min(summary.ess or 0.0 for summary in summaries), summaries[0].mean


def our_stretches(problem: Problem, name: str, seed: int, columns: slice = HEADLINE) -> Stretches:
    tuning = problem.experiment.tuning.with_values({"seed": seed, "chains": 1})
    (chain,) = start_chains(
        replace(problem, experiment=replace(problem.experiment, tuning=tuning)), name
    )
    length = chain.warmup
    while True:
        theta, _, seconds = chain.advance(length)
        yield problem.posterior.report(theta)[:, columns], seconds
        length = int(length * STRETCH_SECONDS / seconds) + 1


def peer_stretches(problem: Problem, name: str, seed: int) -> Stretches:
    model, table = problem.experiment.model_name, problem.dataset.table
    if model == "volatility":  # as our samplers see them, after any change for zero returns
        squares = cast(Volatility, problem.posterior.compiled).squared_returns
        table = pd.DataFrame({"return": np.copysign(np.sqrt(squares), table["return"])})
    with tempfile.NamedTemporaryFile("w", suffix=".csv") as data:
        table.to_csv(data.name, index=False)
        program, script, *form = PEER_COMMANDS[name]
        yield from stretches_from(name, [program, script, model, data.name, str(seed), *form])


def stretches_from(name: str, command: Sequence[Path | str]) -> Stretches:
    with subprocess.Popen(
        command, cwd=PEERS, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True,
        env=os.environ | ONE_THREAD,
    ) as peer:  # fmt: skip
        for line in peer.stdout or ():
            draws, seconds = json.loads(line)
            yield np.array(draws), seconds
            print(file=peer.stdin, flush=True)
    sys.exit(f"{name} stopped early. Its own message should be above.")


def measure(problem: Problem, names: Sequence[str], seed: int) -> dict[str, Measurement]:
    return measure_in_turns({
        name: (peer_stretches if name in PEER_COMMANDS else our_stretches)(problem, name, seed)
        for name in names
    })  # fmt: skip


def measure_in_turns(
    running: dict[str, Stretches], endings: Endings = ENDINGS
) -> dict[str, Measurement]:
    """Taking turns spreads the machine's slow spells over all the contenders."""
    results = {name: Measurement(next(stretches)[1]) for name, stretches in running.items()}
    while running:
        for name in list(running):
            (result := results[name]).add(*next(running[name]))
            if any(result.ess >= ess and result.seconds > seconds for ess, seconds in endings):
                running.pop(name).close()
    return results

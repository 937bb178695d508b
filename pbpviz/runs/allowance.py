"""How much one race may ask of a server that others use too. A terminal has no such limits."""

import threading
from typing import Any, NamedTuple

import numpy as np

from pbpviz.errors import InputError
from pbpviz.runs.experiment import Experiment
from pbpviz.runs.methods import Kind, Method

ELSEWHERE = "The command line has no such limit."


class Limits(NamedTuple):
    size: int = 200_000  # latent variables
    chains: int = 16
    megabytes: int = 200  # for all the chains and draws of a race
    # Visits to a latent variable in one update of a lane. An update cannot be stopped halfway.
    steps: int = 400_000_000

    def times(self, factor: float) -> "Limits":
        return Limits(*(max(1, round(factor * limit)) for limit in self))

    def check(self, experiment: Experiment) -> None:
        """Before any data are simulated."""
        if (chains := experiment.tuning.chains) > self.chains:
            raise InputError(
                f"chains cannot be {chains}: this server allows {self.chains}. {ELSEWHERE}"
            )
        if experiment.is_simulated:
            name, size = experiment.model.simulated_size(experiment.settings)
            self.check_size(size, f"With this {name}, there")

    def check_size(self, size: float, lead: str = "With these data, there") -> None:
        if size > self.size:
            raise InputError(
                f"{lead} would be {size:,.0f} latent variables, and this server allows "
                f"{self.size:,}. {ELSEWHERE}"
            )


class Allowance:
    """What is left of the limits, as a race's lanes take their part."""

    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        self._bytes_left = limits.megabytes * 2**20
        self._lock = threading.Lock()

    def admit(
        self, experiment: Experiment, method: Method, sampler: Any, size: int, stored: int
    ) -> None:
        """`sampler` is one chain's, whose arrays take no memory until they are written to."""
        tuning = experiment.tuning
        name, each = "chains", 1
        if method.kind is Kind.PARTICLES:
            name, each = "particle_cap", len(sampler.swarm.weights)
        elif method.name == "nuts":
            name, each = "nuts_depth", 2**tuning.nuts_depth
        elif method.kind is Kind.GRADIENT:
            name, each = "L", tuning.L
        if tuning.chains * each * size > self._limits.steps:
            raise InputError(f"One update could hold up this server. Lower {name}. {ELSEWHERE}")
        needed = tuning.chains * bytes_in(sampler) + stored
        with self._lock:
            if needed > self._bytes_left:
                raise InputError(
                    f"It needs {needed / 2**20:,.0f} MB, and a race on this server has "
                    f"{self._limits.megabytes:,} MB in all. Use fewer chains or methods. "
                    f"{ELSEWHERE}"
                )
            self._bytes_left -= needed


def bytes_in(part: Any) -> int:
    if isinstance(part, tuple):
        return sum(map(bytes_in, part))
    return part.nbytes if isinstance(part, np.ndarray) else 0

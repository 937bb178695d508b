"""A lane at one moment. Nothing in it changes as the lane runs on."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from pbpviz.arrays import Floats
from pbpviz.diagnostics.ess import Estimator
from pbpviz.diagnostics.store import Draws
from pbpviz.diagnostics.summary import Summary, summarise
from pbpviz.runs.chain import TROUBLE, WORK
from pbpviz.runs.marginal_set_up import MarginalSetUp
from pbpviz.runs.methods import Kind, Method


class Effort(NamedTuple):
    """What a phase of a run has taken. Updates are for one chain; the rest add up all chains."""

    updates: int = 0
    cpu_seconds: float = 0.0
    accepted: float = 0.0
    work: float = 0.0
    trouble: float = 0.0


@dataclass(frozen=True)
class LaneResult:
    method: Method
    chains: int
    warmup: Effort
    sampling: Effort
    warmup_draws: Draws
    draws: Draws
    recent: Floats  # the latest draws, unthinned, warm-up included
    latent_heights: Floats | None = None  # of the first chain
    latest_outcomes: Floats | None = None  # a row a chain
    planned_warmup: int = 0
    set_up: MarginalSetUp | None = None
    stage: str = ""  # what it is doing before its first update
    declined: str | None = None

    @property
    def updates(self) -> int:
        return self.warmup.updates + self.sampling.updates

    @property
    def phase(self) -> Effort:
        """Sampling; until that begins, the warm-up so far."""
        return self.sampling if self.sampling.updates else self.warmup

    @property
    def acceptance(self) -> float | None:
        return self.phase.accepted / (self.phase.updates * self.chains) if self.updates else None

    def summary(self, parameter: int, estimator: Estimator) -> Summary:
        return summarise(self.draws.of(parameter), self.sampling.cpu_seconds, estimator)

    def details(self) -> dict[str, Any]:
        """The figures that only this kind of method has, by their JSON keys."""
        kind, latest = self.method.kind, self.latest_outcomes
        if self.declined:
            return {"declined": self.declined}
        if kind is Kind.GRADIENT and self.updates:
            return {
                "leapfrog_steps": self.phase.work / (self.phase.updates * self.chains),
                "divergences": int(self.sampling.trouble),
            }
        if kind is Kind.LOOKAHEAD and latest is not None:
            return {"refresh_share": float(latest[:, WORK].mean())}
        if kind is Kind.PARTICLES and latest is not None:
            return {
                "particles": latest[:, WORK].astype(int).tolist(),
                "at_particle_cap": bool(latest[:, TROUBLE].any()),
            }
        if self.set_up is not None:
            return {
                "setup_seconds": self.set_up.seconds,
                "grid_error": self.set_up.grid_error,
                "proposals_off_grid": int(self.sampling.trouble),
            }
        return {}

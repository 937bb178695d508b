"""Fig. 1: one parameter θ and one latent variable ξ, whose posterior is a correlated normal."""

import numpy as np

from pbpviz.arrays import Floats
from pbpviz.diagnostics.store import Draws
from pbpviz.diagnostics.summary import Summary, summarise
from pbpviz.samplers.metropolis import accept
from pbpviz.samplers.proposal import new_random_walk, propose
from pbpviz.settings import Group, Settings, setting

# The best random walk on a normal in d dimensions jumps about this many sds, over √d.
BEST_JUMP = 2.38
MOST_STEPS = 20_000
ONE_AT_A_TIME, JOINT = "One at a time", "Joint"


class MixingSettings(Settings):
    correlation: float = setting(
        0.98,
        "Correlation of θ and ξ",
        "The higher, the narrower the ridge.",
        Group.SCENARIO,
        (0.0, 0.5, 0.8, 0.9, 0.95, 0.98, 0.99, 0.995, 0.999),
        ge=-0.999,
        le=0.999,
    )
    seed: int = setting(1, "Seed", "Fixes every step.", Group.SAMPLER, ge=0, lt=2**53)


class Walker:
    """A Metropolis chain that remembers every proposal. Each kind has its own best jump size."""

    def __init__(self, settings: MixingSettings, is_joint: bool) -> None:
        rho = settings.correlation
        covariance = np.array([[1.0, rho], [rho, 1.0]])
        blocks = np.array([0, 0] if is_joint else [0, 1])
        self._walk = new_random_walk(
            np.ones(2), blocks, np.zeros(0, np.int64), warmup=0, has_scouts=False
        )
        if is_joint:
            self._walk.cholesky[:] = np.linalg.cholesky(covariance)
            self._walk.jump[:] = BEST_JUMP / np.sqrt(2)
        else:  # with the other held still, each has this much room
            self._walk.jump[:] = BEST_JUMP * np.sqrt(1 - rho**2)
        self._precision = np.linalg.inv(covariance)
        self._rng = np.random.default_rng([settings.seed, is_joint])
        self.label = JOINT if is_joint else ONE_AT_A_TIME
        self.steps = 0
        # Step k goes from path[k] to path[k + 1]. The start is on the ridge, so needs no warm-up.
        self.path = np.zeros((MOST_STEPS + 1, 2))
        self.path[0] = -1.0, -rho
        self.proposals = np.zeros((MOST_STEPS, 2))
        self.accepted = np.zeros(MOST_STEPS, dtype=bool)

    def advance(self, steps: int) -> None:
        for k in range(self.steps, min(self.steps + steps, MOST_STEPS)):
            here, there = self.path[k], self.proposals[k]
            propose(self._walk, here, there, k, self._rng)
            self.accepted[k] = accept(self._log_density(there) - self._log_density(here), self._rng)
            self.path[k + 1] = there if self.accepted[k] else here
            self.steps = k + 1

    def _log_density(self, point: Floats) -> float:
        return float(-0.5 * point @ self._precision @ point)

    @property
    def thetas(self) -> Floats:
        return self.path[: self.steps + 1, 0]

    @property
    def acceptance(self) -> float | None:
        return float(self.accepted[: self.steps].mean()) if self.steps else None

    def summary(self) -> Summary:
        draws = self.thetas[None, 1:]
        return summarise(Draws(draws, draws, 1), 0.0, "arviz")


class Walks:
    """The two kinds, in step."""

    def __init__(self) -> None:
        self.settings = MixingSettings()
        self.reset()

    def adopt(self, settings: MixingSettings) -> None:
        if settings.model_dump() != self.settings.model_dump():
            self.settings = settings
            self.reset()

    def reset(self) -> None:
        self.walkers = [Walker(self.settings, is_joint) for is_joint in (False, True)]

    def advance(self, steps: int) -> None:
        for walker in self.walkers:
            walker.advance(steps)

    @property
    def steps(self) -> int:
        return self.walkers[0].steps

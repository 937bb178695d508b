"""One parameter's figures, and whether they can be trusted."""

import math
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from pbpviz.diagnostics.ess import Estimator, effective_size, rhat
from pbpviz.diagnostics.store import Draws

FEWEST_DRAWS = 20
RELIABLE_ESS = 100
RELIABLE_RHAT = 1.05


class Status(StrEnum):
    TOO_SHORT = "too short"
    STUCK = "stuck"
    UNRELIABLE = "unreliable"
    OK = "ok"


@dataclass(frozen=True)
class Summary:
    """None stands for what cannot be estimated."""

    status: Status
    mean: float | None = None
    sd: float | None = None
    median: float | None = None
    ess: float | None = None
    ess_per_second: float | None = None
    rhat: float | None = None

    @property
    def is_doubtful(self) -> bool:
        return self.status is Status.UNRELIABLE

    @property
    def seconds_per_100_ess(self) -> float | None:
        """The paper's measure of speed."""
        return 100 / self.ess_per_second if self.ess_per_second else None


def summarise(draws: Draws, cpu_seconds: float, estimator: Estimator) -> Summary:
    kept = draws.kept
    if kept.size == 0:
        return Summary(Status.TOO_SHORT)
    mean, median = float(draws.block_means.mean()), float(np.median(kept))
    sd = float(kept.std(ddof=1)) if kept.size > 1 else None
    if kept.shape[1] < FEWEST_DRAWS:
        return Summary(Status.TOO_SHORT, mean, sd, median)
    # ArviZ gives a constant chain an ESS equal to its length, so a frozen sampler would win.
    if not np.all(np.ptp(kept, axis=1) > 0):
        return Summary(Status.STUCK, mean, sd, median)
    ess, agreement = effective_size(draws, estimator), rhat(kept)
    reliable = ess >= RELIABLE_ESS and agreement <= RELIABLE_RHAT
    return Summary(
        Status.OK if reliable else Status.UNRELIABLE,
        mean,
        sd,
        median,
        _if_finite(ess),
        _if_finite(ess / cpu_seconds) if cpu_seconds > 0 else None,
        _if_finite(agreement),
    )


def _if_finite(value: float) -> float | None:
    return value if math.isfinite(value) else None

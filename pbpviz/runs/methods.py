"""The methods that can race. The page, the command line and the tests all read this list."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from functools import partial
from typing import Any

from pbpviz.models.base import Model, Posterior
from pbpviz.runs import builders
from pbpviz.runs.tuning import Tuning
from pbpviz.samplers.interface import State


class Kind(Enum):
    STANDARD = auto()
    NON_CENTRED = auto()
    PBP = auto()
    LOOKAHEAD = auto()
    GRADIENT = auto()
    PARTICLES = auto()
    MARGINAL = auto()


@dataclass(frozen=True)
class Method:
    name: str
    label: str
    explanation: str
    colour: str
    kind: Kind
    build: Callable[[Posterior, State, Tuning], Any]  # gives the sampler's NamedTuple
    id_order: int = 0

    def warmup_setting(self, model: Model[Any]) -> str:
        """A method whose updates cost a hundred sweeps each needs, and gets, fewer of them."""
        if self.kind is Kind.GRADIENT:
            return "hmc_warmup"
        is_grid = self.kind is Kind.MARGINAL and model.marginal_needs_grid
        return "filter_warmup" if is_grid or self.kind is Kind.PARTICLES else "warmup"

    @property
    def short_id(self) -> str:
        return "Look-ahead" if self.kind is Kind.LOOKAHEAD else str(self.id_order)

    @property
    def keeps_latent(self) -> bool:
        return self.kind not in (Kind.PARTICLES, Kind.MARGINAL)

    def objection(self, model: Model[Any]) -> str | None:
        """Why this method cannot run on the model, or None if it can."""
        if self.kind in (Kind.NON_CENTRED, Kind.GRADIENT):
            return model.why_no_gradient
        if self.kind is Kind.STANDARD:
            return model.why_no_standard
        if self.kind is Kind.MARGINAL:
            return model.why_no_marginal
        if self.kind is Kind.LOOKAHEAD:
            return model.why_no_lookahead
        if self.kind is Kind.PARTICLES and self.id_order > 0:
            return model.why_no_guided_particles
        return model.why_no_higher_order if self.id_order > model.highest_id_order else None


def _pbp(order: int, explanation: str, colour: str) -> Method:
    name, label = (f"pbp{order}", f"PBP (ID {order})") if order else ("mbp", "MBP (ID 0)")
    build = partial(builders.pbp, order=order)
    return Method(name, label, explanation, colour, Kind.PBP, build, order)


def _hmc(centred: bool, explanation: str, colour: str) -> Method:
    name, label = ("hmc", "HMC") if centred else ("hmc-ncp", "HMC (NCP)")
    build = partial(builders.hmc, centred=centred)
    return Method(name, label, explanation, colour, Kind.GRADIENT, build)


def _pmcmc(order: int, explanation: str, colour: str) -> Method:
    name, label = f"pmcmc{order}", f"PMCMC (ID {order})"
    build = partial(builders.pmcmc, order=order)
    return Method(name, label, explanation, colour, Kind.PARTICLES, build, order)


# Six colours are Okabe and Ito's. The rest were picked to lie as far as possible from those, and
# from each other, under simulated red and green blindness.
_ALL = (
    Method(
        "standard", "Standard", "Moves one variable at a time.", "#D55E00",
        Kind.STANDARD, builders.standard,
    ),
    _pbp(0, "Moves all at once, led by the model.", "#0072B2"),
    _pbp(1, "Also sees each one's own observation.", "#009E73"),
    _pbp(2, "Also sees its neighbours' observations.", "#CC79A7"),
    _pbp(3, "Sees two steps ahead.", "#7799FF"),
    _pbp(4, "Sees three steps ahead.", "#BB0099"),
    Method(
        "lookahead", "Look-ahead (ours)", "Sees all later data. Not in the paper.", "#8844CC",
        Kind.LOOKAHEAD, builders.lookahead,
    ),
    Method(
        "ncp", "NCP", "Standard, but non-centred.", "#E69F00",
        Kind.NON_CENTRED, builders.non_centred,
    ),
    _hmc(True, "Slides along the gradient.", "#DD0044"),
    _hmc(False, "The same, non-centred.", "#33CCDD"),
    Method(
        "nuts", "NUTS", "HMC that knows when to stop.", "#56B4E9",
        Kind.GRADIENT, builders.nuts,
    ),
    _pmcmc(0, "Simulates many paths for each jump.", "#CCBB77"),
    _pmcmc(1, "The same, guided by the data.", "#667A3D"),
    Method(
        "marginal", "Marginal", "The ideal: no latent variables left.", "#4455DD",
        Kind.MARGINAL, builders.marginal,
    ),
)  # fmt: skip
METHODS = {method.name: method for method in _ALL}
DEFAULT_METHODS = ("standard", "mbp", "pbp1")

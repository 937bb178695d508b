"""The methods that can race. To add one, list it here."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from pbpviz.models.base import Model, Posterior
from pbpviz.runs.tuning import Tuning
from pbpviz.samplers.interface import State
from pbpviz.samplers.pbp import Pbp, new_pbp
from pbpviz.samplers.proposal import new_random_walk
from pbpviz.samplers.standard import Standard


@dataclass(frozen=True)
class Method:
    name: str
    label: str
    explanation: str
    colour: str  # from Okabe and Ito's colour-blind-safe palette
    build: Callable[[Posterior, State, Tuning], Any]  # gives the sampler's NamedTuple
    id_order: int | None = None

    def objection(self, model: Model[Any]) -> str | None:
        """Why this method cannot run on the model, or None if it can."""
        if self.id_order is not None and self.id_order > model.highest_id_order:
            return model.why_no_higher_order
        return None


def _standard(posterior: Posterior, start: State, tuning: Tuning) -> Standard:
    return Standard(start, posterior.steps.copy())


def _pbp(order: int, posterior: Posterior, start: State, tuning: Tuning) -> Pbp:
    walk = new_random_walk(posterior.scales, tuning.warmup)
    return new_pbp(start, walk, posterior.steps.copy(), order, tuning.kappa, tuning.U)


def _pbp_method(name: str, label: str, explanation: str, colour: str, order: int) -> Method:
    return Method(name, label, explanation, colour, partial(_pbp, order), order)


METHODS = {
    method.name: method
    for method in (
        Method("standard", "Standard", "Moves one variable at a time.", "#D55E00", _standard),
        _pbp_method("mbp", "MBP (ID 0)", "Moves all at once, led by the model.", "#0072B2", 0),
        _pbp_method("pbp1", "PBP (ID 1)", "Also sees each one's own observation.", "#009E73", 1),
        _pbp_method("pbp2", "PBP (ID 2)", "Also sees its neighbours' observations.", "#CC79A7", 2),
    )
}
DEFAULT_METHODS = ("standard", "mbp", "pbp1")

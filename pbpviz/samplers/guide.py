"""Where a PBP's importance distributions come from. The paper's are named by their order."""

from typing import Any, NamedTuple

from numpy.random import Generator

from pbpviz.compiled import generic
from pbpviz.couplings.family import couple
from pbpviz.samplers.interface import State, importance_distribution


class IdOrder(NamedTuple):
    order: int
    sees_data: bool  # every guide has this field


def of_order(order: int) -> IdOrder:
    return IdOrder(order, order > 0)


@generic
def study(guide: Any, model: Any, terms: Any) -> None:
    """Do any work that all the IDs for this θ share."""


@generic
def guided(guide: Any, model: Any, terms: Any, state: State, e: int, unseen: Any) -> Any:
    """Latent variable e's ID: `unseen`, the model's own step, after a look at the data."""
    return importance_distribution(model, terms, state, e, guide.order, unseen)


@generic
def transfer(
    guide: Any, before: Any, after: Any, value: float, noise: float, rng: Generator
) -> float:
    """Take a value from its old ID to its new one. For the paper's IDs, `noise` is κ."""
    return couple(before, after, value, noise, rng)

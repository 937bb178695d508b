"""One update as it can be drawn on a plane, with θ across and ξ, or a summary of it, up."""

from collections.abc import Sequence
from typing import NamedTuple

Place = tuple[float, float]


class Move(NamedTuple):
    start: Place
    corner: Place  # after any move of ξ alone, which comes first
    proposal: Place
    is_accepted: bool
    trails: Sequence[Sequence[Place]] = ()  # a trajectory's stretches, in the order that they grew
    has_diverged: bool = False

    @property
    def end(self) -> Place:
        return self.proposal if self.is_accepted else self.corner

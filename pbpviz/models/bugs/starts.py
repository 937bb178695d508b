"""A start for a chain, with no help from the user."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from pbpviz.arrays import Floats
from pbpviz.bugs.syntax import ModelError
from pbpviz.compiled import kernel
from pbpviz.models.bugs.layout import Layout
from pbpviz.models.bugs.mending import CENTRAL, DRAWN, KEPT, NO_FAULT, TAMED, find_start
from pbpviz.models.bugs.standard import list_room
from pbpviz.models.bugs.tape import Tape, log_of, run
from pbpviz.samplers.interface import State

# A large model gets fewer rounds of mending and fewer sweeps, to keep within these steps.
STEPS_TO_MEND, ROUNDS = 5e6, (20, 300)
STEPS_TO_SETTLE, SWEEPS = 5e5, (15, 200)
MANNERS, PILOTS = (CENTRAL, TAMED, CENTRAL, TAMED, CENTRAL, DRAWN, TAMED, DRAWN), (1, 6)
FAR_BEHIND = 10.0  # in log-density, with one more for each node


class Start(NamedTuple):
    state: State
    steps: Floats  # the slice widths that its sweeps found
    log_density: float
    fault: int


def pilot_start(layout: Layout) -> Start:
    """The best of several. It shows how likely a start should be, and gives the first steps."""
    rng, count = np.random.default_rng(0), _afford(layout, STEPS_TO_SETTLE / 20, PILOTS)
    tries = [_try(layout, manner, rng) for manner in MANNERS[:count]]
    if all(start.fault != NO_FAULT for start in tries):
        tries += [_try(layout, manner, rng) for manner in MANNERS[count:]]
    best = max(tries, key=lambda start: start.log_density)
    if best.fault != NO_FAULT:
        name, line = layout.term_places[best.fault]
        raise ModelError(
            line,
            f"no start was found at which {name} is possible. Check its value and its parameters "
            "against the support of its distribution.",
        )
    return best


def chain_start(layout: Layout, pilot: Start, seed: int) -> State:
    """A start of its own can show another mode. A lost one sets out from the pilot."""
    rng = np.random.default_rng(seed)
    start = _try(layout, TAMED, rng)
    if start.log_density > pilot.log_density - FAR_BEHIND - len(layout.order):
        return start.state
    return _try(layout, KEPT, rng, pilot).state


def _afford(layout: Layout, steps: float, limits: tuple[int, int]) -> int:
    return int(np.clip(steps / layout.sweep_steps, *limits))


def _try(layout: Layout, manner: int, rng: Generator, earlier: Start | None = None) -> Start:
    tape, count = layout.tape, len(layout.tape.priors)
    rounds = _afford(layout, STEPS_TO_MEND, ROUNDS)
    sweeps = _afford(layout, STEPS_TO_SETTLE, SWEEPS)
    cells = earlier.state.derived if earlier else layout.cells
    state = State(np.zeros(count), np.zeros(len(layout.order) - count), cells.copy())
    steps = earlier.steps.copy() if earlier else np.ones(len(tape.nodes) + list_room(tape))
    penalties = np.ones(len(layout.term_places))
    fault = kernel(find_start, Tape)(
        tape, state, layout.order, layout.walk_end, manner, penalties, rounds, steps, sweeps, rng
    )
    density = kernel(run, Tape)(tape.steps, tape.options, state.derived, 0, layout.walk_end)
    return Start(state, steps, log_of(density) if fault == NO_FAULT else -np.inf, fault)

"""One try at a start: draw from the prior, mend what is impossible, and let it settle."""

import numpy as np
from numpy.random import Generator

from pbpviz.arrays import Floats, Integers
from pbpviz.bugs.operations import LOG_CHOOSE, WITHIN
from pbpviz.bugs.scores import score_of, value_at
from pbpviz.compiled import shared
from pbpviz.models.bugs.density import draw_node
from pbpviz.models.bugs.standard import sweep
from pbpviz.models.bugs.tape import (
    Row,
    Tape,
    density_at,
    is_inside,
    is_whole,
    law_of,
    limits_of,
    run,
)
from pbpviz.samplers.interface import State
from pbpviz.samplers.unconstrained import constrain, set_free

WILD, PLAUSIBLE_SCORE, TRIES = 5.0, 4.5, 12
NO_FAULT = -1
# Each node begins at a draw from its prior, at one that is not wild, at its median, or as it is.
DRAWN, TAMED, CENTRAL, KEPT = range(4)


def find_start(
    model: Tape,
    state: State,
    order: Integers,
    walk_end: int,
    manner: int,
    penalties: Floats,
    rounds: int,
    steps: Floats,
    sweeps: int,
    rng: Generator,
) -> int:
    """Fill in the state, or give the number of a term that stays impossible."""
    cells = state.derived
    for place in order:
        node = model.nodes[place]
        value = cells[node.cell] if manner == KEPT else first_value(model, cells, node, manner, rng)
        density_at(model, cells, node, value, node.near, node.near_end)
    for _ in range(rounds):
        if raise_penalties(model, cells, walk_end, penalties) == NO_FAULT:
            break
        for place in order:
            mend(model, cells, model.nodes[place], penalties, rng)
    fault = raise_penalties(model, cells, walk_end, penalties)
    if fault != NO_FAULT:
        return fault

    count = len(state.latent)
    for e in range(count):
        state.latent[e] = cells[model.nodes[e].cell]
    for k in range(len(state.theta)):
        node = model.nodes[count + k]
        state.theta[k] = set_free(limits_of(node), cells[node.cell])
    # A draw from a vague prior can be so far out that no ID would mean anything there.
    for _ in range(sweeps):
        sweep(model, state, 0, len(order), steps, True, rng)
    return NO_FAULT


@shared
def first_value(model: Tape, cells: Floats, node: Row, manner: int, rng: Generator) -> float:
    """A wild draw from a vague prior gives way to a value of about 1, if the prior allows that."""
    value = draw_node(model, cells, node, rng)
    if manner == CENTRAL and not is_whole(node):
        value = value_at(law_of(node, cells), 0.0)
    is_wild = not abs(value) < WILD or (node.low == 0.0 and value < 1e-3)
    if manner != DRAWN and is_wild and not is_whole(node):
        mild = 4.0 * rng.random() - 2.0 if node.low < 0.0 else np.exp(2.0 * rng.random() - 1.0)
        if is_inside(node, mild) and abs(score_of(law_of(node, cells), mild)) < PLAUSIBLE_SCORE:
            return mild
    if is_inside(node, value) and abs(value) < np.inf:
        return value
    return node.low if is_whole(node) else constrain(limits_of(node), rng.standard_normal()).value


@shared
def shortfall(model: Tape, cells: Floats, place: int) -> float:
    """Do one step. An impossible term gives at least 1, and more if it is far past a limit."""
    step = model.steps[place]
    if run(model.steps, model.options, cells, place, place + 1).exponent > -np.inf:
        return 0.0
    distance = 0.0
    if step.code == WITHIN:
        distance = max(cells[step.b] - cells[step.a], cells[step.a] - cells[step.c])
    elif step.code == LOG_CHOOSE:
        distance = cells[step.a] - cells[step.b]
    return 1.0 + (0.1 * np.log1p(distance) if 0.0 < distance < np.inf else 0.0)


@shared
def raise_penalties(model: Tape, cells: Floats, walk_end: int, penalties: Floats) -> int:
    """A term that stays impossible costs ever more, until it is mended at another's expense."""
    fault = NO_FAULT
    for place in range(walk_end):
        if shortfall(model, cells, place):
            term = int(model.steps[place].result)
            penalties[term] += 1.0
            if fault == NO_FAULT or penalties[term] > penalties[fault]:
                fault = term
    return fault


@shared
def penalty_at(model: Tape, cells: Floats, node: Row, value: float, penalties: Floats) -> float:
    cells[node.cell], total = value, 0.0
    for place in range(node.near, node.near_end):
        lack = shortfall(model, cells, place)
        total += lack * penalties[model.steps[place].result] if lack else 0.0
    return total


@shared
def mend(model: Tape, cells: Floats, node: Row, penalties: Floats, rng: Generator) -> None:
    """Try jumps of every size, and keep any that does no harm."""
    best = cells[node.cell]
    least = penalty_at(model, cells, node, best, penalties)
    for attempt in range(TRIES):
        if least == 0.0:
            break
        jump = rng.standard_normal() * np.exp(3.0 * rng.standard_normal())
        if is_whole(node) and node.high - node.low < np.inf and attempt % 2:
            value = node.low + np.floor(rng.random() * (node.high - node.low + 1.0))
        elif is_whole(node):
            value = best + np.sign(jump) * np.ceil(abs(jump))
        else:
            value = constrain(limits_of(node), set_free(limits_of(node), best) + jump).value
        if is_inside(node, value):
            penalty = penalty_at(model, cells, node, value, penalties)
            if penalty < least or (penalty == least and abs(jump) < 1.0):
                best, least = value, penalty
    penalty_at(model, cells, node, best, penalties)

"""A model as kernels see it: a tape of steps, and the interpreter that runs a stretch of it.

Every number has a cell in `state.derived`. A step does one operation on up to four cells. It stores
the result, or adds it to the log-density, or multiplies the density by it, which saves a logarithm.
"""

from typing import NamedTuple

import numpy as np

from pbpviz.arrays import Floats, Indices, Records
from pbpviz.bugs.operations import SELECT, operate
from pbpviz.bugs.scores import Truncated, truncated
from pbpviz.bugs.tails import BINOMIAL, Member
from pbpviz.compiled import inlined, shared
from pbpviz.couplings.product import Product, times
from pbpviz.samplers.priors import NORMAL, Density

STORE, ADD_TO_LOG, MULTIPLY_DENSITY = range(3)
# The first two cells hold the density of the observations so far, as a `Product`.
FACTOR, EXPONENT, FIRST_FREE_CELL = range(3)

# A term stores nothing, so its `result` is its number. `repeats` counts the nodes that share it.
STEP = np.dtype(
    [("code", "u2"), ("use", "u2"), ("repeats", "u4"), *((f, "u4") for f in ("result", *"abcd"))],
    align=True,
)
NODE = np.dtype(
    [
        ("low", "f8"), ("high", "f8"),  # limits that hold whatever its parents are
        ("family", "i4"), ("cell", "u4"),
        ("a", "u4"), ("b", "u4"), ("c", "u4"),  # the cells of its parameters
        ("options", "u4"),  # where a dcat's weights are listed
        ("cut_low", "u4"), ("cut_high", "u4"),
        # Where three stretches of the tape start, and where the last ends. They give its own
        # density, the observations that its ID sees, and the rest of what follows from it.
        ("own", "u4"), ("seen", "u4"), ("rest", "u4"), ("end", "u4"),
        ("near", "u4"), ("near_end", "u4"),  # the stretch with all that a change to it alters
        ("is_cut", "?"), ("sees", "?"), ("has_latent_child", "?"),
    ],
    align=True,
)  # fmt: skip
Row = np.record  # one of either


class Tape(NamedTuple):
    priors: Floats  # Flat, since θ is on a free scale, and its density is on the tape.
    steps: Records
    options: Indices  # lists of cells, for the steps that pick one of many
    nodes: Records  # ξ, then θ, then the predicted nodes that are reported
    reported: Indices  # their cells
    opening_end: int  # The tape opens with what depends on θ alone.
    report: int  # where the stretch starts that works out the reported nodes
    report_end: int


@shared
def run(steps: Records, options: Indices, cells: Floats, start: int, end: int) -> Product:
    """Do these steps, and give the density of the terms among them."""
    factor, exponent = 1.0, 0.0
    for place in range(np.uint64(start), np.uint64(end)):
        step = steps[place]
        if step.code == SELECT:  # a: the index, b: where its options are listed, c: how many
            index, result = cells[step.a], np.nan
            if 1.0 <= index <= step.c and index == np.floor(index):
                result = cells[options[step.b + int(index) - 1]]
        else:
            result = operate(step.code, cells[step.a], cells[step.b], cells[step.c], cells[step.d])
        if step.use == STORE:
            cells[step.result] = result
        elif step.use == ADD_TO_LOG:
            exponent += step.repeats * result
        else:
            factor, exponent = times(Product(factor, exponent), Product(result, 0.0))
    return Product(factor, exponent if exponent < np.inf else -np.inf)  # NaN is impossible too


@inlined
def density_at(
    model: Tape, cells: Floats, node: Row, value: float, start: int, end: int
) -> Product:
    """Of this stretch, with the node set to this value."""
    cells[node.cell] = value
    return run(model.steps, model.options, cells, start, end)


@inlined
def log_of(density: Product) -> float:
    return density.exponent + (np.log(density.factor) if density.factor != 1.0 else 0.0)


@inlined
def is_whole(node: Row) -> bool:
    return node.family >= BINOMIAL


@inlined
def is_inside(node: Row, value: float) -> bool:
    return node.low <= value <= node.high if is_whole(node) else node.low < value < node.high


@inlined
def limits_of(node: Row) -> Density:
    """For the node's free scale. A whole number is left on its own."""
    if is_whole(node):
        return Density(NORMAL, 0.0, 0.0, -np.inf, np.inf)
    return Density(NORMAL, 0.0, 0.0, node.low, node.high)


@inlined
def law_of(node: Row, cells: Floats) -> Truncated:
    member = Member(int(node.family), cells[node.a], cells[node.b], cells[node.c])
    return truncated(member, cells[node.cut_low], cells[node.cut_high])

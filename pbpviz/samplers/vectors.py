"""Whole-array assignments. NumPy's own forms may allocate, which kernels may not."""

from pbpviz.arrays import Floats
from pbpviz.compiled import compiled


@compiled
def copy(source: Floats, target: Floats) -> None:
    for k in range(len(source)):
        target[k] = source[k]


@compiled
def fill(target: Floats, value: float) -> None:
    for k in range(len(target)):
        target[k] = value

"""Turn values into steps, and give each a cell."""

import array
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from operator import attrgetter

import numpy as np

from pbpviz.arrays import Floats, Indices, Records
from pbpviz.bugs import operations as op
from pbpviz.bugs.values import UNKNOWN, Number, Value, argument_of
from pbpviz.errors import InputError
from pbpviz.models.bugs.tape import ADD_TO_LOG, FIRST_FREE_CELL, MULTIPLY_DENSITY, STEP, STORE


@dataclass(frozen=True, slots=True)
class Term:
    """The last operation of a term of the log-density, whose result needs no cell."""

    code: int
    operands: tuple[Number, ...]
    use: int
    repeats: int
    number: int

    @classmethod
    def of(cls, value: Value, number: int, repeats: int) -> "Term":
        use = ADD_TO_LOG
        if repeats == 1 and isinstance(density := argument_of(value, op.LOG), Value):
            value, use = density, MULTIPLY_DENSITY
        if value.code == UNKNOWN:
            return cls(op.COPY, (value,), use, repeats, number)
        return cls(value.code, value.operands, use, repeats, number)


class TapeWriter:
    def __init__(self, most_steps: int) -> None:
        self._most_steps = most_steps
        self._cells: dict[Number, int] = {}
        self._options: list[int] = []
        self._listed: dict[tuple[Number, ...], int] = {}
        # Most steps stand on the tape several times, so each is made once and then referred to.
        self._distinct: list[tuple[int, ...]] = []
        self._places: dict[Value | Term, int] = {}
        self._tape = array.array("I")

    @property
    def length(self) -> int:
        return len(self._tape)

    def cell(self, number: Number) -> int:
        return self._cells.setdefault(number, FIRST_FREE_CELL + len(self._cells))

    def cells_of(self, numbers: Sequence[Number]) -> Indices:
        return np.array([*map(self.cell, numbers)], np.uint32)

    def list_options(self, numbers: Sequence[Number]) -> int:
        if (key := tuple(numbers)) not in self._listed:
            self._listed[key] = len(self._options)
            self._options += map(self.cell, numbers)
        return self._listed[key]

    def write(self, operations: Iterable[Value], terms: Iterable[Term] = ()) -> tuple[int, int]:
        """Where this stretch starts and ends."""
        start, places = self.length, self._places
        in_order: list[Value | Term] = [*sorted(operations, key=attrgetter("number")), *terms]
        for each in in_order:
            self._tape.append(places[each] if each in places else self._add(each))
        if self.length > self._most_steps:
            raise InputError(
                f"The model is over the limit of {self._most_steps:,} steps, since so many of its "
                "nodes each affect so many others."
            )
        return start, self.length

    def _add(self, each: Value | Term) -> int:
        if each.code == op.SELECT:
            index, *options = each.operands
            operands = [self.cell(index), self.list_options(options), len(options)]
        else:
            operands = [*map(self.cell, each.operands)]
        if isinstance(each, Term):
            head = each.code, each.use, each.repeats, each.number
        else:
            head = each.code, STORE, 0, self.cell(each)
        self._places[each] = len(self._distinct)
        self._distinct.append((*head, *[*operands, 0, 0, 0][:4]))
        return self._places[each]

    def finish(self) -> tuple[Records, Indices, Floats]:
        """The steps, the lists of options, and the cells."""
        steps = np.array(self._distinct, STEP)[np.array(self._tape, np.int64)].view(np.recarray)
        constants = [number if isinstance(number, float) else 0.0 for number in self._cells]
        cells = np.array([0.0] * FIRST_FREE_CELL + constants)
        return steps, np.array(self._options, np.uint32), cells

"""A model's data from tables: a column for each vector, and y[,1], y[,2] and so on for a matrix."""

import re
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from pbpviz.arrays import Floats
from pbpviz.bugs.functions import FUNCTIONS
from pbpviz.bugs.nodes import Data
from pbpviz.bugs.syntax import (
    Call,
    Expression,
    Loop,
    Program,
    Statement,
    Variable,
    parts_of,
    relations_in,
    variables_in,
)
from pbpviz.errors import InputError
from pbpviz.tables import Column, Form, OwnData, Sheet, read_sheets
from pbpviz.tables.cells import Look, usual_look
from pbpviz.tables.matching import split_role

MOST_TABLES = 8
EXPLANATION = "JSON, R's dump or list(...), or a table whose headings are the model's names."
# WinBUGS heads a matrix's second column y[,2], and R heads it y.2.
_MATRIX_COLUMN = re.compile(r"(.+?)(?:\[\s*,\s*(\d{1,4})\s*\]|[._]?(\d{1,4}))")


def read_tables(own: OwnData, program: Program, notes: list[str]) -> list[tuple[str, Floats]]:
    indices = _most_indices(program)
    chosen = [split_role(role)[1] for role, _ in own.columns]
    if unknown := [role for role in chosen if role not in indices]:
        raise InputError(f"--column names {unknown[0]}, which the model does not use.")

    def is_wanted(heading: str) -> bool:
        return (
            re.sub(r"\[.*\]$", "", heading) in indices or heading.rstrip("._0123456789") in indices
        )

    columns = [Column(role) for role in chosen]
    form = Form(columns, EXPLANATION, MOST_TABLES, may_be_narrow=True, is_wanted=is_wanted)
    arrays = []
    for sheet in read_sheets(own, form):
        if sheet.body.iloc[-1, 0] == "END":  # as WinBUGS closes a table
            sheet.body = sheet.body.iloc[:-1]
        matched = _match(sheet, indices)
        if pd.concat(map(sheet.labels, sheet.positions), axis=1).iloc[0].isna().all():
            sheet.notes.append(
                f"Warning: line {sheet.body.index[0]} of {sheet.name} was read as a row of unknown "
                "values. Delete it if it only holds units."
            )
        for name, roles in matched.items():
            matrix = np.column_stack([_numbers(sheet, role) for role in roles])
            arrays.append(
                (name, matrix if indices[name] > 1 else _vector(matrix[:, 0], indices[name]))
            )
        notes += [*sheet.account(), *sheet.notes]
    return arrays


def _pieces(piece: Statement | Expression) -> Iterator[Statement | Expression]:
    yield piece
    for part in parts_of(piece):
        yield from _pieces(part)


def _most_indices(program: Program) -> dict[str, int]:
    """For each name, the dimensions that the model takes it to have."""
    indices: dict[str, int] = {}
    for statement in (*program.data, *program.model):
        for piece in _pieces(statement):
            if isinstance(piece, Variable):
                indices[piece.name] = max(indices.get(piece.name, 0), len(piece.indices or ()))
            elif isinstance(piece, Call) and _takes_arrays(piece.name):
                bare = [v.name for v in piece.arguments if isinstance(v, Variable)]
                indices |= {name: max(indices.get(name, 0), 1) for name in bare}
    return indices


def _takes_arrays(function: str) -> bool:
    is_reducing = function in FUNCTIONS and not FUNCTIONS[function].is_elementwise
    return is_reducing or function in ("length", "dim", "dcat")


def _match(sheet: Sheet, indices: dict[str, int]) -> dict[str, list[str]]:
    """Give each column that the model names a role. Case comes first, as n and N often differ."""
    roles = {name: [name] for name in sheet.positions}
    numbered: dict[str, dict[int, str]] = {}
    headings = [re.sub(r"\[\s*\]$", "", written) for written in sheet.layout.headings]
    for place, written in enumerate(headings):
        alike = [
            n for n in indices if indices[n] and n.lower() == written.lower() and n not in headings
        ]
        heading = alike[0] if len(alike) == 1 and written not in indices else written
        if place in sheet.positions.values() or heading in sheet.named:
            continue
        if heading in sheet.positions:
            raise InputError(f"{sheet.name} has two columns headed {written}.")
        if heading in indices:
            sheet.positions[heading], roles[heading] = place, [heading]
        elif (parts := _MATRIX_COLUMN.fullmatch(heading)) and indices.get(parts[1]) == 2:
            sheet.positions[heading] = place
            numbered.setdefault(parts[1], {})[int(parts[2] or parts[3])] = heading
    for name, columns in numbered.items():
        if lacking := set(range(1, len(columns) + 1)) - set(columns):
            raise InputError(f"{sheet.name} has no column {min(lacking)} of the matrix {name}.")
        roles[name] = [columns[k] for k in sorted(columns)]
    if not roles:
        listed = sheet.listed(range(len(headings)))
        raise InputError(
            f"No heading of {sheet.name} is a name in the model. It has: {listed}. "
            "Give --column NAME=HEADING for each that the model needs."
        )
    return roles


def _numbers(sheet: Sheet, role: str) -> Floats:
    """Words become 1, 2, 3 and so on in the order of the alphabet, like a factor in R."""
    labels = sheet.labels(role)
    words = sorted(labels.dropna().unique(), key=lambda word: (word.casefold(), word))
    if not words or usual_look(sheet.glance(sheet.positions[role])) is Look.NUMBER:
        return sheet.numbers(role).to_numpy(np.float64)
    pairs = ({"false": 0.0, "true": 1.0}, {"no": 0.0, "yes": 1.0})
    pair = next((p for p in pairs if {word.lower() for word in words} <= set(p)), None)
    codes = {word: pair[word.lower()] if pair else k + 1.0 for k, word in enumerate(words)}
    key = ", ".join(f"{word} = {code:g}" for word, code in codes.items())
    sheet.notes.append(f"The words of {sheet.heading(role)} were numbered: {key[:200]}.")
    return labels.map(codes).to_numpy(np.float64)


def _vector(column: Floats, indices: int) -> Floats:
    """A single number may stand at the top of its column, or all the way down it."""
    is_single = indices == 0 and len(np.unique(column[~np.isnan(column)])) == 1
    return column[~np.isnan(column)][:1] if is_single else column


def row_counts(program: Program, columns: Data, given: Data, notes: list[str]) -> Data:
    """In `for (i in 1:N)` over a table's rows, N need not be given."""
    statements: Sequence[Statement] = (*program.data, *program.model)
    defined = {*given, *(relation.target.name for relation in relations_in(statements))}
    counts: dict[str, Floats] = {}
    for loop in (piece for each in statements for piece in _pieces(each)):
        match loop:
            case Loop(counter, Call(":", [_, Variable(name, None)])) if name not in defined:
                for column, indices, _ in variables_in(loop):
                    for axis, index in enumerate(indices or () if column in columns else ()):
                        is_counted = isinstance(index, Variable) and index[:2] == (counter, None)
                        if is_counted and axis < columns[column].ndim:
                            counts.setdefault(name, np.array([1.0 * columns[column].shape[axis]]))
    notes += [f"{name} was taken from the table's size: {n[0]:g}." for name, n in counts.items()]
    return counts

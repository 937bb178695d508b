"""A model's data, from JSON, R's text forms and tables, as arrays by name."""

import json
import math
import re
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd

from pbpviz.arrays import Floats
from pbpviz.bugs.limits import MOST_DATA_CHARACTERS, MOST_DIMENSIONS, Room
from pbpviz.bugs.nodes import Data
from pbpviz.bugs.r_data import RReader
from pbpviz.bugs.syntax import Program, node_name
from pbpviz.bugs.table_data import read_tables, row_counts
from pbpviz.errors import InputError, printable
from pbpviz.tables import DataFile, OwnData
from pbpviz.tables.text import decode
from pbpviz.tables.workbook import ZIP_MARK

NAME = r"[A-Za-z][A-Za-z0-9._]*"
# Lines that a copy from a web page or a chat may bring along.
ASIDES = re.compile(r"^[ \t]*(?:#|//|```).*", re.MULTILINE)
LOOKS_LIKE_JSON = re.compile(r"\s*[{\[]")
LOOKS_LIKE_R = re.compile(
    rf"""\s*(?:(?:list|structure)\s*\(|(?!sep=\W)["'`]?{NAME}["'`]?\s*(?:<-|=))"""
)


def read_data(own: OwnData, program: Program, room: Room) -> tuple[Data, list[str]]:
    """The arrays, and notes on how they were read."""
    named: list[tuple[str, Floats]] = []
    notes, tables = [], []
    for file in own.files:
        text = _text_of(file, own)
        if LOOKS_LIKE_JSON.match(text):
            named += _read_json(file.name, text)
        elif LOOKS_LIKE_R.match(text):
            reader = RReader(file.name, room.numbers)
            named += reader.read(text)
            notes += reader.notes
        else:
            tables.append(file)
    if own.columns and not tables:
        raise InputError("--column chooses a table's column, and none of the data is a table.")
    columns = read_tables(replace(own, files=tables), program, notes) if tables else []
    named += columns
    data: dict[str, Floats] = {}
    for name, array in named:
        if name in data:
            raise InputError(f"The data give {printable(name[:40])} twice.")
        data[name] = array
    data |= row_counts(program, dict(columns), data, notes)
    _check(data, room)
    return data, notes


def _text_of(file: DataFile, own: OwnData) -> str:
    if file.content.startswith(ZIP_MARK):
        return ""
    text = ASIDES.sub("", decode(file.name, file.content, own.options.encoding)[0])
    is_table = not (LOOKS_LIKE_JSON.match(text) or LOOKS_LIKE_R.match(text))
    if len(text) > MOST_DATA_CHARACTERS and not is_table:
        raise InputError(f"{file.name} is over the limit of {MOST_DATA_CHARACTERS:,} characters.")
    return text


def _check(data: Data, room: Room) -> None:
    if sum(array.size for array in data.values()) > room.numbers:
        raise InputError(f"The data are over the limit of {room.numbers:,} numbers.")
    for name, array in data.items():
        if not re.fullmatch(NAME, name):
            raise InputError(
                f"'{printable(name[:40])}' in the data is not a name that BUGS allows."
            )
        if not 0 < array.ndim <= MOST_DIMENSIONS or not array.size:
            raise InputError(
                f"{name} in the data is empty, or has over {MOST_DIMENSIONS} dimensions."
            )


def _read_json(source: str, text: str) -> list[tuple[str, Floats]]:
    try:
        pairs = json.loads(text, object_pairs_hook=tuple, parse_int=float)
    except json.JSONDecodeError as error:
        raise InputError(f"{source}, line {error.lineno}: this is not JSON. {error.msg}.") from None
    except RecursionError:
        raise InputError(f"{source} is nested too deeply.") from None
    if not isinstance(pairs, tuple):
        raise InputError(f'{source} must give each array a name, as in {{"y": [1, 2]}}.')
    return [(name, _array_of(f"{printable(name[:40])} in {source}", item)) for name, item in pairs]


def _array_of(label: str, written: object) -> Floats:
    """Lists within lists are rows."""
    level, shape = [written], list[int]()
    while any(isinstance(item, list) for item in level) and len(shape) <= MOST_DIMENSIONS:
        rows = [item for item in level if isinstance(item, list)]
        if len(rows) < len(level) or len(set(map(len, rows))) > 1:
            raise InputError(
                f"The rows of {label} differ in length. Fill the short ones with null."
            )
        shape.append(len(rows[0]))
        level = [item for row in rows for item in row]
    return np.array([_number(label, item) for item in level]).reshape(shape or 1)


def _number(label: str, item: object) -> float:
    if item in (None, "NA"):
        return math.nan
    if isinstance(item, float | bool | str):
        with suppress(ValueError):
            return float(item)
    raise InputError(f"{label} holds {printable(str(item)[:40])}, which is not a number.")


def as_table(data: Data) -> pd.DataFrame:
    """A row for each number, under its name as JAGS prints it."""
    names = [
        name if array.shape == (1,) else node_name(name, [k + 1 for k in index])
        for name, array in data.items()
        for index in np.ndindex(array.shape)
    ]
    values = np.concatenate([np.zeros(0), *(array.ravel() for array in data.values())])
    return pd.DataFrame({"node": pd.Series(names, dtype=str), "value": values})


def from_table(table: pd.DataFrame) -> Data:
    """The inverse of `as_table`. A saved run may have been edited, so nothing is assumed."""
    fault = InputError("The table of data is not a list of whole arrays, number by number.")
    if list(table) != ["node", "value"] or not pd.api.types.is_numeric_dtype(table["value"]):
        raise fault
    data = {}
    arrays = [str(node).partition("[")[0] for node in table["node"]]
    for name, rows in table.groupby(np.array(arrays, object), sort=False):
        last = re.fullmatch(
            rf"{NAME}(?:\[(\d{{1,9}}(?:,\d{{1,9}}){{0,7}})\])?", str(rows["node"].iloc[-1])
        )
        shape = [int(length) for length in (last[1] or "1").split(",")] if last else [0]
        if math.prod(shape) != len(rows):
            raise fault
        data[str(name)] = rows["value"].to_numpy(np.float64).reshape(shape)
    return data

"""Finding the table in a text: its delimiter, its header row, and which column is which."""

import csv
import io
import itertools
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from pbpviz.errors import InputError

# A file with one column fits every delimiter. The comma comes late, since there it is more likely
# a decimal mark.
DELIMITERS = ("\t", ";", "|", ",", " ")
HEADER_WITHIN_ROWS = 50


@dataclass(frozen=True)
class Column:
    """A role that a column can play, and the other headings that it goes by."""

    role: str
    other_names: Sequence[str] = ()
    required: bool = True


class Header(NamedTuple):
    delimiter: str
    line: int
    headings: list[str]
    positions: dict[str, int]  # by role


def rows_of(name: str, text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """Each row's line number and trimmed cells."""
    lines = io.StringIO(text, newline=None)
    source = map(str.strip, lines) if delimiter == " " else lines
    reader = csv.reader(source, delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            yield reader.line_num, [cell.strip() for cell in cells]
    except csv.Error:
        raise InputError(
            f"{name}, line {reader.line_num}: a cell is too long. Is a quotation mark left open?"
        ) from None


def find_header(
    name: str, text: str, columns: Sequence[Column], chosen: Mapping[str, str]
) -> Header:
    """The row, under any delimiter, that names the most roles. `chosen` maps roles to headings."""
    roles = [column.role for column in columns]
    for role in chosen.keys() - roles:
        raise InputError(f"'{role}' is not a column role here. The roles are: {', '.join(roles)}.")
    if not text.strip():
        raise InputError(f"{name} is empty.")
    opening = text[:100_000]
    candidates = [
        Header(delimiter, line, cells, _match(cells, columns, chosen))
        for delimiter in DELIMITERS
        for line, cells in itertools.islice(rows_of(name, opening, delimiter), HEADER_WITHIN_ROWS)
        if any(cells)
    ]
    header = max(candidates, key=_plausibility, default=Header(",", 1, [], {}))
    missing = [
        chosen.get(c.role, c.role)
        for c in columns
        if (c.required or c.role in chosen) and c.role not in header.positions
    ]
    if missing or not header.positions:
        lacking = " and ".join(missing) or " or ".join(roles[:2])
        found = ", ".join(header.headings)[:200]
        raise InputError(
            f"{name} has no column headed {lacking}. Line {header.line} reads: {found}. "
            "Head the columns so, or name them with --column ROLE=NAME."
        )
    keys = [_key(heading) for heading in header.headings]
    for position in header.positions.values():
        if keys.count(keys[position]) > 1:
            raise InputError(f"{name} has two columns headed {header.headings[position]}.")
    return header


def _plausibility(header: Header) -> tuple[int, bool, int, int]:
    # A title such as "Daily return of the index" also names a role, once split at its spaces.
    return len(header.positions), header.delimiter != " ", -header.line, len(header.headings)


def _match(
    cells: list[str], columns: Sequence[Column], chosen: Mapping[str, str]
) -> dict[str, int]:
    keys = [_key(cell) for cell in cells]
    taken = {_key(heading) for heading in chosen.values()}
    positions = {}
    for column in columns:
        usual = [key for key in map(_key, (column.role, *column.other_names)) if key not in taken]
        names = [_key(chosen[column.role])] if column.role in chosen else usual
        if found := [keys.index(key) for key in names if key in keys]:
            positions[column.role] = found[0]
    return positions


def _key(heading: str) -> str:
    return re.sub(r"[\W_]", "", heading.casefold())

"""From a user's file to a `Sheet`: the rows under the headings, with notes on all that was not."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from pbpviz.errors import InputError
from pbpviz.tables.layout import Column, find_header, rows_of
from pbpviz.tables.sheet import Sheet
from pbpviz.tables.text import LARGEST_FILE_MB, decode

SUMMARY_ROWS = ("total", "totals", "grand total", "sum", "mean", "average")


@dataclass(frozen=True)
class DataFile:
    name: str
    content: bytes = field(repr=False)
    columns: Mapping[str, str] = field(
        default_factory=dict
    )  # headings that the user chose, by role

    @classmethod
    def open(cls, path: Path, columns: Mapping[str, str]) -> "DataFile":
        try:
            with path.open("rb") as file:
                return cls(path.name, file.read(LARGEST_FILE_MB * 2**20 + 1), columns)
        except OSError as error:
            raise InputError(f"Cannot read {path}: {error.strerror}.") from None


def read_sheet(file: DataFile, columns: Sequence[Column]) -> Sheet:
    text, notes = decode(file.name, file.content)
    header = find_header(file.name, text, columns, file.columns)
    width = len(header.headings)
    rows, above, empty = {}, 0, []
    for line, cells in rows_of(file.name, text, header.delimiter):
        if line <= header.line:
            above += any(cells) and line < header.line
        elif not any(cells) or cells[0].startswith("```"):  # or the end of a Markdown block
            empty.append(line)
        elif any(cells[width:]):
            raise InputError(
                f"{file.name}, line {line}: there are {len(cells)} cells under {width} headings."
            )
        else:
            cells += [""] * (width - len(cells))
            rows[line] = [cells[position] for position in header.positions.values()]
            last_cells = cells
    if rows and last_cells[0].casefold().rstrip(":") in SUMMARY_ROWS:
        notes.append(f"Line {rows.popitem()[0]}, '{last_cells[0]}', was skipped as a summary.")
    if not rows:
        raise InputError(f"{file.name} has no rows under its headings.")

    headings = {role: header.headings[position] for role, position in header.positions.items()}
    if above:
        notes.append(f"The headings are on line {header.line}; what is above them was skipped.")
    if empty and empty[0] < max(rows):
        notes.append(f"Empty rows were skipped, the first on line {empty[0]}.")
    if unused := [h for h in header.headings if h and h not in headings.values()]:
        notes.append(f"Columns that were not used: {', '.join(unused)[:200]}.")
    table = pd.DataFrame(list(rows.values()), list(rows), list(headings), dtype="str")
    return Sheet(file.name, table, headings, file.columns, header.delimiter, notes)

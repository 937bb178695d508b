"""A user's table as text cells, and the ways to read its columns.

Every series here is indexed by line number, so that a message can point at the faulty cell.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd

from pbpviz.errors import InputError
from pbpviz.tables import dates
from pbpviz.tables.layout import Column, find_header, rows_of
from pbpviz.tables.numbers import read_with_mark
from pbpviz.tables.text import LARGEST_FILE_MB, decode
from pbpviz.tables.writing import unguarded

MISSING = ("", ".", "-", "–", "—", "?", "na", "n/a", "#n/a", "nan", "null", "none", "missing")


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


@dataclass
class Sheet:
    name: str
    cells: pd.DataFrame  # a column for each role that was found
    headings: Mapping[str, str]  # as the file spells them, by role
    chosen: Mapping[str, str]
    delimiter: str
    notes: list[str]

    def has(self, role: str) -> bool:
        return role in self.cells

    def choose(self, *roles: str) -> str:
        """One of these roles: the one that the user named, or else the first that is present."""
        present = sorted(filter(self.has, roles), key=lambda role: role not in self.chosen)
        if not present:
            raise InputError(
                f"{self.name} has no column headed {' or '.join(roles)}. "
                "Head one so, or name it with --column ROLE=NAME."
            )
        if len(present) > 1:
            self.notes.append(f"Column {self.headings[present[1]]} was not used.")
        return present[0]

    def refuse_any(self, role: str, faulty: pd.Series, expected: str) -> None:
        """Stop at the first line where `faulty` holds, and say what was expected there."""
        if faulty.any():
            line = faulty.index[faulty.to_numpy(bool)][0]
            cell = str(self.cells.loc[line, role])[:40]
            found = f"'{cell}'" if cell else "nothing"
            raise InputError(
                f"{self.name}, line {line}: column {self.headings[role]} has {found}, "
                f"but needs {expected}."
            )

    def labels(self, role: str) -> pd.Series:
        """The cells as text, NaN where missing."""
        return unguarded(self.cells[role]).where(~self.cells[role].str.lower().isin(MISSING))

    def names(self, role: str) -> pd.Series:
        """Labels that identify things. A program that has gaps to fill writes id 7 as 7.0."""
        labels = self.labels(role)
        if labels.dropna().str.fullmatch(r"[0-9]+(?:[.,]0+)?").all():
            return labels.str.replace(r"[.,]0+$", "", regex=True)
        return labels

    def coded(self, role: str, codes: Mapping[str, int], expected: str) -> pd.Series:
        values = self.cells[role].str.lower().map(codes)
        self.refuse_any(role, values.isna() & self.labels(role).notna(), expected)
        return values

    def numbers(self, role: str) -> pd.Series:
        """The cells as floats, NaN where missing. One decimal mark must fit the whole column."""
        labels = self.labels(role)
        values = read_with_mark(labels, ".")
        if labels.str.contains(",", na=False).any() or self.delimiter == ";":
            with_comma = read_with_mark(labels, ",")
            if with_comma.count() > values.count():
                values = with_comma
            elif with_comma.count() == values.count() == labels.count() and self.delimiter != ",":
                self.refuse_any(
                    role,
                    labels.notna() & (values != with_comma),
                    "a form that shows whether its mark is a decimal or a thousands separator: "
                    "remove the separators, or add a decimal place",
                )
        self.refuse_any(role, values.isna() & labels.notna(), "a number")
        return values

    def numbers_or_labels(self, role: str) -> pd.Series:
        """Numbers if the cells mostly are, so that one slip of the hand is refused, not a level."""
        labels = self.labels(role)
        if 2 * read_with_mark(labels, ".").count() < labels.count():
            spellings = labels.groupby(labels.str.casefold()).transform("first")
            return spellings.reindex(labels.index)
        return self.numbers(role)

    def complete_rows(self, table: pd.DataFrame, lacking: str) -> pd.DataFrame:
        """`table` without the rows that have a gap, which are owned up to in a note."""
        complete = table.dropna()
        if complete.empty:
            raise InputError(f"Every row of {self.name} lacks {lacking}.")
        if len(dropped := table.index.difference(complete.index)):
            self.notes.append(
                f"Rows that lack {lacking} were left out: {len(dropped)}, "
                f"the first on line {dropped[0]}."
            )
        return complete

    def oldest_first(self, role: str, lines: pd.Index) -> pd.Index:
        """These lines in order of their dates."""
        cells = self.cells.loc[lines, role]
        if cells.str.fullmatch("[0-9]+").all():  # day numbers, or 20240131
            options = [cells.astype(np.float64)]
        else:
            options = dates.readings(cells) or [pd.Series(np.nan, lines)]
        self.refuse_any(
            role, max(options, key=pd.Series.count).isna(), "a date, such as 2024-01-31"
        )
        options = [option for option in options if option.notna().all()]
        # 03/04 may be day or month first. The reading that keeps the rows in order is the one.
        ordered = [o for o in options if o.is_monotonic_increasing or o.is_monotonic_decreasing]
        orders = [option.sort_values(kind="stable").index for option in ordered or options]
        if not all(order.equals(orders[0]) for order in orders):
            raise InputError(
                f"The dates in {self.name} may be day first or month first, and their order "
                "depends on which. Write them as 2024-01-31."
            )
        self.refuse_any(role, options[0].duplicated(), "a date that no earlier row has")
        if not orders[0].equals(lines):
            self.notes.append("The rows were put in order of date, oldest first.")
        return orders[0]


def read_sheet(file: DataFile, columns: Sequence[Column]) -> Sheet:
    text, notes = decode(file.name, file.content)
    header = find_header(file.name, text, columns, file.columns)
    width = len(header.headings)
    rows, above, empty = {}, 0, []
    for line, cells in rows_of(file.name, text, header.delimiter):
        if line <= header.line:
            above += any(cells) and line < header.line
        elif not any(cells):
            empty.append(line)
        elif any(cells[width:]):
            raise InputError(
                f"{file.name}, line {line}: there are {len(cells)} cells under {width} headings."
            )
        else:
            cells += [""] * (width - len(cells))
            rows[line] = [cells[position] for position in header.positions.values()]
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

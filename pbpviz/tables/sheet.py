"""A user's table as text cells, and the ways to read its columns.

Every series here is indexed by line number, so that a message can point at the faulty cell.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from pbpviz.errors import InputError
from pbpviz.tables import dates
from pbpviz.tables.numbers import read_with_mark
from pbpviz.tables.writing import unguarded

MISSING = (
    "", ".", "-", "–", "—", "?", "na", "n/a", "#n/a", "nan", "null", "none", "missing",
    "unk", "unknown",
)  # fmt: skip
YES = ("+", "pos", "positive", "yes", "y", "true")
NO = ("neg", "negative", "no", "n", "false")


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

    def yes_or_no(self, role: str) -> pd.Series:
        """The cells as 1 or 0, NaN where missing."""
        if self._is_mostly_numbers(role):
            values = self.numbers(role)
        else:
            words = self.cells[role].str.lower().str.replace("[−–]", "-", regex=True)
            # A dash means negative only where nothing else does. Beside "neg", it is a gap.
            no = NO if words.isin(NO).any() else ("-",)
            values = words.map(dict.fromkeys(YES, 1.0) | dict.fromkeys(no, 0.0))
        is_given = values.notna() | self.labels(role).notna()
        self.refuse_any(role, is_given & ~values.isin([0, 1]), "0 or 1")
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
        if not self._is_mostly_numbers(role):
            labels = self.labels(role)
            spellings = labels.groupby(labels.str.casefold()).transform("first")
            return spellings.reindex(labels.index)
        values = self.numbers(role)
        is_whole = (values % 1 == 0) & (values.abs() < 2**53)
        return values.astype("Int64") if (is_whole | values.isna()).all() else values

    def _is_mostly_numbers(self, role: str) -> bool:
        labels = self.labels(role)
        return 2 * max(read_with_mark(labels, mark).count() for mark in ".,") > labels.count()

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

"""A user's table as text cells, and the ways to read its columns.

Every series here is indexed by line number, so that a message can point at the faulty cell.
"""

from collections.abc import Collection
from dataclasses import dataclass
from typing import NoReturn

import numpy as np
import pandas as pd

from pbpviz.errors import InputError
from pbpviz.tables.cells import MISSING, NO, YES, Look, usual_look
from pbpviz.tables.dates import ORDERS, read_dates
from pbpviz.tables.files import AUTO, ReadingOptions
from pbpviz.tables.layout import Layout
from pbpviz.tables.numbers import read_with_mark, telling_mark
from pbpviz.tables.writing import unguarded

GLANCE_ROWS = 200


@dataclass
class Sheet:
    name: str
    body: pd.DataFrame
    layout: Layout
    positions: dict[str, int]  # by role
    named: Collection[str]  # the roles that the user filled, or emptied
    options: ReadingOptions
    notes: list[str]

    def has(self, role: str) -> bool:
        return role in self.positions

    def is_open(self, role: str) -> bool:
        return not self.has(role) and role not in self.named

    def heading(self, role: str) -> str:
        return self.layout.headings[self.positions[role]]

    def cells(self, role: str) -> pd.Series:
        return self.body[self.positions[role]]

    def glance(self, place: int) -> pd.Series:
        """The first cells of a column that are not gaps."""
        cells = self.body[place]
        return cells[~cells.str.lower().isin(MISSING)].iloc[:GLANCE_ROWS]

    def spare(self, *looks: Look) -> list[int]:
        """The columns with no role that look like this."""
        free = [
            place for place in range(self.body.shape[1]) if place not in self.positions.values()
        ]
        return [place for place in free if usual_look(self.glance(place)) in looks]

    def spare_measurements(self) -> list[int]:
        """Those of numbers, but for any that only counts the rows."""

        def counts_rows(cells: list[str]) -> bool:
            return any(cells == [str(k + start) for k in range(len(cells))] for start in (0, 1))

        return [k for k in self.spare(Look.NUMBER) if not counts_rows(self.glance(k).tolist())]

    def listed(self, places: Collection[int]) -> str:
        return ", ".join(self.layout.headings[place] for place in places)[:300]

    def require(self, *roles: str, advice: str = "") -> None:
        if lacking := [role for role in roles if not self.has(role)]:
            self.refuse_for_lack(" and ".join(lacking), lacking[0], advice)

    def refuse_for_lack(self, lacking: str, role: str, advice: str = "") -> NoReturn:
        raise InputError(
            f"{self.name} has no column headed {lacking}. It has: "
            f"{self.listed(range(self.body.shape[1]))}. Name one with --column {role}=NAME.{advice}"
        )

    def account(self) -> list[str]:
        """What was read from where, and what was not read."""
        notes = []
        if any(self.heading(role).casefold() != role for role in self.positions):
            pairs = (f"{r.partition(':')[0]} = {self.heading(r)}" for r in self.positions)
            notes.append(f"Columns of {self.name}: {', '.join(pairs)}.")
        if unused := self.spare(Look.NUMBER, Look.DATE, Look.ANSWER, Look.TEXT):
            notes.append(f"Columns that were not used: {self.listed(unused)}.")
        return notes

    def refuse_any(self, role: str, faulty: pd.Series, expected: str) -> None:
        """Stop at the first line where `faulty` holds, and say what was expected there."""
        if faulty.any():
            line = faulty.index[faulty.to_numpy(bool)][0]
            cell = str(self.cells(role)[line])[:40]
            found = f"'{cell}'" if cell else "nothing"
            raise InputError(
                f"{self.name}, line {line}: column {self.heading(role)} has {found}, "
                f"but needs {expected}."
            )

    def drop_idle_rows(self) -> None:
        """Those with nothing in any column that is used, such as a remark at the side."""
        is_idle = pd.concat(map(self.labels, self.positions), axis=1).isna().all(axis=1)
        if is_idle.any() and not is_idle.all():
            self.notes.append(
                f"Rows with nothing in the columns used were skipped: {is_idle.sum():,}, the "
                f"first on line {is_idle.idxmax()}."
            )
            self.body = self.body[~is_idle]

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

    def labels(self, role: str) -> pd.Series:
        """The cells as text, NaN where missing."""
        cells = self.cells(role)
        return unguarded(cells).where(~cells.str.lower().isin(MISSING))

    def names(self, role: str) -> pd.Series:
        """Labels that identify things. A program that has gaps to fill writes id 7 as 7.0."""
        labels = self.labels(role)
        if labels.dropna().str.fullmatch(r"[0-9]+(?:[.,]0{1,2})?").all():
            return labels.str.replace(r"[.,]0+$", "", regex=True)
        # Names that look the same on a screen are the same.
        return labels.str.normalize("NFC").str.replace("[\\s\u00a0\u2009\u202f]+", " ", regex=True)

    def yes_or_no(self, role: str) -> pd.Series:
        """The cells as 1 or 0, NaN where missing."""
        words = self.cells(role).str.lower().str.replace("[−–]", "-", regex=True).str.lstrip("'")
        answers = words.map(dict.fromkeys(YES, 1.0) | dict.fromkeys(NO, 0.0))
        values = answers.fillna(read_with_mark(words.str.replace(",", "."), "."))
        # A dash means negative only where nothing else does. Beside "neg" or 0, it is a gap.
        if not (values == 0).any() and answers.count() >= values.count():
            values = values.mask(words == "-", 0.0)
        is_given = values.notna() | self.labels(role).notna()
        self.refuse_any(role, is_given & ~values.isin([0, 1]), "0 or 1")
        return values

    def numbers(self, role: str, are_whole: bool = False) -> pd.Series:
        """The cells as floats, NaN where missing. One decimal mark must fit the whole column."""
        labels = self.labels(role)
        values = read_with_mark(labels, self._decimal_mark(role, labels, are_whole))
        self.refuse_any(role, values.isna() & labels.notna(), "a number")
        return values

    def _decimal_mark(self, role: str, labels: pd.Series, are_whole: bool) -> str:
        if self.options.decimal != AUTO:
            return "." if self.options.decimal == "point" else ","
        has_comma = labels.str.contains(",", na=False).any()
        if not (has_comma or self.layout.delimiter == ";"):
            return "."
        if mark := telling_mark(labels):
            return mark
        with_point, with_comma = (read_with_mark(labels, mark) for mark in ".,")
        differs = with_point.notna() & with_comma.notna() & (with_point != with_comma)
        if self.layout.delimiter == "," or not differs.any():
            return "."
        if are_whole and (with_point.dropna() % 1 > 0).any() != (with_comma.dropna() % 1 > 0).any():
            return "." if has_comma else ","
        others = {telling_mark(self.glance(k)) for k in range(self.body.shape[1])} - {None}
        if len(others) != 1:
            self.refuse_any(
                role,
                differs,
                "a sign of whether its mark is a decimal or a thousands separator. Give "
                "--read decimal=point or --read decimal=comma",
            )
        return others.pop() or "."

    def numbers_or_labels(self, role: str) -> pd.Series:
        """Numbers if the cells mostly are, so that one slip of the hand is refused, not a level."""
        if usual_look(self.glance(self.positions[role])) is not Look.NUMBER:
            return self.levels(role)
        values = self.numbers(role)
        is_whole = (values % 1 == 0) & (values.abs() < 2**53)
        return values.astype("Int64") if (is_whole | values.isna()).all() else values

    def levels(self, role: str) -> pd.Series:
        """Labels, each in the letter case that it first had."""
        labels = self.names(role)
        return labels.groupby(labels.str.casefold()).transform("first").reindex(labels.index)

    def dates(self, role: str, lines: pd.Index) -> list[pd.Series]:
        """The dates on these lines: one reading, or two if day and month may be swapped."""
        cells = self.cells(role)[lines]
        orders = ORDERS if self.options.dates == AUTO else [self.options.dates]
        readings = [read_dates(cells, order) for order in orders]
        fullest = max(readings, key=pd.Series.count)
        self.refuse_any(role, fullest.isna(), "a date, such as 2024-01-31")
        readings = [dates for dates in readings if dates.notna().all()]
        # The reading that keeps the rows in order is the one.
        ordered = [d for d in readings if d.is_monotonic_increasing or d.is_monotonic_decreasing]
        first, *other = ordered or readings
        return [first] + [dates for dates in other if not np.array_equal(dates, first)]

    def refuse_open_dates(self) -> NoReturn:
        raise InputError(
            f"The dates in {self.name} may be day first or month first. Give "
            "--read dates=day-first or --read dates=month-first."
        )

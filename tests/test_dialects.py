"""Any clean table, written in any dialect, reads back unchanged."""

import csv
import datetime
import io
from typing import NamedTuple

import numpy as np
import pandas as pd
from hypothesis import given
from hypothesis import strategies as st
from own_files import read, workbook


class Dialect(NamedTuple):
    delimiter: str  # or xlsx
    encoding: str
    line_end: str
    has_decimal_comma: bool
    groups_thousands: bool
    gap: str
    case: object
    title: bool
    empty_row: bool
    quotes_all: bool

    def cell(self, value):
        if value is None:
            return self.gap or "NA" * (self.delimiter == " ")
        if not isinstance(value, float):
            return str(value)
        digits = f"{value:,.2f}" if self.groups_thousands else f"{value:.2f}"
        return digits.translate(str.maketrans(".,", ",.")) if self.has_decimal_comma else digits

    def write(self, headings, rows):
        top = [["Données, 2024"], []] * self.title + [[self.case(h) for h in headings]]
        rows = [*rows[:1], *[[]] * self.empty_row, *rows[1:]]
        if self.delimiter == "xlsx":
            return workbook(data=top + rows)
        text, quoting = io.StringIO(), csv.QUOTE_ALL if self.quotes_all else csv.QUOTE_MINIMAL
        csv.writer(
            text, delimiter=self.delimiter, lineterminator=self.line_end, quoting=quoting
        ).writerows(top + [[self.cell(value) for value in row] for row in rows])
        return text.getvalue().encode(self.encoding)


DIALECTS = st.builds(
    Dialect,
    st.sampled_from([",", ";", "\t", "|", " ", "xlsx"]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.booleans(),
    st.booleans(),
    st.sampled_from(["", "NA", "n/a", "NULL", ".", "#N/A"]),
    st.sampled_from([str.lower, str.upper, str.title]),
    st.booleans(),
    st.booleans(),
    st.booleans(),
)
AMOUNTS = st.integers(1, 10**8).map(lambda cents: cents / 100)


def values_of(table):
    return table.astype(object).where(table.notna(), None).to_numpy().tolist()


@given(
    DIALECTS,
    st.lists(
        st.tuples(AMOUNTS, st.none() | st.integers(0, 9999)),
        min_size=2,
        unique_by=lambda row: row[0],
    ),
)
def test_counts(dialect, rows):
    rows = [list(row) for row in sorted(rows)]
    assert values_of(read("logistic", dialect.write(["time", "count"], rows)).table) == rows


@given(
    DIALECTS,
    st.lists(st.tuples(st.booleans(), st.booleans()), min_size=1),
    st.sampled_from([(0, 1), ("no", "yes"), ("NEG", "POS"), ("-", "+")]),
)
def test_results(dialect, people, words):
    content = dialect.write(["test1", "test2"], [[words[a], words[b]] for a, b in people])
    assert values_of(read("diagnostic", content).table) == [list(pair) for pair in people]


@given(
    DIALECTS,
    st.lists(AMOUNTS, min_size=15, max_size=30),
    st.dates(datetime.date(1980, 1, 1), datetime.date(2024, 1, 1)),
    st.sampled_from(["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y", "%b %d, %Y", "%Y%m%d"]),
    st.sampled_from([1, -1]),
)
def test_prices(dialect, prices, start, form, direction):
    rows = [
        [day.strftime(form), p]
        for day, p in zip(pd.bdate_range(start, periods=30), prices, strict=False)
    ]
    table = read("volatility", dialect.write(["date", "close"], rows[::direction])).table
    assert table["return"].tolist() == np.diff(np.log(prices)).tolist()


@given(DIALECTS, st.integers(2, 12), st.sampled_from(["{}", "Zoé {}", "A-{}"]), st.data())
def test_pedigrees_in_any_row_order(dialect, size, name, data):
    rows = []
    for k in range(size):
        elders = st.sampled_from([None, *(row[0] for row in rows)])
        parents = [data.draw(elders), data.draw(elders)]
        rows.append([name.format(k + 1), *parents, data.draw(st.none() | AMOUNTS)])
    content = dialect.write(["id", "sire", "dam", "y"], data.draw(st.permutations(rows)))
    found = values_of(read("mixed", content).table)
    assert {row[0]: row for row in found} == {a: [a, s or "0", d or "0", y] for a, s, d, y in rows}
    for place, (_, *parents, _) in enumerate(found):
        assert {*parents} <= {"0", *(row[0] for row in found[:place])}

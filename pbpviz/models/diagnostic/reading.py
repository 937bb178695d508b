"""Test results from a user's file: a row a person, or the four counts of a 2×2 table."""

import numpy as np
import pandas as pd

from pbpviz.errors import InputError
from pbpviz.models.base import Dataset
from pbpviz.models.diagnostic.settings import MOST_PEOPLE
from pbpviz.models.diagnostic.two_by_two import unfold
from pbpviz.models.picture import Picture
from pbpviz.tables import Column, Form, Sheet
from pbpviz.tables.cells import Look
from pbpviz.tables.limits import require_within

TESTS = ("test1", "test2")
COUNT_NAMES = ("count", "counts", "frequency", "freq")
FORM = Form(
    (
        Column("test1", ("t1", "test a", "first test", "result1")),
        Column("test2", ("t2", "test b", "second test", "result2")),
        Column("count", COUNT_NAMES),
    ),
    "Two test results for each person, or a 2×2 table of counts.",
    unfold=unfold,
)


def clean(sheet: Sheet) -> Dataset:
    if all(map(sheet.is_open, TESTS)):
        _find_tests(sheet)
    advice = " A 2×2 table needs rows and columns labelled positive and negative, and four counts."
    sheet.require(*TESTS, advice=advice * (len(sheet.body) < 5))
    results = pd.DataFrame({role: sheet.yes_or_no(role) for role in TESTS})
    # A row for each pair of results, and one column of numbers more, is a table of counts.
    numbers = sheet.spare_measurements()
    is_tally = 2 < len(results) == len(results.drop_duplicates()) and len(numbers) == 1
    if sheet.is_open("count") and is_tally and not _is_about_one_person(sheet, numbers[0]):
        sheet.positions["count"] = numbers[0]
    table = sheet.complete_rows(results, "a test result").astype(np.int64)
    if sheet.has("count"):
        table = _a_row_a_person(sheet, table)
    return Dataset(table.reset_index(drop=True))


def sketch(table: pd.DataFrame) -> Picture:
    people = np.bincount(2 * table["test1"] + table["test2"], minlength=4).astype(np.float64)
    results = ["−, −", "−, +", "+, −", "+, +"]
    return Picture("bars", "Test 1, test 2", "People", "The results.", results, people)


def _find_tests(sheet: Sheet) -> None:
    places = sheet.spare(Look.ANSWER) + [
        place
        for place in sheet.spare(Look.NUMBER)
        if sheet.glance(place).str.fullmatch(r"[01](?:[.,]0*)?").all()
    ]
    if len(places) > 2:
        raise InputError(
            f"Any two of these columns of {sheet.name} could be the tests: "
            f"{sheet.listed(sorted(places))}. Choose with --column test1=NAME --column test2=NAME."
        )
    if len(places) == 2:
        sheet.positions.update(zip(TESTS, sorted(places), strict=True))


def _is_about_one_person(sheet: Sheet, place: int) -> bool:
    heading = sheet.layout.headings[place].casefold()
    return not heading.startswith(("n", "people", "persons", "total", "cases", "column ", "obs"))


def _a_row_a_person(sheet: Sheet, table: pd.DataFrame) -> pd.DataFrame:
    counts = sheet.numbers("count", are_whole=True)[table.index]
    sheet.refuse_any("count", ~((counts >= 0) & (counts % 1 == 0)), "a whole number of people")
    require_within(sheet.name, counts.clip(upper=1e18).sum(), MOST_PEOPLE, "people")
    if not counts.any():
        raise InputError(f"The counts in {sheet.name} are all zero.")
    sheet.notes.append(f"The counts became a row for each of {counts.sum():,.0f} people.")
    return table.loc[table.index.repeat(counts.astype(np.int64))]

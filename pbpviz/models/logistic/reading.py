"""Counts over time from a user's file."""

import numpy as np
import pandas as pd

from pbpviz.errors import InputError
from pbpviz.models.base import Dataset
from pbpviz.models.picture import Picture, evenly_spaced
from pbpviz.tables import Column, Form, Sheet
from pbpviz.tables.cells import Look, usual_look

_UNITS = ("year", "day", "week", "month", "hour")
FORM = Form(
    (
        Column("time", ("t", *_UNITS, *(f"{unit}s" for unit in _UNITS), "date", "yr"), ("time",)),
        Column(
            "count",
            ("counts", "n", "abundance", "population", "total", "catch", "individuals"),
            ("count", "counts", "num", "number", "total", "abundance"),
        ),
    ),
    "Times and counts. A count may be missing.",
)


def clean(sheet: Sheet) -> Dataset:
    _find_columns(sheet)
    sheet.drop_idle_rows()
    counts, times = sheet.numbers("count", are_whole=True), _times(sheet)
    unfit = (counts < 0) | (counts % 1 > 0) | (counts > 1e15)
    sheet.refuse_any("count", unfit, "a whole number of animals")
    table = pd.DataFrame({"time": times, "count": counts.astype("Int64")})
    if (is_copy := table.duplicated()).any():
        sheet.notes.append(
            f"Rows that repeat another were left out: {is_copy.sum():,}, the first on line "
            f"{is_copy.idxmax()}."
        )
        table = table[~is_copy]
    sheet.refuse_any("time", table["time"].duplicated(), "a time that no earlier row has")
    if not table["time"].is_monotonic_increasing:
        sheet.notes.append("The rows were put in order of time.")
    return Dataset(table.sort_values("time", ignore_index=True))


def sketch(table: pd.DataFrame) -> Picture:
    shown = table.iloc[evenly_spaced(len(table), 800)]
    counts = shown["count"].to_numpy(np.float64, na_value=np.nan)
    return Picture("path", "Time", "Animals", "The counts.", shown["time"].tolist(), counts)


def _find_columns(sheet: Sheet) -> None:
    others = sheet.spare(Look.DATE) or sheet.spare(Look.NUMBER)
    if sheet.is_open("time") and others and (sheet.body.shape[1] == 2 or not sheet.layout.header):
        sheet.positions["time"] = others[0]
    sheet.require("time")
    numbers = sheet.spare_measurements() or sheet.spare(Look.NUMBER)
    if sheet.is_open("count") and len(numbers) > 1:
        raise InputError(
            f"Any of these columns of {sheet.name} could be the count: {sheet.listed(numbers)}. "
            "Choose with --column count=NAME."
        )
    if sheet.is_open("count") and numbers:
        sheet.positions["count"] = numbers[0]
    sheet.require("count")


def _times(sheet: Sheet) -> pd.Series:
    if usual_look(sheet.glance(sheet.positions["time"])) is not Look.DATE:
        times = sheet.numbers("time")
        sheet.refuse_any("time", times.isna(), "a time")
        return times
    first, *others = (
        (dates - dates.min()) / pd.Timedelta(days=1)
        for dates in sheet.dates("time", sheet.body.index)
    )
    if any(not first.equals(other) for other in others):
        sheet.refuse_open_dates()
    sheet.notes.append("The dates became days since the first, so the rates are for a day.")
    return first

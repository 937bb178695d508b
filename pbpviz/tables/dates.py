"""Dates, in the forms that price files use."""

import pandas as pd

_FORMATS = (
    "ISO8601",
    *(f"{first}{mark}{second}{mark}{year}"
      for first, second in (("%m", "%d"), ("%d", "%m"))
      for mark in "/.-"
      for year in ("%Y", "%y")),
    "%b %d, %Y", "%B %d, %Y", "%d %b %Y", "%d %B %Y", "%d-%b-%Y", "%d-%b-%y",
)  # fmt: skip


def readings(cells: pd.Series) -> list[pd.Series]:
    """The dates under each format that fits the first cell, NaT where a later one does not."""

    def read(some: pd.Series, form: str) -> pd.Series:
        return pd.to_datetime(some, format=form, errors="coerce", utc=True)

    return [read(cells, form) for form in _FORMATS if read(cells.iloc[:1], form).notna().all()]

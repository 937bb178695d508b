"""Dates, in the forms that people and price services use."""

import pandas as pd

ORDERS = ("month-first", "day-first")
_TIMES = ("", " %H:%M", " %H:%M:%S", " %I:%M %p", " %I:%M:%S %p")
_PLAIN = (
    "%Y/%m/%d", "%Y.%m.%d", "%b %d, %Y", "%B %d, %Y", "%b %d %Y", "%d %b %Y", "%d %B %Y",
    "%d-%b-%Y", "%d-%b-%y", "%d %b %y", "%b %Y", "%B %Y", "%b %y", "%b-%y", "%d%b%Y",
)  # fmt: skip
# At midnight a zone only blurs which day is meant.
_WEEKDAY = r"(?i)^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? "
_ZONE_NAME = r" ?(?:UTC|GMT)(?:[-+][\d:]+)?(?: \(.*\))?$| [A-Z]{2,3}T$"
_MIDNIGHT = r"[ T]00:00(?::00(?:\.0+)?)?(?:Z|[-+]\d\d:?\d\d)?$"


def read_dates(cells: pd.Series, order: str) -> pd.Series:
    """NaT where a cell is no date. A spreadsheet may have left several forms in one column."""
    first, second = ("%d", "%m") if order == "day-first" else ("%m", "%d")
    forms = [
        *(f"{first}{mark}{second}{mark}{year}{time}"
          for mark in "/.-" for year in ("%Y", "%y") for time in _TIMES),
        "ISO8601",
        *(f"{form}{time}" for form in _PLAIN for time in _TIMES),
    ]  # fmt: skip
    dates = pd.Series(pd.NaT, cells.index, "datetime64[us]")
    left = cells.str.replace("[\u00a0\u202f]", " ", regex=True)
    for needless in (_WEEKDAY, _ZONE_NAME, _MIDNIGHT):
        left = left.str.replace(needless, "", regex=True)
    while len(left):
        form = next((form for form in forms if _read(left.iloc[:1], form).notna().all()), None)
        if form is None:
            break
        found = _read(left, form).dropna()
        if "%y" in form:  # 65 is 1965, since prices lie in the past
            found = found.where(found <= pd.Timestamp.now(), found - pd.DateOffset(years=100))
        dates[found.index] = found
        left = left.drop(found.index)
    return dates


def _read(cells: pd.Series, form: str) -> pd.Series:
    dates = pd.to_datetime(cells, format=form, errors="coerce", utc=True)
    return dates.dt.tz_localize(None).dt.as_unit("us")

"""Returns from a user's file of prices or returns."""

import re

import numpy as np
import pandas as pd

from pbpviz.arrays import Floats
from pbpviz.errors import InputError
from pbpviz.models.base import Dataset
from pbpviz.models.picture import Picture
from pbpviz.models.volatility.settings import MOST_RETURNS
from pbpviz.tables import Column, Form, Sheet
from pbpviz.tables.cells import Look
from pbpviz.tables.files import AUTO
from pbpviz.tables.limits import require_within

FORM = Form(
    (
        Column("return", ("returns", "log return", "log returns", "ret"), ("return", "returns")),
        Column(
            "price",
            ("prices", "close", "close/last", "closing price", "close price", "last", "adj close",
             "adjusted close", "zamkniecie", "schlusskurs", "zuletzt", "dernier", "ultimo", "kurs"),
            ("close", "price"),
            may_be_dates=False,
        ),
        Column("date", ("datetime", "timestamp", "observation date", "datum", "fecha"), ("date",)),
    ),
    "Prices with dates, or returns with the oldest first.",
    most_rows=MOST_RETURNS,
    may_be_narrow=True,
)  # fmt: skip
SPLITS = np.array([1.5, 2, 3, 4, 5, 6, 7, 8, 10, 15, 20, 25, 30, 40, 50, 100])
# As fractions, returns this spread out would be a rise or fall of a quarter on a usual day.
PER_CENT_SD = 0.25
MOST_CLASHING_SHARE = 0.2
SKETCH_SPANS = 400


def clean(sheet: Sheet) -> Dataset:
    if sheet.is_open("date") and len(places := sheet.spare(Look.DATE)) == 1:
        sheet.positions["date"] = places[0]
    is_named = sheet.has("return") or sheet.has("price")
    role = _named_role(sheet) if is_named else _only_series(sheet)
    require_within(sheet.name, len(sheet.body) - (role == "price"), MOST_RETURNS, "returns")
    values = sheet.complete_rows(sheet.numbers(role).to_frame(role), f"a {role}")[role]
    dates = _dates(sheet, values.index) if sheet.has("date") else None
    if dates is not None:
        values = _oldest_first(sheet, values, dates)
    if role == "return":
        return Dataset(pd.DataFrame({"return": _as_fractions(sheet, values, is_named).to_numpy()}))

    sheet.refuse_any("price", values <= 0, "a price above zero")
    if len(values) < 2:
        raise InputError(f"{sheet.name} has only one price, and a return needs two.")
    order = "" if sheet.has("date") else ", taking the first row as the oldest"
    notes = [f"The prices became log returns{order}.", *_splits(values)]
    if dates is not None and pd.api.types.is_datetime64_dtype(dates):
        notes += _filled_weekends(values, dates[values.index])
    return Dataset(log_returns(values.to_numpy()), notes)


def log_returns(prices: Floats) -> pd.DataFrame:
    return pd.DataFrame({"return": np.diff(np.log(prices))})


def sketch(table: pd.DataFrame) -> Picture:
    """Each stretch of days keeps its highest and lowest, so that no jump is thinned away."""
    returns = table["return"]
    spans = returns.groupby(np.arange(len(returns)) * SKETCH_SPANS // len(returns))
    days = np.union1d(spans.idxmin(), spans.idxmax())
    caption = "The returns, oldest first."
    return Picture("path", "Day", "Return", caption, (days + 1).tolist(), returns.to_numpy()[days])


def _named_role(sheet: Sheet) -> str:
    """Of a return and a price, the one that the user named, or else the plainer heading."""
    role, *other = sorted(
        filter(sheet.has, ("return", "price")),
        key=lambda role: (role not in sheet.named, len(sheet.heading(role).split("_")) > 2),
    )
    for unused in other:
        del sheet.positions[unused]
    return role


def _only_series(sheet: Sheet) -> str:
    places = sheet.spare_measurements()
    if not places:
        sheet.refuse_for_lack("return or price", "price")
    if len(places) > 1:
        raise InputError(
            f"{sheet.name} has no column headed return or price, and several of numbers: "
            f"{sheet.listed(places)}. Choose with --column price=NAME or --column return=NAME."
        )
    sheet.positions["return"] = places[0]
    is_positive = (sheet.numbers("return").dropna() >= 0).all()
    role, other = ("price", "return") if is_positive else ("return", "price")
    sheet.positions[role] = sheet.positions.pop("return")
    sheet.notes.append(
        f"The numbers were taken as {role}s, since {'none' if is_positive else 'some'} are "
        f"negative. If they are not, give --column {other}={places[0] + 1}."
    )
    return role


def _as_fractions(sheet: Sheet, returns: pd.Series, is_named: bool) -> pd.Series:
    unit = sheet.options.unit
    if unit == "fraction" or sheet.cells("return").str.contains("[%％]").any():
        return returns
    with np.errstate(all="ignore"):
        looks_it = len(returns) > 9 and returns.std() > PER_CENT_SD
    says_it = re.search(r"(?i)%|per.?cent|pct", sheet.heading("return"))
    if (
        unit != AUTO
        or (says_it and returns.abs().max() > PER_CENT_SD)
        or (looks_it and not is_named)
    ):
        undo = " If they are not, give --read unit=fraction." * (unit == AUTO)
        sheet.notes.append(f"The returns were taken as per cent, and divided by 100.{undo}")
        return returns / 100
    if looks_it or says_it:
        sheet.notes.append(
            "The returns may be per cent, but were left as they are. That only shifts μ and h₁. "
            "To divide them by 100, give --read unit=percent."
        )
    return returns


def _dates(sheet: Sheet, lines: pd.Index) -> pd.Series:
    cells = sheet.cells("date")[lines]
    is_compact = cells.str.fullmatch(r"(?:19|20)\d\d(?:0[1-9]|1[012])(?:0[1-9]|[12]\d|3[01])").all()
    if not is_compact and cells.str.fullmatch(r"[0-9]+(?:\.[0-9]+)?").all():  # day numbers
        return cells.astype(np.float64)
    first, *others = sheet.dates("date", lines)
    if any(not first.rank().equals(other.rank()) for other in others):
        sheet.refuse_open_dates()
    return first


def _oldest_first(sheet: Sheet, values: pd.Series, dates: pd.Series) -> pd.Series:
    forwards = dates.iloc[::-1] if dates.iloc[0] > dates.iloc[-1] else dates
    dates = forwards.sort_values(kind="stable")
    if not dates.index.equals(values.index):
        sheet.notes.append("The rows were put in order of date, oldest first.")
    values, is_extra = values[dates.index], dates.duplicated(keep="last")
    if is_extra.any():
        clashes = is_extra & (values != values.shift(-1))
        if clashes.sum() > max(1, MOST_CLASHING_SHARE * len(values)):
            sheet.refuse_any(
                "date",
                clashes,
                "a date of its own. Keep one series in the file, or take the rows as they stand "
                "with --column date=",
            )
        line = int(is_extra.index[is_extra][0])
        sheet.notes.append(
            f"Warning: duplicate dates, such as {sheet.cells('date')[line]} on line {line}. The "
            f"last row of each was kept, and {is_extra.sum():,} left out; {clashes.sum():,} of "
            "those had another value."
        )
    return values[~is_extra]


def _filled_weekends(prices: pd.Series, dates: pd.Series) -> list[str]:
    is_weekend = dates.dt.day_of_week >= 5
    repeats = is_weekend & (prices.diff() == 0)
    if repeats.sum() < max(2, is_weekend.sum() / 2):
        return []
    return [
        f"Warning: {repeats.sum():,} weekend rows repeat the price before, the first on line "
        f"{repeats.idxmax()}. They were kept, as returns of zero, which will look like calm "
        "days. Remove them if the market was closed."
    ]


def _splits(prices: pd.Series) -> list[str]:
    returns = np.diff(np.log(prices.to_numpy()))
    large = np.flatnonzero(np.abs(returns) > max(0.35, 10 * np.median(np.abs(returns))))
    misfits = np.abs(np.abs(returns[large])[:, None] - np.log(SPLITS)).min(axis=1)
    return [
        f"Warning: on line {prices.index[day + 1]} the price jumps from {prices.iloc[day]:g} to "
        f"{prices.iloc[day + 1]:g}, which looks like a split. If so, use adjusted prices, as in "
        '--column "price=Adj Close".'
        for day in large[misfits < 0.1][:3]
    ]

"""Numbers as people write them, with either decimal mark."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from pbpviz.tables.cells import CURRENCY

_DECORATION = f"{CURRENCY}|[\\s\u00a0\u2009\u202f'’]"  # and spaces or ticks between digits
_PLAIN_FORMS = str.maketrans("０１２３４５６７８９．，＋％－−–", "0123456789.,+%---")
# Between digits, a space can only set off thousands: "2 31" is two numbers.
_STRAY_SPACE = (
    r"[0-9]\s{2,}[0-9]|(?:[0-9]{4}|[.,][0-9]{1,2})\s[0-9]"
    r"|^[^.,]*[0-9]\s(?:[0-9]{1,2}(?:[^0-9\s]|$)|[0-9]{4})"
)
_EXPONENT = r"(?:[eE][-+]?[0-9]+)?%?"


def _pattern(decimal: str, thousands: str) -> str:
    # India groups all but the last three digits in twos.
    grouped = rf"[1-9][0-9]{{0,2}}(?:[{thousands}][0-9]{{2,3}})*[{thousands}][0-9]{{3}}"
    return rf"[-+]?(?:(?:{grouped}|[0-9]+)(?:[{decimal}][0-9]*)?|[{decimal}][0-9]+){_EXPONENT}"


def read_with_mark(cells: pd.Series, decimal: str) -> pd.Series:
    """The cells as floats, NaN where one is not a finite number with this decimal mark."""
    thousands = "," if decimal == "." else "."
    bare = cells.copy()
    is_dressed = cells.str.contains(r"[^-+0-9.,eE]|-$", na=False)
    dressed = cells[is_dressed]
    dressed = dressed.str.replace(_DECORATION, "", regex=True).mask(
        dressed.str.contains(_STRAY_SPACE), ""
    )
    if not dressed.str.isascii().all():
        dressed = dressed.str.translate(_PLAIN_FORMS)
    bare[is_dressed] = dressed.str.replace(r"^\((.+)\)$|^(.+)-$", r"-\1\2", regex=True)  # as debts
    fitting = bare.where(bare.str.fullmatch(_pattern(decimal, thousands), na=False))
    digits = fitting.str.replace(thousands, "").str.replace(decimal, ".")
    # Moving the point keeps every digit, which dividing by 100 would not.
    digits = digits.str.replace(r"^([^eE]*)%$", r"\1e-2", regex=True)
    divisors = np.where(digits.str.endswith("%", na=False), 100, 1)
    values: pd.Series = digits.str.removesuffix("%").astype(np.float64) / divisors
    return values.where(np.isfinite(values))


def telling_mark(cells: pd.Series) -> str | None:
    """The decimal mark, if some of these cells make sense with only one."""
    with_point, with_comma = (read_with_mark(cells, mark).count() for mark in ".,")
    return None if with_point == with_comma else "." if with_point > with_comma else ","


def without_float_noise(values: pd.Series) -> pd.Series:
    """A whole number that came out of a sum may be written as 14.000000000000002."""
    whole = values.round()
    return values.mask((values - whole).abs() <= (1e-6 * whole.abs()).clip(1e-9, 1e-3), whole + 0.0)


def are_among(cells: pd.Series, codes: Sequence[str]) -> pd.Series:
    """Whatever their letter case. A code that is a number also matches as -9.0 or -9,00."""
    is_among = cells.str.lower().isin([code.lower() for code in codes])
    numbers = read_with_mark(pd.Series(codes, dtype="str"), ".").dropna()
    if len(numbers):
        values = read_with_mark(cells, ".").fillna(read_with_mark(cells, ","))
        is_among |= values.isin(numbers)
    return is_among

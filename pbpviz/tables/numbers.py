"""Numbers as people write them, with either decimal mark."""

import numpy as np
import pandas as pd

from pbpviz.tables.cells import CURRENCY

_DECORATION = f"{CURRENCY}|[\\s\u00a0\u2009\u202f'’]"  # and spaces or ticks between digits
_PLAIN_FORMS = str.maketrans("０１２３４５６７８９．，＋％－−–", "0123456789.,+%---")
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
    dressed = cells[is_dressed].str.replace(_DECORATION, "", regex=True)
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

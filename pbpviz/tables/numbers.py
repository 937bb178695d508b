"""Numbers as people write them, with either decimal mark."""

import numpy as np
import pandas as pd

_DECORATION = "[$€£¥\\s\u00a0\u2009\u202f'’]"  # currency signs, and spaces or ticks between digits
_PLAIN_FORMS = str.maketrans("０１２３４５６７８９．，＋％－−–", "0123456789.,+%---")
_EXPONENT = r"(?:[eE][-+]?[0-9]+)?%?"


def _pattern(decimal: str, thousands: str) -> str:
    whole = rf"(?:[1-9][0-9]{{0,2}}(?:[{thousands}][0-9]{{3}})+|[0-9]+)"
    return rf"[-+]?(?:{whole}(?:[{decimal}][0-9]*)?|[{decimal}][0-9]+){_EXPONENT}"


def read_with_mark(cells: pd.Series, decimal: str) -> pd.Series:
    """The cells as floats, NaN where one is not a finite number with this decimal mark."""
    thousands = "," if decimal == "." else "."
    bare = cells.str.translate(_PLAIN_FORMS).str.replace(_DECORATION, "", regex=True)
    bare = bare.str.replace(r"^\((.+)\)$|^(.+)-$", r"-\1\2", regex=True)  # accountants' minuses
    fitting = bare.where(bare.str.fullmatch(_pattern(decimal, thousands), na=False))
    digits = fitting.str.replace(thousands, "").str.replace(decimal, ".").str.removesuffix("%")
    divisors = np.where(fitting.str.endswith("%", na=False), 100, 1)
    values: pd.Series = digits.astype(np.float64) / divisors
    return values.where(np.isfinite(values))

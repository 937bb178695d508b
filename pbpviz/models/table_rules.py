"""What a clean table must hold. An upload's and a saved run's both pass a model's `check_table`."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd

from pbpviz.errors import InputError


def require(is_met: object, fault: str) -> None:
    if not is_met:
        raise InputError(f"The table is impossible: {fault}.")


def require_shape(table: pd.DataFrame, columns: Sequence[str], most_rows: int) -> None:
    require(list(table) == list(columns), f"its columns must be {', '.join(columns)}")
    require(0 < len(table) <= most_rows, f"it must have from 1 to {most_rows:,} rows")


def require_numbers(
    column: pd.Series, low: float = -math.inf, high: float = math.inf, *, are_whole: bool = False,
    may_lack: bool = False,
) -> None:  # fmt: skip
    require(pd.api.types.is_numeric_dtype(column), f"{column.name} must hold numbers")
    values = (column.dropna() if may_lack else column).to_numpy(np.float64, na_value=np.nan)
    is_possible = np.isfinite(values) & (values >= low) & (values <= high)
    if are_whole:
        is_possible &= values == np.round(values)
    for value in values[~is_possible][:1]:
        require(False, f"{column.name} cannot be {value:g}")

"""A clean table as CSV that is safe to open in a spreadsheet."""

import pandas as pd

# A spreadsheet runs a cell that starts like this as a formula, unless an apostrophe comes first.
_FORMULA_START = "[=+@-]"


def as_csv(table: pd.DataFrame) -> str:
    guarded = {
        str(name): column.str.replace(f"^({_FORMULA_START})", r"'\1", regex=True)
        for name, column in table.items()
        if not pd.api.types.is_numeric_dtype(column)
    }
    return table.assign(**guarded).to_csv(index=False, lineterminator="\n")


def unguarded(cells: pd.Series) -> pd.Series:
    """Undo the guard, so that a clean table reads back as it was."""
    return cells.str.replace(f"^'({_FORMULA_START})", r"\1", regex=True)

"""Writing files: whole or not at all, and tables as CSV that is safe to open in a spreadsheet."""

import os
from pathlib import Path

import pandas as pd

from pbpviz.errors import InputError

# A spreadsheet runs a cell that starts like this as a formula, unless an apostrophe comes first.
_FORMULA_START = "[=+@-]"


def write_whole(path: Path, content: str | bytes) -> None:
    """A crash or a full disk leaves the earlier file as it was."""
    draft = path.with_name(f".pbpviz-{os.getpid()}.part")
    try:
        with draft.open("wb") as file:
            file.write(content.encode() if isinstance(content, str) else content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None
    finally:
        if os.path.exists(draft):  # noqa: PTH110 (Path.exists raises where it may not look)
            draft.unlink()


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

"""Writing files: whole or not at all, and tables as CSV that is safe to open in a spreadsheet."""

import os
import re
import shutil
import uuid
from pathlib import Path

import pandas as pd

from pbpviz.errors import InputError

# A spreadsheet runs a cell that starts like this as a formula, unless an apostrophe comes first.
_FORMULA_START = "[=+@-]"


def write_whole(path: Path, content: str | bytes) -> None:
    """A crash or a full disk leaves the earlier file as it was."""
    whole = content.encode() if isinstance(content, str) else content
    target = Path(os.path.realpath(path))  # a link stays a link
    draft = target.parent / f".pbpviz-{uuid.uuid4().hex}.part"
    try:
        if path.exists() and not path.is_file():  # a pipe or a device cannot be swapped
            path.write_bytes(whole)
            return
        with draft.open("wb") as file:
            file.write(whole)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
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
    headings = [re.sub(f"^({_FORMULA_START})", r"'\1", str(name)) for name in table]
    columns = {name: guarded.get(str(name), column) for name, column in table.items()}
    return pd.DataFrame(columns).to_csv(index=False, header=headings, lineterminator="\n")


def unguarded(cells: pd.Series) -> pd.Series:
    """Undo the guard, so that a clean table reads back as it was."""
    return cells.str.replace(f"^'({_FORMULA_START})", r"\1", regex=True)

"""The sheets of an xlsx workbook, as rows of text."""

import datetime
import io
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from functools import partial
from typing import Any

from pbpviz.errors import InputError
from pbpviz.tables.files import AUTO, DataFile
from pbpviz.tables.limits import (
    LARGEST_UNPACKED_MB,
    MOST_CELLS,
    MOST_ROWS,
    require_within,
)
from pbpviz.tables.source import OPENING_ROWS, Row, Source, opening_of

ZIP_MARK = b"PK\x03\x04"
MOST_SHEETS = 200


def workbook_sources(file: DataFile, wanted: str, most_rows: int) -> list[Source]:
    """The sheet that is wanted, or else all that are visible and hold anything."""
    import openpyxl  # slow to import, and seldom needed

    with _as_message(file.name), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions, which are not read
        with zipfile.ZipFile(io.BytesIO(file.content)) as archive:
            unpacked = sum(part.file_size for part in archive.infolist()) / 2**20
            require_within(file.name, unpacked, LARGEST_UNPACKED_MB, "MB when unpacked")
            if wanted == AUTO:
                for part in archive.infolist():
                    rows_seen = _filled_rows(archive, part) - OPENING_ROWS
                    require_within(file.name, rows_seen, most_rows, "rows")
        book = openpyxl.load_workbook(
            io.BytesIO(file.content), read_only=True, data_only=True, keep_links=False
        )
    require_within(file.name, len(book.worksheets), MOST_SHEETS, "sheets")
    if wanted == AUTO:
        sheets = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
    elif not (sheets := [s for s in book.worksheets if s.title.casefold() == wanted.casefold()]):
        raise InputError(f"{file.name} has no sheet {wanted}. It has {', '.join(book.sheetnames)}.")
    sources = []
    for sheet in sheets:
        name = f"{file.name} ({sheet.title})" if len(book.worksheets) > 1 else file.name
        rows = partial(_rows, name, sheet)
        if opening := opening_of(rows(",")):
            sources.append(Source(name, {",": opening}, rows))
    if not sources:
        raise InputError(f"{file.name} is empty.")
    return sources


def _filled_rows(archive: zipfile.ZipFile, part: zipfile.ZipInfo) -> int:
    """At least this many. Parsing them would take a hundred times as long as this count."""
    with archive.open(part) as xml:
        return sum(piece.count(b"</c></row>") for piece in iter(lambda: xml.read(2**20), b""))


def _rows(name: str, sheet: Any, _delimiter: str) -> Iterator[Row]:
    sheet.reset_dimensions()  # Some programs state them wrongly, which would cut the table short.
    cells = 0
    with _as_message(name):
        for line, row in enumerate(sheet.iter_rows(), 1):
            cells += len(row)
            require_within(name, line, MOST_ROWS, "rows")
            require_within(name, cells, MOST_CELLS, "cells")
            yield line, [_written(cell) for cell in row]


def _written(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    if type(value) in (int, float) and "%" in cell.number_format:
        return f"{Decimal(repr(value)).scaleb(2):f}%"
    return str(value).strip()


@contextmanager
def _as_message(name: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Exception:  # A damaged workbook can fail in its zip, its XML or openpyxl's own checks.
        raise InputError(
            f"{name} is damaged, or is not an xlsx workbook. Save its table as xlsx or CSV."
        ) from None

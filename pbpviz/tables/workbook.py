"""The sheets of an xlsx workbook, as rows of text."""

import datetime
import io
import itertools
import re
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from decimal import Decimal
from functools import partial
from typing import TYPE_CHECKING

from pbpviz.errors import InputError
from pbpviz.tables.cells import UNCALCULATED
from pbpviz.tables.files import AUTO, DataFile
from pbpviz.tables.limits import (
    LARGEST_UNPACKED_MB,
    MOST_CELLS,
    MOST_ROWS,
    require_within,
)
from pbpviz.tables.source import OPENING_ROWS, Row, Source, opening_of

if TYPE_CHECKING:
    from openpyxl.cell import Cell
    from openpyxl.worksheet.worksheet import Worksheet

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
                    # Parsing the rows would take a hundred times as long as this count.
                    rows_seen = _count_in(archive, part, b"</c></row>") - OPENING_ROWS
                    require_within(file.name, rows_seen, most_rows, "rows")
            has_formulas = any(
                _count_in(archive, part, b"</f>", b":f>") for part in archive.infolist()
            )
            # Some scripts store 0 with every formula, and ask a spreadsheet to calculate them all.
            are_zeros_false = has_formulas and any(
                _count_in(archive, part, b'fullCalcOnLoad="1"')
                for part in archive.infolist()
                if part.filename.endswith("workbook.xml")
            )
        load = partial(openpyxl.load_workbook, read_only=True, keep_links=False)
        book = load(io.BytesIO(file.content), data_only=True)
        formulas = load(io.BytesIO(file.content), data_only=False) if has_formulas else None
    require_within(file.name, len(book.worksheets), MOST_SHEETS, "sheets")
    if wanted == AUTO:
        sheets = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
    elif not (sheets := [s for s in book.worksheets if s.title.casefold() == wanted.casefold()]):
        raise InputError(f"{file.name} has no sheet {wanted}. It has {', '.join(book.sheetnames)}.")
    sources = []
    for sheet in sheets:
        name = f"{file.name} ({sheet.title})" if len(book.worksheets) > 1 else file.name
        twin = formulas.worksheets[book.worksheets.index(sheet)] if formulas else None
        rows = partial(_rows, name, sheet, twin, are_zeros_false)
        if opening := opening_of(rows(",")):
            sources.append(Source(name, {",": opening}, rows, sheet=sheet.title))
    if not sources:
        raise InputError(f"{file.name} is empty.")
    return sources


def _count_in(archive: zipfile.ZipFile, part: zipfile.ZipInfo, *marks: bytes) -> int:
    """Roughly: a mark that lies across two pieces is missed."""
    with archive.open(part) as xml:
        pieces = iter(lambda: xml.read(2**24), b"")
        return sum(piece.count(mark) for piece in pieces for mark in marks)


def _rows(
    name: str, sheet: "Worksheet", formulas: "Worksheet | None", are_zeros_false: bool, _: str
) -> Iterator[Row]:
    """`formulas` is the same sheet with its formulas in place of their values."""
    cells = 0
    with _as_message(name):
        twin_rows = itertools.repeat(()) if formulas is None else _all_rows(formulas)
        for line, (row, twins) in enumerate(zip(_all_rows(sheet), twin_rows, strict=False), 1):
            cells += len(row)
            require_within(name, line, MOST_ROWS, "rows")
            require_within(name, cells, MOST_CELLS, "cells")
            written = [_written(cell) for cell in row]
            for place, (cell, twin) in enumerate(zip(row, twins, strict=False)):
                # A formula that gave empty text has the type "str".
                is_blank = cell.value is None and cell.data_type != "str"
                if twin.data_type == "f" and (is_blank or (are_zeros_false and cell.value == 0)):
                    written[place] = f"{UNCALCULATED}{twin.coordinate}"
            yield line, written


def _all_rows(sheet: "Worksheet") -> Iterator[Sequence["Cell"]]:
    # Some programs state the dimensions wrongly, which would cut the table short.
    sheet.reset_dimensions()  # type: ignore[attr-defined]
    return sheet.iter_rows()  # type: ignore[return-value]


def _written(cell: "Cell") -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    if type(value) in (int, float) and "%" in cell.number_format:
        # A bare % shows a hundred times the value. A quoted or escaped one is only printed.
        shown = re.sub(r"[_*].|\[.*?\]", "", cell.number_format)
        if "%" in shown:
            is_scaled = "%" in re.sub(r'"[^"]*"|\\.', "", shown)
            return f"{Decimal(repr(value)).scaleb(2 if is_scaled else 0):f}%"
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

"""From a user's files to a `Sheet` for each table in them."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from pbpviz.errors import InputError
from pbpviz.tables.body import read_body
from pbpviz.tables.cells import Look, usual_look
from pbpviz.tables.files import DataFile, OwnData
from pbpviz.tables.layout import Layout, find_layout
from pbpviz.tables.limits import LARGEST_FILE_MB, MOST_ROWS, require_within
from pbpviz.tables.matching import (
    Column,
    check_roles,
    key_of,
    match_chosen,
    match_usual,
    position_of,
)
from pbpviz.tables.sheet import GLANCE_ROWS, Sheet
from pbpviz.tables.source import Source, text_source
from pbpviz.tables.text import decode
from pbpviz.tables.workbook import ZIP_MARK, workbook_sources


class Form(NamedTuple):
    """What a model expects of its files."""

    columns: Sequence[Column]
    explanation: str
    most_tables: int = 1
    most_rows: int = MOST_ROWS
    may_be_narrow: bool = False  # whether one column is enough
    # For data that may also come in another shape: the same source in the usual one.
    unfold: Callable[[Source], Source] = lambda source: source


def read_sheets(data: OwnData, form: Form) -> list[Sheet]:
    check_roles(form.columns, data.columns)
    tables = find_tables(data, form)
    headings = [heading for _, layout in tables for heading in layout.headings]
    for role, wanted in data.columns:
        parts = [wanted] if position_of(wanted, headings) is not None else wanted.split(",")
        is_list = any(column.repeats for column in form.columns if column.role == role)
        for part in filter(None, parts if is_list else [wanted]):
            if position_of(part.strip(), headings) is None:
                listed = ", ".join(dict.fromkeys(headings))[:300]
                raise InputError(f"{data.name} has no column headed {part}. It has: {listed}.")
    return [_sheet(source, layout, data, form) for source, layout in tables]


def find_tables(data: OwnData, form: Form) -> list[tuple[Source, Layout]]:
    """Only the first rows are read for this."""
    if len(data.files) > form.most_tables:
        wanted = "one file" if form.most_tables == 1 else f"at most {form.most_tables} files"
        raise InputError(f"This model takes {wanted}, not {len(data.files)}. {form.explanation}")

    def count_roles(cells: list[str]) -> int:
        named = [pair for pair in data.columns if not pair[1].isdecimal()]
        chosen = match_chosen(cells, form.columns, named)
        return len(chosen | match_usual(cells, form.columns, chosen.values(), with_hints=False))

    tables = []
    for file in data.files:
        found = [
            (source, find_layout(source, count_roles, data.options.header, form.may_be_narrow))
            for source in map(form.unfold, _sources(file, data, form))
        ]
        fitting = [table for table in found if table[1].known_roles] or found
        if len(fitting) + len(data.files) - 1 > form.most_tables:
            names = ", ".join(source.name for source, _ in fitting)[:300]
            raise InputError(f"The data could be in any of {names}. Choose with --read sheet=NAME.")
        if unused := [source.name for source, layout in found if (source, layout) not in fitting]:
            fitting[0][1].notes.append(f"Sheets that were not used: {', '.join(unused)[:200]}.")
        tables += fitting
    return tables


def _sources(file: DataFile, data: OwnData, form: Form) -> list[Source]:
    require_within(file.name, len(file.content) / 2**20, LARGEST_FILE_MB, "MB")
    if file.content.startswith(ZIP_MARK):
        return workbook_sources(file, data.options.sheet, min(form.most_rows, data.most_rows))
    return [
        text_source(
            file.name, *decode(file.name, file.content, data.options.encoding), data.most_rows
        )
    ]


def _sheet(source: Source, layout: Layout, data: OwnData, form: Form) -> Sheet:
    body, notes = read_body(source, layout)
    headings = layout.headings
    chosen = match_chosen(headings, form.columns, data.columns)
    named = {role for role, _ in data.columns}
    dates = [k for k in range(len(headings)) if usual_look(body[k].iloc[:GLANCE_ROWS]) is Look.DATE]
    rest = [column for column in form.columns if column.role not in named]
    usual = match_usual(headings, rest, chosen.values(), dates) if layout.header else {}

    by_number = {role for role, wanted in data.columns if wanted.isdecimal()}
    for role, place in (chosen | usual).items():
        twins = [k for k, h in enumerate(headings) if key_of(h) == key_of(headings[place])]
        is_settled = role in by_number or (role in chosen and headings.count(headings[place]) == 1)
        if len(twins) > 1 and not is_settled:
            raise InputError(
                f"{source.name} has two columns headed {headings[place]}. Choose one by its "
                f"number, as in --column {role.partition(':')[0]}={place + 1}."
            )
    notes = [*source.notes, *layout.notes, *notes]
    return Sheet(source.name, body, layout, chosen | usual, named, data.options, notes)

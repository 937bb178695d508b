"""A user's files in, checked columns out. Nothing here knows about any one model."""

from pbpviz.tables.files import DataFile, OwnData, ReadingOptions
from pbpviz.tables.matching import Column
from pbpviz.tables.reading import Form, read_sheets
from pbpviz.tables.sheet import Sheet
from pbpviz.tables.writing import as_csv

__all__ = [
    "Column", "DataFile", "Form", "OwnData", "ReadingOptions", "Sheet", "as_csv", "read_sheets",
]  # fmt: skip

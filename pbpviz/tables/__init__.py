"""A user's file in, checked columns out. Nothing here knows about any one model."""

from pbpviz.tables.layout import Column
from pbpviz.tables.reading import DataFile, read_sheet
from pbpviz.tables.sheet import Sheet
from pbpviz.tables.writing import as_csv

__all__ = ["Column", "DataFile", "Sheet", "as_csv", "read_sheet"]

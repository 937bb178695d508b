"""What a cell looks like at a glance. That is enough to find a table's shape, not to read it."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from enum import Enum, auto

MISSING = frozenset((
    "", ".", "..", "-", "--", "---", "–", "—", "?", "*", "na", "n/a", "n.a.", "#n/a", "#na", "<na>",
    "nan", "nat", "nd", "n.d.", "null", "\\n", "none", "missing", "unk", "unknown", "(blank)",
    "not available",
))  # fmt: skip
NIL = ("none", "nd", "n.d.")  # which may also mean that nothing was found
YES = ("+", "pos", "positive", "+ve", "yes", "y", "true", "t", "p")
NO = ("neg", "negative", "-ve", "no", "n", "false", "f")
# What a workbook's formula reads as when no value was stored with it.
UNCALCULATED = "a formula in cell "
CURRENCY = "[A-Z]{0,2}[$€£¥₹₩₽₺₪]|USD|EUR|GBP|CHF|JPY|CAD|AUD|SEK|NOK|DKK|PLN|INR|kr\\.?|zł|Kč"

_DIGITS = r"(?:\d{1,3}(?:[\s,.'’]\d{3})+|\d+|(?=[.,]\d))(?:[.,]\d*)?(?:[eE][-+]?\d+)?"
_NUMBER = re.compile(rf"[-+−(]?(?:{CURRENCY})?\s?[-−]?{_DIGITS}\s?(?:{CURRENCY}|%)?[-)]?")
_DATE = re.compile(
    r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
    r"(?:\d{1,4}([-/.])\d{1,2}\1\d{1,4}|\d{4}-\d\d|\d{1,2}[- ][a-z]{3,9}[- ]\d{2,4}"
    r"|[a-z]{3,9}\.? \d{1,2},? \d{4})(?:[ T]\d\d?:.*)?",
    re.IGNORECASE,
)


class Look(Enum):
    GAP = auto()
    NUMBER = auto()
    DATE = auto()
    ANSWER = auto()  # yes or no
    TEXT = auto()


def look_of(cell: str) -> Look:
    if cell.lower() in MISSING:
        return Look.GAP
    if len(cell) > 60:
        return Look.TEXT
    cell = cell if cell.isascii() else unicodedata.normalize("NFKC", cell)
    if _NUMBER.fullmatch(cell) or cell.startswith(UNCALCULATED):
        return Look.NUMBER
    if _DATE.fullmatch(cell):
        return Look.DATE
    return Look.ANSWER if cell.lower() in (*YES, *NO, "−") else Look.TEXT


def usual_look(cells: Iterable[str]) -> Look:
    """The commonest, gaps apart."""
    looks = Counter(look for look in map(look_of, cells) if look is not Look.GAP)
    return max(looks, key=lambda look: (looks[look], -look.value), default=Look.GAP)

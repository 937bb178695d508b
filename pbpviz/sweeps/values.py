"""The values along an axis, as a user types them.

A comma parts values in "200,500", but thousands in "200, 1,500", as it does in our own tables.
"""

import math
import re
from collections.abc import Iterable, Sequence
from itertools import pairwise

from pbpviz.errors import InputError

MOST_VALUES = 50
_WITH_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?")
_FRAGMENT = re.compile(r"0\d+")  # as of 1,000 or 0,05, when that is split at its comma


def read_values(written: str) -> list[float]:
    groups = [word.strip(",") for word in re.findall(r"[^\s;]+", written) if word.strip(",")]
    split = [piece for group in groups for piece in group.split(",") if piece]
    joined = [g.replace(",", "") if _WITH_THOUSANDS.fullmatch(g) else g for g in groups]
    readings = [_numbers(split)]
    if any(map(_FRAGMENT.fullmatch, split)):
        readings.clear()
    if joined != groups and not any("," in word or _FRAGMENT.fullmatch(word) for word in joined):
        readings.append(_numbers(joined))
    if len(groups) == 1:  # Commas alone part values, as they must on a command line.
        readings = readings[:1]
    elif split != groups and (len(readings) > 1 or joined == groups):
        readings = list(filter(_is_rising, readings))
    if len(readings) != 1:
        raise InputError(
            f"Which values does '{written:.60}' mean? Put a comma and a space between values, "
            "and neither within one, as in: 0.5, 200, 1500"
        )
    if len(readings[0]) > MOST_VALUES:
        raise InputError(f"A sweep may have {MOST_VALUES} values.")
    return readings[0]


def doubt_about(written: str) -> str:
    """For a list such as "1,500", which is two values, but may have been meant as one."""
    found = re.search(r"(?<![\d.])([1-9]\d?),([1-9]\d\d)(?!\d)", written)
    if found is None or re.search(r"[\s;]", written.strip(" ,;")) or re.search(r",0\d", written):
        return ""
    first, second = found.groups()
    return f"{found[0]} is read as {first} and {second}. For one value, write {first}{second}."


def write_values(values: Iterable[float], separator: str = ", ") -> str:
    return separator.join(f"{value:.10g}" for value in values)


def _numbers(words: Sequence[str]) -> list[float]:
    values = []
    for word in words:
        try:
            values.append(float(word))
            if not math.isfinite(values[-1]):
                raise ValueError
        except ValueError:
            raise InputError(f"'{word}' is not a number. Write values as in: 0.5, 0.9") from None
    return values


def _is_rising(values: Sequence[float]) -> bool:
    return all(a < b for a, b in pairwise(values))

"""Which heading plays which role."""

import re
import unicodedata
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from pbpviz.errors import InputError

Chosen = Sequence[tuple[str, str]]
# "Sire ID" and "Test 1 result" name the same things as "sire" and "test1".
_FILLERS = ("id", "no", "nr", "number", "name", "code", "result", "results")
_ID_HEADING = re.compile(
    r"\b(id|identifier|uid|permno)\b|^(row|tag|ear ?tag|serial|unnamed 0)$"
    r"|^(row|tag|serial|record|sample|subject|patient|animal) ?(no|nr|number|id)$"
)


@dataclass(frozen=True)
class Column:
    """A role that a column can play, and the other headings that it goes by."""

    role: str
    other_names: Sequence[str] = ()
    hints: Sequence[str] = ()  # words that give it away, if only one heading has any
    may_be_dates: bool = True
    repeats: bool = False  # any number of columns may play it, and only when they are named
    has_ranked_names: bool = True  # False if no name is a better sign of it than another


def key_of(heading: str) -> str:
    return "".join(words_of(heading))


def words_of(heading: str) -> list[str]:
    letters = unicodedata.normalize("NFKD", heading.casefold())
    return re.findall(r"[^\W_]+", "".join(c for c in letters if not unicodedata.combining(c)))


def is_headed_as_id(heading: str) -> bool:
    return bool(_ID_HEADING.search(" ".join(words_of(re.sub(r"(?<=[a-z])I[Dd]", " id", heading)))))


def position_of(wanted: str, headings: Sequence[str]) -> int | None:
    """By the heading as it is spelt, or nearly so, or by the column's number."""
    if wanted in headings:
        return headings.index(wanted)
    keys = [key_of(heading) for heading in headings]
    if key_of(wanted) and key_of(wanted) in keys:
        return keys.index(key_of(wanted))
    is_number = wanted.isdecimal() and len(wanted) < 6 and 1 <= int(wanted) <= len(headings)
    return int(wanted) - 1 if is_number else None


def split_role(written: str) -> tuple[int | None, str]:
    """2:id is the role id in the second table only."""
    match = re.fullmatch(r"([0-9]{1,3}):(.*)", written)
    return (int(match[1]), match[2]) if match else (None, written)


def chosen_for(table: int, chosen: Chosen) -> Chosen:
    """What is said of one table overrides what is said of all."""
    split = [(*split_role(role), heading) for role, heading in chosen]
    own = {role for number, role, _ in split if number == table}
    return [(role, h) for number, role, h in split if number == (table if role in own else None)]


def rivals_of(column: Column, place: int, headings: Sequence[str]) -> list[int]:
    """The other columns whose headings suit this role as well as the one at `place` does."""
    names = {*map(key_of, (column.role, *column.other_names))}
    if column.has_ranked_names:
        names &= {_core_of(headings[place])} - {key_of(headings[place])}
    return [k for k, h in enumerate(headings) if k != place and names & {key_of(h), _core_of(h)}]


def check_roles(columns: Sequence[Column], chosen: Chosen) -> None:
    roles = [column.role for column in columns]
    for written, _ in chosen:
        if (role := split_role(written)[1]) not in roles:
            listed = ", ".join(roles)
            raise InputError(f"'{role}' is not a column role here. The roles are: {listed}.")


def match_chosen(
    headings: Sequence[str], columns: Sequence[Column], chosen: Chosen
) -> dict[str, int]:
    """Positions by role. One that repeats has its heading added, as in "fixed:herd"."""
    repeating, positions = {column.role for column in columns if column.repeats}, {}
    for role, wanted in chosen:
        is_list = role in repeating and position_of(wanted, headings) is None
        for heading in wanted.split(",") if is_list else [wanted]:
            if heading and (place := position_of(heading.strip(), headings)) is not None:
                positions[f"{role}:{headings[place]}" if role in repeating else role] = place
    return positions


def match_usual(
    headings: Sequence[str], columns: Sequence[Column], taken: Collection[int] = (),
    dates: Collection[int] = (), with_hints: bool = True,
) -> dict[str, int]:  # fmt: skip
    """Exact names first, then names without their units and fillers, and then hints."""
    positions: dict[str, int] = {}

    def free(column: Column) -> list[int]:
        barred = {*taken, *positions.values(), *(() if column.may_be_dates else dates)}
        is_open = column.role not in positions and not column.repeats
        return [place for place in range(len(headings)) if is_open and place not in barred]

    for keys in ([key_of(h) for h in headings], [_core_of(h) for h in headings]):
        for column in columns:
            places = free(column)
            names = map(key_of, (column.role, *column.other_names))
            if found := [place for name in names for place in places if keys[place] == name]:
                positions[column.role] = found[0]
    for column in columns if with_hints else ():
        found = [place for place in free(column) if {*words_of(headings[place])} & {*column.hints}]
        if len(found) == 1:
            positions[column.role] = found[0]
    return positions


def _core_of(heading: str) -> str:
    words = words_of(re.sub(r"[(\[].{0,40}?[)\]]", " ", heading))
    return "".join(word for word in words if word not in _FILLERS)

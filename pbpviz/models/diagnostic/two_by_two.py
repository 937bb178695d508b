"""The ways that a 2×2 table is written, each turned into rows of test 1, test 2 and a count."""

import re
from collections.abc import Iterator

from pbpviz.tables.cells import Look, look_of
from pbpviz.tables.source import Row, Source

Cells = dict[tuple[int, int], str]  # each count as it is written, by its pair of results
MOST_ROWS = 12
_TOTAL = re.compile(r"(?i)(grand |row |column )?(totals?|sum|all):?|```.*")
_POSITIVE = r"\+(?:ve)?|\bpos(?:itive)?\b|\byes\b|\btrue\b"
_NEGATIVE = r"[-−–](?:ve)?(?![a-z0-9])|\bneg(?:ative)?\b|\bno\b|\bfalse\b"
_NAMED_CELLS = {
    (1, 1): r"both( tests)?( pos(itive)?)?|pp|[nyx]?11|a",
    (1, 0): r"(test ?1|t1|first)( pos(itive)?)? only|only (test ?1|t1|first)|pn|[nyx]?10|b",
    (0, 1): r"(test ?2|t2|second)( pos(itive)?)? only|only (test ?2|t2|second)|np|[nyx]?01|c",
    (0, 0): r"neither( pos(itive)?)?|both( tests)? neg(ative)?|nn|[nyx]?00|d",
}


def unfold(source: Source) -> Source:
    """Any other source comes back as it is."""
    for rows in source.openings.values():
        if len(rows) > MOST_ROWS:
            break
        for cells, note in _readings(rows):
            if len(cells) == 4 and all(look_of(count) is Look.NUMBER for count in cells.values()):
                return _as_source(source, cells, note, rows[0][0])
    return source


def _as_source(source: Source, cells: Cells, note: str, line: int) -> Source:
    table = [["test1", "test2", "count"]]
    table += [[*map(str, pair), cells[pair]] for pair in _NAMED_CELLS]
    rows = list(enumerate(table, line))
    told = (
        f"It was read as a 2×2 table{note}: both positive {cells[1, 1]}, test 1 only "
        f"{cells[1, 0]}, test 2 only {cells[0, 1]}, neither {cells[0, 0]}."
    )
    return Source(source.name, {"\t": rows}, lambda _: iter(rows), [*source.notes, told])


def _readings(rows: list[Row]) -> Iterator[tuple[Cells, str]]:
    grid = [
        [cell for cell in cells if cell]
        for _, cells in rows
        if not _TOTAL.fullmatch(next(filter(None, cells)))
    ]
    if len(grid) < 2:
        return
    yield _crossed(grid)
    yield _by_names(list(zip(grid[-2], grid[-1], strict=False))), ""
    yield _by_names([(row[0], row[1]) for row in grid[-4:] if len(row) == 2]), ""
    counts = [cell for row in grid for cell in row]
    is_square = len(grid) == len(grid[0]) == len(grid[1]) == 2
    if is_square and all(map(str.isdecimal, counts)) and not {*counts} <= {"0", "1"}:
        guess = ", taking test 1 down the side and positives first"
        yield dict(zip(_NAMED_CELLS, counts, strict=True)), guess


def _crossed(grid: list[list[str]]) -> tuple[Cells, str]:
    """Two labelled rows, under a row that labels the columns."""
    *above, upper, lower = grid
    labelled = [row for row in above if len(_signs(row)) == 2]
    if len(labelled) != 1 or _is_a_tally(above[0], labelled[0]):
        return {}, ""
    width = 2 + any(_TOTAL.fullmatch(cell) for row in above for cell in row)
    cells = {
        (down, across): count
        for row in (upper, lower)
        for down in _signs(row[:-width])
        for across, count in zip(_signs(labelled[-1]), row[-width:], strict=False)
    }
    # The side's name is in its labels, or else on a row of its own, or else in the corner.
    for name in (" ".join(upper[:-width]), above[-1][0]):
        if (found := re.findall(r"(?i)\b(?:test|t)[ _]?([12ab])(?![a-z0-9])", name)) and (
            name != above[-1][0] or above[-1] is not labelled[-1] or not _signs([name])
        ):
            if found[0] in "2bB":
                return {(b, a): n for (a, b), n in cells.items()}, ", with test 2 down the side"
            break
    return cells, ", with test 1 down the side"


def _is_a_tally(first: list[str], labels: list[str]) -> bool:
    """Three rows of people, or of counts, can look like a table with 0 and 1 for its labels."""
    is_headed = first is not labels and len(first) == len(labels) > 1
    return is_headed or (look_of(labels[-1]) is Look.NUMBER and labels[-1] not in ("0", "1"))


def _by_names(pairs: list[tuple[str, str]]) -> Cells:
    cells = {}
    for label, count in pairs:
        words = label.casefold().replace("_", " ").lstrip("'")
        signs = re.findall(f"({_POSITIVE})|(?:{_NEGATIVE})", words)
        if len(signs) == 2:
            cells[int(bool(signs[0])), int(bool(signs[1]))] = count
        cells |= {pair: count for pair, name in _NAMED_CELLS.items() if re.fullmatch(name, words)}
    return cells


def _signs(labels: list[str]) -> list[int]:
    """1 or 0 for each label that says positive or negative."""
    signs = []
    for words in (label.casefold().replace("_", " ") for label in labels):
        is_positive = bool(re.search(rf"{_POSITIVE}|(^|=\s?)1$", words))
        if is_positive != bool(re.search(rf"{_NEGATIVE}|(^|=\s?)0$", words)):
            signs.append(int(is_positive))
    return signs

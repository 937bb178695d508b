"""A pedigree and its records from a user's files: one with both, or one of each."""

import pandas as pd

from pbpviz.errors import InputError
from pbpviz.models.base import Dataset
from pbpviz.models.mixed.family_tree import NOBODY, PARENTS, merged, parent_rows, with_parents_first
from pbpviz.models.mixed.inbreeding import inbreeding_and_variances
from pbpviz.models.mixed.settings import MOST_ANIMALS
from pbpviz.models.picture import Picture, evenly_spaced
from pbpviz.tables import Column, Form, Sheet
from pbpviz.tables.cells import Look
from pbpviz.tables.limits import require_within

FORM = Form(
    (
        Column("id", ("animal", "individual", "indiv", "ind", "name", "progeny", "offspring",
                      "subject", "tag", "iid", "cow", "calf")),
        Column("sire", ("father", "dad", "sireid", "pat", "male parent", "parent1")),
        Column("dam", ("mother", "mum", "mom", "mat", "female parent", "parent2")),
        Column("sex", ("gender",)),
        Column("y", ("trait", "phenotype", "pheno", "record", "value", "weight", "birth weight",
                     "bwt", "yield")),
        Column("fixed", repeats=True),
        Column("factor", repeats=True),
    ),
    "A pedigree and its records, in one file or two.",
    most_tables=2,
    most_rows=MOST_ANIMALS,
)  # fmt: skip
BY_WIDTH = {3: ("id", *PARENTS), 4: ("id", *PARENTS, "y"), 5: ("id", *PARENTS, "sex", "y")}
QUICKLY_TRACED = 20_000
OWN_COLUMNS = ("id", *PARENTS, "y")


def clean(*sheets: Sheet) -> Dataset:
    for sheet in sheets:
        require_within(sheet.name, len(sheet.body), MOST_ANIMALS, "animals")
        _find_columns(sheet)
    name = " and ".join(sheet.name for sheet in sheets)
    if not any(sheet.has(parent) for sheet in sheets for parent in PARENTS):
        raise InputError(
            f"No column of {name} is headed sire or dam. Name one with --column dam=NAME, or add "
            "the pedigree as a second file."
        )
    notes = _find_trait(sheets)
    for sheet in sheets:
        sheet.drop_idle_rows()
    # The pedigree sets the order of the rows, whichever file came first.
    ordered = sorted(sheets, key=lambda sheet: sheet.has("y"))
    table = merged([_rows(sheet) for sheet in ordered], name, notes)
    for parent in PARENTS:
        if not any(sheet.has(parent) for sheet in sheets):
            notes.append(f"There is no {parent} column, so every {parent} is unknown.")

    effects = sorted((c for c in table if c not in OWN_COLUMNS), key=lambda name: name != "sex")
    table = table.reindex(columns=["id", *PARENTS, *effects, "y"])
    if (is_unusable := table["y"].notna() & table[effects].isna().any(axis=1)).any():
        first = table[is_unusable].iloc[0]
        lacking = next(effect for effect in effects if pd.isna(first[str(effect)]))
        notes.append(
            f"Records that lack a fixed effect were left out: {is_unusable.sum():,}, such as that "
            f"of {first['id']}, which has no {lacking}. Those animals stay in the pedigree."
        )
        table["y"] = table["y"].mask(is_unusable)
    table = with_parents_first(table, name, notes)
    require_within(name, len(table), MOST_ANIMALS, "animals")
    return Dataset(table, [*notes, _description(table)])


def sketch(table: pd.DataFrame) -> Picture:
    records = table["y"].dropna().sort_values().to_numpy()
    ranks = evenly_spaced(len(records), 400)
    caption = f"{len(table):,} animals, with {len(records):,} records."
    x_title = "Animals, ranked by record"
    return Picture("points", x_title, "Trait", caption, (ranks + 1).tolist(), records[ranks])


def _description(table: pd.DataFrame) -> str:
    words = f"There are {len(table):,} animals, with {table['y'].count():,} records."
    if len(table) > QUICKLY_TRACED:
        return words
    inbreeding, _ = inbreeding_and_variances(*parent_rows(table))
    if inbreeding.max() < 1e-12:
        return f"{words} None is inbred."
    return (
        f"{words} Their inbreeding averages {inbreeding.mean():.4g}, and is at most "
        f"{inbreeding.max():.7g}, for {table['id'].iloc[int(inbreeding.argmax())]}."
    )


def _find_columns(sheet: Sheet) -> None:
    if not sheet.layout.header and not sheet.named:
        sheet.positions.update({r: k for k, r in enumerate(BY_WIDTH.get(sheet.body.shape[1], ()))})
    has_parents = any(map(sheet.has, PARENTS))
    if sheet.is_open("id") and has_parents and 0 not in sheet.positions.values():
        sheet.positions["id"] = 0
    sheet.require("id")


def _find_trait(sheets: tuple[Sheet, ...]) -> list[str]:
    if not all(sheet.is_open("y") for sheet in sheets):
        return []
    found = [(sheet, place) for sheet in sheets for place in sheet.spare(Look.NUMBER)]
    if len(found) == 1:
        sheet, sheet.positions["y"] = found[0]
        return []
    listed = ", ".join(sheet.layout.headings[place] for sheet, place in found)[:300]
    return [f"No trait was read, as it could be any of {listed}. Choose with --column y=NAME."] * (
        len(found) > 1
    )


def _rows(sheet: Sheet) -> pd.DataFrame:
    """An unknown parent is a gap here, so that another row may fill it."""
    ids = {role: sheet.names(role) for role in ("id", *PARENTS) if sheet.has(role)}
    table = pd.DataFrame(
        {role: names.mask(names.str.fullmatch("0+", na=False)) for role, names in ids.items()}
    )
    sheet.refuse_any("id", table["id"].isna(), f"an id ({NOBODY} stands for an unknown parent)")
    named = {place for role, place in sheet.positions.items() if ":" in role}
    for role in sheet.positions:
        kind, _, heading = role.partition(":")
        if heading or (role == "sex" and sheet.positions[role] not in named):
            column = heading.casefold() if heading.casefold() == "sex" else heading or role
            column = f"fixed {column}" if column in OWN_COLUMNS else column
            table[column] = (
                sheet.levels(role) if kind == "factor" else sheet.numbers_or_labels(role)
            )
    return table.assign(y=sheet.numbers("y")) if sheet.has("y") else table

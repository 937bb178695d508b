"""From rows as a user wrote them to a pedigree: each animal once, after its parents."""

import graphlib
from collections.abc import Sequence

import numpy as np
import pandas as pd

from pbpviz.arrays import Integers
from pbpviz.errors import InputError
from pbpviz.models.mixed.inbreeding import UNKNOWN

NOBODY = "0"
PARENTS = ("sire", "dam")


def parent_rows(table: pd.DataFrame) -> tuple[Integers, Integers]:
    """An unknown parent, 0, is nobody's id, so its position comes back as −1."""
    ids = pd.Index(table["id"])
    sire, dam = (ids.get_indexer(pd.Index(table[p])).astype(np.int64) for p in PARENTS)
    return sire, dam


def merged(parts: Sequence[pd.DataFrame], name: str, notes: list[str]) -> pd.DataFrame:
    """Rows of one animal may fill each other's gaps, but may not disagree."""
    if repeats := [
        part["id"][part["id"].duplicated()] for part in parts if not part["id"].is_unique
    ]:
        notes.append(
            f"Rows that repeat an animal were merged: {sum(map(len, repeats)):,}, such as "
            f"{repeats[0].iloc[0]} on line {repeats[0].index[0]}."
        )
    if len(parts) > 1 and (is_new := ~_among(parts[1]["id"], parts[0]["id"])).any():
        notes.append(
            f"Animals with a record but no row in the pedigree were added: {is_new.sum():,}, such "
            f"as {parts[1]['id'][is_new].iloc[0]}."
        )
    rows = pd.concat(parts, ignore_index=True)
    if rows["id"].is_unique:
        return rows
    animals = rows.groupby("id", sort=False)
    for column, is_unclear in (animals.nunique() > 1).items():
        if is_unclear.any():
            ids = is_unclear.index[is_unclear.to_numpy()]
            first, second, *_ = rows.loc[rows["id"] == ids[0], str(column)].dropna().unique()
            others = f" So do those of {', '.join(ids[1:6])}." * (len(ids) > 1)
            raise InputError(
                f"In {name}, the duplicate rows of {ids[0]} conflict: its {column} is both "
                f"{first} and {second}.{others} Keep one row for each animal."
            )
    return animals.first().reset_index()


def with_parents_first(table: pd.DataFrame, name: str, notes: list[str]) -> pd.DataFrame:
    table = table.astype(dict.fromkeys(PARENTS, "str")).fillna(dict.fromkeys(PARENTS, NOBODY))
    table = _with_founders(table, notes)
    if len(both := table["sire"][_among(table["sire"], table["dam"]) & (table["sire"] != NOBODY)]):
        notes.append(
            f"Warning: some animals are both a sire and a dam: {both.nunique():,}, such as "
            f"{both.iloc[0]}. That is possible in plants, and otherwise a slip."
        )
    parents = np.column_stack(parent_rows(table))
    if np.all(parents.max(axis=1) < np.arange(len(table))):
        return table
    family = {row: [p for p in pair if p != UNKNOWN] for row, pair in enumerate(parents.tolist())}
    try:
        order = list(graphlib.TopologicalSorter(family).static_order())
    except graphlib.CycleError as error:
        loop = table["id"].iloc[error.args[1][:12]]
        relative = "parent" if len(loop) == 2 else "ancestor"
        raise InputError(
            f"In {name}, an animal is its own {relative}, which makes a loop: {' → '.join(loop)}."
        ) from None
    notes.append("The rows were reordered, to put parents before their offspring.")
    return table.iloc[order].reset_index(drop=True)


def _with_founders(table: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    parents = pd.concat([table["sire"], table["dam"]]).drop_duplicates()
    founders = parents[~_among(parents, table["id"]) & (parents != NOBODY)]
    if founders.empty:
        return table
    notes.append(
        f"Parents with no row of their own were added as founders: {len(founders)}, "
        f"such as {founders.iloc[0]}."
    )
    if len(alike := founders[_among(_loosely(founders), _loosely(table["id"])).to_numpy()]):
        notes.append(
            f"Warning: {len(alike):,} of those, such as {alike.iloc[0]}, differ from an animal's "
            "id only in letter case or leading zeros. If they are the same, write them alike."
        )
    added = pd.DataFrame({"id": founders, "sire": NOBODY, "dam": NOBODY})
    return pd.concat([added, table], ignore_index=True)[table.columns]


def _loosely(ids: pd.Series) -> pd.Series:
    return ids.str.lower().str.lstrip("0")


def _among(ids: pd.Series, others: pd.Series) -> pd.Series:
    """On pandas' own strings, `isin` is very slow when there are many others."""
    return ids.astype(object).isin(others.astype(object))

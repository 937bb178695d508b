"""Where the mixed model's data come from: simulation, or a user's file."""

import graphlib
import itertools

import numpy as np
import pandas as pd
from numpy.random import Generator

from pbpviz.errors import InputError
from pbpviz.models.base import Dataset
from pbpviz.models.mixed.pedigree import UNKNOWN, build_pedigree
from pbpviz.models.mixed.settings import MixedSettings
from pbpviz.samplers.interface import State
from pbpviz.tables import Column, Sheet

COLUMNS = (
    Column("id", ("animal",)),
    Column("sire", ("father",)),
    Column("dam", ("mother",)),
    Column("sex", required=False),
    Column("y"),
)
GENERATIONS = 4
NOBODY = "0"


def simulate(settings: MixedSettings, rng: Generator) -> Dataset:
    """Appendix O, with a total variance of 1."""
    generations = np.array_split(np.arange(settings.N), GENERATIONS)
    male = rng.integers(0, 2, settings.N)
    sire, dam = np.full((2, settings.N), UNKNOWN, dtype=np.int64)
    for parents, children in itertools.pairwise(generations):
        male[parents[:2]] = (0, 1)  # however small the generation, it can breed
        sire[children] = rng.choice(parents[male[parents] == 1], len(children))
        dam[children] = rng.choice(parents[male[parents] == 0], len(children))

    effects = rng.normal(0, np.sqrt(settings.r2) * build_pedigree(sire, dam).mendelian_sd)
    for children in generations[1:]:
        effects[children] += (effects[sire[children]] + effects[dam[children]]) / 2
    records = rng.normal(settings.beta1 + settings.beta2 * male + effects, np.sqrt(1 - settings.r2))
    table = pd.DataFrame(
        {"id": np.arange(settings.N) + 1, "sire": sire + 1, "dam": dam + 1, "sex": male}
    )
    theta = np.array([settings.r2, 1 - settings.r2, settings.beta1, settings.beta2])
    return Dataset(table.assign(y=records), truth=State(theta, effects, np.zeros(0)))


def clean(sheet: Sheet) -> Dataset:
    table = pd.DataFrame({role: sheet.names(role) for role in ("id", "sire", "dam")}).fillna(NOBODY)
    sheet.refuse_any("id", table["id"] == NOBODY, "an id (0 stands for an unknown parent)")
    sheet.refuse_any("id", table["id"].duplicated(), "an id that no earlier row has")
    records = sheet.numbers("y")
    if sheet.has("sex"):
        table["sex"] = sheet.numbers_or_labels("sex")
        sheet.refuse_any("sex", table["sex"].isna() & records.notna(), "a sex, as it has a record")
    table["y"] = records

    parents = pd.concat([table["sire"], table["dam"]]).drop_duplicates()
    founders = parents[~parents.isin(table["id"]) & (parents != NOBODY)]
    if len(founders):
        sheet.notes.append(
            f"Parents with no row of their own were added as founders: {len(founders)}, "
            f"such as {founders.iloc[0]}."
        )
        table = pd.concat([pd.DataFrame({"id": founders, "sire": NOBODY, "dam": NOBODY}), table])
    return Dataset(_parents_first(table.reset_index(drop=True), sheet), sheet.notes)


def _parents_first(table: pd.DataFrame, sheet: Sheet) -> pd.DataFrame:
    ids = pd.Index(table["id"])
    parents = np.column_stack([ids.get_indexer(pd.Index(table[p])) for p in ("sire", "dam")])
    if np.all(parents.max(axis=1) < np.arange(len(table))):
        return table
    family = {row: [p for p in pair if p != UNKNOWN] for row, pair in enumerate(parents.tolist())}
    try:
        order = list(graphlib.TopologicalSorter(family).static_order())
    except graphlib.CycleError as error:
        loop = " → ".join(ids[error.args[1][:12]])
        raise InputError(f"In {sheet.name}, an animal is its own ancestor: {loop}.") from None
    sheet.notes.append("The rows were reordered, to put parents before their offspring.")
    return table.iloc[order].reset_index(drop=True)

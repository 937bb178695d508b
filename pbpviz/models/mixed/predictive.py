"""New records on the same pedigree. All are judged after their fixed effects are taken out."""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.random import Generator

from pbpviz.arrays import Floats, Integers
from pbpviz.models.mixed.density import Mixed
from pbpviz.models.mixed.inbreeding import UNKNOWN
from pbpviz.models.mixed.pedigree import passed_down
from pbpviz.models.picture import Picture
from pbpviz.models.predictive import (
    Predictive,
    Statistics,
    correlation,
    kurtosis,
    skewness,
    standard_scores,
)

PERCENTILES = np.arange(1, 100, 2)


def predictive(model: Mixed, ranks: Integers) -> Predictive:
    """Random numbers go to the animals by these `ranks`, so the order of rows changes nothing."""
    pedigree, recorded = model.pedigree, np.flatnonzero(model.recorded)
    basis = np.linalg.qr(model.design[:, recorded].T)[0]

    def adjusted(records: Floats) -> Floats:
        return records - records @ basis @ basis.T

    def simulate(parameters: Floats, rng: Generator) -> Floats:
        genetic_sd, residual_sd = np.sqrt(parameters[:, 1:3]).T
        own, noise = rng.normal(size=(2, len(ranks), len(parameters)))[:, ranks]
        effects = genetic_sd * passed_down(pedigree, own * pedigree.mendelian_sd[:, None])
        return adjusted((effects + residual_sd * noise)[recorded].T)

    def spread(records: Floats) -> Floats:
        return np.percentile(records, PERCENTILES)

    statistics: Statistics = {
        "Standard deviation": np.std,
        "Skewness": skewness,
        "Kurtosis": kurtosis,
    }
    relatives = {
        "sire and offspring": _with_parent(pedigree.sire, recorded),
        "dam and offspring": _with_parent(pedigree.dam, recorded),
    }
    likenesses: dict[str, Callable[[Floats], float]] = {
        f"Correlation of {name}": partial(_likeness_of_pairs, pairs)
        for name, pairs in relatives.items()
    }
    dams = pedigree.dam[recorded]
    likenesses["Correlation of offspring of one dam"] = _likeness_of_siblings(dams)
    observed, caption = adjusted(model.records[recorded]), "The records, less their fixed effects."
    picture = Picture(
        "path", "Percentile", "Trait", caption, PERCENTILES.tolist(), spread(observed)
    )
    return Predictive(observed, simulate, {**statistics, **likenesses}, picture, spread)


def _with_parent(parent: Integers, recorded: Integers) -> Integers:
    """Two rows of places among the records."""
    places = np.full(len(parent) + 1, UNKNOWN)
    places[recorded] = np.arange(len(recorded))
    pairs = np.array([places[parent[recorded]], places[recorded]])
    return pairs[:, pairs[0] != UNKNOWN]


def _likeness_of_pairs(pairs: Integers, records: Floats) -> float:
    return correlation(*records[pairs])


def _likeness_of_siblings(parent: Integers) -> Callable[[Floats], float]:
    """The mean product of each animal's standard score and the mean score of its siblings."""
    _, families, sizes = np.unique(parent, return_inverse=True, return_counts=True)
    has_sibling = (parent != UNKNOWN) & (sizes[families] > 1)
    families = families[has_sibling]

    def likeness(records: Floats) -> float:
        if len(families) < 4:
            return np.nan
        own = standard_scores(records[has_sibling])
        siblings = (np.bincount(families, own)[families] - own) / (sizes[families] - 1)
        return float(np.mean(own * siblings))

    return likeness

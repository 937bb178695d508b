"""New records on the same pedigree. All are judged after their fixed effects are taken out."""

import numpy as np
from numpy.random import Generator

from pbpviz.arrays import Floats, Integers
from pbpviz.models.mixed.density import Mixed
from pbpviz.models.mixed.inbreeding import UNKNOWN
from pbpviz.models.mixed.pedigree import passed_down
from pbpviz.models.picture import Picture
from pbpviz.models.predictive import Predictive, Statistics, correlation, kurtosis, skewness

PERCENTILES = np.arange(1, 100, 2)


def predictive(model: Mixed) -> Predictive:
    pedigree, recorded = model.pedigree, np.flatnonzero(model.recorded)
    basis = np.linalg.qr(model.design[:, recorded].T)[0]

    def adjusted(records: Floats) -> Floats:
        return records - records @ basis @ basis.T

    def simulate(parameters: Floats, rng: Generator) -> Floats:
        genetic_sd, residual_sd = np.sqrt(parameters[:, 1:3]).T
        own = (
            rng.normal(size=(len(pedigree.sire), len(parameters))) * pedigree.mendelian_sd[:, None]
        )
        effects = genetic_sd * passed_down(pedigree, own)[recorded]
        return adjusted(rng.normal(effects, residual_sd).T)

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
        "offspring of one dam": _siblings(pedigree.dam[recorded]),
    }
    likenesses = {
        f"Correlation of {name}": lambda records, pairs=pairs: correlation(*records[pairs])
        for name, pairs in relatives.items()
    }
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


def _siblings(parent: Integers) -> Integers:
    order = np.argsort(parent, kind="stable")
    pairs = np.array([order[:-1], order[1:]])
    return pairs[:, (parent[pairs[0]] == parent[pairs[1]]) & (parent[pairs[0]] != UNKNOWN)]

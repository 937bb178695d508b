"""The mixed model's simulated data."""

import itertools

import numpy as np
import pandas as pd
from numpy.random import Generator

from pbpviz.models.base import Dataset
from pbpviz.models.mixed.inbreeding import UNKNOWN
from pbpviz.models.mixed.pedigree import build_pedigree
from pbpviz.models.mixed.settings import MixedSettings
from pbpviz.samplers.interface import State

GENERATIONS = 4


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

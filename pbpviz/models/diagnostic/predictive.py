"""New 2×2 tables. Five parameters can fit almost any, so a misfit points at the priors."""

from operator import itemgetter

import numpy as np
from numpy.random import Generator

from pbpviz.arrays import Floats
from pbpviz.models.diagnostic.density import CELLS, joint_chances
from pbpviz.models.picture import Picture
from pbpviz.models.predictive import Predictive

NAMES = ("Both negative", "Only test 2 positive", "Only test 1 positive", "Both positive")


def predictive(picture: Picture) -> Predictive:
    people = picture.y

    def simulate(thetas: Floats, rng: Generator) -> Floats:
        chances = np.array([[sum(joint_chances(t, cell)) for cell in range(CELLS)] for t in thetas])
        chances /= chances.sum(axis=1, keepdims=True)
        return rng.multinomial(int(people.sum()), chances).astype(np.float64)

    statistics = {name: itemgetter(cell) for cell, name in enumerate(NAMES)}
    caption = "How many people have each pair of results."
    return Predictive(people, simulate, statistics, picture._replace(caption=caption), np.asarray)

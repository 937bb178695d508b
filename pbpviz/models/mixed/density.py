"""The mixed model's density and IDs.

θ is σ²_a, σ²_e and then the fixed effects β. Latent variable e is animal e's genetic effect.
`state.derived` holds each animal's record less its fixed effects, or 0 if it has no record.
"""

from typing import NamedTuple

import numpy as np

from pbpviz.arrays import Floats
from pbpviz.compiled import compiled, inlined
from pbpviz.couplings.normal import Normal, informed
from pbpviz.models.mixed.pedigree import UNKNOWN, Pedigree, SparseRows
from pbpviz.samplers.interface import (
    State,
    importance_distribution,
    latent_distribution,
    log_observation,
    prepare,
)

SIGMA2_A, SIGMA2_E, FIRST_BETA = range(3)


class Mixed(NamedTuple):
    priors: Floats
    pedigree: Pedigree
    inverse_relationship: SparseRows
    recorded: Floats  # 1 for an animal with a record, else 0
    record_count: int
    records: Floats  # 0 where there is none
    design: Floats  # Xᵀ: a row for each fixed effect, 0 where there is no record


class Terms(NamedTuple):
    sigma_a: float
    record_precision: float  # 1 / σ²_e


@prepare.register(Mixed)
def prepare_mixed(model: Mixed, state: State) -> Terms:
    for animal in range(len(state.derived)):
        state.derived[animal] = model.records[animal]
    for effect in range(len(model.design)):
        beta = state.theta[FIRST_BETA + effect]
        for animal in range(len(state.derived)):
            state.derived[animal] -= beta * model.design[effect, animal]
    return Terms(np.sqrt(state.theta[SIGMA2_A]), 1.0 / state.theta[SIGMA2_E])


@inlined
def from_parents(model: Mixed, terms: Terms, state: State, animal: int) -> Normal:
    """Eq. O5."""
    pedigree, mean = model.pedigree, 0.0
    if pedigree.sire[animal] != UNKNOWN:
        mean += 0.5 * state.latent[pedigree.sire[animal]]
    if pedigree.dam[animal] != UNKNOWN:
        mean += 0.5 * state.latent[pedigree.dam[animal]]
    return Normal(mean, terms.sigma_a * pedigree.mendelian_sd[animal])


@latent_distribution.register(Mixed)
def inheritance(model: Mixed, terms: Terms, state: State, e: int) -> Normal:
    return from_parents(model, terms, state, e)


@inlined
def guess_mate(model: Mixed, terms: Terms, state: State, mate: int, e: int) -> tuple[float, float]:
    """The mean and variance of a mate's effect, from its record and the animals before `e`."""
    if mate == UNKNOWN:
        return 0.0, 0.0  # its variance is part of the offspring's Mendelian term
    if mate < e:
        return state.latent[mate], 0.0
    pedigree = model.pedigree
    mean, variance = 0.0, pedigree.mendelian_sd[mate] ** 2
    for parent in (pedigree.sire[mate], pedigree.dam[mate]):
        if parent >= e:
            # Generations overlap, and this effect is not drawn yet: use what the model expects.
            variance += 0.25 * (1.0 + pedigree.inbreeding[parent])
        elif parent != UNKNOWN:
            mean += 0.5 * state.latent[parent]
    variance *= terms.sigma_a**2
    precision = model.recorded[mate] * terms.record_precision
    variance /= 1.0 + variance * precision  # Eq. O13
    return mean + variance * precision * (state.derived[mate] - mean), variance


@importance_distribution.register(Mixed)
def effect_given_records(
    model: Mixed, terms: Terms, state: State, e: int, order: int, unseen: Normal
) -> Normal:
    precision = model.recorded[e] * terms.record_precision  # Eq. O8
    slope = precision * (state.derived[e] - unseen.mean)
    if order >= 2:
        # Eqs. O20 and O23: each offspring's record is one more noisy look at this animal.
        pedigree = model.pedigree
        for position in range(pedigree.first_offspring[e], pedigree.first_offspring[e + 1]):
            child = pedigree.offspring[position]
            mate = pedigree.sire[child] + pedigree.dam[child] - e
            share, mate_mean, mate_variance = 1.0, 0.0, 0.0  # as for a plant that was selfed
            if mate != e:
                share = 0.5
                mate_mean, mate_variance = guess_mate(model, terms, state, mate, e)
            noise = state.theta[SIGMA2_E] + (terms.sigma_a * pedigree.mendelian_sd[child]) ** 2
            weight = model.recorded[child] * share / (noise + 0.25 * mate_variance)
            slope += weight * (state.derived[child] - 0.5 * mate_mean - share * unseen.mean)
            precision += weight * share
    return informed(unseen, slope, precision)


@compiled
def squared_residuals(model: Mixed, state: State) -> float:
    total = 0.0
    for animal in range(len(state.latent)):
        total += model.recorded[animal] * (state.derived[animal] - state.latent[animal]) ** 2
    return total


@log_observation.register(Mixed)
def log_records(model: Mixed, state: State) -> float:
    variance = state.theta[SIGMA2_E]  # Eq. O6
    misfit = squared_residuals(model, state) / variance
    return -0.5 * (model.record_count * np.log(variance) + misfit)

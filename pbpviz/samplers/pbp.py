"""Posterior-based proposals (Section 3.4): move the parameters, and carry the latent ones along.

Each latent variable has an importance distribution (ID), a guess at its posterior given θ and the
variables before it. A jump in θ shifts every ID, and each variable is shifted to match. The better
the guess, the closer the chain comes to a random walk on θ alone (Eq. E1).

With ID order 0 the guess ignores the data, and this is the model-based proposal (MBP).
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

from pbpviz.arrays import Floats
from pbpviz.compiled import compiled, inlined
from pbpviz.couplings.family import couple, density_ratio, recall
from pbpviz.couplings.product import ONE, log_of, times
from pbpviz.samplers.interface import (
    State,
    copy_state,
    follow,
    importance_distribution,
    latent_distribution,
    log_observation,
    prepare,
    sweep_latent,
)
from pbpviz.samplers.loop import Outcome, update
from pbpviz.samplers.metropolis import accept
from pbpviz.samplers.priors import log_prior
from pbpviz.samplers.proposal import RandomWalk, learn_covariance, propose, tune_jump


class Pbp(NamedTuple):
    state: State
    ids: Floats  # the parameters of the current state's IDs, a row for each latent variable
    log_weight: Floats  # the current state's side of Eq. 9, in an array of one
    proposed: State
    proposed_ids: Floats
    walk: RandomWalk
    steps: Floats  # for the standard sweeps
    order: int
    kappa: float
    sweep_every: int  # U


def new_pbp(
    start: State, walk: RandomWalk, steps: Floats, order: int, kappa: float, sweep_every: int
) -> Pbp:
    ids = np.zeros((len(start.latent), 2))
    return Pbp(
        start, ids, np.zeros(1), start.twin(), ids.copy(), walk, steps, order, kappa, sweep_every
    )


@update.register(Pbp)
def pbp_update(pbp: Pbp, model: Any, index: int, adapting: bool, rng: Generator) -> Outcome:
    # A PBP changes the latent variables only as far as θ requires, so they need moves of their own.
    if index % pbp.sweep_every == 0:
        sweep_latent(model, pbp.state, pbp.steps, adapting, rng)
        reweigh(pbp, model)

    # Step 1: propose θ (Eq. 8).
    propose(pbp.walk, pbp.state.theta, pbp.proposed.theta, index, rng)

    accepted = False
    if log_prior(model.priors, pbp.proposed.theta) > -np.inf:
        # Step 2: carry each latent variable from its old ID to its new one (Table 1).
        terms = prepare(model, pbp.proposed)
        move_latent(pbp, model, terms, rng)

        # Step 3: accept or reject both together (Eq. 9).
        proposed_weight = log_weight(model, terms, pbp.proposed, pbp.proposed_ids, pbp.order)
        accepted = accept(proposed_weight - pbp.log_weight[0], rng)
        if accepted:
            adopt_proposal(pbp, proposed_weight)

    if adapting:
        tune_jump(pbp.walk, accepted, index, pbp.walk.warmup)
        learn_covariance(pbp.walk, pbp.state.theta, index)
    return Outcome(1.0 * accepted)


@compiled
def move_latent(pbp: Pbp, model: Any, terms: Any, rng: Generator) -> None:
    for e in range(len(pbp.state.latent)):
        after = find_id(model, terms, pbp.proposed, e, pbp.order, pbp.proposed_ids)
        before = recall(after, pbp.ids, e)
        pbp.proposed.latent[e] = couple(before, after, pbp.state.latent[e], pbp.kappa, rng)
        follow(model, pbp.proposed, e)


@compiled
def log_weight(model: Any, terms: Any, state: State, ids: Floats, order: int) -> float:
    """One state's side of Eq. 9: the logarithm of π(θ) π(y|ξ,θ) π(ξ|θ) / ∏ f_ID(ξ_e)."""
    model_over_id = ONE
    if order > 0:  # ID0 is the model itself, so the two cancel (Eq. 15)
        for e in range(len(state.latent)):
            unseen = latent_distribution(model, terms, state, e)
            ratio = density_ratio(unseen, recall(unseen, ids, e), state.latent[e])
            model_over_id = times(model_over_id, ratio)
    return (
        log_prior(model.priors, state.theta) + log_observation(model, state) + log_of(model_over_id)
    )


@inlined
def find_id(model: Any, terms: Any, state: State, e: int, order: int, ids: Floats) -> Any:
    """Latent variable e's ID. It is noted in `ids`, where the next update finds it ready."""
    distribution = latent_distribution(model, terms, state, e)
    if order > 0:
        distribution = importance_distribution(model, terms, state, e, order, distribution)
    for column in range(len(distribution)):
        ids[e, column] = distribution[column]
    return distribution


@compiled
def reweigh(pbp: Pbp, model: Any) -> None:
    """Find the current state's IDs and weight anew, after a standard sweep has changed it."""
    terms = prepare(model, pbp.state)
    for e in range(len(pbp.state.latent)):
        find_id(model, terms, pbp.state, e, pbp.order, pbp.ids)
    pbp.log_weight[0] = log_weight(model, terms, pbp.state, pbp.ids, pbp.order)


@compiled
def adopt_proposal(pbp: Pbp, proposed_weight: float) -> None:
    pbp.log_weight[0] = proposed_weight
    copy_state(pbp.proposed, pbp.state)
    for e in range(len(pbp.ids)):
        pbp.ids[e, 0], pbp.ids[e, 1] = pbp.proposed_ids[e, 0], pbp.proposed_ids[e, 1]

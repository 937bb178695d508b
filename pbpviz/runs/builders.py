"""For each kind of sampler, its NamedTuple at a given start. `tuning.warmup` is its own warm-up."""

from typing import Any

import numpy as np

from pbpviz.models.base import Posterior
from pbpviz.runs.blocks import JOINT, number_blocks
from pbpviz.runs.tuning import Tuning
from pbpviz.samplers.guide import of_order
from pbpviz.samplers.hamiltonian.dynamics import new_dynamics
from pbpviz.samplers.hamiltonian.hmc import Hmc, new_hmc
from pbpviz.samplers.hamiltonian.nuts import Nuts, new_nuts
from pbpviz.samplers.independent import new_independent
from pbpviz.samplers.interface import State
from pbpviz.samplers.lookahead.sampler import Lookahead, new_lookahead
from pbpviz.samplers.marginal import Marginal, new_marginal
from pbpviz.samplers.metropolis import BALANCED_ACCEPTANCE
from pbpviz.samplers.noncentred import NonCentred, new_non_centred
from pbpviz.samplers.particles.filter import new_swarm
from pbpviz.samplers.particles.pmcmc import Pmcmc, new_pmcmc
from pbpviz.samplers.pbp import Pbp, new_pbp
from pbpviz.samplers.proposal import RandomWalk, new_random_walk
from pbpviz.samplers.standard import Standard


def _walk(posterior: Posterior, warmup: int, blocks: str, acceptance: float) -> RandomWalk:
    block_of = number_blocks(blocks, posterior.theta_names)
    whole = np.array(posterior.whole, np.int64)
    return new_random_walk(posterior.scales, block_of, whole, warmup, acceptance)


def _proposal(posterior: Posterior, tuning: Tuning, usual: str, blocks: str) -> Any:
    walk = _walk(posterior, tuning.warmup, blocks, tuning.acceptance)
    if (usual if tuning.proposal == "usual" else tuning.proposal) == "walk":
        return walk
    return new_independent(walk, posterior.compiled.priors)


def standard(posterior: Posterior, start: State, tuning: Tuning) -> Standard:
    return Standard(start, posterior.steps.copy())


def non_centred(posterior: Posterior, start: State, tuning: Tuning) -> NonCentred:
    priors, shaping = posterior.compiled.priors, np.array(posterior.shaping, np.int64)
    return new_non_centred(start, priors, posterior.steps.copy(), shaping, posterior.scales)


def pbp(posterior: Posterior, start: State, tuning: Tuning, order: int) -> Pbp:
    proposal = _proposal(posterior, tuning, "walk", tuning.blocks)
    return new_pbp(start, proposal, posterior.steps.copy(), of_order(order), tuning.kappa, tuning.U)


def lookahead(posterior: Posterior, start: State, tuning: Tuning) -> Lookahead:
    proposal = _proposal(posterior, tuning, "independent", tuning.blocks)
    return new_lookahead(start, proposal, posterior.steps.copy(), tuning.U, tuning.warmup)


def hmc(posterior: Posterior, start: State, tuning: Tuning, centred: bool) -> Hmc:
    dynamics = new_dynamics(start, centred, posterior.scales)
    return new_hmc(start, dynamics, tuning.hmc_acceptance, tuning.warmup, tuning.L)


def nuts(posterior: Posterior, start: State, tuning: Tuning) -> Nuts:
    dynamics = new_dynamics(start, False, posterior.scales)
    return new_nuts(start, dynamics, tuning.nuts_acceptance, tuning.warmup, tuning.nuts_depth)


def pmcmc(posterior: Posterior, start: State, tuning: Tuning, order: int) -> Pmcmc:
    swarm = new_swarm(start, posterior.particle_memory, order, tuning.particle_cap)
    walk = _walk(posterior, tuning.warmup, JOINT, BALANCED_ACCEPTANCE)
    return new_pmcmc(start, walk, swarm, tuning.particle_acceptance, tuning.particle_jump)


def marginal(posterior: Posterior, start: State, tuning: Tuning) -> Marginal:
    return new_marginal(start, _proposal(posterior, tuning, "independent", JOINT))

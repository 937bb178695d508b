"""The proposals for θ that PBPs, particle MCMC and the marginal chain share."""

import numpy as np

from pbpviz.models.base import Posterior
from pbpviz.runs.blocks import number_blocks
from pbpviz.runs.tuning import Tuning
from pbpviz.samplers.independent import new_independent
from pbpviz.samplers.proposal import Proposal, RandomWalk, new_random_walk

PROPOSAL_SETTINGS = ("proposal", "acceptance", "adaptation")


def random_walk(
    posterior: Posterior, tuning: Tuning, warmup: int, blocks: str, acceptance: float
) -> RandomWalk:
    block_of = number_blocks(blocks, posterior.theta_names)
    whole = np.array(posterior.whole, np.int64)
    is_robust = tuning.adaptation == "robust"
    return new_random_walk(posterior.scales, block_of, whole, warmup, acceptance, is_robust)


def chosen_proposal(
    posterior: Posterior, tuning: Tuning, warmup: int, usual: str, blocks: str
) -> Proposal:
    walk = random_walk(posterior, tuning, warmup, blocks, tuning.acceptance)
    if (usual if tuning.proposal == "usual" else tuning.proposal) == "walk":
        return walk
    return new_independent(walk, posterior.compiled.priors)

"""The look-ahead update: a PBP, and every U updates a fresh draw of much of the latent path.

With IDs this close to the posterior, the whole path can move at once. That refresh is a PBP too: θ
stays, a share of each latent variable is redrawn from its ID, and Eq. 9 decides.
"""

from typing import NamedTuple

from numpy.random import Generator

from pbpviz.arrays import Floats
from pbpviz.samplers.guide import learn_path
from pbpviz.samplers.interface import CompiledModel, State, derive, sweep_latent, sweep_parameters
from pbpviz.samplers.lookahead.messages import new_messages
from pbpviz.samplers.lookahead.share import (
    REFRESHES_FOR_A_SWEEP,
    Share,
    is_poor,
    new_share,
    tune_share,
)
from pbpviz.samplers.loop import Outcome, begin, update
from pbpviz.samplers.pbp import Pbp, jump, new_pbp, reweigh, try_proposed
from pbpviz.samplers.proposal import Proposal
from pbpviz.samplers.vectors import copy


class Lookahead(NamedTuple):
    state: State
    pbp: Pbp
    share: Share


def new_lookahead(
    start: State, proposal: Proposal, steps: Floats, refresh_every: int, warmup: int
) -> Lookahead:
    pbp = new_pbp(start, proposal, steps, new_messages(len(start.derived)), 0.0, refresh_every)
    return Lookahead(start, pbp, new_share(refresh_every, warmup))


@begin.register(Lookahead)
def begin_lookahead(sampler: Lookahead, model: CompiledModel, rng: Generator) -> None:
    derive(model, sampler.state)
    learn_path(sampler.pbp.guide, model, sampler.state)


@update.register(Lookahead)
def lookahead_update(
    sampler: Lookahead, model: CompiledModel, index: int, adapting: bool, rng: Generator
) -> Outcome:
    pbp = sampler.pbp
    if index % pbp.sweep_every == 0:
        is_due = index // pbp.sweep_every % REFRESHES_FOR_A_SWEEP == 0
        if adapting or is_due or is_poor(sampler.share):
            # Standard moves need no IDs, so they mend the path wherever those are poor.
            sweep_latent(model, pbp.state, pbp.steps, adapting, rng)
            sweep_parameters(model, pbp.state, pbp.steps, adapting, rng)
            if adapting:
                learn_path(pbp.guide, model, pbp.state)
            reweigh(pbp, model)
        copy(pbp.state.theta, pbp.proposed.theta)
        refreshed = try_proposed(pbp, model, sampler.share.value[0], 0.0, rng)
        if adapting:
            tune_share(sampler.share, refreshed, index)
    return Outcome(1.0 * jump(pbp, model, index, adapting, rng), sampler.share.value[0])

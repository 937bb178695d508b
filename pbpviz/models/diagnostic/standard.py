"""Gibbs sampling for the diagnostic model (Appendix M)."""

from numpy.random import Generator

from pbpviz.arrays import Floats
from pbpviz.models.diagnostic.density import Diagnostic, count_outcomes, find_infection_chances
from pbpviz.samplers.interface import State, Tally, sweep_latent, sweep_parameters
from pbpviz.samplers.priors import gibbs_update


@sweep_latent.register(Diagnostic)
def redraw_statuses(
    model: Diagnostic, state: State, steps: Floats, adapting: bool, rng: Generator
) -> Tally:
    people = len(state.latent)
    for person in range(people):
        state.latent[person] = rng.random() < state.derived[model.cell[person]]
    return Tally(people, people)


@sweep_parameters.register(Diagnostic)
def redraw_probabilities(
    model: Diagnostic, state: State, steps: Floats, adapting: bool, rng: Generator
) -> Tally:
    outcomes = count_outcomes(model, state)
    moved = 0
    for k in range(len(outcomes)):
        successes, failures = outcomes[k]  # Eq. M7
        moved += gibbs_update(model.priors, state.theta, k, float(successes), float(failures), rng)
    find_infection_chances(state)
    return Tally(moved, len(outcomes))

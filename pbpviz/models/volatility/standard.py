"""Standard updates for the volatility model (Appendix N).

σ², μ and φ have Gibbs draws. Each day's h has a random walk, with its step size in `steps[day]`,
and so has ν, with the last step size.

A day's step is counted in units of its conditional sd, which follows σ. A step fixed in absolute
terms would suit only the σ at which warm-up happened to end.
"""

import numpy as np
from numpy.random import Generator

from pbpviz.arrays import Floats
from pbpviz.compiled import compiled, inlined
from pbpviz.models.volatility.density import (
    H1,
    MU,
    NU,
    PHI,
    SIGMA2,
    Volatility,
    log_t_densities,
    log_variance,
    surprise_at,
)
from pbpviz.samplers.interface import (
    State,
    Tally,
    sweep_latent,
    sweep_observation_parameters,
    sweep_parameters,
)
from pbpviz.samplers.metropolis import accept, tuned
from pbpviz.samplers.priors import gibbs_update, log_density, prior_of

# About how much precision one return gives its h.
RETURN_PRECISION = 0.4


@inlined
def conditional_sd(state: State, steps_in: int) -> float:
    """Roughly, for a day that has this many steps of the path leading into it (0 or 1)."""
    path_precision = (steps_in + state.theta[PHI] ** 2) / state.theta[SIGMA2]
    return 1.0 / np.sqrt(path_precision + RETURN_PRECISION)


@inlined
def log_path_ratio(model: Volatility, state: State, day: int, old: float, new: float) -> float:
    """What moving one day's h does to the steps into and out of that day."""
    mu, phi = state.theta[MU], state.theta[PHI]
    middle = 0.5 * (old + new) - mu
    pull = 0.0  # the slope of the log-density half way, times σ²: exact for a quadratic
    if day > 0:
        pull += phi * (log_variance(state, day - 1) - mu) - middle
    if day < len(state.latent):
        pull += phi * (log_variance(state, day + 1) - mu - phi * middle)
    return pull * (new - old) / state.theta[SIGMA2]


@inlined
def walk_day(
    model: Volatility,
    state: State,
    day: int,
    unit: float,
    steps: Floats,
    adapting: bool,
    rng: Generator,
) -> bool:
    nu, old = state.theta[NU], log_variance(state, day)
    new = old + unit * steps[day] * rng.standard_normal()
    surprise = surprise_at(model, day, new)
    log_ratio = log_path_ratio(model, state, day, old, new) - 0.5 * (new - old)
    log_ratio -= 0.5 * (nu + 1.0) * np.log((nu + surprise) / (nu + state.derived[day]))
    if day == 0:
        prior = prior_of(model.priors, H1)
        log_ratio += log_density(prior, new) - log_density(prior, old)
    accepted = accept(log_ratio, rng)
    if accepted:
        state.derived[day] = surprise
        if day == 0:
            state.theta[H1] = new
        else:
            state.latent[day - 1] = new
    if adapting:
        steps[day] = tuned(steps[day], accepted)
    return accepted


@sweep_latent.register(Volatility)
def walk_path(
    model: Volatility, state: State, steps: Floats, adapting: bool, rng: Generator
) -> Tally:
    accepted, unit = 0, conditional_sd(state, 1)
    for e in range(len(state.latent)):
        accepted += walk_day(model, state, e + 1, unit, steps, adapting, rng)
    return Tally(accepted, len(state.latent))


@sweep_observation_parameters.register(Volatility)
def walk_nu(
    model: Volatility, state: State, steps: Floats, adapting: bool, rng: Generator
) -> Tally:
    prior, old = prior_of(model.priors, NU), state.theta[NU]
    new = old + steps[-1] * rng.standard_normal()
    log_ratio = log_density(prior, new) - log_density(prior, old)
    if log_ratio > -np.inf:
        log_ratio += log_t_densities(state.derived, new) - log_t_densities(state.derived, old)
    accepted = accept(log_ratio, rng)
    if accepted:
        state.theta[NU] = new
    if adapting:
        steps[-1] = tuned(steps[-1], accepted)
    return Tally(int(accepted), 1)


@compiled
def redraw_autoregression(model: Volatility, state: State, rng: Generator) -> int:
    theta, priors, count = state.theta, model.priors, len(state.latent)

    # Eq. N18
    innovations = 0.0
    for e in range(count):
        innovations += state.latent[e] - theta[PHI] * log_variance(state, e)
    weight = (1.0 - theta[PHI]) / theta[SIGMA2]
    precision = weight * (1.0 - theta[PHI]) * count
    moved = int(gibbs_update(priors, theta, MU, weight * innovations, precision, rng))

    # Eq. N19
    before_squared = crossed = after_squared = 0.0
    for e in range(count):
        before, after = log_variance(state, e) - theta[MU], state.latent[e] - theta[MU]
        before_squared += before * before
        crossed += before * after
        after_squared += after * after
    variance = theta[SIGMA2]
    moved += gibbs_update(priors, theta, PHI, crossed / variance, before_squared / variance, rng)

    # Eq. N20
    squared_steps = after_squared - theta[PHI] * (2.0 * crossed - theta[PHI] * before_squared)
    return moved + gibbs_update(priors, theta, SIGMA2, 0.5 * count, 0.5 * squared_steps, rng)


@sweep_parameters.register(Volatility)
def update_parameters(
    model: Volatility, state: State, steps: Floats, adapting: bool, rng: Generator
) -> Tally:
    accepted = redraw_autoregression(model, state, rng)
    accepted += sweep_observation_parameters(model, state, steps, adapting, rng).accepted
    accepted += walk_day(model, state, 0, conditional_sd(state, 0), steps, adapting, rng)
    return Tally(accepted, len(state.theta))

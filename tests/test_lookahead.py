"""The look-ahead ID against dense algebra, and the sampler where its approximation is poor."""

import copy

import numpy as np
import pytest
from harness import (
    LARGEST_Z,
    LEVELS,
    Answer,
    ess_below,
    problem_from,
    sample,
    start,
    with_tuning,
    worst_z,
)
from scipy import stats

from pbpviz.runs.experiment import describe
from pbpviz.runs.problem import set_up
from pbpviz.samplers.guide import prepare_guide
from pbpviz.samplers.interface import State, prepare, update_derived
from pbpviz.samplers.lookahead.messages import expand_observation, linearise_step
from pbpviz.samplers.mixture import draw_from, fit_mixture, mixture_density, new_mixture
from pbpviz.samplers.pbp import find_id

SMALL = {"volatility": {"days": 15}, "logistic": {"tau": 1, "M": 9}}


def warmed_up(name):
    problem = set_up(describe(name, changes=SMALL[name] | {"warmup": 1000, "chains": 1}))
    (chain,) = start(problem, "lookahead")
    chain.advance(chain.warmup)
    return chain, problem.posterior.compiled, chain.sampler.pbp.guide


def id_of(messages, model, state, e):
    ids = np.zeros((2, len(state.latent)))
    return find_id(messages, model, prepare(model, state), state, e, ids)


def test_the_volatility_id_is_exact_for_returns_made_normal():
    chain, model, messages = warmed_up("volatility")
    state, terms = chain.state, prepare(model, chain.state)
    prepare_guide(messages, model, terms)
    about = enumerate(zip(messages.path_means, np.sqrt(messages.path_variances), strict=True))
    curves = np.array([expand_observation(model, terms, t, *spread) for t, spread in about])
    sigma2, mu, phi, _, h1 = state.theta
    for e, previous in enumerate([h1, *state.latent[:-1]]):
        centres, slopes, precisions = curves[e + 1 :].T
        means = mu + phi ** np.arange(1, len(centres) + 1) * (previous - mu)
        steps = np.eye(len(centres)) - phi * np.eye(len(centres), k=-1)
        covariance = np.linalg.inv(steps.T @ steps / sigma2 + np.diag(precisions))
        shift = covariance @ (slopes - precisions * (means - centres))
        expected = means[0] + shift[0], np.sqrt(covariance[0, 0])
        assert id_of(messages, model, state, e)[1] == pytest.approx(expected)


def test_a_counts_curve_and_the_linear_step_match_finite_differences():
    problem = problem_from("logistic", "time,count\n0,2\n0.1,30\n")
    model, state = (
        problem.posterior.compiled,
        State(np.array([0.6, 0.3, 100, 0.4]), *np.zeros((2, 2))),
    )
    rates = prepare(model, state)
    curve = expand_observation(model, rates, 1, 28.0, 0.0)
    below, at, above = stats.binom.logpmf(30, [69, 70, 71], 0.4)
    assert curve == pytest.approx((70, (above - below) / 2, 2 * at - above - below), rel=0.01)
    below, at, above = (linearise_step(model, rates, size) for size in (69.0, 70.0, 71.0))
    assert at[2:] == pytest.approx((np.array(above[:2]) - below[:2]) / 2)


@pytest.mark.parametrize(("count", "direction"), [(60, 1), (0, -1)])
def test_the_logistic_id_leans_towards_a_distant_count_within_bounds(count, direction):
    problem = problem_from("logistic", f"time,count\n0,\n2,{count}\n", P0=40, chains=1)
    (chain,) = start(problem, "lookahead")
    chain.advance(1)
    model, messages, state = problem.posterior.compiled, chain.sampler.pbp.guide, chain.state
    state.theta[:] = 0.6, 0.3, 100, 0.5
    prepare_guide(messages, model, prepare(model, state))
    for e, way in enumerate([direction, -direction]):  # the first births, and the first deaths
        unseen, seen = id_of(messages, model, state, e)
        assert 0.1 < way * np.log(seen.rate / unseen.rate) <= np.log(3) + 1e-12


@pytest.mark.parametrize("name", SMALL)
def test_the_id_reads_no_later_latent_variable(name):
    chain, model, messages = warmed_up(name)
    state = chain.state
    unknown = State(state.theta, state.latent * np.nan, state.derived * np.nan)
    for e in range(len(state.latent)):
        assert id_of(messages, model, unknown, e) == id_of(messages, model, state, e)
        unknown.latent[e] = state.latent[e]
        update_derived(model, unknown, e)


@pytest.mark.parametrize("name", SMALL)
def test_all_that_warmup_learnt_is_then_frozen(name):
    chain, _, messages = warmed_up(name)
    fit = chain.sampler.pbp.proposal
    learnt = *messages[:2], chain.sampler.share, *fit.mixture[:4], fit.record[:2], fit.walk.jump
    before = copy.deepcopy(learnt)
    chain.advance(2000)
    np.testing.assert_equal(learnt, before)


def test_a_mixture_finds_two_clusters_and_draws_from_its_own_density():
    rng = np.random.default_rng(3)
    draws = np.vstack([rng.normal(0, 1, (70, 2)), rng.normal([9, -4], [0.5, 2], (130, 2))])
    mixture = new_mixture(2, 2, len(draws))
    fit_mixture(mixture, draws)
    np.testing.assert_allclose(mixture.weights, [0.35, 0.65], atol=0.03)
    parts = [
        stats.multivariate_t(mean, root @ root.T, df=3)
        for mean, root in zip(mixture.means, mixture.roots, strict=True)
    ]
    exact = mixture.weights @ [part.pdf(draws) for part in parts]
    ratios = [mixture_density(mixture, point) for point in draws] / exact
    np.testing.assert_allclose(ratios, ratios[0])

    points = np.zeros((20_000, 2))
    for point in points:
        draw_from(mixture, point, rng)
    sums = [stats.t(3, part.loc.sum(), np.sqrt(part.shape.sum())) for part in parts]
    test = stats.kstest(points.sum(axis=1), lambda x: mixture.weights @ [s.cdf(x) for s in sums])
    assert test.pvalue > 1e-4


def simulated(model, **changes):
    return lambda: set_up(describe(model, "paper", changes))


def crash():
    returns = simulated("volatility", days=200, phi=0.9, sigma2=0.1)().dataset.table
    returns.iloc[100] = -25 * returns.std()
    return problem_from("volatility", returns.to_csv(index=False))


def counted(*counts):
    rows = "".join(f"{2 * k},{count}\n" for k, count in enumerate(counts))
    return lambda: problem_from("logistic", "time,count\n" + rows)


HARD_CASES = {
    "phi 0.5": simulated("volatility", days=200, phi=0.5, sigma2=1),
    "phi 0.999": simulated(
        "volatility", days=200, phi=0.999, sigma2=0.05, prior_mu="normal(-10, 3)"
    ),
    "nu 3": simulated("volatility", days=200, phi=0.9, sigma2=0.1, nu=3),
    "a crash": crash,
    "three counts": simulated("logistic", M=3),
    "dying out": counted(2, 3, 1, 2, 0, 1, 0, 0, 1, 0, 2, 1, 0, 0, 1, 0, 0, 0),
    "nearly dying out": counted(2, 1, 0, 0, 1, 0, 0, 1, 0, 2, 4, 7, 9, 15, 20, 18),
}
MOST_UPDATES_FOR_AN_EFFECTIVE_DRAW = 300


@pytest.mark.parametrize("case", HARD_CASES)
def test_it_is_right_and_mixes_where_its_approximation_is_poor(case):
    problem, chains = HARD_CASES[case](), []
    exact = sample(with_tuning(problem, filter_warmup=6000), "marginal", 1000)
    cuts = {
        name: list(zip(np.quantile(values, LEVELS), LEVELS, strict=True))
        for name, values in exact.items()
    }
    least = min(ess_below(exact[name], limit) for name in cuts for limit, _ in cuts[name])
    draws = sample(problem, "lookahead", 1000, chains.append)
    assert worst_z(draws, Answer(cuts, least)) < LARGEST_Z
    updates = sum(chain.updates - chain.warmup for chain in chains)
    assert updates / 1000 < MOST_UPDATES_FOR_AN_EFFECTIVE_DRAW

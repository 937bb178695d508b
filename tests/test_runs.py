"""Chains and races: repeatable, fairly started, frozen after warm-up, and bounded."""

import gc
import itertools
import time
import weakref

import numpy as np
import pytest
from harness import EVERY_PAIRING, problem_from

from pbpviz.models import MODELS
from pbpviz.runs.chain import Chain
from pbpviz.runs.experiment import describe
from pbpviz.runs.lane import KEPT_WARMUP_DRAWS, RECENT_DRAWS
from pbpviz.runs.methods import METHODS
from pbpviz.runs.problem import set_up, with_warmup_within
from pbpviz.runs.race import Finish, Race
from pbpviz.samplers.interface import State, derive, log_observation


def problem_of(model, methods=("standard", "pbp1"), **changes):
    return set_up(describe(model, changes=changes, method_names=methods))


def finished(problem, updates, capacity=4096):
    race = Race(problem, capacity, Finish(updates))
    race.run()
    race.wait()
    assert race.failure is None
    return race.results()


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


@pytest.mark.parametrize(("model", "method"), EVERY_PAIRING)
def test_slicing_does_not_change_the_draws(model, method):
    problem = problem_of(model, warmup=250)
    whole, sliced = (Chain(problem, METHODS[method], 0) for _ in range(2))
    sliced.compile()
    pieces = [sliced.advance(length).theta for length in (1, 0, 2, 97, 149, 3, 248)]
    np.testing.assert_array_equal(np.concatenate(pieces), whole.advance(500).theta)


@pytest.mark.parametrize(("model", "method"), EVERY_PAIRING)
def test_what_a_state_caches_stays_true(model, method):
    problem = problem_of(model)
    chain = Chain(problem, METHODS[method], 0)
    chain.advance(501)
    afresh = State(chain.state.theta, chain.state.latent, np.zeros_like(chain.state.derived))
    derive(problem.posterior.compiled, afresh)
    np.testing.assert_allclose(chain.state.derived, afresh.derived, atol=1e-9)


def test_pauses_pace_and_company_do_not_change_the_draws():
    plain = finished(problem_of("mixed", ["pbp1"], warmup=300, N=100), 1500)[0]
    race = Race(problem_of("mixed", warmup=300, N=100), 4096, Finish(1500))
    race.prepare()
    pauses = 0
    for race.pace in itertools.cycle([3000, 500]):
        race.run()
        if race.wait(0.05):
            break
        race.pause()
        pauses += 1
    assert pauses > 2
    np.testing.assert_array_equal(race.results()[1].draws.kept, plain.draws.kept)
    assert race.results()[1].acceptance == plain.acceptance


def test_another_seed_gives_other_data_and_draws():
    first, second = (problem_of("diagnostic", seed=seed, warmup=0) for seed in (1, 2))
    assert not first.dataset.table.equals(second.dataset.table)
    assert not np.any(finished(first, 50)[0].draws.kept == finished(second, 50)[0].draws.kept)


@pytest.mark.parametrize("model", MODELS)
def test_starts_are_shared_by_methods_and_spread_over_chains(model):
    problem = problem_of(model)
    starts = [[Chain(problem, METHODS[m], c).state for c in range(4)] for m in ("standard", "mbp")]
    for ours, theirs in zip(*starts, strict=True):
        np.testing.assert_array_equal(ours.theta, theirs.theta)
        np.testing.assert_array_equal(ours.latent, theirs.latent)
    assert len({start.theta[0] for start in starts[0]}) == 4


@pytest.mark.parametrize(
    "csv", ["0,5\n0.1,0\n0.2,150\n", "0,0\n30,0\n", "0,\n1,199\n2,0\n3,199\n", "0,1\n0.1,1\n"]
)
@pytest.mark.parametrize(
    "priors", [{}, {"prior_K": "gamma(50, 10)", "prior_rb": "uniform(0, 0.01)"}]
)
def test_logistic_starts_are_possible_for_awkward_counts(csv, priors):
    problem = problem_from("logistic", "time,count\n" + csv, **priors)
    model = problem.posterior.compiled
    for number in range(10):
        state = Chain(problem, METHODS["mbp"], number).state
        derive(model, state)
        assert np.isfinite(log_observation(model, state))
        assert (
            state.derived.max() < state.theta[2] < problem.experiment.settings.prior_K.density.high
        )


@pytest.mark.parametrize("method", ["standard", "pbp1"])
def test_adaptation_accepts_a_third_and_is_frozen_after_warmup(method):
    chain = Chain(problem_of("volatility", days=100, warmup=5000), METHODS[method], 0)

    def tuning():
        walk = getattr(chain.sampler, "walk", None)
        return np.concatenate([chain.sampler.steps, *([walk.jump, *walk.cholesky] if walk else [])])

    chain.advance(1000)
    acceptance = chain.advance(3990).acceptance.mean()
    nearly = tuning()
    chain.advance(10)
    frozen = tuning()
    chain.advance(20_000)
    assert not np.array_equal(nearly, frozen)
    np.testing.assert_array_equal(tuning(), frozen)
    assert acceptance == pytest.approx(1 / 3, abs=0.03)


def test_the_proposal_covariance_is_that_of_the_second_half_of_warmup():
    chain = Chain(problem_of("mixed", N=100, warmup=4000), METHODS["pbp1"], 0)
    expected = np.cov(chain.advance(4000).theta[2000:].T)
    root = chain.sampler.walk.cholesky
    np.testing.assert_allclose(root @ root.T, expected, rtol=1e-3)


@pytest.mark.parametrize("interval", [1, 4, 7])
def test_standard_sweeps_come_every_u_updates(interval):
    chain = Chain(problem_of("mixed", N=40, U=interval), METHODS["mbp"], 0)
    for index in range(200):
        before = chain.state.latent.copy()
        if not chain.advance(1).acceptance[0]:
            assert np.any(chain.state.latent != before) == (index % interval == 0)


def test_a_long_race_keeps_a_bounded_number_of_draws():
    problem = problem_of("diagnostic", ["pbp1"], P=5, warmup=100_000, chains=2)
    (result,) = finished(problem, 1_000_000, capacity=1024)
    assert (result.warmup.updates, result.sampling.updates) == (100_000, 1_000_000)
    assert result.draws.kept.shape[1] <= 1024
    assert result.warmup_draws.kept.shape[1] <= KEPT_WARMUP_DRAWS
    assert result.recent.shape[1] == RECENT_DRAWS
    assert result.summary(0, "arviz").ess > 10 * result.draws.kept[..., 0].size


def test_an_unwatched_race_stops_and_is_freed():
    race = Race(problem_of("diagnostic"), 64)
    race.prepare()
    race.run(lease_seconds=0.3)
    assert race.wait(60)
    assert race.results()[0].updates > 0
    remains = weakref.ref(race)
    del race
    gc.collect()
    assert remains() is None


def test_no_draw_arrives_after_a_pause():
    race = Race(problem_of("diagnostic"), 64)
    race.run()
    wait_until(lambda: race.results()[0].updates > 0)
    race.pause()
    at_pause = [result.updates for result in race.results()]
    assert race.wait(60)
    assert [result.updates for result in race.results()] == at_pause


def test_a_fault_in_a_lane_stops_the_race_and_is_kept(monkeypatch):
    race = Race(problem_of("diagnostic"), 64)
    monkeypatch.setattr(race.lanes[0], "compute", lambda pool: 1 / 0)
    race.run()
    assert race.wait(120)
    assert isinstance(race.failure, ZeroDivisionError)


def test_only_the_default_warmup_is_cut_to_fit_the_seconds():
    def warmup(seconds, **changes):
        problem = problem_of("volatility", days=3000, **changes)
        return with_warmup_within(problem, seconds).experiment.tuning.warmup

    assert warmup(100) == warmup(0.1, warmup=10_000) == 10_000
    assert 0 < warmup(0.1) < 1000

"""Tail ESS and MCSE are those of arviz-stats, and stay so when the draws are thinned."""

import json

import numpy as np
import pytest
from scipy.signal import lfilter

from pbpviz.diagnostics.ess import arviz
from pbpviz.diagnostics.precision import precision_of
from pbpviz.diagnostics.store import DrawStore


def chains_with(correlation, length):
    noise = np.random.default_rng(1).normal(size=(4, length + 5000))
    return lfilter([np.sqrt(1 - correlation**2)], [1, -correlation], noise)[:, 5000:]


def stored(chains):
    store = DrawStore(len(chains), 1, 4096)
    store.add(chains[..., None])
    return store.snapshot().of(0)


def reference(chains):
    tail, mcse = arviz().ess(chains, method="tail", prob=0.05), arviz().mcse(chains, method="mean")
    return float(tail), float(mcse)


@pytest.mark.parametrize("unit", [1, 1e-20])
def test_unthinned_draws_give_arvizs_own_figures(unit):
    chains = chains_with(0.8, 2000)
    tail, mcse = precision_of(stored(unit * chains), unit * chains)
    assert (tail, mcse / unit) == pytest.approx(reference(chains))


@pytest.mark.parametrize("correlation", [0, 0.5, 0.9, 0.98, 0.995, 0.999])
def test_thinning_changes_neither(correlation):
    chains = chains_with(correlation, 2**18)
    draws, (tail, mcse) = stored(chains), reference(chains)
    found = precision_of(draws, chains[:, -5000:])
    assert draws.stride >= 64
    assert found.mcse == pytest.approx(mcse, rel=0.05)
    assert found.ess_tail == pytest.approx(tail, rel=0.25)


def test_a_fast_chain_that_once_stuck_in_a_tail_is_not_judged_by_its_latest_draws():
    chains = chains_with(0.5, 2**18)
    chains[0, 1000:9000] = 3.0
    tail = precision_of(stored(chains), chains[:, -5000:]).ess_tail
    # That spell holds this share of the variance of being in the tail, for 8,000 updates.
    share = 8000 / chains.size / (0.05 * 0.95)
    assert tail == pytest.approx(chains.size / (share * 8000), rel=0.25)


def test_they_are_in_the_json_and_are_null_for_too_short_a_run(command):
    def figures(updates):
        ran = command("run", "diagnostic", "--method", "pbp1", "--updates", updates, "--json")
        return json.loads(ran.out)["methods"]["pbp1"]["parameters"]["pD"]

    long, short = figures(20_000), figures(5)
    assert long["mcse"] == pytest.approx(long["sd"] / np.sqrt(long["ess"]), rel=0.2)
    assert long["ess"] / 10 < long["ess_tail"] < 10 * long["ess"]
    assert (short["mcse"], short["ess_tail"]) == (None, None)

"""Every method on every model that it supports, against answers that owe nothing to MCMC."""

import copy
import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from arviz_stats.base import array_stats
from exact import tiny_case
from harness import EVERY_PAIRING, LARGEST_Z, Answer, assert_matches, compare, problem_from, sample

from pbpviz.models.mixed.density import Mixed, from_parents
from pbpviz.runs.experiment import describe
from pbpviz.runs.problem import set_up
from pbpviz.samplers.interface import importance_distribution, latent_distribution

REFERENCE = Path(__file__).parent / "reference"
# The case, and the updates that give its slowest method an ESS of a few hundred.
REFERENCE_CASES = {
    "diagnostic": ("diagnostic_small", 100_000),
    "volatility": ("volatility_short", 50_000),
    "mixed": ("mixed_inbred", 30_000),
    "logistic": ("logistic_paper", 100_000),
}
TINY_UPDATES = 800_000


@pytest.mark.parametrize(("model", "method"), EVERY_PAIRING)
def test_tiny_case_with_informative_priors(model, method):
    problem, answer = tiny_case(model)
    assert answer.effective_size > 20_000
    assert_matches(sample(problem, method, TINY_UPDATES, thin=10), answer, least_ess=5000)


@pytest.mark.parametrize(("model", "method"), EVERY_PAIRING)
def test_reference_case_with_the_papers_priors(model, method):
    case, updates = REFERENCE_CASES[model]
    reference = json.loads((REFERENCE / f"{case}.json").read_text())
    quantiles = {k: (q["q10"], q["q50"], q["q90"]) for k, q in reference["parameters"].items()}
    problem = problem_from(model, (REFERENCE / f"{case}.csv").read_text())
    draws = sample(problem, method, updates, thin=5)
    assert_matches(draws, Answer(quantiles, reference["effective_size"]), least_ess=200)


@pytest.mark.parametrize("method", ["standard", "mbp", "pbp1"])
def test_strongyloides_medians(method):
    exact = {"pD": 0.773, "Se1": 0.305, "Sp1": 0.960, "Se2": 0.888, "Sp2": 0.697}
    draws = sample(set_up(describe("diagnostic", "strongyloides")), method, 200_000, thin=10)
    for name, median in exact.items():
        error = float(array_stats.mcse(draws[name], method="median"))
        assert error < 0.01
        assert abs(np.median(draws[name]) - median) < LARGEST_Z * error + 0.0005  # 3 decimals


class UncorrectedMixed(Mixed):
    """It passes ID1 off as the model's own step, so Eq. 9 loses its product of ID ratios."""


@latent_distribution.register(UncorrectedMixed)
def id1_in_disguise(model, terms, state, e):
    return importance_distribution(model, terms, state, e, 1, from_parents(model, terms, state, e))


def without_id_ratio(model):
    return UncorrectedMixed(*model)


def gibbs_precision_too_high(model):
    inverse = model.inverse_relationship
    return model._replace(inverse_relationship=inverse._replace(diagonal=inverse.diagonal * 1.15))


def without_inbreeding(model):
    pedigree = model.pedigree
    unknown = (pedigree.sire < 0).astype(float) + (pedigree.dam < 0)
    return model._replace(pedigree=pedigree._replace(mendelian_sd=np.sqrt(0.5 + unknown / 4)))


def flat_on_log_variance(model):
    priors = model.priors.copy()
    priors[1, 1] += 1
    return model._replace(priors=priors)


@pytest.mark.parametrize(
    ("fault", "method"),
    [
        (without_id_ratio, "mbp"),
        (gibbs_precision_too_high, "standard"),
        (without_inbreeding, "pbp2"),
        (flat_on_log_variance, "mbp"),
    ],
)
def test_the_harness_rejects_a_broken_sampler(fault, method):
    problem, answer = tiny_case("mixed")
    posterior = copy.copy(problem.posterior)
    posterior.compiled = fault(posterior.compiled)
    draws = sample(replace(problem, posterior=posterior), method, TINY_UPDATES, thin=10)
    assert compare(draws, answer)[0] > LARGEST_Z

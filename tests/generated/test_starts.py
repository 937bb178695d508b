"""Wherever JAGS finds a start by itself, so do we."""

import json

import jags
import numpy as np
import pytest
from laws import CUTS, LAWS, ROUNDS, call, draw_arguments, generator
from written import written

from pbpviz.runs.problem import start_chains

MODELS_IN_A_ROUND = 60
# Each leaves only a sliver of values around {at}, which is where JAGS sets out.
SLIVERS = (
    "y[{k}] ~ dunif(x[{k}] - {width}, x[{k}] + {width})",
    "ones[{k}] ~ dbern(step({width} - abs(x[{k}] - y[{k}])))",
    "ones[{k}] ~ dinterval(x[{k}], y[{k}] - {width})",
    "ones[{k}] ~ dpois(max(y[{k}] + {width} - x[{k}], 0))",
    "y[{k}] ~ dnorm(x[{k}], 1) T(, x[{k}] + {width})",
)


def generated(rng):
    """Up to four nodes of any size, with data that are possible at JAGS's own start."""
    priors = []
    for k in range(1, rng.integers(2, 6)):
        name = str(rng.choice(list(LAWS)))
        arguments, cut = draw_arguments(LAWS[name], rng.random() < 0.4, rng), rng.choice(CUTS)
        if LAWS[name].kinds[0] == "place":
            arguments[0] *= 10.0 ** rng.integers(5)
        can_cut = cut == "below" and name not in ("dbern", "dunif", "dhyper")
        priors.append(
            f"x[{k}] ~ {call(name, arguments, 0.5 if can_cut and name != 'dbin' else None)}"
        )
    at = jags.start_of(f"model {{ {'; '.join(priors)} }}", "x")
    if at is None or not np.isfinite(at).all() or max(np.abs(at)) > 1e100:
        return None
    widths = [float(f"{0.01 * abs(x) + 1e-3:.2g}") for x in at]
    lines = [rng.choice(SLIVERS).format(k=k + 1, width=width) for k, width in enumerate(widths)]
    return "\n".join([*priors, *lines]), {"y": at, "ones": [1.0] * len(at)}


@pytest.mark.parametrize("round_", ROUNDS)
def test_a_start_is_found_wherever_jags_finds_one(round_):
    rng, compared, missed = generator("starts", round_), 0, []
    while compared < MODELS_IN_A_ROUND:
        if (case := generated(rng)) and jags.can_start(f"model {{ {case[0]} }}", case[1]):
            compared += 1
            try:
                (chain,) = start_chains(written(*case, chains=1, warmup=5, report="x"), "standard")
                assert np.isfinite(chain.advance(5).theta).all(), json.dumps(case)
            except ValueError as error:
                missed.append((case, str(error)))
    assert not missed, "\n".join(map(str, missed))

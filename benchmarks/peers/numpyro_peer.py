"""NumPyro's NUTS in double precision, non-centred, with the diagnostic model marginalised."""

import time
from collections.abc import Callable
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
import numpyro
import numpyro.distributions as dist
from jax import lax
from numpyro.infer import init_to_value
from numpyro.infer.hmc import hmc
from numpyro.infer.util import ModelInfo, initialize_model
from protocol import STRETCH_SECONDS, Floats, Stretches, serve

numpyro.enable_x64()
REAL = dist.ImproperUniform(dist.constraints.real, (), ())
POSITIVE = dist.ImproperUniform(dist.constraints.positive, (), ())
WARMUP = 1000
# The model, where it starts, and its headline parameter.
Model = tuple[Callable[[], None], dict[str, Any], str]


def diagnostic(columns: Floats) -> Model:
    counts = np.bincount((2 * columns[0] + columns[1]).astype(int), minlength=4)

    def cells(positive: Any) -> Any:
        first, second = (jnp.array([1 - positive[k], positive[k]]) for k in range(2))
        return jnp.outer(first, second).ravel()

    def model() -> None:
        prevalence = numpyro.sample("pD", dist.Uniform(0, 1))
        sensitivity = numpyro.sample("Se", dist.Uniform(0, 1).expand([2]))
        specificity = numpyro.sample("Sp", dist.Uniform(0.5, 1).expand([2]))
        chances = prevalence * cells(sensitivity) + (1 - prevalence) * cells(1 - specificity)
        numpyro.factor("y", counts @ jnp.log(chances))

    return model, {"pD": 0.3, "Se": np.full(2, 0.7), "Sp": np.full(2, 0.8)}, "pD"


def accumulate(phi: Any, pushes: Any, reverse: bool = False) -> Any:
    return lax.scan(lambda x, push: (phi * x + push,) * 2, 0.0, pushes, reverse=reverse)[1]


def _forward(phi: Any, pushes: Any) -> Any:
    path = accumulate(phi, pushes)
    return path, (phi, path)


def _backward(saved: Any, by_path: Any) -> Any:
    phi, path = saved
    by_pushes = accumulate(phi, by_path, reverse=True)
    return by_pushes[1:] @ path[:-1], by_pushes


# This reverse pass is quicker than the one that JAX derives.
autoregression = jax.custom_vjp(lambda phi, pushes: accumulate(phi, pushes))
autoregression.defvjp(_forward, _backward)


def volatility(columns: Floats) -> Model:
    squares, days = columns[0] ** 2, len(columns[0])

    def model() -> None:
        mu, h1 = numpyro.sample("mu", REAL), numpyro.sample("h1", REAL)
        phi = numpyro.sample("phi", dist.Uniform(0.0001, 0.9999))
        nu = numpyro.sample("nu", dist.Uniform(2, 50))
        sigma2 = numpyro.sample("sigma2", POSITIVE)
        scores = numpyro.sample("z", dist.Normal().expand([days - 1]))
        h = mu + autoregression(phi, jnp.concatenate([(h1 - mu)[None], jnp.sqrt(sigma2) * scores]))
        constant = lax.lgamma((nu + 1) / 2) - lax.lgamma(nu / 2) - 0.5 * jnp.log(nu * np.pi)
        tails = (nu + 1) * jnp.log1p(squares * jnp.exp(-h) / nu)
        numpyro.factor("y", days * constant - 0.5 * jnp.sum(h + tails))

    level, scores = np.log(squares.mean()), np.random.default_rng(0).normal(0, 0.5, days - 1)
    start = {"mu": level, "h1": level, "phi": 0.9, "nu": 10.0, "sigma2": 0.02, "z": scores}
    return model, start, "sigma2"


def mendelian_sds(sire: Any, dam: Any) -> Floats:
    related = np.zeros((len(sire) + 1, len(sire) + 1))
    for animal, (father, mother) in enumerate(zip(sire, dam, strict=True), 1):
        from_parents = 0.5 * (related[father, :animal] + related[mother, :animal])
        related[animal, :animal] = related[:animal, animal] = from_parents
        related[animal, animal] = 1 + 0.5 * related[father, mother]
    return np.sqrt(1 - 0.25 * (related.diagonal()[sire] + related.diagonal()[dam]))


def mixed(columns: Floats) -> Model:
    (sire, dam), sex, y = columns[1:3].astype(int), columns[3], columns[4]
    sds, animals, firsts = mendelian_sds(sire, dam), len(y), [0]
    for animal in range(animals):  # a generation holds none of its own parents
        if max(sire[animal], dam[animal]) > firsts[-1]:
            firsts.append(animal)
    founders, *later = map(slice, firsts, [*firsts[1:], animals])

    def model() -> None:
        beta1, beta2 = numpyro.sample("b1", REAL), numpyro.sample("b2", REAL)
        genetic, noise = numpyro.sample("sa2", POSITIVE), numpyro.sample("se2", POSITIVE)
        numpyro.deterministic("r2", genetic / (genetic + noise))
        own = sds * numpyro.sample("z", dist.Normal().expand([animals]))
        effects = jnp.concatenate([jnp.zeros(1), own[founders]])  # the first is an unknown parent's
        for generation in later:
            inherited = 0.5 * (effects[sire[generation]] + effects[dam[generation]])
            effects = jnp.concatenate([effects, inherited + own[generation]])
        residuals = y - beta1 - beta2 * sex - jnp.sqrt(genetic) * effects[1:]
        numpyro.factor("y", -0.5 * (animals * jnp.log(noise) + residuals @ residuals / noise))

    half, scores = y.var() / 2, np.random.default_rng(0).normal(0, 0.5, animals)
    return model, {"b1": y.mean(), "b2": 0.0, "sa2": half, "se2": half, "z": scores}, "r2"


def prepare(name: str, columns: Floats) -> tuple[ModelInfo, str]:
    """The density with its start, and the name of the headline parameter."""
    model, start, headline = {f.__name__: f for f in (diagnostic, volatility, mixed)}[name](columns)
    strategy = init_to_value(values=start)
    return initialize_model(jax.random.PRNGKey(0), model, init_strategy=strategy), headline


def sample(name: str, columns: Floats, seed: int) -> Stretches:
    """The kernel runs in one loop that is compiled ahead, so no compilation is timed."""
    found, headline = prepare(name, columns)
    begin, kernel = hmc(found.potential_fn, algo="NUTS")
    state = begin(found.param_info, WARMUP, rng_key=jax.random.PRNGKey(seed))
    state = jax.tree.map(lambda part: jnp.asarray(np.asarray(part)), state)

    def step(state: Any, _: None) -> Any:
        state = kernel(state)
        return state, found.postprocess_fn(state.z)[headline]

    length = 500 if name == "diagnostic" else 50
    advance = jax.jit(lambda state: lax.scan(step, state, length=length)).lower(state).compile()
    started = time.process_time()
    for _ in range(WARMUP // length):
        state, _ = jax.block_until_ready(advance(state))
    yield [], time.process_time() - started
    while True:
        started, pieces = time.process_time(), []
        while (seconds := time.process_time() - started) < STRETCH_SECONDS:
            state, draws = jax.block_until_ready(advance(state))
            pieces.append(draws)
        yield np.concatenate(pieces), seconds


if __name__ == "__main__":
    serve(sample)

"""The Metropolis-Hastings decision, and the rule that tunes every random walk."""

from numpy.random import Generator

from pbpviz.compiled import inlined


@inlined
def accept(log_ratio: float, rng: Generator) -> bool:
    """True with probability min(1, exp(log_ratio)). NaN means reject."""
    # The logarithm of a uniform draw is minus an exponential one, which is cheaper to get.
    return log_ratio > -rng.standard_exponential()


@inlined
def tuned(step: float, accepted: bool) -> float:
    """Eqs. C2 and C3. The two factors balance when a third of the proposals are accepted."""
    return step * (1.02 if accepted else 0.99)

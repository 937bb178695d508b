"""What the look-ahead ID needs of the volatility model. Its hidden state is the day's h."""

from pbpviz.couplings.normal import Normal, informed
from pbpviz.elementary import exp
from pbpviz.models.volatility.density import Terms, Volatility, log_variance, taylor_expansion
from pbpviz.samplers.interface import State
from pbpviz.samplers.lookahead.messages import (
    Message,
    Messages,
    Step,
    expand_observation,
    given_messages,
    linearise_step,
    path_at,
)

# Before warm-up has seen two paths, they have no spread to measure.
LEAST_SD = 0.01


@path_at.register(Volatility)
def log_variance_at(model: Volatility, state: State, t: int) -> float:
    return log_variance(state, t)


@expand_observation.register(Volatility)
def expand_return(model: Volatility, terms: Terms, t: int, mean: float, sd: float) -> Message:
    """Slopes an sd to each side fit the likelihood where h lies, better than a tangent would."""
    sd += LEAST_SD
    below = taylor_expansion(model.squared_returns[t] * exp(sd - mean), terms.nu)[0]
    above = taylor_expansion(model.squared_returns[t] * exp(-sd - mean), terms.nu)[0]
    return Message(mean, 0.5 * (below + above), 0.5 * (below - above) / sd)


@linearise_step.register(Volatility)
def linear_autoregression(model: Volatility, terms: Terms, hidden: float) -> Step:
    return Step(terms.mu + terms.phi * (hidden - terms.mu), terms.sigma**2, terms.phi, 0.0)


@given_messages.register(Volatility)
def step_given_later_returns(
    model: Volatility, terms: Terms, state: State, e: int, messages: Messages, unseen: Normal
) -> Normal:
    precision, gap = messages.precisions[e + 1], unseen.mean - messages.centres[e + 1]
    return informed(unseen, messages.slopes[e + 1] - precision * gap, precision)

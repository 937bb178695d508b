"""An added model's numbers, and the settings that follow from them."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

from pydantic import create_model

from pbpviz.models import priors
from pbpviz.samplers.priors import BETA, GAMMA, INVERSE_GAMMA, NORMAL
from pbpviz.settings import Group, Settings, setting

MOST_STEPS = 100_000
_FAMILIES: dict[str, tuple[Any, int]] = {
    "beta": (priors.ProbabilityPrior, BETA),
    "gamma": (priors.PositivePrior, GAMMA),
    "invgamma": (priors.VariancePrior, INVERSE_GAMMA),
}


class Unknown(NamedTuple):
    """A parameter to estimate. `true` is its value in simulated data."""

    symbol: str
    meaning: str
    true: float
    prior: str  # such as "gamma(2, 2)". It must be proper, since chains start from it.


class Constant(NamedTuple):
    """A known number, which a user may set from `low` to `high`. An int stays a whole number."""

    meaning: str
    value: float
    low: float = -math.inf
    high: float = math.inf


def settings_of(name: str, numbers: Mapping[str, Unknown | Constant], steps: int) -> type[Settings]:
    explanation = "Each is observed once."
    fields: dict[str, Any] = {
        "steps": (int, setting(steps, "Steps", explanation, Group.SCENARIO, ge=2, le=MOST_STEPS))
    }
    for key, number in numbers.items():
        if isinstance(number, Constant):
            limits: dict[str, Any] = {
                k: v for k, v in (("ge", number.low), ("le", number.high)) if math.isfinite(v)
            }
            field = setting(number.value, key, number.meaning, Group.MODEL, **limits)
            fields[key] = type(number.value), field
            continue
        written = number.prior.partition("(")[0].strip().lower()
        kind, family = _FAMILIES.get(written, (priors.LocationPrior, NORMAL))
        label, meaning = f"True {number.symbol}", f"The {number.meaning}."
        fields[key] = float, setting(number.true, label, meaning, Group.SCENARIO)
        fields[f"prior_{key}"] = kind, priors.prior_setting(number.prior, number.symbol, family)
    return create_model(f"{name.title()}Settings", __base__=Settings, **fields)

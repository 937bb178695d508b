"""The volatility model's settings. The defaults are the paper's (Appendix N)."""

from pbpviz.models.priors import (
    CorrelationPrior,
    LocationPrior,
    PositivePrior,
    VariancePrior,
    prior_setting,
)
from pbpviz.samplers.priors import GAMMA, INVERSE_GAMMA, NORMAL
from pbpviz.settings import Group, Settings, setting

FEWEST_DAYS, MOST_RETURNS = 10, 1_000_000


class VolatilitySettings(Settings):
    phi: float = setting(
        0.99,
        "True persistence φ",
        "Near 1, spells last and PBPs lose their lead.",
        Group.SCENARIO,
        (0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.98, 0.99, 0.995, 0.999),
        gt=-1,
        lt=1,
    )
    days: int = setting(
        3000,
        "Days",
        "More days make every update slower.",
        Group.SCENARIO,
        (50, 100, 200, 300, 500, 1000, 2000, 3000, 5000),
        ge=FEWEST_DAYS,
        le=MOST_RETURNS,
    )
    sigma2: float = setting(
        0.0121,
        "True σ²",
        "The variance of a day's change in log-variance.",
        Group.TRUTH,
        (0.005, 0.0121, 0.02, 0.05, 0.1, 0.2, 0.3, 0.5, 1.0),
        gt=0,
        le=10,
    )
    mu: float = setting(
        -10.0,
        "True μ",
        "The long-run mean of the log-variance.",
        Group.TRUTH,
        (-12.0, -10.0, -8.0, -6.0, -4.0, -2.0, 0.0),
        ge=-50,
        le=50,
    )
    nu: float = setting(
        12.0,
        "True ν",
        "Degrees of freedom: fewer means heavier tails.",
        Group.TRUTH,
        (3.0, 4.0, 6.0, 8.0, 12.0, 20.0, 30.0, 45.0),
        ge=1,
        le=1000,
    )
    prior_sigma2: VariancePrior = prior_setting("flat", "σ²", INVERSE_GAMMA)
    prior_mu: LocationPrior = prior_setting("flat", "μ", NORMAL)
    prior_phi: CorrelationPrior = prior_setting("uniform(0.0001, 0.9999)", "φ", NORMAL)
    prior_nu: PositivePrior = prior_setting("uniform(2, 50)", "ν", GAMMA)
    prior_h1: LocationPrior = prior_setting("flat", "h₁", NORMAL)

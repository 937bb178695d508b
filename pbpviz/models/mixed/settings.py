"""The mixed model's settings. The defaults are the paper's (Appendix O)."""

from pbpviz.models.priors import LocationPrior, VariancePrior, prior_setting
from pbpviz.samplers.priors import INVERSE_GAMMA, NORMAL
from pbpviz.settings import Group, Settings, setting

MOST_ANIMALS = 500_000


class MixedSettings(Settings):
    r2: float = setting(
        0.5,
        "True heritability r²",
        "The less is inherited, the more PBPs gain.",
        Group.SCENARIO,
        (0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.99),
        ge=0,
        le=1,
    )
    N: int = setting(
        4000,
        "Animals N",
        "More animals make every update slower.",
        Group.SCENARIO,
        (100, 200, 400, 1000, 2000, 4000, 8000),
        ge=8,
        le=MOST_ANIMALS,
    )
    beta1: float = setting(
        1.0,
        "True β₁",
        "The mean of the females.",
        Group.TRUTH,
        (-2.0, -1.0, 0.0, 1.0, 2.0),
        ge=-1e6,
        le=1e6,
    )
    beta2: float = setting(
        0.1,
        "True β₂",
        "How much higher the males' mean is.",
        Group.TRUTH,
        (-1.0, -0.5, 0.0, 0.1, 0.5, 1.0),
        ge=-1e6,
        le=1e6,
    )
    prior_sigma2_a: VariancePrior = prior_setting("flat", "σ²ₐ", INVERSE_GAMMA)
    prior_sigma2_e: VariancePrior = prior_setting("flat", "σ²ₑ", INVERSE_GAMMA)
    prior_beta: LocationPrior = prior_setting("flat", "each β", NORMAL)

"""The logistic model's settings. The defaults are the paper's (Appendix P)."""

from pbpviz.models.priors import (
    KNOWN,
    PositivePrior,
    ProbabilityPrior,
    WholeNumberPrior,
    prior_setting,
)
from pbpviz.samplers.priors import BETA, GAMMA
from pbpviz.settings import Group, Settings, setting

LARGEST_POPULATION = 10_000_000


class LogisticSettings(Settings):
    M: int = setting(
        21,
        "Counts M",
        "The fewer the counts, the more PBPs gain.",
        Group.SCENARIO,
        (2, 3, 5, 9, 11, 21, 41, 101, 201, 401),
        ge=2,
        le=100_000,
    )
    rb: float = setting(
        0.6,
        "True birth rate",
        "Births for each animal, when there is room.",
        Group.TRUTH,
        (0.4, 0.5, 0.6, 0.8, 1.0, 1.5),
        gt=0,
        le=100,
    )
    mu: float = setting(
        0.3,
        "True death rate μ",
        "Deaths for each animal in a unit of time.",
        Group.TRUTH,
        (0.1, 0.2, 0.3, 0.4, 0.5),
        gt=0,
        le=100,
    )
    K: float = setting(
        100.0,
        "True capacity K",
        "The population at which births stop.",
        Group.TRUTH,
        (25.0, 50.0, 75.0, 100.0, 150.0, 190.0),
        gt=0,
        le=LARGEST_POPULATION,
    )
    p: float = setting(
        0.5,
        "True capture chance p",
        "The chance that an animal is in a count.",
        Group.TRUTH,
        (0.3, 0.4, 0.5, 0.6, 0.7),
        gt=0,
        lt=1,
    )
    P0: int = setting(
        5,
        "First population P₀",
        "At the time of the first row.",
        Group.MODEL,
        ge=1,
        le=LARGEST_POPULATION,
    )
    tau: float = setting(
        0.1, "Time step τ", "Births and deaths are drawn once a step.", Group.MODEL, ge=1e-6, le=1e6
    )
    prior_rb: PositivePrior = prior_setting("uniform(0, 2)", "the birth rate", GAMMA)
    # Mean 0.3 and variance 0.0144.
    prior_mu: PositivePrior = prior_setting("gamma(6.25, 20.8333333)", "μ", GAMMA)
    prior_K: PositivePrior = prior_setting("uniform(0, 200)", "K", GAMMA)
    # Mean 0.5 and variance 0.0025.
    prior_p: ProbabilityPrior = prior_setting("beta(49.5, 49.5)", "p", BETA)
    prior_P0: WholeNumberPrior = setting(
        KNOWN, "Prior on P₀", "known, or uniform(low, high) to estimate it.", Group.MODEL
    )

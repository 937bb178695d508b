"""The settings that every model shares: how the samplers run and how they are measured."""

from pbpviz.diagnostics.ess import Estimator
from pbpviz.settings import Group, Settings, setting

PAPER_WARMUP = 10_000


class Tuning(Settings):
    kappa: float = setting(
        0.03,
        "Fresh noise κ",
        "How much a PBP reshuffles a normal variable.",
        Group.SAMPLER,
        (0.0, 0.01, 0.03, 0.1, 0.3, 0.5, 1.0),
        ge=0,
        le=1,
    )
    U: int = setting(
        4,
        "Sweep interval U",
        "PBPs between standard latent updates.",
        Group.SAMPLER,
        (1, 2, 4, 8, 16, 32, 64, 128),
        ge=1,
        le=1_000_000,
    )
    chains: int = setting(
        4,
        "Chains",
        "For each method, from spread-out starts.",
        Group.SAMPLER,
        (1, 2, 3, 4, 6, 8),
        ge=1,
        le=64,
    )
    seed: int = setting(
        1, "Seed", "The same seed gives the same data and draws.", Group.SAMPLER, ge=0, lt=2**53
    )
    warmup: int = setting(
        PAPER_WARMUP,
        "Warm-up updates",
        "Spent on tuning, and left out of the figures.",
        Group.MEASUREMENT,
        (0, 100, 300, 1000, 3000, 10_000, 30_000, 100_000),
        ge=0,
        le=1_000_000_000,
    )
    ess: Estimator = setting(
        "arviz",
        "ESS estimator",
        "ArviZ's bulk ESS, or the paper's Appendix L.",
        Group.MEASUREMENT,
        ("arviz", "paper"),
    )

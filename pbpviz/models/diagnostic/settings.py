"""The diagnostic model's settings. The defaults are the paper's (Appendix M)."""

from typing import Any

from pbpviz.models.priors import ProbabilityPrior, prior_setting
from pbpviz.samplers.priors import BETA
from pbpviz.settings import Group, Settings, setting


def _true_probability(default: float, symbol: str, explanation: str) -> Any:
    stops = [step / 20 for step in range(1, 20)]
    return setting(default, f"True {symbol}", explanation, Group.TRUTH, stops, gt=0, lt=1)


MOST_PEOPLE = 1_000_000


class DiagnosticSettings(Settings):
    P: int = setting(
        1000,
        "People P",
        "More people, a thinner ridge to walk along.",
        Group.SCENARIO,
        (20, 50, 100, 200, 500, 1000, 2000, 5000, 10_000),
        ge=1,
        le=MOST_PEOPLE,
    )
    pD: float = _true_probability(0.5, "pD", "The share of people who are infected.")
    Se1: float = _true_probability(0.6, "Se₁", "How often test 1 finds an infection.")
    Sp1: float = _true_probability(0.9, "Sp₁", "How often test 1 clears a healthy person.")
    Se2: float = _true_probability(0.6, "Se₂", "How often test 2 finds an infection.")
    Sp2: float = _true_probability(0.9, "Sp₂", "How often test 2 clears a healthy person.")
    prior_pD: ProbabilityPrior = prior_setting("uniform(0, 1)", "pD", BETA)
    prior_Se1: ProbabilityPrior = prior_setting("uniform(0, 1)", "Se₁", BETA)
    prior_Sp1: ProbabilityPrior = prior_setting("uniform(0.5, 1)", "Sp₁", BETA)
    prior_Se2: ProbabilityPrior = prior_setting("uniform(0, 1)", "Se₂", BETA)
    prior_Sp2: ProbabilityPrior = prior_setting("uniform(0.5, 1)", "Sp₂", BETA)

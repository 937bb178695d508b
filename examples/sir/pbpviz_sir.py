"""A discrete-time SIR epidemic, added to pbpviz from outside it.

Each day has two latent variables, both binomial: the new infections, and then the recoveries. Only
a noisy count of the new infections is seen.
"""

import math
from typing import Any, NamedTuple

from pbpviz.couplings import Binomial, Poisson
from pbpviz.extend import Constant, Steps, Unknown, stepwise_model

INFECTIONS, RECOVERIES = range(2)
FALSE_REPORTS = 0.1  # a day, so that no count is impossible


class Numbers(NamedTuple):
    """Declared below. The methods of `Sir` get each field as a float."""

    beta: Any
    gamma: Any
    N: Any
    I0: Any
    reported: Any


class People(NamedTuple):
    """The hidden state. The app draws its first field."""

    newly_infected: float
    susceptible: float
    infectious: float


class Sir(Steps):
    @staticmethod
    def start(p: Numbers) -> People:
        first = min(p.I0, p.N)
        return People(0, p.N - first, first)

    @staticmethod
    def step(p: Numbers, people: People, k: int) -> Binomial:
        """The distribution of the day's latent variable number k."""
        if k == INFECTIONS:
            return Binomial(people.susceptible, -math.expm1(-p.beta * people.infectious / p.N))
        return Binomial(people.infectious, -math.expm1(-p.gamma))

    @staticmethod
    def advance(p: Numbers, people: People, k: int, count: float) -> People:
        """The newly infected cannot recover, or infect, until tomorrow."""
        newly_infected, susceptible, infectious = people
        if k == INFECTIONS:
            return People(count, susceptible - count, infectious)
        return People(newly_infected, susceptible, infectious - count + newly_infected)

    @staticmethod
    def observe(p: Numbers, people: People) -> Poisson:
        return Poisson(p.reported * people.newly_infected + FALSE_REPORTS)

    @staticmethod
    def guide(p: Numbers, people: People, k: int, own: Binomial, cases: float) -> Binomial:
        """The ID: a mean between the model's and the count's, each weighted by its precision."""
        if k == RECOVERIES or own.trials * own.chance == 0:
            return own
        mean = (own.trials * own.chance + cases) / (1 + p.reported)
        return Binomial(own.trials, min(mean / own.trials, (1 + own.chance) / 2))


MODEL = stepwise_model(
    Sir,
    Numbers(
        beta=Unknown("β", "infection rate", true=0.6, prior="gamma(3, 4)"),
        gamma=Unknown("γ", "recovery rate", true=0.25, prior="gamma(5, 20)"),
        N=Constant("People in all.", 300, low=2, high=100_000),
        I0=Constant("People infectious at first.", 5, low=1),
        reported=Constant("The share of infections that are reported.", 0.5, low=0.01, high=1),
    ),
    name="sir",
    title="SIR epidemic",
    explanation="An outbreak, seen through reported cases.",
    observed="cases",
    draws_a_step=2,
    length=30,
)

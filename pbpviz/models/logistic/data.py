"""Where the logistic model's data come from: simulation, or a user's file."""

import numpy as np
import pandas as pd
from numpy.random import Generator

from pbpviz.arrays import Floats
from pbpviz.errors import InputError
from pbpviz.models.base import Dataset, evenly_spaced
from pbpviz.models.logistic.density import Rates, expected_births, expected_deaths
from pbpviz.models.logistic.settings import LogisticSettings
from pbpviz.samplers.interface import State
from pbpviz.tables import Column, Sheet

COLUMNS = (Column("time", ("t", "year", "day")), Column("count", ("counts",)))
DURATION = 40.0
MOST_SIMULATED_STEPS = 100_000
ATTEMPTS = 200


def simulate(settings: LogisticSettings, rng: Generator) -> Dataset:
    steps = round(DURATION / settings.tau)
    if steps > MOST_SIMULATED_STEPS:
        raise InputError(f"A simulation needs tau of at least {DURATION / MOST_SIMULATED_STEPS:g}.")
    if steps + 1 < settings.M:
        raise InputError(
            f"M cannot be {settings.M}: with tau = {settings.tau:g} there are only {steps + 1} "
            "times to count at. Lower M or tau."
        )
    for extinctions in range(ATTEMPTS):  # noqa: B007 (the count is reported below)
        events = _simulate_events(settings, steps, rng)
        if events is not None:
            break
    else:
        raise InputError(f"The population died out {ATTEMPTS} times. Raise rb or P0, or lower mu.")

    population = np.cumsum(np.append(settings.P0, events[:, 0] - events[:, 1])).astype(np.int64)
    points = evenly_spaced(steps + 1, settings.M)
    counts = rng.binomial(population[points], settings.p)
    table = pd.DataFrame({"time": np.round(points * settings.tau, 10), "count": counts})
    theta = np.array([settings.rb, settings.mu, settings.K, settings.p, settings.P0])
    note = f"The population died out and was drawn again; this is attempt {extinctions + 1}."
    return Dataset(table, [note] if extinctions else [], State(theta, events.ravel(), np.zeros(0)))


def _simulate_events(settings: LogisticSettings, steps: int, rng: Generator) -> Floats | None:
    """Eq. 21: a row of births and deaths for each step, or None if the population dies out."""
    tau = settings.tau
    rates = Rates(tau * settings.rb, tau * settings.mu, 1 / settings.K, settings.p)
    events, population = np.zeros((steps, 2)), float(settings.P0)
    for t in range(steps):
        births = rng.poisson(expected_births(rates, population))
        deaths = rng.poisson(expected_deaths(rates, population))
        events[t] = births, deaths
        population += births - deaths
        if population <= 0:
            return None
    return events


def clean(sheet: Sheet) -> Dataset:
    times, counts = sheet.numbers("time"), sheet.numbers("count")
    sheet.refuse_any("time", times.isna(), "a time")
    sheet.refuse_any("time", times.duplicated(), "a time that no earlier row has")
    unfit = (counts < 0) | (counts % 1 > 0) | (counts > 1e15)
    sheet.refuse_any("count", unfit, "a whole number of animals")
    if not times.is_monotonic_increasing:
        sheet.notes.append("The rows were put in order of time.")
    table = pd.DataFrame({"time": times, "count": counts.astype("Int64")})
    return Dataset(table.sort_values("time", ignore_index=True), sheet.notes)

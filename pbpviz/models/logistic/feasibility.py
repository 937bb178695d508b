"""Whether the settings can produce the counts at all, and what to change if they cannot."""

import math

import numpy as np

from pbpviz.arrays import Floats, Integers
from pbpviz.errors import InputError
from pbpviz.models.logistic.density import NO_COUNT
from pbpviz.models.logistic.settings import LARGEST_POPULATION, LogisticSettings
from pbpviz.tables.advice import UnfitSettings

MOST_STEPS = 500_000
# Chance can put a young population ahead of its expected growth, but not by this many times.
GROWTH_LUCK = 20


def grid_points(times: Floats, tau: float) -> Integers:
    span = float(times[-1]) - float(times[0])
    if span > MOST_STEPS * tau:
        step = f"{_fitting_step(times, span):g}"
        raise UnfitSettings(
            f"The times span {span / tau:.3g} steps of tau = {tau:g}, and the limit is "
            f"{MOST_STEPS:,}. Raise tau, perhaps to {step}.",
            {"tau": step},
        )
    steps = (times - times[0]) / tau
    points = steps.round().astype(np.int64)
    astray = (np.abs(steps - points) > 1e-3) | (np.diff(points, prepend=-1) == 0)
    if astray.any():
        step = f"{_fitting_step(times, tau):g}"
        raise UnfitSettings(
            f"Time {times[astray][0]:g} is not on the grid that starts at {times[0]:g} and has "
            f"steps of tau = {tau:g}. Set tau to a step that divides the gaps, such as {step}.",
            {"tau": step},
        )
    return points


def _fitting_step(times: Floats, most: float) -> float:
    """The longest step, up to `most`, that divides every gap."""
    if np.abs(times).max() > 1e12:
        return most / MOST_STEPS
    millionths = int(np.gcd.reduce(np.round(1e6 * np.diff(times)).astype(np.int64))) or 1
    parts = next(
        n * 10**k for k in range(30) for n in (1, 2, 5) if millionths <= 1e6 * most * n * 10**k
    )
    return millionths / 1e6 / parts


def first_populations(counts: Floats, settings: LogisticSettings) -> tuple[int, int]:
    """The fewest and the most animals that there can have been at first."""
    if settings.prior_P0 is None:
        return settings.P0, settings.P0
    fewest, most = int(settings.prior_P0.density.low) + 1, int(settings.prior_P0.density.high)
    return max(fewest, int(counts[0])), most


def check_reachable(counts: Floats, settings: LogisticSettings) -> None:
    """All that must change is said at once."""
    if not np.any(counts[1:] != NO_COUNT):
        raise InputError("The logistic model needs at least one count after the first row's time.")
    if counts.max() > LARGEST_POPULATION:
        raise InputError(
            f"A count of {counts.max():g} is over the limit of {LARGEST_POPULATION:,}."
        )
    (fewest, most), faults = first_populations(counts, settings), []
    advice: dict[str, str] = {}
    if counts[0] > most and settings.prior_P0 is None:
        advice["P0"] = f"{2 * counts[0]:.0f}"
        faults.append(
            f"The first count is {counts[0]:.0f}, but the first population P0 is only "
            f"{settings.P0}. Set P0 to the population then, perhaps {advice['P0']}."
        )
    elif counts[0] > most:
        advice["prior_P0"] = f"uniform(1, {4 * counts[0]:.0f})"
        faults.append(
            f"The first count is {counts[0]:.0f}, but prior_P0 allows only {most} animals then. "
            f"Widen it, perhaps to {advice['prior_P0']}."
        )
    peak = max(counts.max(), fewest)
    if peak >= settings.prior_K.density.high:
        advice["prior_K"] = f"uniform(0, {8 * peak:.0f})"
        faults.append(
            f"The population reaches at least {peak:.0f}, but prior_K stops births at "
            f"{settings.prior_K.density.high:g}. Widen it, perhaps to {advice['prior_K']}."
        )
    faults += _too_fast(counts, max(most, 2 * counts[0]), settings, advice)
    if faults:
        raise UnfitSettings(" ".join(faults), advice)


def _too_fast(
    counts: Floats, first: float, settings: LogisticSettings, advice: dict[str, str]
) -> list[str]:
    steps = np.flatnonzero(counts[1:] > 0) + 1
    fastest = settings.prior_rb.density.high
    needed = np.log(counts[steps] / (GROWTH_LUCK * first)) / steps
    if not len(steps) or needed.max() <= math.log1p(settings.tau * fastest):
        return []
    step = steps[needed.argmax()]
    rate = math.expm1(math.log(2 * counts[step] / first) / step) / settings.tau
    advice["prior_rb"] = f"uniform(0, {3 * rate:.0f})"
    return [
        f"A count of {counts[step]:.0f} comes only {step * settings.tau:g} after a start of "
        f"{first:.0f}, but prior_rb allows a birth rate of only {fastest:g}. Widen it, perhaps to "
        f"{advice['prior_rb']}, or raise P0."
    ]


def strains(counts: Floats, settings: LogisticSettings) -> list[str]:
    """Settings that can produce the counts, but only by pressing against a prior."""
    notes, (_, likeliest) = [], settings.prior_p.bulk()
    peak, (fewest, _) = counts.max(), first_populations(counts, settings)
    if peak > likeliest * settings.prior_K.density.high + 2 * math.sqrt(peak):
        notes.append(
            f"Warning: by prior_p, a count of {peak:.0f} means more animals than prior_K allows. "
            f"Widen prior_K, perhaps to uniform(0, {8 * peak:.0f})."
        )
    if counts[0] != NO_COUNT and settings.prior_p.bulk()[0] * fewest > 3 * counts[0] + 10:
        notes.append(
            f"Warning: by prior_p, a first count of {counts[0]:.0f} is too few for {fewest} "
            f"animals. Lower P0, perhaps to {2 * counts[0] + 1:.0f}."
        )
    return notes

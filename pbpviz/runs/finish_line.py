"""The one sentence that ends a race: who won, by how much, and why.

    ESS/sec = (ESS an update) / (seconds an update)

So one lane can be faster because it needs fewer updates, or because each update costs less.
"""

from collections.abc import Sequence
from typing import NamedTuple

from pbpviz.diagnostics.summary import RELIABLE_ESS, RELIABLE_RHAT, Status, Summary
from pbpviz.runs.lane_result import LaneResult
from pbpviz.runs.verdict import is_clearly_ahead, least_ratio, listed

# A smaller ratio of mixing or of cost is within the noise.
NOTICEABLE = 1.15


class Finisher(NamedTuple):
    label: str
    letter: str
    summary: Summary
    seconds_an_update: float

    @property
    def speed(self) -> float:
        return self.summary.ess_per_second or 0.0

    @property
    def is_measured(self) -> bool:
        return self.summary.status is Status.OK and self.speed > 0


class Outcome(NamedTuple):
    sentence: str
    winners: Sequence[str] = ()  # by label; several for a tie


def finishers(results: Sequence[LaneResult], summaries: Sequence[Summary]) -> list[Finisher]:
    return [
        Finisher(result.lane.label, result.lane.letter, summary, result.seconds_an_update or 0.0)
        for result, summary in zip(results, summaries, strict=True)
        if not result.declined
    ]


def outcome_of(field: Sequence[Finisher]) -> Outcome:
    if not field:
        return Outcome("No lane could race on these data.")
    first, *rest = sorted(field, key=lambda finisher: -finisher.speed)
    if not first.is_measured:
        return Outcome(
            f"There is no winner yet: the leader needs an ESS of {RELIABLE_ESS} and an R-hat of "
            f"{RELIABLE_RHAT} or less, so keep going."
        )
    if not rest:
        updates = _two_digits(1 / (first.speed * first.seconds_an_update))
        return Outcome(
            f"{first.label} ran alone, and took {updates} updates for each effective sample."
        )

    close = [f for f in rest if f.speed and not is_clearly_ahead(first.summary, f.summary)]
    behind = [finisher for finisher in rest if finisher not in close]
    if rough := [finisher.label for finisher in close if not finisher.is_measured]:
        return Outcome(
            f"There is no winner yet: {first.label} leads, but {listed(rough)} mixed too little "
            "to be ruled out, so keep going."
        )
    winners = [finisher.label for finisher in (first, *close)]
    if not close:
        return Outcome(f"{first.label} won{_margin(first, behind[0], 'it')}", winners)
    tied = listed(winners)
    if len(winners) > 2:
        tied = f"Lanes {listed(sorted(finisher.letter for finisher in (first, *close)))}"
    if not behind:
        return Outcome(f"{tied} tie: {_trade(first, close[0])}.", winners)
    margin = _margin(first, behind[0], f"lane {first.letter}")
    return Outcome(f"{tied} tie for first{margin}", winners)


def _margin(winner: Finisher, rival: Finisher, subject: str) -> str:
    if rival.is_measured:
        ratio = _two_digits(winner.speed / rival.speed)
        return f", {ratio}× as fast as {rival.label}: {subject} {_reason(winner, rival)}."
    if not rival.speed:
        fault = "was stuck" if rival.summary.status is Status.STUCK else "made too few updates"
        return f", since {rival.label} {fault}."
    # No ratio may rest on so rough an ESS, but it does give a bound.
    bound = least_ratio(winner.summary, rival.summary)
    margin = f", likely over {_two_digits(bound)}× as fast as" if bound >= 2 else " against"
    mixing, saving = _ratios(winner, rival)
    reason = "needs fewer updates" if mixing >= saving else "has cheaper updates"
    return f"{margin} {rival.label}, which mixed too little to measure: {subject} {reason}."


def _ratios(winner: Finisher, rival: Finisher) -> tuple[float, float]:
    """How many times fewer updates the winner needs, and how many times cheaper they are."""
    saving = rival.seconds_an_update / winner.seconds_an_update
    return winner.speed / rival.speed / saving, saving


def _reason(winner: Finisher, rival: Finisher) -> str:
    mixing, saving = _ratios(winner, rival)
    fewer = f"needs {_two_digits(mixing)}× fewer updates"
    cheaper = f"has {_two_digits(saving)}× cheaper updates"
    if mixing >= NOTICEABLE and saving >= NOTICEABLE:
        return f"{fewer}, and each is {_two_digits(saving)}× cheaper"
    if mixing >= NOTICEABLE and saving <= 1 / NOTICEABLE:
        return f"{fewer}, though each costs {_two_digits(1 / saving)}× as much"
    if mixing >= NOTICEABLE:
        return f"{fewer}, at about the same cost each"
    if saving >= NOTICEABLE and mixing <= 1 / NOTICEABLE:
        return f"{cheaper}, though it needs {_two_digits(1 / mixing)}× as many"
    if saving >= NOTICEABLE:
        return f"{cheaper}, and needs about as many"
    return "needs slightly fewer updates, and each is slightly cheaper"


def _trade(first: Finisher, second: Finisher) -> str:
    mixing, saving = _ratios(first, second)
    if max(mixing, saving) < NOTICEABLE or min(mixing, saving) > 1 / NOTICEABLE:
        return "their speeds differ by no more than the noise"
    return f"lane {first.letter} {_reason(first, second)}"


def _two_digits(ratio: float) -> str:
    return f"{float(f'{ratio:.2g}'):,.10g}"

"""A contest's entries in order, said only as firmly as their errors allow."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from pbpviz.diagnostics.summary import RELIABLE_ESS, RELIABLE_RHAT, Status, Summary
from pbpviz.runs.verdict import ESS_NOISE, TIMING_NOISE, is_clearly_ahead


class Entry(NamedTuple):
    """A lane that a student submits. A setting that its method does not read is None."""

    method: str
    label: str
    kappa: float | None = None
    U: int | None = None

    @property
    def words(self) -> str:
        settings = (("κ", self.kappa), ("U", self.U))
        return ", ".join([self.label, *(f"{k} = {v:g}" for k, v in settings if v is not None)])


class Standing(NamedTuple):
    entry: Entry
    summary: Summary
    rank: int | None  # Entries that tie share one.
    fault: str = ""  # why it has none

    @property
    def error(self) -> float:
        """The standard error of its ESS/sec."""
        relative = math.sqrt(ESS_NOISE / (self.summary.ess or 1) + TIMING_NOISE**2)
        return relative * (self.summary.ess_per_second or 0)


def rank(summaries: Mapping[Entry, Summary], refusals: Mapping[Entry, str]) -> list[Standing]:
    """An entry ties with the fastest of its group, unless that one is clearly ahead of it."""
    ranked, unranked = list[Standing](), list[Standing]()
    leader, place = None, 0
    for entry in sorted(summaries, key=lambda entry: -(summaries[entry].ess_per_second or 0)):
        summary = summaries[entry]
        if fault := refusals.get(entry) or _fault_of(summary):
            unranked.append(Standing(entry, summary, None, fault))
            continue
        if leader is None or is_clearly_ahead(leader, summary):
            leader, place = summary, len(ranked) + 1
        ranked.append(Standing(entry, summary, place))
    return ranked + unranked


def _fault_of(summary: Summary) -> str:
    if summary.status is Status.STUCK:
        return "A chain was stuck: it never moved."
    if summary.status is Status.TOO_SHORT or not summary.ess or not summary.ess_per_second:
        return "It made too few updates to measure."
    if summary.ess < RELIABLE_ESS:
        return f"Its ESS was {math.floor(summary.ess)}, and a speed counts from {RELIABLE_ESS}."
    if summary.status is not Status.OK:
        return f"Its chains disagreed: R-hat was above {RELIABLE_RHAT}."
    return ""

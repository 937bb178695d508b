"""A finished race's verdict, for a caller that holds only its lanes and their headline figures."""

from collections.abc import Sequence

from pbpviz.diagnostics.summary import Summary
from pbpviz.runs.judge import reconciled
from pbpviz.runs.lane_result import LaneResult
from pbpviz.runs.verdict import Verdict, verdict_of


def finishers(results: Sequence[LaneResult], summaries: Sequence[Summary]) -> Verdict:
    def summaries_of(place: int) -> Sequence[Summary]:
        return reconciled([r.summary(place, "arviz") for r in results]) if place else summaries

    return verdict_of(results, summaries_of, [result.lane.label for result in results])


def outcome_of(verdict: Verdict) -> tuple[str, Sequence[str]]:
    return verdict.sentence, verdict.winners

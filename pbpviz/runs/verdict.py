"""Who is ahead, said only as firmly as the figures allow."""

import math
from collections.abc import Mapping

from pbpviz.diagnostics.summary import RELIABLE_ESS, Status, Summary

# An ESS estimated as n has a relative variance of about this over n.
ESS_NOISE = 10.0
TIMING_NOISE = 0.05
AMPLE_ESS = 2000  # past this, timing adds about as much noise as the ESS does


def ranked(summaries: Mapping[str, Summary]) -> list[str]:
    """The labels, fastest first."""
    return sorted(summaries, key=lambda label: -(summaries[label].ess_per_second or 0))


def verdict(summaries: Mapping[str, Summary], is_brief: bool = False) -> str:
    """On one parameter's summaries, by lane. A brief one names only the nearest rival."""
    order = ranked(summaries)
    trusted = [k for k in order if summaries[k].status is Status.OK and summaries[k].ess_per_second]
    doubted = [label for label in order if label not in trusted]
    if not trusted or order[0] in doubted:
        return "No winner yet: a figure counts once its ESS is 100 and its R-hat at most 1.05."
    leader = trusted[0]
    if len(trusted) == 1:
        if doubted:
            return f"Only {leader} has mixed well enough to measure so far."
        return f"{leader} has mixed well enough to measure. Add a lane to compare it with."

    close = [
        label for label in trusted[1:] if not is_clearly_ahead(summaries[leader], summaries[label])
    ]
    leaders = listed([leader, *close])
    behind = [
        f"{_speed_ratio(summaries[leader], summaries[label]):.1f}× {label}"
        for label in trusted[1:]
        if label not in close
    ]
    if is_brief:
        behind, doubted = behind[:1], []
    if not close:
        sentence = f"{leader} leads, at {listed(behind)}."
    elif behind:
        sentence = f"{leaders} are too close to call; the first is at {listed(behind)}."
    else:
        sentence = f"{leaders} are too close to call."
    return sentence + (f" Not yet measurable: {listed(doubted)}." if doubted else "")


def is_long_enough(summaries: Mapping[str, Summary]) -> bool:
    """Whether the fastest is known, or known to be tied. A slow method can lose unmeasured."""
    if not summaries:
        return False
    leader, *others = (summaries[label] for label in ranked(summaries))
    return bool(leader.status is Status.OK and leader.ess_per_second) and all(
        other.status is Status.STUCK
        or min(leader.ess or 0, other.ess or 0) > AMPLE_ESS
        or (other.ess_per_second and is_clearly_ahead(leader, other))
        for other in others
    )


def run_length(summaries: Mapping[str, Summary]) -> str:
    """Whether the run was long enough for its verdict, and if not, what more would do."""
    trusted = [label for label, summary in summaries.items() if summary.status is Status.OK]
    if is_long_enough(summaries):
        leader, *others = ranked(summaries)
        floors = [
            f"{floor:,.0f}× {label}"
            for label in others
            if label not in trusted
            and (floor := least_ratio(summaries[leader], summaries[label])) >= 2
        ]
        more = f" {leader} is likely to be over {listed(floors)}." if floors else ""
        return f"The run was long enough to compare speeds.{more}"
    best = max((summary.ess or 0 for summary in summaries.values()), default=0)
    if not best:
        return "The run was too short to say which is fastest."
    times = max(4, math.ceil(4 * RELIABLE_ESS / best))
    return f"The run was too short to say which is fastest. Try one {times} times as long."


def least_ratio(leader: Summary, rough: Summary) -> float:
    """Two standard errors under the ratio of their speeds."""
    if not rough.ess_per_second or not rough.ess:
        return 0.0
    return _speed_ratio(leader, rough) / (1 + 2 * math.sqrt(ESS_NOISE / rough.ess))


def _speed_ratio(first: Summary, second: Summary) -> float:
    assert first.ess_per_second is not None
    assert second.ess_per_second is not None
    return first.ess_per_second / second.ess_per_second


def is_clearly_ahead(first: Summary, second: Summary) -> bool:
    variance = sum(ESS_NOISE / (one.ess or 1) + TIMING_NOISE**2 for one in (first, second))
    return math.log(_speed_ratio(first, second)) > 2 * math.sqrt(variance)


def listed(items: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))

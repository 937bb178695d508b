"""Who is ahead, said only as firmly as the figures allow."""

import math
from collections.abc import Mapping

from pbpviz.diagnostics.summary import Status, Summary

# An ESS estimated as n has a relative variance of about this over n.
ESS_NOISE = 10.0
TIMING_NOISE = 0.05


def ranked(summaries: Mapping[str, Summary]) -> list[str]:
    """The labels, fastest first."""
    return sorted(summaries, key=lambda label: -(summaries[label].ess_per_second or 0))


def verdict(summaries: Mapping[str, Summary]) -> str:
    """One or two sentences on one parameter's summaries, which are keyed by the methods' labels."""
    order = ranked(summaries)
    trusted = [k for k in order if summaries[k].status is Status.OK and summaries[k].ess_per_second]
    doubted = [label for label in order if label not in trusted]
    if not trusted or order[0] in doubted:
        return "No winner yet: a figure counts once its ESS is 100 and its R-hat at most 1.05."
    leader = trusted[0]
    if len(trusted) == 1:
        if doubted:
            return f"Only {leader} has mixed well enough to measure so far."
        return f"{leader} has mixed well enough to measure. Add a method to compare it with."

    close = [
        label for label in trusted[1:] if not _clearly_ahead(summaries[leader], summaries[label])
    ]
    leaders = _listed([leader, *close])
    behind = [
        f"{_speed_ratio(summaries[leader], summaries[label]):.1f}× {label}"
        for label in trusted[1:]
        if label not in close
    ]
    if not close:
        sentence = f"{leader} leads, at {_listed(behind)}."
    elif behind:
        sentence = f"{leaders} are too close to call; the first is at {_listed(behind)}."
    else:
        sentence = f"{leaders} are too close to call."
    return sentence + (f" Not yet measurable: {_listed(doubted)}." if doubted else "")


def _speed_ratio(first: Summary, second: Summary) -> float:
    assert first.ess_per_second is not None
    assert second.ess_per_second is not None
    return first.ess_per_second / second.ess_per_second


def _clearly_ahead(first: Summary, second: Summary) -> bool:
    variance = sum(ESS_NOISE / (one.ess or 1) + TIMING_NOISE**2 for one in (first, second))
    return math.log(_speed_ratio(first, second)) > 2 * math.sqrt(variance)


def _listed(items: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))

"""Warnings about an answer that looks settled, but is not what the data alone would say."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from pbpviz.arrays import Floats
from pbpviz.diagnostics.ess import effective_size
from pbpviz.diagnostics.store import Draws
from pbpviz.diagnostics.summary import RELIABLE_ESS
from pbpviz.models.priors import Prior
from pbpviz.runs.lane_result import LaneResult
from pbpviz.runs.problem import Problem
from pbpviz.tables.advice import option

# A posterior is cut off when more than some share of it lies within a quarter of an sd of a prior's
# limit. It must also be narrow, since one that the data hardly touch fills its prior: a flat one
# has an sd of 0.29 of the width. The narrower it is, the smaller the share that counts.
EDGE_SDS = 0.25
SHARE_BY_SD = {0.15: 0.09, 0.1: 0.04}  # as for a normal cut 0.5 and 1.4 sds above its mean
WIDENING = 9  # widths, or sds where there is no width
# Two chains are in different modes when each has settled, and their medians are this far apart.
SETTLED_ESS, APART_SDS = RELIABLE_ESS / 2, 2.0


def edge_cautions(problem: Problem, draws: Floats) -> list[str]:
    """`draws` has a row of the reported parameters for each."""
    cautions: list[str] = []
    for place, parameter in enumerate(problem.posterior.parameters):
        if found := problem.prior_of(parameter.name):
            cautions += _cut_off(parameter.name, *found, draws[:, place])
    return cautions


def _cut_off(name: str, setting: str, prior: Prior, values: Floats) -> Iterator[str]:
    low, high, sd = prior.density.low, prior.density.high, float(values.std())
    half = 0.5 if np.all(values % 1 == 0) else 0.0  # which a whole number owns on either side
    reach = WIDENING * (high - low if math.isfinite(high - low) else sd)
    lower, higher = max(low - reach, prior.room[0]), min(high + reach, prior.room[1])
    for edge, (new_low, new_high) in ((low + half, (lower, high)), (high - half, (low, higher))):
        share = np.mean(np.abs(values - edge) <= EDGE_SDS * sd)
        is_cut = any(
            share > least and sd < most * (high - low) for most, least in SHARE_BY_SD.items()
        )
        if is_cut and (new_low, new_high) != (low, high):
            wider = option("--set", setting, prior.with_limits(new_low + half, new_high - half))
            yield (
                f"Warning: the posterior of {name} is cut off by its prior at {edge:g}, so the "
                f"prior decides it more than the data do. Give {wider} to see what the data say."
            )


class _Trace(NamedTuple):
    """One chain's draws, and the parameter that is in question."""

    label: str
    draws: Draws
    place: int

    @property
    def values(self) -> Floats:
        return self.draws.kept[0, :, self.place]

    @property
    def median(self) -> float:
        return float(np.median(self.values))

    @property
    def has_settled(self) -> bool:
        """Chains that only crawl also lie apart, but then some parameter's ESS is small."""
        each = map(self.draws.of, range(self.draws.kept.shape[2]))
        return all(np.ptp(d.kept) > 0 and effective_size(d, "arviz") >= SETTLED_ESS for d in each)


def mode_cautions(problem: Problem, results: Sequence[LaneResult]) -> list[str]:
    for place, parameter in enumerate(problem.posterior.parameters):
        traces = sorted(_traces(results, place), key=lambda trace: trace.median)
        if not _lie_apart(traces):  # which spares most races the cost of each chain's ESS
            continue
        settled = [trace for trace in traces if trace.has_settled]
        if _lie_apart(ends := settled[:1] + settled[1:][-1:]):
            places = ", and ".join(f"near {end.median:.3g} in {end.label}" for end in ends)
            setting, _ = problem.prior_of(parameter.name) or ("a prior", None)
            return [
                f"Warning: the chains have settled in different modes. {parameter.name} is "
                f"{places}. Each mode's share of the draws then comes from where the chains "
                "started. Set a longer warmup and more chains to see if both last, and set "
                f"{setting} to rule out one that makes no sense."
            ]
    return []


def _traces(results: Sequence[LaneResult], place: int) -> Iterator[_Trace]:
    for result in results:
        kept, means, stride = result.draws
        for k in range(result.chains if kept.shape[1] >= SETTLED_ESS else 0):
            own = Draws(kept[k : k + 1], means[k : k + 1], stride)
            yield _Trace(f"chain {k + 1} of {result.lane.name}", own, place)


def _lie_apart(traces: Sequence[_Trace]) -> bool:
    """Of two, by the wider one's sd. Of more, whether any two could."""
    spreads = sorted(trace.values.std() for trace in traces)
    return len(traces) > 1 and bool(traces[-1].median - traces[0].median > APART_SDS * spreads[1])

"""A race's latest figures, renewed in the background, so that no frame waits for an ESS."""

import time
from collections.abc import Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from typing import NamedTuple

from pbpviz.diagnostics.ess import Estimator
from pbpviz.diagnostics.summary import Summary
from pbpviz.runs.lane_result import LaneResult
from pbpviz.ui.crowd import turn_to_draw

_ANALYST = ThreadPoolExecutor(1, thread_name_prefix="pbpviz-ess")  # one for all viewers


class _Known(NamedTuple):
    updates: list[int]  # that each lane had made
    summaries: list[Summary]


class Summaries:
    """For one race and estimator."""

    def __init__(self, estimator: Estimator) -> None:
        self._estimator = estimator
        self._known: dict[int, _Known] = {}  # by parameter, as are the next two
        self._coming: dict[int, Future[_Known]] = {}
        self._asked_at: dict[int, float] = {}

    def of(self, results: Sequence[LaneResult], parameter: int, seconds: float) -> list[Summary]:
        """Those older than `seconds` are handed out once more, while new ones are worked out.

        With no seconds, they are up to date.
        """
        known, now = self._known.get(parameter), time.monotonic()
        if known is None or not seconds:
            self._coming.pop(parameter, None)
            self._known[parameter] = self._summarise(results, parameter, known)
            self._asked_at[parameter] = now
        elif parameter in self._coming:
            if self._coming[parameter].done():
                self._known[parameter] = self._coming.pop(parameter).result()
        elif now - self._asked_at[parameter] > seconds:
            self._coming[parameter] = _ANALYST.submit(self._summarise, results, parameter, known)
            self._asked_at[parameter] = now
        return self._known[parameter].summaries

    def _summarise(
        self, results: Sequence[LaneResult], parameter: int, earlier: _Known | None
    ) -> _Known:
        summaries = []
        for place, result in enumerate(results):
            if earlier is not None and earlier.updates[place] == result.updates:
                summaries.append(earlier.summaries[place])
            else:
                with turn_to_draw():
                    summaries.append(result.summary(parameter, self._estimator))
        return _Known([result.updates for result in results], summaries)

"""A race's latest figures, renewed in the background, so that no frame waits for an ESS."""

import time
from concurrent.futures import Future, ThreadPoolExecutor

from pbpviz.diagnostics.ess import Estimator
from pbpviz.diagnostics.summary import Summary
from pbpviz.runs.lane_result import LaneResult
from pbpviz.runs.race import Race
from pbpviz.ui.crowd import turn_to_draw

_ANALYST = ThreadPoolExecutor(1, thread_name_prefix="pbpviz-ess")  # one for all viewers


class Summaries:
    def __init__(self) -> None:
        self._known: dict[int, tuple[float, list[Summary]]] = {}  # by parameter, with their time
        self._coming: dict[int, Future[list[Summary]]] = {}

    def clear(self) -> None:
        self._known, self._coming = {}, {}

    def of(self, race: Race, parameter: int, estimator: Estimator, seconds: float) -> list[Summary]:
        """Those older than `seconds` are handed out once more, while new ones are worked out."""

        def summarise() -> list[Summary]:
            in_turn = turn_to_draw()(LaneResult.summary)
            return [in_turn(result, parameter, estimator) for result in race.results()]

        if parameter not in self._known:
            self._known[parameter] = time.monotonic(), summarise()
        made_at, summaries = self._known[parameter]
        if parameter in self._coming:
            if self._coming[parameter].done():
                summaries = self._coming.pop(parameter).result()
                self._known[parameter] = made_at, summaries
        elif time.monotonic() - made_at > seconds:
            self._coming[parameter] = _ANALYST.submit(summarise)
            self._known[parameter] = time.monotonic(), summaries
        return summaries

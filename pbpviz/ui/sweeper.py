"""One viewer's sweeps. Only the one on show runs, and the others keep their points."""

from pbpviz.sweeps.background import BackgroundSweep
from pbpviz.sweeps.plan import Sweep
from pbpviz.ui.caps import limits
from pbpviz.ui.visit import Visit

KEPT_SWEEPS = 20


class Sweeper:
    def __init__(self, visit: Visit) -> None:
        self._visit = visit
        self._sweeps: list[BackgroundSweep] = []  # the one on show is last

    def adopt(self, sweep: Sweep) -> BackgroundSweep:
        shown = next((s for s in self._sweeps if s.progress.sweep == sweep), None)
        others = [s for s in self._sweeps if s is not shown]
        for other in others:
            other.stop()
        begun = [other for other in others if other.has_begun]
        self._sweeps = [*begun[-KEPT_SWEEPS:], shown or self._new(sweep)]
        return self._sweeps[-1]

    def run(self) -> None:
        self._sweeps[-1].run(self._visit.lease())

    def stop(self) -> None:
        for sweep in self._sweeps:
            sweep.stop()

    def clear(self) -> None:
        self.stop()
        self._sweeps[-1] = self._new(self._sweeps[-1].progress.sweep)

    @property
    def is_running(self) -> bool:
        return any(sweep.is_running for sweep in self._sweeps)

    def keep_alive(self) -> None:
        if self.is_running:
            self.run()

    @property
    def bytes_held(self) -> int:
        return 0  # A point is a few numbers.

    def halt(self) -> None:
        self.stop()

    def rest(self, for_good: bool) -> None:
        self.stop()

    def _new(self, sweep: Sweep) -> BackgroundSweep:
        return BackgroundSweep(sweep, self._visit.share, limits())

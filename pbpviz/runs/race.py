"""A race in the background: a handle to run, pause, pace and inspect."""

import logging
import math
import threading
import time

from pbpviz.errors import InputError
from pbpviz.runs.allowance import Allowance, Limits
from pbpviz.runs.findings import Findings
from pbpviz.runs.lane import LONGEST_SLICE, Finish, Lane
from pbpviz.runs.lane_result import LaneResult
from pbpviz.runs.methods import Kind
from pbpviz.runs.problem import Problem
from pbpviz.runs.scheduler import Share

PACE_TICK_SECONDS = 0.03
KEPT_DRAWS = 2**17  # of each chain, where memory is not shared with other viewers


class Race:
    """Each running lane has a thread that feeds the scheduler. A paused race has none."""

    def __init__(
        self,
        problem: Problem,
        capacity: int,
        finish: Finish | None = None,
        owner: Share | None = None,
        limits: Limits | None = None,
    ) -> None:
        self.problem = problem
        allowance, share = Allowance(limits) if limits else None, Share(owner)
        self.lanes = [Lane(problem, m, capacity, allowance) for m in problem.experiment.methods]
        self._shares = {lane: Share(share) for lane in self.lanes}
        self.finish = finish or Finish()
        self.pace: float | None = None  # updates a second for each chain; None is full speed
        self.hurry_warmup = False  # whether warm-up ignores the pace
        self.is_prepared = False
        self.failure: Exception | None = None
        self._run_until = 0.0
        self._drivers: dict[Lane, threading.Thread] = {}
        self._lock = threading.Lock()
        self._preparing = threading.Lock()

    def prepare(self) -> None:
        """Compile or load the kernels, so that the lanes start together. May take many seconds.

        `marginal` is left to its own thread, since no other lane should wait for its set-up.
        """
        with self._preparing:
            if self.is_prepared or self.failure:
                return
            try:
                for lane in self.lanes:
                    if lane.method.kind is not Kind.MARGINAL and not lane.declined:
                        lane.prepare(self.finish.seconds)
                self.is_prepared = True
            except Exception as error:
                self._fail(error)

    def run(self, lease_seconds: float = math.inf) -> None:
        """Start or carry on. With a lease, the race pauses unless `run` is called again in time."""
        with self._lock:
            self._run_until = time.monotonic() + lease_seconds
            for lane in self.lanes:
                if lane not in self._drivers and self._should_run(lane):
                    driver = threading.Thread(target=self._drive, args=(lane,), daemon=True)
                    self._drivers[lane] = driver
                    driver.start()

    def pause(self) -> None:
        """No draw is added once this returns."""
        with self._lock:
            self._run_until = 0.0

    def retire(self) -> None:
        """Stop for good, and compile no more kernels."""
        with self._lock:
            for lane in self.lanes:
                lane.is_retired = True

    def wait(self, seconds: float | None = None) -> bool:
        """Wait for the lanes to finish or pause. False if some still run after `seconds`."""
        deadline = None if seconds is None else time.monotonic() + seconds
        with self._lock:
            drivers = list(self._drivers.values())
        for driver in drivers:
            driver.join(None if deadline is None else max(deadline - time.monotonic(), 0))
        return not any(driver.is_alive() for driver in drivers)

    @property
    def has_started(self) -> bool:
        return any(lane.warmup.updates or lane.sampling.updates for lane in self.lanes)

    @property
    def is_over(self) -> bool:
        return self.failure is not None or all(
            lane.declined or lane.progress(self.finish) >= 1 for lane in self.lanes
        )

    def results(self) -> list[LaneResult]:
        return [lane.result() for lane in self.lanes]

    def findings(self) -> Findings:
        """Raises what stopped the race, if anything did."""
        if self.failure:
            raise self.failure
        results = self.results()
        if all(result.declined for result in results):
            raise InputError(f"{results[0].method.name} declined. {results[0].declined}")
        return Findings(self.problem, results)

    def _should_run(self, lane: Lane) -> bool:
        is_over = lane.is_retired or lane.declined or self.failure
        return time.monotonic() < self._run_until and not is_over and lane.progress(self.finish) < 1

    def _drive(self, lane: Lane) -> None:
        self.prepare()
        credit, last_tick = 0.0, time.monotonic()  # the updates that the pace has earned
        while True:
            with self._lock:
                if not self._should_run(lane):
                    del self._drivers[lane]
                    return
            pace, now = self.pace, time.monotonic()
            if pace is None or (self.hurry_warmup and lane.warmup_left):
                credit = 0.0
                self._step(lane, LONGEST_SLICE)
            else:
                # A lane that cannot keep up saves no more than a second's worth.
                credit = min(credit + pace * (now - last_tick), pace + 1)
                if credit >= 1:
                    credit -= self._step(lane, int(credit))
                if credit < 1:
                    time.sleep(PACE_TICK_SECONDS)
            last_tick = now

    def _step(self, lane: Lane, most: int) -> int:
        try:
            if not lane.is_prepared:
                lane.prepare(self.finish.seconds)
                return 0
            lane.compute(self._shares[lane])
            with self._lock:
                return lane.release(most, self.finish) if self._should_run(lane) else 0
        except Exception as error:
            self._fail(error)
            return 0

    def _fail(self, error: Exception) -> None:
        """A thread has nobody to raise to, so the front end finds the error here."""
        logging.getLogger(__name__).debug("The race failed", exc_info=error)
        self.failure = error

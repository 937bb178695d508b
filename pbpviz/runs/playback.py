"""One viewer's way through a race: playing or paused, at a pace of their own.

Several playbacks can watch one race. It computes each update once, for whoever wants it first. A
viewer who is behind sees the moments that the lanes' logs have kept.
"""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace

from pbpviz.runs.lane_result import LaneResult
from pbpviz.runs.lane_run import LaneRun
from pbpviz.runs.race import Race


@dataclass
class _Place:
    updates: float = 0.0  # inf follows the lane wherever it gets to
    moved_at: float = field(default_factory=time.monotonic)
    held: LaneResult | None = None  # what a paused viewer sees, however far others go


class Playback:
    def __init__(self, race: Race, pace: float | None = None, hurry_warmup: bool = False) -> None:
        self.race = race
        self.pace = pace  # updates a second for each chain; None is full speed
        self.hurry_warmup = hurry_warmup  # whether warm-up ignores the pace
        self._play_until = 0.0
        self._places = {run: _Place() for run in race.runs.values()}

    def play(self, lease_seconds: float = math.inf) -> None:
        """Start or carry on. With a lease, it stops unless `play` is called again in time."""
        with self.race.lock:
            if not self._is_playing:
                for run, place in self._places.items():
                    self._places[run] = _Place(place.updates)
            self._play_until = time.monotonic() + lease_seconds
            self.race.serve(self)

    def pause(self) -> None:
        """This viewer sees no new draw once this returns."""
        with self.race.lock:
            self._play_until = 0.0
            for lane, run in self.race.runs.items():
                place = self._places[run]
                place.updates = min(place.updates, run.updates)
                if place.updates and place.held is None:
                    place.held = run.result(lane, place.updates)

    def switch_to(self, race: Race) -> None:
        """Watch a race that has replaced this one, from the same place in the lanes that remain."""
        with race.lock:
            places = {run: self._places.get(run, _Place()) for run in race.runs.values()}
            self.race, self._places = race, places

    def wanted(self, run: LaneRun) -> float | None:
        if not self._is_playing or run not in self._places:
            return None
        place, now = self._places[run], time.monotonic()
        if self.pace is None:
            place.updates = math.inf
        elif self.hurry_warmup and (run.warmup_left or place.updates < run.planned_warmup):
            place.updates = run.planned_warmup if run.is_prepared else 0
        elif place.updates == math.inf or not run.is_prepared:
            place.updates = run.updates
        else:
            # A lane that cannot keep up falls behind by no more than a second's worth.
            earned = place.updates + self.pace * (now - place.moved_at)
            place.updates = min(earned, run.updates + self.pace + 1)
        place.moved_at = now
        return place.updates

    @property
    def is_finished(self) -> bool:
        """Whether this viewer has seen the race to its end."""
        with self.race.lock:
            return self.race.is_over and all(
                place.updates >= run.updates for run, place in self._places.items()
            )

    def results(self) -> list[LaneResult]:
        with self.race.lock:
            for run in self._places:
                self.wanted(run)  # A race that is over moves no watcher on.
            places = [(lane, run, self._places[run]) for lane, run in self.race.runs.items()]
        return [
            replace(place.held, lane=lane) if place.held else run.result(lane, place.updates)
            for lane, run, place in places
        ]

    @property
    def _is_playing(self) -> bool:
        return time.monotonic() < self._play_until


def run_to_finish(race: Race, on_tick: Callable[[], None] = lambda: None) -> bool:
    """For a caller that only waits. False if Ctrl-C cut the race short."""
    playback = Playback(race)
    try:
        playback.play()
        while not race.wait(0.1):
            on_tick()
    except KeyboardInterrupt:
        playback.pause()
        return False
    return True

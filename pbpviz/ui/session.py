"""What one viewer's page remembers between reruns: the race, and the races before it."""

import math
import threading
import time
from collections.abc import Iterable, Mapping
from dataclasses import replace

from pbpviz.diagnostics.ess import arviz
from pbpviz.diagnostics.summary import Summary
from pbpviz.runs.experiment import Experiment
from pbpviz.runs.problem import Problem, set_up, set_up_after
from pbpviz.runs.race import Race
from pbpviz.runs.record import Record
from pbpviz.runs.reference import reference_race
from pbpviz.ui.caps import limits, load_within_limits
from pbpviz.ui.link import read_link
from pbpviz.ui.summaries import Summaries
from pbpviz.ui.visit import Visit, current_visit, kept

KEPT_DRAWS = 4096
KEPT_RACES = 30
STALEST_RECORD_SECONDS = 6


class Session:
    def __init__(self, visit: Visit) -> None:
        self._visit = visit
        self.experiment, self.complaints = read_link({})
        self.race: Race | None = None
        self.is_new = True
        self.is_running = False
        self.started_at = 0.0
        self.earlier: list[Record] = []
        self._reference: Race | None = None
        self._number = 1
        self._summaries = Summaries()
        # A rerun may begin while the one that it replaces is still at work.
        self._lock = threading.RLock()

    def opening(self, link: Mapping[str, list[str]]) -> Experiment:
        """What the controls start from, on arrival by this link or by none."""
        if not link:
            return self.experiment
        experiment, self.complaints = read_link(link, self.experiment)
        return experiment

    def adopt(self, experiment: Experiment) -> Race:
        """The race for this experiment. A new one takes over, still running if the old one was."""
        with self._lock:
            limits().check(experiment)
            if self.race is None:
                self._replace_race(set_up(experiment, load_within_limits(experiment)))
            elif not _same_draws(experiment, self.experiment):
                self._replace_race(set_up_after(self.race.problem, experiment, load_within_limits))
            if experiment != self.experiment:
                self._summaries.clear()
            self.experiment = experiment
            assert self.race is not None
            return self.race

    def current_problem(self) -> Problem:
        """The race's own may name an ESS estimator that has since been changed."""
        assert self.race is not None
        return replace(self.race.problem, experiment=self.experiment)

    def run(self) -> None:
        self.is_running, self.started_at = True, time.monotonic()
        self.complaints = []
        self._summaries.clear()

    def pause(self) -> None:
        with self._lock:
            self.is_running = False
            if self.race is not None:
                self.race.pause()
            self._summaries.clear()

    def reset(self) -> None:
        with self._lock:
            self.pause()
            if self.race is not None:
                self._replace_race(self.race.problem)

    def forget_earlier(self) -> None:
        self.earlier = []

    def keep_alive(self) -> None:
        with self._lock:
            if self.is_running and self.race is not None:
                self.race.run(self._visit.lease())

    def rest(self, for_good: bool) -> None:
        """For a tab that may come back, the figures so far stay under the earlier races."""
        with self._lock:
            if self._reference is not None:
                self._reference.retire()
            self._reference = None
            if for_good and self.race is not None:
                self.race.retire()
                self.race = None
            self.reset()

    def reference(self, problem: Problem) -> Race:
        """The reference posterior's race. It lasts as long as the data and priors stay the same."""
        with self._lock:
            if (
                self._reference is None
                or self._reference.problem.posterior is not problem.posterior
            ):
                if self._reference is not None:
                    self._reference.retire()
                self._reference = reference_race(problem, self._visit.share)
            return self._reference

    def summaries(self, race: Race, parameter: int, seconds: float) -> list[Summary]:
        """One for each lane. An ESS is dear, so while the race runs they may be this old."""
        with self._lock:
            kept = self._summaries if race is self.race else Summaries()
            estimator = self.experiment.tuning.ess
            return kept.of(race, parameter, estimator, seconds if self.is_running else math.inf)

    def earlier_of_this_model(self) -> list[Record]:
        return [
            record for record in self.earlier if record.model_name == self.experiment.model_name
        ]

    def current_record(self, parameters: Iterable[int]) -> list[Record]:
        """The race so far, or nothing if it has not got past warm-up."""
        race = self.race
        if race is None or not any(lane.sampling.updates for lane in race.lanes):
            return []
        named = race.problem.posterior.parameters
        summaries = {
            named[k].name: self.summaries(race, k, STALEST_RECORD_SECONDS)
            for k in parameters
            if k < len(named)
        }
        return [Record.of(self._number, self.experiment, summaries)]

    def _replace_race(self, problem: Problem) -> None:
        limits().check_size(problem.size)
        if self.race is not None:
            self.race.retire()
            self._summaries.clear()
            finished = self.current_record(range(len(self.race.problem.posterior.parameters)))
            self.earlier = [*self.earlier, *finished][-KEPT_RACES:]
            self._number += len(finished)
        self.race = Race(problem, KEPT_DRAWS, owner=self._visit.share, limits=limits())
        self._summaries.clear()
        self.started_at = time.monotonic()

    def prepare_in_background(self) -> None:
        """Compile or load the kernels while the viewer is still reading the page."""
        if self.race is not None and not self.race.is_prepared:
            threading.Thread(target=_prepare, args=(self.race,), daemon=True).start()


def _prepare(race: Race) -> None:
    race.prepare()
    arviz()  # Its import is slow, and the first figures need it.


def _same_draws(first: Experiment, second: Experiment) -> bool:
    """The ESS estimator changes only how draws are read, so a race can carry on under another."""
    tuning = first.tuning.model_copy(update={"ess": second.tuning.ess})
    return replace(first, tuning=tuning) == second


def current_session() -> Session:
    return kept("session", lambda: Session(current_visit()))

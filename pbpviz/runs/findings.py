"""A race at one moment, and all that follows from it. This is what is saved and exported."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from pbpviz.diagnostics.precision import Precision
from pbpviz.diagnostics.summary import FEWEST_DRAWS, Status, Summary
from pbpviz.runs.cautions import SETTLED_ESS, edge_cautions, mode_cautions
from pbpviz.runs.fit import Fit, check_fit
from pbpviz.runs.judge import reconciled
from pbpviz.runs.lane_result import LaneResult
from pbpviz.runs.problem import Problem
from pbpviz.runs.verdict import is_long_enough, ranked, run_length, verdict


@dataclass(frozen=True, eq=False)
class Findings:
    problem: Problem
    results: Sequence[LaneResult]

    @cached_property
    def summaries(self) -> dict[str, list[Summary]]:
        """By the lane's name, with one for each parameter."""
        estimator, count = (
            self.problem.experiment.tuning.ess,
            len(self.problem.posterior.parameters),
        )
        rows = [reconciled([r.summary(k, estimator) for r in self.results]) for k in range(count)]
        return {r.lane.name: [row[k] for row in rows] for k, r in enumerate(self.results)}

    @property
    def doubts(self) -> list[str]:
        return list(dict.fromkeys(words for r in self.sampled for words in r.judge.doubts))

    @cached_property
    def precisions(self) -> dict[str, list[Precision]]:
        """Laid out like `summaries`. A live race does without them."""
        return {
            result.lane.name: [
                Precision() if summary.ess is None else result.precision(k)
                for k, summary in enumerate(self.summaries[result.lane.name])
            ]
            for result in self.results
        }

    @property
    def raced(self) -> list[LaneResult]:
        return [result for result in self.results if not result.declined]

    @property
    def sampled(self) -> list[LaneResult]:
        return [result for result in self.results if result.draws.kept.shape[1]]

    @property
    def best_mixed(self) -> LaneResult | None:
        """The method to take the posterior from: the one whose worst ESS is highest."""
        return max(self.sampled, key=lambda result: self._slowest(result).ess or 0, default=None)

    def _slowest(self, result: LaneResult) -> Summary:
        """Of the parameters that move in any lane. An indicator, such as step(b), may never."""
        moves = [any(s.ess for s in row) for row in zip(*self.summaries.values(), strict=True)]
        own = self.summaries[result.lane.name]
        return min(itertools.compress(own, moves), key=lambda s: s.ess or 0, default=own[0])

    def headlines(self, by_label: bool = False) -> dict[str, Summary]:
        lanes = (result.lane for result in self.raced)
        return {
            lane.label if by_label else lane.name: self.summaries[lane.name][0] for lane in lanes
        }

    @property
    def is_long_enough(self) -> bool:
        return is_long_enough(self.headlines())

    def verdict(self, by_label: bool = False) -> str:
        headlines, posterior = self.headlines(by_label), self.problem.posterior
        words = verdict(headlines)
        if posterior.is_headline_a_guess:
            slowest = dict(zip(headlines, map(self._slowest, self.raced), strict=True))
            if ranked(slowest)[:1] != ranked(headlines)[:1]:
                other = f"By each lane's slowest parameter, the order differs. {verdict(slowest)}"
                return f"{words} That is for {posterior.parameters[0].name}. {other}"
        return words

    def run_length(self, by_label: bool = False) -> str:
        if self.doubts and not self.is_long_enough:
            return "A longer run would not help: see the warning."
        words, best = run_length(self.headlines(by_label)), self.best_mixed
        if best and self.is_long_enough and (rough := self._rough_parameters(best)):
            words += f" The posterior of {', '.join(rough)} needs a longer one."
        return words

    @cached_property
    def cautions(self) -> list[str]:
        """Warnings that the draws call for. A run too short to show a shape gets none on it."""
        cautions, best = self.doubts + mode_cautions(self.problem, self.sampled), self.best_mixed
        if best is None:
            return cautions
        cautions += self.problem.posterior.cautions(best.draws.kept)
        if (self._slowest(best).ess or 0) >= SETTLED_ESS:
            draws = best.draws.kept.reshape(-1, best.draws.kept.shape[2])
            cautions += edge_cautions(self.problem, draws)
        return cautions

    @property
    def notes(self) -> list[str]:
        return [*self.problem.notes, *self.cautions]

    @cached_property
    def fit(self) -> Fit | None:
        best = self.best_mixed
        if best is None or best.draws.kept.shape[1] < FEWEST_DRAWS:
            return None
        return check_fit(self.problem, best.draws.kept.reshape(-1, best.draws.kept.shape[2]))

    @property
    def fit_words(self) -> str:
        if self.fit is None or self.best_mixed is None:
            return ""
        if self._rough_parameters(self.best_mixed):
            return f"{self.fit.words} That rests on a posterior that has not settled yet."
        return self.fit.words

    def _rough_parameters(self, result: LaneResult) -> list[str]:
        pairs = zip(
            self.problem.posterior.parameters, self.summaries[result.lane.name], strict=True
        )
        return [p.name for p, s in pairs if s.status not in (Status.OK, Status.CONSTANT)]

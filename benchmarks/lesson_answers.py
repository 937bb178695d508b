"""Whether each lesson's races, and each link of "Which method?", come out as their texts say."""

import math
import sys
import time

from pbpviz.charts.formatting import number
from pbpviz.charts.lesson import finding
from pbpviz.runs.finish import Finish
from pbpviz.runs.playback import run_to_finish
from pbpviz.runs.problem import set_up
from pbpviz.runs.race import Race
from pbpviz.teaching.guide_to_methods import FAMILIES, Claim
from pbpviz.teaching.lessons.attempt import KEPT_DRAWS, Attempt
from pbpviz.teaching.lessons.form import Lesson, Reading
from pbpviz.teaching.lessons.texts import LESSONS


def follow(lesson: Lesson) -> bool:
    attempt = Attempt(lesson)
    while not attempt.is_finished:
        attempt.race.prepare()
        started = time.monotonic()
        attempt.predict(attempt.round.question.usual)
        while attempt.is_running:
            attempt.run(math.inf)
            attempt.race.wait()
        assert attempt.outcome is not None, attempt.race.failure
        mark = "as usual" if attempt.outcome.answer == attempt.outcome.prediction else "DIFFERS"
        words = finding(attempt.round, attempt.outcome.readings)
        print(f"{lesson.title}, {time.monotonic() - started:.0f} s, {mark}: {words}", flush=True)
        attempt.go_on()
    return attempt.score == len(lesson.rounds)


def holds(claim: Claim) -> bool:
    race = Race(set_up(claim.race), KEPT_DRAWS, Finish(seconds=1))
    run_to_finish(race)
    speeds = {result.lane.name: Reading.of(result).speed for result in race.results()}
    ratio = speeds.pop(claim.winner) / max(speeds.values())
    print(f"{claim.words}: {number(ratio)}×{', DIFFERS' * (ratio < 1)}", flush=True)
    return ratio > 1


if __name__ == "__main__":
    claims = [claim for family in FAMILIES for claim in (*family.strengths, *family.weaknesses)]
    sys.exit(not all([*map(follow, LESSONS.values()), *map(holds, claims)]))

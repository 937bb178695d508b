"""What each model's classroom race shows after ten seconds: `python benchmarks/presets.py`."""

import statistics

from pbpviz.diagnostics.summary import Summary
from pbpviz.models import MODELS
from pbpviz.runs.experiment import describe
from pbpviz.runs.playback import Playback
from pbpviz.runs.problem import set_up
from pbpviz.runs.race import Race

SECONDS = 10
SEEDS = (1, 2, 3)
KEPT_DRAWS = 4096


def race_once(model: str, seed: int) -> dict[str, Summary]:
    race = Race(set_up(describe(model, changes={"seed": seed})), KEPT_DRAWS)
    race.prepare()
    playback = Playback(race)
    playback.play(SECONDS)
    race.wait()
    return {result.lane.name: result.summary(0, "arviz") for result in race.results()}


def main() -> None:
    print("| Model | Method | ESS | ESS/sec | Against `standard` |\n|---|---|--:|--:|--:|")
    for model in MODELS:
        races = [race_once(model, seed) for seed in SEEDS]
        for method in races[0]:
            ess = statistics.median(race[method].ess or 0 for race in races)
            speed = statistics.median(race[method].ess_per_second or 0 for race in races)
            ratio = statistics.median(
                (race[method].ess_per_second or 0) / (race["standard"].ess_per_second or 1e-9)
                for race in races
            )
            print(
                f"| {model} | `{method}` | {ess:,.0f} | {speed:,.0f} | {ratio:.3g}× |", flush=True
            )


if __name__ == "__main__":
    main()

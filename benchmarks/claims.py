"""The paper's claims about speed, measured at its sizes of data. Name figures to run only those.

Each point has the data of its sweep's first replicate.
"""

import sys
from collections.abc import Iterator, Sequence

from long_runs import Comparison, print_table

from pbpviz.sweeps.paper import sweep_of_figure
from pbpviz.sweeps.plan import Point

# A run ends once it has passed one of these pairs of ESS and CPU seconds.
ENDINGS = (10_000, 5), (2000, 10), (400, 30), (0, 300)
# For each figure, the methods at each value of x. The first is the baseline.
RACES: dict[str, dict[float, Sequence[str]]] = {
    "5d": dict.fromkeys((100, 1000), ("standard", "pbp1")),
    "6d": {
        0.3: ("pbp1", "standard", "ncp", "hmc-ncp"),
        0.95: ("standard", "pbp1", "hmc-ncp"),
        0.99: ("standard", "pbp1", "hmc-ncp"),
    },
    "7b": dict.fromkeys((0.01, 0.1), ("standard", "pbp2")),
    "8d": dict.fromkeys((3, 21), ("pmcmc0", "mbp")),
}
# These have one method, at several values of x. The first is the paper's choice.
TUNINGS: dict[str, tuple[str, Sequence[float]]] = {
    "Ha": ("pbp2", (4, 1, 2, 8, 16)),
    "Hb": ("pbp2", (0.03, 0.001, 0.1, 1)),
    "Hc": ("pbp2", (0.33, 0.1, 0.2, 0.5)),
    "Ka": ("pmcmc0", (0.25, 0.15, 0.4)),
    "Kb": ("pmcmc0", (0.6, 0.2, 1.2)),
}


def comparisons_of(figure: str) -> Iterator[Comparison]:
    if figure in TUNINGS:
        method, values = TUNINGS[figure]
        sweep = sweep_of_figure(figure, "paper", methods=[method])
        points = {f"{sweep.setting} = {x:g}": Point(x, method, 0) for x in values}
        yield Comparison(figure, {k: sweep.experiment(p) for k, p in points.items()}, ENDINGS)
    for x, methods in RACES.get(figure, {}).items():
        sweep = sweep_of_figure(figure, "paper", methods=methods)
        experiments = {method: sweep.experiment(Point(x, method, 0)) for method in methods}
        yield Comparison(f"{figure}, {sweep.setting} = {x:g}", experiments, ENDINGS)


if __name__ == "__main__":
    known = [*RACES, *TUNINGS]
    if unknown := set(sys.argv[1:]) - set(known):
        sys.exit(f"There is no figure {min(unknown)}. Choose from: {', '.join(known)}.")
    print_table([each for figure in sys.argv[1:] or known for each in comparisons_of(figure)])

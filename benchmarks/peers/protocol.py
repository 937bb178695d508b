"""How a peer talks to the benchmark: `python PEER.py MODEL CSV SEED`.

It prints one line of JSON for its warm-up, and then one for a stretch of sampling each time that it
reads a line. So the peers take turns with us on one core, and one estimator finds every ESS.
"""

import json
import sys
from collections.abc import Callable, Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
# Draws of the headline parameter and the CPU seconds that they took. The first is the warm-up.
Stretches = Iterator[tuple[Iterable[float], float]]
STRETCH_SECONDS = 0.5


def serve(sample: Callable[[str, Floats, int], Stretches]) -> None:
    model, path, seed = sys.argv[1:]
    columns = np.loadtxt(path, delimiter=",", skiprows=1, ndmin=2).T
    for draws, seconds in sample(model, columns, int(seed)):
        print(json.dumps([[float(draw) for draw in draws], seconds]), flush=True)
        if not sys.stdin.readline():
            return

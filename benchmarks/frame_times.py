"""When frames came, for the benchmarks of a class."""

import itertools
from collections.abc import Sequence

import numpy as np

NOTE_FRAMES = """lanes => {
  const updates = () => [...lanes.querySelectorAll(".lane")].map(l => l.dataset.updates).join();
  let last = updates();
  window.frameTimes = [];
  new MutationObserver(() => {
    if (last !== (last = updates())) frameTimes.push(performance.now() / 1000);
  }).observe(lanes, { subtree: true, attributeFilter: ["data-updates"] });
}"""


def spread(seconds: Sequence[float]) -> str:
    median, high, most = np.percentile(seconds, [50, 95, 100])
    return f"median {median:.2f} s, 95th percentile {high:.2f} s, worst {most:.2f} s"


def gaps(times: Sequence[float], since: float = 0) -> list[float]:
    return [later - earlier for earlier, later in itertools.pairwise(times) if earlier >= since]

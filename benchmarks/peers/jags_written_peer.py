"""JAGS on any model: `jags_written_peer.py JOB.json`, with the keys that `sample` takes."""

import json
import sys
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
from jags_peer import Jags
from numpy.typing import ArrayLike
from protocol import Stretches

WARMUP, STRETCH_SECONDS = 2000, 0.5


def r_dump(arrays: Mapping[str, ArrayLike]) -> str:
    lines = []
    for name, written in arrays.items():
        array = np.atleast_1d(np.array(written, np.float64))
        numbers = ",".join("NA" if np.isnan(x) else repr(x) for x in array.ravel("F").tolist())
        shape = ",".join(map(str, array.shape))
        lines.append(f'"{name}" <- structure(c({numbers}), .Dim=c({shape}))\n')
    return "".join(lines)


def sample(
    code: str,
    data: Mapping[str, ArrayLike],
    starts: Mapping[str, ArrayLike],
    names: Sequence[str],
    seed: int,
    has_glm: bool,
) -> Stretches:
    """Each stretch has a row for each update, and a column for each name."""
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary).resolve()
        (folder / "model.bug").write_text(code)
        (folder / "data.R").write_text(r_dump(data))
        generator = f'".RNG.name" <- "base::Mersenne-Twister"\n".RNG.seed" <- {seed}\n'
        (folder / "start.R").write_text(r_dump(starts) + generator)
        jags = Jags(folder)
        try:
            modules = ["load glm"] if has_glm else []
            jags.run(*modules, "model in model.bug", "data in data.R", "compile")
            jags.run("parameters in start.R", "initialize")
            seconds = jags.run(f"update {WARMUP}")
            yield [], seconds
            length = int(WARMUP * STRETCH_SECONDS / max(seconds, 0.01)) + 1
            while True:
                for name in names:
                    jags.run(f"monitor {name}")
                seconds = jags.run(f"update {length}")
                jags.run("coda *")
                for name in names:
                    jags.run(f"monitor clear {name}")
                yield np.loadtxt(folder / "CODAchain1.txt")[:, 1].reshape(len(names), -1).T, seconds
        finally:
            jags.process.kill()


if __name__ == "__main__":
    for draws, seconds in sample(**json.loads(Path(sys.argv[1]).read_text())):
        print(json.dumps([np.asarray(draws).tolist(), seconds]), flush=True)
        if not sys.stdin.readline():
            break

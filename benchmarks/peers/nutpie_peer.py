"""nutpie's NUTS, on the densities that NumPyro is given."""

import os
import time
from queue import SimpleQueue

import jax
import numpy as np
import nutpie
from jax.flatten_util import ravel_pytree
from numpyro_peer import WARMUP, prepare
from nutpie.compiled_pyfunc import from_pyfunc
from protocol import STRETCH_SECONDS, Floats, Stretches, serve

MOST_DRAWS = 50_000  # It sets memory aside for them all.


class Turns:
    """nutpie runs on a thread of its own, which waits here at the end of each stretch."""

    def __init__(self) -> None:
        self.stretches: SimpleQueue[tuple[list[float], float]] = SimpleQueue()
        self.go_on: SimpleQueue[None] = SimpleQueue()
        self._draws: list[float] = []
        self._count, self._seconds, self._resumed_at = 0, 0.0, time.process_time()

    def stop_clock(self) -> None:
        self._seconds += time.process_time() - self._resumed_at

    def add(self, draw: float) -> None:
        self._count += 1
        if self._count > WARMUP:
            self._draws.append(draw)
        if self._count == WARMUP or (self._draws and self._seconds > STRETCH_SECONDS):
            self.stretches.put((self._draws, self._seconds))
            self._draws, self._seconds = [], 0.0
            self.go_on.get()
        self._resumed_at = time.process_time()


def sample(name: str, columns: Floats, seed: int) -> Stretches:
    found, headline = prepare(name, columns)
    start, unravel = ravel_pytree(found.param_info.z)
    density = jax.jit(jax.value_and_grad(lambda point: -found.potential_fn(unravel(point))))
    report = jax.jit(lambda point: found.postprocess_fn(unravel(point))[headline])
    jax.block_until_ready((density(np.array(start)), report(np.array(start))))
    turns = Turns()

    def log_density(point: Floats) -> tuple[float, Floats]:
        value, gradient = density(point)
        return float(value), np.asarray(gradient)

    def note_draw(point: Floats) -> dict[str, Floats]:
        turns.stop_clock()
        turns.add(float(report(point)))
        return {"nothing": np.zeros(1)}

    model = from_pyfunc(
        len(start), lambda: log_density, lambda *_: note_draw, [np.dtype("float64")], [(1,)],
        ["nothing"], make_initial_point_fn=lambda _: np.array(start),
    )  # fmt: skip
    running = nutpie.sample(
        model, draws=MOST_DRAWS, tune=WARMUP, chains=1, cores=1, seed=seed, progress_bar=False,
        blocking=False,
    )  # fmt: skip
    try:
        while running:  # which must be kept, or nutpie stops
            yield turns.stretches.get()
            turns.go_on.put(None)
    except GeneratorExit:
        os._exit(0)  # Its thread is waiting for another turn, so it cannot be joined.


if __name__ == "__main__":
    serve(sample)

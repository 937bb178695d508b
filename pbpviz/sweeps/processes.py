"""A sweep on this machine's cores, with a process for each."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Generator, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from multiprocessing.connection import Connection, wait

from pbpviz.sweeps.measure import measure_alone
from pbpviz.sweeps.plan import Batch
from pbpviz.sweeps.result import Result


def run_batches(batches: Sequence[Batch], workers: int) -> Generator[list[Result], None, None]:
    """Each batch's results as it finishes. Closing the iterator ends the workers at once."""
    context = multiprocessing.get_context("spawn")
    workers_end, our_end = context.Pipe(duplex=False)
    pool = ProcessPoolExecutor(workers, context, _live_while_open, (workers_end,))
    try:
        for finished in as_completed([pool.submit(measure_alone, batch) for batch in batches]):
            yield finished.result()
    finally:
        our_end.close()
        pool.shutdown()


def _live_while_open(pipe: Connection) -> None:
    """A point may take hours, so a worker must not outlive its sweep, however that ends."""

    def watch() -> None:
        wait([pipe])
        os._exit(0)

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent to handle
    threading.Thread(target=watch, daemon=True).start()

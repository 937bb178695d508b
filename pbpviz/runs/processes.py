"""Work on this machine's cores, with a process for each."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from multiprocessing.connection import Connection, wait
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")


def map_in_processes(
    function: Callable[[Item], Result], items: Sequence[Item], workers: int
) -> Generator[Result, None, None]:
    """Each item's result as it finishes. Closing the iterator ends the workers at once."""
    context = multiprocessing.get_context("spawn")
    workers_end, our_end = context.Pipe(duplex=False)
    pool = ProcessPoolExecutor(workers, context, _live_while_open, (workers_end,))
    try:
        for finished in as_completed([pool.submit(function, item) for item in items]):
            yield finished.result()
    finally:
        our_end.close()
        pool.shutdown()


def _live_while_open(pipe: Connection) -> None:
    """An item may take hours, so a worker must not outlive its parent, however that ends."""

    def watch() -> None:
        wait([pipe])
        os._exit(0)

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent to handle
    threading.Thread(target=watch, daemon=True).start()

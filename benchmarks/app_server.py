"""The app on a loopback port, for the benchmarks that drive it."""

import os
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import psutil

CHECKOUT = Path(__file__).parents[1]


class Server(NamedTuple):
    port: int
    process: psutil.Process


@contextmanager
def serving(cache: str | None = None, checkout: Path = CHECKOUT) -> Iterator[Server]:
    """`cache` is the folder for compiled kernels, if not the usual one."""
    with socket.create_server(("localhost", 0)) as probe:
        port = probe.getsockname()[1]
    options = [f"--server.port={port}", "--server.headless=true"]
    process = subprocess.Popen(
        [sys.executable, "-m", "streamlit", "run", "app.py", *options],
        cwd=checkout,
        env=os.environ | ({"NUMBA_CACHE_DIR": cache} if cache else {}),
        stdout=subprocess.DEVNULL,
    )
    try:
        _wait_for_port(port, process)
        yield Server(port, psutil.Process(process.pid))
    finally:
        process.kill()
        process.wait()


def _wait_for_port(port: int, process: "subprocess.Popen[bytes]") -> None:
    while process.poll() is None:
        try:
            return socket.create_connection(("localhost", port)).close()
        except OSError:
            time.sleep(0.02)
    raise RuntimeError("The server did not start.")

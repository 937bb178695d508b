"""A real server on loopback."""

import os
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
import pytest

ROOT = Path(__file__).parents[2]
# Generous, since a first race compiles its kernels. Speed is for benchmarks/ to judge.
PATIENCE_SECONDS = int(os.environ.get("PBPVIZ_TEST_PATIENCE", 120))


@contextmanager
def serving(log, command=("-m", "streamlit", "run", "app.py", "--server.port"), folder=ROOT):
    with socket.create_server(("localhost", 0)) as probe:
        port = probe.getsockname()[1]
    with log.open("w") as output:
        server = subprocess.Popen(
            [sys.executable, *command, str(port)],
            cwd=folder,
            env=os.environ | {"STREAMLIT_SERVER_HEADLESS": "true", "PBPVIZ_CORES": "1"},
            stdout=output,
            stderr=subprocess.STDOUT,
        )
    try:
        wait_for_port(port, server, log)
        yield f"http://localhost:{port}"
    finally:
        children = [] if server.poll() is not None else psutil.Process(server.pid).children(True)
        for child in children:  # such as the app that uv has started
            with suppress(psutil.NoSuchProcess):
                child.kill()
        server.kill()
        server.wait()
    assert "Traceback" not in log.read_text(), log.read_text()


def wait_for_port(port, server, log):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while server.poll() is None and time.monotonic() < deadline:
        try:
            return socket.create_connection(("localhost", port)).close()
        except OSError:
            time.sleep(0.1)
    return pytest.fail(f"The server did not start:\n{log.read_text()}")

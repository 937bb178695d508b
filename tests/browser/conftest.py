"""A real server on loopback, and a real Chromium at a projector's size."""

import os
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright
from screens import RaceScreen

ROOT = Path(__file__).parents[2]
# Generous, since a first race compiles its kernels. Speed is for benchmarks/ to judge.
PATIENCE_SECONDS = 120
expect.set_options(timeout=1000 * PATIENCE_SECONDS)


@contextmanager
def serving(log, command=("-m", "streamlit", "run", "app.py", "--server.port"), folder=ROOT):
    with socket.create_server(("localhost", 0)) as probe:
        port = probe.getsockname()[1]
    with log.open("w") as output:
        server = subprocess.Popen(
            [sys.executable, *command, str(port)],
            cwd=folder,
            env=os.environ | {"STREAMLIT_SERVER_HEADLESS": "true"},
            stdout=output,
            stderr=subprocess.STDOUT,
        )
    try:
        wait_for_port(port, server, log)
        yield f"http://localhost:{port}"
    finally:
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


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("server") / "log") as address:
        yield address


@pytest.fixture
def fresh_server(tmp_path):
    """Started as the `pbpviz` command starts it, from outside the checkout."""
    with serving(tmp_path / "log", ("-m", "pbpviz", "app", "--port"), tmp_path) as address:
        yield address


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        installed = (shutil.which(name) for name in ("chromium", "chromium-browser"))
        path = next(filter(None, installed), playwright.chromium.executable_path)
        if not Path(path).exists():
            give_up = pytest.fail if os.environ.get("CI") else pytest.skip
            give_up("Chromium is missing. Install it, or run: playwright install chromium")
        browser = playwright.chromium.launch(executable_path=path)
        yield browser
        browser.close()


@pytest.fixture
def visit(browser, server):
    """Open an address of the app in a new tab, as a race unless told otherwise."""
    screens = []

    def open_tab(address="/", theme="light", server=server, kind=RaceScreen, width=1280):
        page = browser.new_page(viewport={"width": width, "height": 720}, color_scheme=theme)
        page.set_default_timeout(1000 * PATIENCE_SECONDS)
        screens.append(kind(page, server + address))
        return screens[-1]

    yield open_tab
    for screen in screens:
        screen.close()

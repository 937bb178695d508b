"""How long a user waits for the page and its first trace: `python benchmarks/start_up.py`."""

import os
import shutil
import socket
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from playwright.sync_api import Browser, Page, sync_playwright

APP = Path(__file__).parents[1] / "app.py"
RESTARTS = 5
READING_SECONDS = 2  # between the page showing and the click on Run
SOME_TRACE = ".lane:not([data-updates='0'])"


def timed(action: Callable[[], object]) -> float:
    started = time.monotonic()
    action()
    return time.monotonic() - started


def wait_for_port(port: int) -> None:
    while True:
        try:
            return socket.create_connection(("localhost", port)).close()
        except OSError:
            time.sleep(0.02)


def press(page: Page, button: str, awaited: str) -> float:
    """Seconds from the click to the answer. The page is polled at each paint, for precision."""
    page.get_by_role("button", name=button, exact=True).click()
    return timed(lambda: page.locator(".lanes").evaluate(AWAIT, awaited, timeout=120_000))


AWAIT = """(lanes, selector) => new Promise(function look(done) {
  const found = lanes.querySelector(selector) || document.querySelector(selector);
  found ? done() : requestAnimationFrame(() => look(done));
})"""


def visit_new_server(browser: Browser, cache: str) -> dict[str, float]:
    with socket.create_server(("localhost", 0)) as probe:
        port = probe.getsockname()[1]
    page = browser.new_page(viewport={"width": 1280, "height": 720})
    options = ["--server.port", str(port), "--server.headless", "true"]
    launched = time.monotonic()
    server = subprocess.Popen(
        [sys.executable, "-m", "streamlit", "run", str(APP), *options],
        env=os.environ | {"NUMBA_CACHE_DIR": cache},
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )
    try:
        wait_for_port(port)
        page.goto(f"http://localhost:{port}", wait_until="commit")
        page.wait_for_function("document.querySelector('.st-key-transport button')")
        waits = {"launch to controls": time.monotonic() - launched}
        page.wait_for_function(
            "[...document.querySelectorAll('.st-key-board *')]"
            ".some(part => part.shadowRoot?.querySelector('.lane'))"
        )
        waits["launch to lanes"] = time.monotonic() - launched
        page.wait_for_timeout(1000 * READING_SECONDS)
        waits["Run to first trace"] = press(page, "Run", SOME_TRACE)
        page.wait_for_timeout(3000)
        waits["Reset, during a run"] = press(page, "Reset", ".lane[data-updates='0']")
        waits["Run again"] = press(page, "Run", SOME_TRACE)
        return waits
    finally:
        page.context.close()
        server.kill()
        server.wait()


def main() -> None:
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as cache:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        first, *later = (visit_new_server(browser, cache) for _ in range(1 + RESTARTS))
    print(f"| Seconds from | Nothing compiled | After a restart (median of {RESTARTS}) |")
    print("|---|--:|--:|")
    for wait, seconds in first.items():
        print(f"| {wait} | {seconds:.1f} | {statistics.median(one[wait] for one in later):.1f} |")


if __name__ == "__main__":
    main()

"""How long a user waits for the page and its first trace: `python benchmarks/start_up.py`."""

import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable

from app_server import serving
from playwright.sync_api import Browser, Page, sync_playwright

REPEATS = 5
READING_SECONDS = 2  # between the page showing and the click on Run
SOME_TRACE = ".lane:not([data-updates='0'])"
ALL_MOVE = ":scope:not(:has(.lane[data-updates='0'])) > .lane"


def timed(action: Callable[[], object]) -> float:
    started = time.monotonic()
    action()
    return time.monotonic() - started


def press(page: Page, button: str, awaited: str) -> float:
    """Seconds from the click to the answer. The page polls itself, for precision."""
    page.get_by_role("button", name=button, exact=True).click()
    return await_part(page, awaited)


def await_part(page: Page, awaited: str) -> float:
    return timed(lambda: page.locator(".lanes").evaluate(AWAIT, awaited, timeout=120_000))


AWAIT = """(lanes, selector) => new Promise(function look(done) {
  const found = lanes.querySelector(selector);
  found ? done() : setTimeout(() => look(done), 20);
})"""


def visit_new_server(browser: Browser, cache: str | None) -> dict[str, float]:
    page = browser.new_page(viewport={"width": 1280, "height": 720})
    launched = time.monotonic()
    with serving(cache) as (port, _), page.context:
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
        waits["Run to every lane moving"] = waits["Run to first trace"] + await_part(page, ALL_MOVE)
        page.wait_for_timeout(3000)
        waits["Reset, during a run"] = press(page, "Reset", ".lane[data-updates='0']")
        waits["Run again"] = press(page, "Run", SOME_TRACE)
        return waits


def main() -> None:
    cold = []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        for _ in range(REPEATS):
            with tempfile.TemporaryDirectory() as cache:
                cold.append(visit_new_server(browser, cache))
        subprocess.run([sys.executable, "-m", "pbpviz", "compile"], check=True)
        warm = [visit_new_server(browser, None) for _ in range(REPEATS)]
    print(f"| Seconds, as the median (and worst) of {REPEATS} | Nothing compiled | All compiled |")
    print("|---|--:|--:|")
    for wait in cold[0]:
        times = [[visit[wait] for visit in visits] for visits in (cold, warm)]
        cells = [f"{statistics.median(each):.1f} ({max(each):.1f})" for each in times]
        print(f"| {wait} | {' | '.join(cells)} |")


if __name__ == "__main__":
    main()

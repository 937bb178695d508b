"""A class on one loopback server: `python benchmarks/classroom.py [--minutes 10] [--cold]`."""

import argparse
import asyncio
import itertools
import random
import shutil
import statistics
import tempfile
import time
from collections.abc import Sequence

import numpy as np
import psutil
from app_server import serving
from playwright.async_api import Page, async_playwright
from viewer import Viewer

MODELS = ("volatility", "diagnostic", "mixed", "logistic")
# On average, each viewer pauses and runs again this often.
CLICK_EVERY_SECONDS = 120
AFTERWARDS_SECONDS = 30
ENDLESS = "seconds=100000"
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


async def fidget(viewer: Viewer, clicks: list[float], rng: random.Random) -> None:
    while True:
        await asyncio.sleep(rng.expovariate(1 / CLICK_EVERY_SECONDS))
        clicks += [await viewer.click("Pause"), await viewer.click("Run")]


async def click_in_browser(page: Page, label: str) -> float:
    button = page.get_by_role("button", name=label, exact=True)
    await button.click()
    started = time.monotonic()
    await button.and_(page.locator(":disabled")).wait_for()
    return time.monotonic() - started


async def speeds_alone(port: int) -> list[float]:
    viewer = Viewer(port, f"model=diagnostic&seed=1&{ENDLESS}")
    await viewer.open()
    await viewer.click("Run")
    await asyncio.sleep(20)
    await viewer.close()
    return speeds(viewer)


def speeds(viewer: Viewer) -> list[float]:
    """ESS/sec of the two methods that mix on the diagnostic model."""
    return [float(viewer.lanes[k]["speed"].replace(",", "").rstrip("?")) for k in (0, 2)]


async def hold_class(
    port: int, server: psutil.Process, page: Page, count: int, minutes: float
) -> None:
    viewers = [Viewer(port, f"model={MODELS[k % 4]}&seed={k}&{ENDLESS}") for k in range(1, count)]
    opened = time.monotonic()
    await page.goto(f"http://localhost:{port}/?model=volatility&{ENDLESS}")
    await asyncio.gather(page.locator(".lane").first.wait_for(), *(v.open() for v in viewers))
    started = time.monotonic()
    print(f"All have the page after {started - opened:.0f} s")
    rush = await asyncio.gather(click_in_browser(page, "Run"), *(v.click("Run") for v in viewers))
    while not all(lane["updates"] for viewer in viewers for lane in viewer.lanes):
        await asyncio.sleep(0.2)
    print(f"All press Run at once: answered in {spread(rush)}")
    print(f"Every lane is moving after {time.monotonic() - started:.0f} s", flush=True)

    since, clicks, memory = time.monotonic(), list[float](), list[float]()
    await page.locator(".lanes").evaluate(NOTE_FRAMES)
    fidgets = [
        asyncio.create_task(fidget(v, clicks, random.Random(k))) for k, v in enumerate(viewers)
    ]
    while time.monotonic() < since + 60 * minutes:
        await asyncio.sleep(6 * minutes)
        memory.append(server.memory_info().rss / 2**20)
    in_browser = gaps(await page.evaluate("frameTimes"))
    browser_clicks = [await click_in_browser(page, label) for label in ("Pause", "Run") * 3]
    for task in fidgets:
        task.cancel()

    print(f"Between frames: {spread([g for v in viewers for g in gaps(v.frames, since)])}")
    new_gaps = [gaps(viewer.new_frames, since) for viewer in viewers]
    worst = max(new_gaps, key=lambda own: float(np.percentile(own, 95)))
    print(f"Between frames with new draws: {spread([*itertools.chain(*new_gaps)])}")
    print(f"The same, for the worst-served viewer: {spread(worst)}")
    print(f"The same, in Chromium: {spread(in_browser)}")
    print(f"{len(clicks)} clicks: {spread(clicks)}\nClicks in Chromium: {spread(browser_clicks)}")
    print(f"MB at each tenth of the time: {', '.join(f'{mb:.0f}' for mb in memory)}")
    errors = [error for viewer in viewers for error in viewer.errors]
    errors += await page.get_by_test_id("stException").all_inner_texts()
    print(f"Errors: {len(errors)} {errors[:3]}", flush=True)

    crowded = speeds(viewers[0])
    await asyncio.gather(page.close(), *(viewer.close() for viewer in viewers))
    await asyncio.sleep(AFTERWARDS_SECONDS - 1)
    server.cpu_percent()
    await asyncio.sleep(1)
    print(
        f"{AFTERWARDS_SECONDS} s after all close: {server.cpu_percent():.0f}% of a core, "
        f"{server.memory_info().rss / 2**20:.0f} MB"
    )
    ratios = [a / b for a, b in zip(crowded, await speeds_alone(port), strict=True)]
    print(f"ESS/sec in the crowd, over that alone: {statistics.geometric_mean(ratios):.2f}")


async def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--viewers", type=int, default=30, help="One of them is Chromium.")
    parser.add_argument("--minutes", type=float, default=10)
    parser.add_argument("--cold", action="store_true", help="Start with no kernel compiled.")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as cache, serving(cache if options.cold else None) as server:
        async with async_playwright() as playwright:
            browser = await playwright.chromium.launch(executable_path=shutil.which("chromium"))
            page = await browser.new_page(viewport={"width": 1280, "height": 720})
            page.set_default_timeout(300_000)
            await hold_class(*server, page, options.viewers, options.minutes)


if __name__ == "__main__":
    asyncio.run(main())

"""A class on one loopback server.

python benchmarks/classroom.py [--minutes 10] [--cold]   thirty viewers, each with a race
python benchmarks/classroom.py --students 100            one room that follows its lecturer
python benchmarks/classroom.py --tabs 5                  what tabs on one race cost the server
"""

import argparse
import asyncio
import itertools
import random
import shutil
import statistics
import tempfile
import time

import numpy as np
import psutil
from app_server import serving
from frame_times import NOTE_FRAMES, gaps, spread
from live_class import hold_room
from playwright.async_api import Page, async_playwright
from viewer import Viewer

MODELS = ("volatility", "diagnostic", "mixed", "logistic")
# On average, each viewer pauses and runs again this often.
CLICK_EVERY_SECONDS = 120
AFTERWARDS_SECONDS = 30
ENDLESS = "seconds=100000"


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


async def cost_of_race(port: int, server: psutil.Process, tabs: int, seed: int) -> float:
    """The server's CPU seconds, from the opening of the tabs until all have seen the finish."""
    before = sum(server.cpu_times()[:2])
    viewers = [Viewer(port, f"seed={seed}") for _ in range(tabs)]
    await asyncio.gather(*(viewer.open() for viewer in viewers))
    for viewer in viewers:  # not all at once, so that some must catch up
        await viewer.click("Run")
        await asyncio.sleep(0.5)
    while not all("Keep going" in viewer.buttons for viewer in viewers):
        await asyncio.sleep(0.2)
    await asyncio.sleep(3)  # for the charts that are drawn at the finish
    await asyncio.gather(*(viewer.close() for viewer in viewers))
    return sum(server.cpu_times()[:2]) - before


async def compare_tabs(port: int, server: psutil.Process, tabs: int) -> None:
    await cost_of_race(port, server, 1, seed=0)  # which loads the kernels
    for seed in (1, 3, 5):
        one = await cost_of_race(port, server, 1, seed)
        many = await cost_of_race(port, server, tabs, seed + 1)
        print(f"One tab: {one:.1f} CPU s. {tabs} tabs: {many:.1f}, or {many / one:.2f}×.")


async def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--viewers", type=int, default=30, help="One of them is Chromium.")
    parser.add_argument("--minutes", type=float, default=10)
    parser.add_argument("--cold", action="store_true", help="Start with no kernel compiled.")
    parser.add_argument("--students", type=int)
    parser.add_argument("--tabs", type=int)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as cache, serving(cache if options.cold else None) as server:
        if options.tabs:
            return await compare_tabs(*server, options.tabs)
        async with async_playwright() as playwright:
            browser = await playwright.chromium.launch(executable_path=shutil.which("chromium"))
            if options.students:
                return await hold_room(*server, browser, options.students, options.minutes)
            page = await browser.new_page(viewport={"width": 1280, "height": 720})
            page.set_default_timeout(300_000)
            return await hold_class(*server, page, options.viewers, options.minutes)


if __name__ == "__main__":
    asyncio.run(main())

"""What a download costs other viewers: `python benchmarks/download_stall.py [CHECKOUT ...]`."""

import shutil
import sys
from pathlib import Path

from app_server import CHECKOUT, serving
from browser_cost import LAPTOP, racing_tab
from classroom import NOTE_FRAMES, gaps
from playwright.sync_api import Browser, sync_playwright


def measure(browser: Browser, port: int) -> None:
    leaver = racing_tab(browser, port, LAPTOP)
    leaver.wait_for_timeout(8000)
    leaver.get_by_role("button", name="Pause", exact=True).click()
    leaver.get_by_role("link", name="Results").click()
    leaver.get_by_role("button", name="This chart").wait_for()
    racer = racing_tab(browser, port, LAPTOP)
    racer.wait_for_timeout(3000)
    racer.locator(".lanes").evaluate(NOTE_FRAMES)
    for download in ("Nothing", "Report", "This chart"):
        racer.evaluate("frameTimes = []")
        racer.wait_for_timeout(1000)
        if download != "Nothing":
            with leaver.expect_download():
                leaver.get_by_role("button", name=download).click()
        racer.wait_for_timeout(2000)
        print(f"| {download} | {max(gaps(racer.evaluate('frameTimes'))):.1f} |")
    for page in (leaver, racer):
        page.context.close()


def main() -> None:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        for checkout in [CHECKOUT, *map(Path, sys.argv[1:])]:
            print(f"\n| {checkout.name}: download | Longest wait for a frame, s |\n|---|--:|")
            with serving(checkout=checkout) as server:
                measure(browser, server.port)


if __name__ == "__main__":
    main()

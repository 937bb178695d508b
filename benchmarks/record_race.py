"""Make the README's recording, docs/race.gif: `python benchmarks/record_race.py`."""

import io
import shutil
import socket
import subprocess
import sys
import time

from PIL import Image
from playwright.sync_api import Page, sync_playwright
from start_up import APP, SOME_TRACE, wait_for_port

FRAMES, FRAME_SECONDS, LAST_FRAME_SECONDS = 20, 0.5, 3
SIZE, COLOURS = (800, 450), 48


def film(page: Page) -> list[Image.Image]:
    page.get_by_role("button", name="Run", exact=True).click()
    page.locator(SOME_TRACE).first.wait_for(timeout=120_000)
    started, shots = time.monotonic(), []
    for frame in range(1, FRAMES + 1):
        shots.append(page.screenshot())
        time.sleep(max(0, started + frame * FRAME_SECONDS - time.monotonic()))
    pictures = [Image.open(io.BytesIO(shot)).convert("RGB").resize(SIZE) for shot in shots]
    palette = pictures[-1].quantize(COLOURS, Image.Quantize.FASTOCTREE)
    return [picture.quantize(palette=palette, dither=Image.Dither.NONE) for picture in pictures]


def main() -> None:
    with socket.create_server(("localhost", 0)) as probe:
        port = probe.getsockname()[1]
    options = [f"--server.port={port}", "--server.headless=true"]
    server = subprocess.Popen([sys.executable, "-m", "streamlit", "run", str(APP), *options])
    try:
        wait_for_port(port)
        with sync_playwright() as playwright:
            browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
            page = browser.new_page(viewport={"width": 1280, "height": 720})
            page.goto(f"http://localhost:{port}/?model=mixed&warmup=3000&present=1")
            first, *rest = film(page)
    finally:
        server.kill()
        server.wait()
    waits = [1000 * FRAME_SECONDS] * len(rest) + [1000 * LAST_FRAME_SECONDS]
    path = APP.parent / "docs" / "race.gif"
    first.save(path, save_all=True, append_images=rest, duration=waits, loop=0, optimize=True)


if __name__ == "__main__":
    main()

"""How reading's time and memory grow with a file: `python benchmarks/reading.py`."""

import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
from scaling import peak_megabytes

import pbpviz
from pbpviz.runs.problem import set_up

GENERATIONS, SIRES = 20, 100


def prices(rows: int) -> pd.DataFrame:
    closes = 1000 * np.exp(np.cumsum(np.random.default_rng(1).normal(0, 0.001, rows)))
    dates = pd.date_range("2000-01-01", periods=rows, freq="min").strftime("%d/%m/%Y %H:%M")
    return pd.DataFrame({"Date": dates, "Close": [f"${close:,.2f}" for close in closes]})[::-1]


def pedigree(rows: int) -> pd.DataFrame:
    """A deep one, in no order."""
    rng, width = np.random.default_rng(1), rows // GENERATIONS
    ids = np.arange(rows)
    earlier = (ids // width - 1) * width + 1
    sire, dam = (
        np.where(ids < width, 0, earlier + rng.integers(*span, rows))
        for span in ((0, SIRES), (SIRES, width))
    )
    table = pd.DataFrame({"id": ids + 1, "sire": sire, "dam": dam, "y": rng.normal(size=rows)})
    return table.round(3).sample(frac=1, random_state=1)


def cost(model: str, path: Path) -> tuple[float, float]:
    set_up(pbpviz.describe(model))  # loads the kernels
    started, before = time.process_time(), peak_megabytes()
    set_up(pbpviz.describe(model, data=path))
    return time.process_time() - started, peak_megabytes() - before


def main() -> None:
    cases: list[tuple[str, Callable[[int], pd.DataFrame], int, str]] = [
        ("volatility", prices, 1_000_000, "csv"),
        ("volatility", prices, 200_000, "xlsx"),
        ("mixed", pedigree, 500_000, "csv"),
    ]
    print(
        "| File | Rows | MB | CPU s | Against a tenth | MB of memory |\n|---|--:|--:|--:|--:|--:|"
    )
    with (
        tempfile.TemporaryDirectory() as folder,
        ProcessPoolExecutor(1, max_tasks_per_child=1) as pool,
    ):
        for model, make, rows, kind in cases:
            path, costs = Path(folder, f"data.{kind}"), []
            for table in (make(rows // 10), make(rows)):
                table.to_csv(path, index=False) if kind == "csv" else table.to_excel(
                    path, index=False
                )
                costs.append(pool.submit(cost, model, path).result())
            (small, _), (seconds, memory) = costs
            print(
                f"| {make.__name__}, {kind} | {rows:,} | {path.stat().st_size / 2**20:.0f} | "
                f"{seconds:.1f} | {seconds / small:.1f}× | {memory:.0f} |",
                flush=True,
            )


if __name__ == "__main__":
    main()

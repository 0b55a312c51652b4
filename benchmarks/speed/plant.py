"""`xlreliab plan` on a large simulated export, and its coarser safe stock beside the formula's."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from benchmarks.reporting import markdown_table
from xlreliab import udfs

_DAYS, _ASSETS, _ORDERS_A_PART = 3650, 10, 100
_OPTIONS = "failure=CM; preventive=PM; start=2015-01-01; end=2024-12-29"


def simulated_orders(parts: int, seed: int = 1) -> list[list[object]]:
    """About 100 unsorted orders a part: Weibull lives with shapes from 0.7 to 4, on 10 assets."""
    random = np.random.default_rng(seed)
    shapes = random.uniform(0.7, 4, (parts, 1, 1))
    scales = np.exp(random.normal(np.log(430), 0.6, (parts, 1, 1)))
    days = np.ceil(scales * random.weibull(shapes, (parts, _ASSETS, 80))).cumsum(axis=2)
    part, asset, _ = found = np.nonzero(days < _DAYS)
    dates = (np.datetime64("2015-01-01") + days[found].astype(int)).astype(str)
    codes = np.where(random.random(len(part)) < 0.1, "PM", "CM")
    order = random.permutation(len(part))[: parts * _ORDERS_A_PART]
    columns = (part[order].tolist(), asset[order].tolist(), dates[order].tolist(), codes[order].tolist())
    rows = [[f"A{p % 500}-{a}", f"Part {p}", date, code] for p, a, date, code in zip(*columns, strict=True)]
    return [["asset", "part", "date", "type"], *rows]


def _plan(parts: int) -> tuple[int, float, float]:
    """The orders, the seconds and the peak GiB."""
    rows = simulated_orders(parts)
    with tempfile.TemporaryDirectory() as folder:
        export = Path(folder, "orders.csv")
        export.write_text("".join(",".join(map(str, row)) + "\n" for row in rows), encoding="utf-8")
        count, rows = len(rows) - 1, []
        command = [sys.executable, "-m", "xlreliab", "plan", export, "-o", Path(folder, "plan.xlsx")]
        started = time.perf_counter()
        process = subprocess.Popen(
            [*command, "--options", f"{_OPTIONS}; pm_cost=1; failure_cost=5"], stdout=subprocess.DEVNULL
        )
        _, status, usage = os.wait4(process.pid, 0)
        if status:
            raise AssertionError("xlreliab plan failed")
        return count, time.perf_counter() - started, usage.ru_maxrss / 2**20


def _coarse_against_formula(parts: int) -> str:
    orders = simulated_orders(parts, seed=2)
    header, *plan = udfs.FLEET_PLAN(orders, 365, "", _OPTIONS)
    gaps = []
    for line in (dict(zip(header, row, strict=True)) for row in plan):
        if line["basis"] == "Weibull fit":
            lives = udfs.LIFE_DATA(orders, "", f"{_OPTIONS}; only_part={line['part']}")
            exact = udfs.SPARES(lives, 365, 0.05, "spares_safe")
            gaps.append((abs(line["spares_safe"] - exact), max(1, 0.02 * exact)))
    equal, within = sum(gap == 0 for gap, _ in gaps), sum(gap <= allowed for gap, allowed in gaps)
    return (
        f"The plan uses a coarser quadrature for safe spares. On {len(gaps)} simulated parts it gave the "
        f"same stock as `SPARES` for {equal}, and was within 1 spare or 2% for {within}."
    )


def study(quick: bool = False) -> str:
    sizes = (5, 50) if quick else (1000, 10_000)
    runs = [_plan(parts) for parts in sizes]
    (_, small, _), (_, large, memory) = runs
    rows = [
        [f"{n:,}", f"{parts:,}", f"{s:.1f}", f"{gib:.2f}"]
        for parts, (n, s, gib) in zip(sizes, runs, strict=True)
    ]
    targets = {
        "at most 12 times": large <= 12 * small,
        "under 2 GiB": memory < 2,
        "two minutes": large <= 120,
    }
    verdicts = "; ".join(f"{target}, {'met' if met else 'missed'}" for target, met in targets.items())
    return "\n\n".join(
        [
            "## The whole plant",
            "`xlreliab plan` from a simulated CSV to the finished workbook, by the clock. Parts are planned "
            "in one process a core; the memory is that of the main process, and each other one takes about "
            "0.1 GiB.",
            markdown_table("Orders|Parts|Seconds|Peak memory, GiB", rows),
            f"Ten times the work takes {large / small:.1f} times as long. Targets: {verdicts}.",
            _coarse_against_formula(3 if quick else 200),
        ]
    )

"""The Gambia with its rates held at one year: the analyses against long runs under the same rates."""
import json
import math
import os
import time
import tomllib
from pathlib import Path
from typing import Any

import h5py
from common import HEPB, ROOT, page, run, table

SCENARIO = ROOT / "examples/country/gambia.toml"
YEAR = 1985
YEARS = 400
WINDOW = 50
TARGETS = (0.5, 0.9, 0.98, 1.02, 1.1)
TRANSMISSION = ("child_transmission", "adult_transmission")


def hepb(command: str, settings: dict[str, object], *words: object) -> str:
    pairs = [word for name, value in settings.items() for word in ("--set", f"{name}={value}")]
    return run(HEPB, command, SCENARIO, "--data", os.environ["HEPB_DATA"], "--force", *pairs, *words)


def analyse(command: str, settings: dict[str, object], *words: object) -> tuple[Any, float]:
    start = time.perf_counter()
    answer = json.loads(hepb(command, settings, "--freeze", YEAR, "--json", *words))
    return answer, time.perf_counter() - start


def simulate(scratch: Path, settings: dict[str, object]) -> dict[str, tuple[float, float]]:
    """The last value of each series, and its growth a year over the last window."""
    grid = {"grid.freeze": YEAR, "years": YEARS, "every": WINDOW, "tolerance": 1e-5, "profiles": '"none"',
            "series": '["population", "hbsag_prevalence"]'}
    hepb("run", settings | grid, "-o", scratch / "frozen.h5")
    with h5py.File(scratch / "frozen.h5") as file:
        rows = {name: file[name][0] for name in ("population", "hbsag_prevalence")}
    return {name: (row[-1], math.log(row[-1] / row[-2]) / WINDOW) for name, row in rows.items()}


def write(scratch: Path) -> None:
    fitted = tomllib.loads(SCENARIO.read_text())["parameters"]
    whole, analysis_seconds = analyse("analyze", {})
    settled = simulate(scratch, {})
    rows = []
    for target in TARGETS:
        factor = target / whole["r0"]
        scaled: dict[str, object] = {name: factor * fitted[name] for name in TRANSMISSION}
        answer, _ = analyse("analyze", scaled, "--only", "thresholds")
        _, growth = simulate(scratch, scaled | {"initial_carriers": 1e-12})["hbsag_prevalence"]
        rows.append((f"{factor:.3f}", f"{answer['r0']:.3f}", f"{answer['growth_rate']:+.5f}", f"{growth:+.5f}"))
    endemic = whole["endemic"][0]
    figures = [
        ("HBsAg prevalence", f"{endemic['hbsag_prevalence']:.5f}", f"{settled['hbsag_prevalence'][0]:.5f}"),
        ("growth of the population, a year", f"{endemic['population_growth']:.5f}", f"{settled['population'][1]:.5f}"),
    ]
    _, thresholds_seconds = analyse("analyze", {}, "--only", "thresholds")
    _, branch_seconds = analyse("bifurcate", {}, "--parameter", "infant_series", "--from", 0, "--to", 1)
    _, schedule_seconds = analyse("vaccinate", {"target": 1})
    times = [
        ("`analyze --only thresholds`", f"{thresholds_seconds:.1f}"),
        ("`analyze`", f"{analysis_seconds:.0f}"),
        ("`bifurcate` over `infant_series`", f"{branch_seconds:.0f}"),
        ("`vaccinate` with a target of 1", f"{schedule_seconds:.0f}"),
    ]
    page("frozen", f"The Gambia at the rates of {YEAR}", f"""
`analyze --freeze {YEAR}` on `examples/country/gambia.toml`, against runs of {YEARS} years with `grid.freeze = {YEAR}`
at tolerance 1e-5. A run's growth is over its last {WINDOW} years.

As fitted, r0 is {whole['r0']:.3f}. Without disease the population would grow by {whole['population_growth']:.2%} a
year, that year's migration included.

{table(["at the endemic state", "analysis", "run"], figures)}

With both rates of transmission scaled, and a run that starts with one carrier in 10¹²:

{table(["factor", "r0", "growth of prevalence a year, by analysis", "in the run"], rows)}

One whole process each:

{table(["command", "seconds"], times)}
""")

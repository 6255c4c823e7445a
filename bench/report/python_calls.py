"""Calls from Python against the command, which does the same work as a whole process."""
import statistics
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
from common import HEPB, REFERENCE, page, run, table

import hepbgpu

ROUNDS = 5
SCENARIO = REFERENCE / "seicrv.toml"
NAMES = ["contact", "psi"]


def timed(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def row(title: str, call: Callable[[], object], *words: object) -> list[str]:
    """The two take turns, so that both meet the same load."""
    call()
    rounds = [(timed(call), timed(lambda: run(HEPB, *words, "--force"))) for _ in range(ROUNDS)]
    ratios = sorted(ours / theirs for ours, theirs in rounds)
    ours, theirs = (statistics.median(times) for times in zip(*rounds))
    spread = f"{statistics.median(ratios):.3f} ({ratios[0]:.3f} to {ratios[-1]:.3f})"
    return [title, f"{1000 * ours:,.0f}", f"{1000 * theirs:,.0f}", spread]


def write(scratch: Path) -> None:
    matrix = np.random.default_rng(1).uniform([0.1, 0], [0.6, 0.1], (8192, 2))
    np.savetxt(scratch / "members.csv", matrix, delimiter=",", header=",".join(NAMES), comments="")
    columns = dict(zip(NAMES, matrix.T))
    one = ["run", SCENARIO, "-o", scratch / "out.h5"]
    sweep = [*one, "--set", f'sweep={{ design = "table", file = "{scratch / "members.csv"}" }}']
    with hepbgpu.Model(SCENARIO, NAMES, progress=False) as model:
        rows = [
            row("`model.run(row)`: one member", lambda: model.run([0.3, 0.032]), *one, "--set", "profiles=none"),
            row("`model.run()`: one member, with 101 age profiles", model.run, *one),
            row("`model.run(matrix)`: 8,192 members", lambda: model.run(matrix), *sweep),
            row("`hepbgpu.run(members=…)`: the same, on a new engine",
                lambda: hepbgpu.run(SCENARIO, columns, progress=False), *sweep),
        ]
    with hepbgpu.Model(SCENARIO, progress=False) as model:
        rows.append(row("`model.analyze()`: one member", model.analyze, "analyze", SCENARIO))
    page("python", "Calls from Python", f"""
The scenario is `tests/Reference/seicrv.toml`. Each call is set against the command that does the same work and keeps
the same arrays, as a whole process. A call ends with its dataset in memory, and the command with its file on disk. The
model has been called once before, and xarray is imported. Figures are medians of {ROUNDS} rounds, with the range.

{table(["call", "ms", "the command, ms", "call against command"], rows)}

A lone member fills one lane of one thread, so a matrix is far cheaper for each member. Profiles
[are refined further](../docs/numerics.md#the-error) than the series need, which is most of the second row.
""")

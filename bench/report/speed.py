"""Whole processes: hepb against the two baselines, and how it scales."""
import json
import statistics
from pathlib import Path

import h5py
import matplotlib
import numpy as np
import workloads
from common import HEPB, REFERENCE, RESULTS, ROOT, page, run, seconds, table

matplotlib.use("Agg")
import matplotlib.pyplot as plt  # noqa: E402

SERIES = ("force", "C", "S")
ROUNDS = 5
SIZES = (1024, 20480)
C_STEPS = 11  # about the coarsest at which the C baseline meets 1e-4


def members(scratch: Path, count: int) -> Path:
    """A folder with the benchmark's table, cut or repeated to this many members."""
    header, *rows = (REFERENCE / "benchmark.csv").read_text().splitlines()
    folder = scratch / str(count)
    folder.mkdir(exist_ok=True)
    (folder / "benchmark.csv").write_text("\n".join([header, *(rows[index % len(rows)] for index in range(count))]) + "\n")
    return folder


def hepb(scratch: Path, count: int, *flags) -> float:
    return seconds(HEPB, "run", REFERENCE / "benchmark.toml", "--data", members(scratch, count), "-o", scratch / "out.h5", "--force", *flags)


def baseline(scratch: Path, program: list, resolution: int, count: int) -> float:
    return seconds(*program, resolution, members(scratch, count) / "benchmark.csv", scratch / "out.f64")


def read(path: Path) -> np.ndarray:
    if path.suffix == ".f64":
        return np.fromfile(path).reshape(-1, len(SERIES), 101)
    with h5py.File(path) as file:
        return np.stack([file[name][:] for name in SERIES], axis=1)


def error(path: Path) -> float:
    answers = json.loads((REFERENCE / "benchmark.json").read_text())["members"]
    want = np.array([[member[name] for name in SERIES] for member in answers])
    return (abs(read(path)[:len(want)] - want).max(2) / want.max(2)).max()


def work_precision(scratch: Path, c: list) -> list:
    scipy = ["/usr/bin/python3", ROOT / "bench/baseline/upwind_scipy.py"]
    rows = []
    for classes in (2, 5, 10, 20):
        rows.append(("SciPy, upwind", f"{classes} classes a year", 8 / baseline(scratch, scipy, classes, 8), error(scratch / "out.f64")))
    for steps in (6, 8, C_STEPS, 16, 32):
        count = max(8, 512 * C_STEPS**2 // steps**2)
        rows.append(("C, fourth order", f"{steps} steps a year", count / baseline(scratch, c, steps, count), error(scratch / "out.f64")))
    for precision, tolerances in (("f64", (1e-2, 1e-3, 1e-4, 1e-5)), ("f32", (1e-2, 1e-3, 1e-4))):
        for tolerance in tolerances:
            time = min(hepb(scratch, 1024, "--threads", 2, "--precision", precision, "--set", f"tolerance={tolerance}") for _ in range(2))
            rows.append((f"hepb, {precision}", f"tolerance {tolerance:.0e}", 1024 / time, error(scratch / "out.h5")))

    figure, axes = plt.subplots(figsize=(7, 4.5), layout="constrained")
    for name, marker in zip(dict.fromkeys(row[0] for row in rows), "s^oD"):
        axes.loglog(*zip(*((row[3], row[2]) for row in rows if row[0] == name)), marker=marker, label=name)
    axes.set(xlabel="largest error, as a share of the series' peak (better to the right)", ylabel="members a second, whole process", title="The benchmark sweep")
    axes.invert_xaxis()
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(RESULTS / "work-precision.png", dpi=110)
    return [(name, setting, f"{rate:,.0f}" if rate >= 10 else f"{rate:.1f}", f"{size:.1e}") for name, setting, rate, size in rows]


def spread(values: list) -> str:
    return f"{statistics.median(values):.2f} ({min(values):.2f} to {max(values):.2f})"


def ratios(scratch: Path, c: list, count: int) -> dict:
    """All sides are timed back to back, round after round, so that load on the machine touches each."""
    rounds = []
    for _ in range(ROUNDS):
        time = hepb(scratch, count, "--threads", 2)
        rounds.append({
            "f32 against f64": time / hepb(scratch, count, "--threads", 2, "--precision", "f32"),
            "two threads against one": hepb(scratch, count, "--threads", 1) / time,
            "time, against a tenth of the members": time / hepb(scratch, count // 10, "--threads", 2),
        })
    return {name: spread([one[name] for one in rounds]) for name in rounds[0]}


def write(scratch: Path) -> None:
    c = ["env", "OMP_NUM_THREADS=2", scratch / "rk4"]
    run("gcc", "-O3", "-march=native", "-mprefer-vector-width=512", "-ffast-math", "-fopenmp", "-w", ROOT / "bench/baseline/rk4_avx.c", "-lm", "-o", c[-1])
    columns = [ratios(scratch, c, count) for count in SIZES]
    alone = spread([seconds(HEPB, "run", REFERENCE / "seicrv.toml", "-o", scratch / "out.h5", "--force") for _ in range(ROUNDS)])
    page("speed", "Speed", f"""
Times are of whole processes on two threads, with start-up, error control and the HDF5 file. C is `bench/baseline/rk4_avx.c`:
hand-tuned, of fourth order, on two threads, and told its step of 1/{C_STEPS} year, which is about the longest that meets 1e-4.

## Against C

{workloads.section(scratch, lambda: 512 / min(baseline(scratch, c, C_STEPS, 512) for _ in range(2)))}

## Scaling

The benchmark is `tests/Reference/benchmark.toml`: 1,024 members of `seicrv` over 100 years. A longer sweep here repeats its
members. Each ratio is the median of {ROUNDS}, with the range.

{table(["ratio", *(f"{count:,} members" for count in SIZES)], [(name, *(column[name] for column in columns)) for name in columns[0]])}

One member of `tests/Reference/seicrv.toml`, with its profiles, takes {alone} seconds. Nearly all of that is start-up, in
which .NET loads types and compiles the kernel. Neither threads nor f32 shorten it, so it holds down the short sweep's ratios.
A long sweep is limited by [the kernel](kernel.md).

## Work against precision

![Members a second against error](work-precision.png)

Errors are the largest over the eight members that have reference values, which are good to about 1e-6.
The baselines in `bench/baseline` have no error control.

{table(["program", "setting", "members/s", "error"], work_precision(scratch, c))}
""")

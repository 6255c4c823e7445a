"""The true error of random members over their tolerance, for each family in bench/families."""
import subprocess
from pathlib import Path

import h5py
import numpy as np
from common import HEPB, ROOT, page, table
from numpy.typing import NDArray

TOLERANCES = (1e-3, 1e-4)
FINE = 3e-6

# These take many times as long at FINE. The country model is meant for 1e-3, and is tried only there.
LESS_FINE = {"sei-infection-age": 1e-5, "shape": 1e-5, "start-date": 1e-5, "country": 3e-5}

SOME_FAILED = 3
SHARES = (0.01, 0.03, 0.1, 0.3, 1)

Values = NDArray[np.float64]


def solve(scratch: Path, scenario: Path, tolerance: float) -> tuple[Values, Values]:
    """Member × series × time, which is NaN for a member that failed, and each member's estimate."""
    results = scratch / "errors.h5"
    command = [str(HEPB), "run", str(scenario), "-o", str(results), "--force", "--set", f"tolerance={tolerance}"]
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode not in (0, SOME_FAILED):
        raise RuntimeError(done.stderr)
    with h5py.File(results) as file:
        shape = (len(file["member"]), len(file["time"]))
        series = [data[:] for data in file.values() if getattr(data, "shape", None) == shape]
        return np.stack(series, axis=1), file["error_estimate"][:]


def errors_of(found: Values, fine: Values) -> Values:
    peaks = np.abs(fine).max(2)
    errors: Values = (np.abs(found - fine).max(2) / np.where(peaks == 0, 1, peaks)).max(1)
    return errors


def write(scratch: Path) -> None:
    rows = []
    pooled: dict[float, list[float]] = {tolerance: [] for tolerance in TOLERANCES}
    above_estimate = 0
    for scenario in sorted((ROOT / "bench/families").glob("*.toml")):
        finer = LESS_FINE.get(scenario.stem, FINE)
        fine, _ = solve(scratch, scenario, finer)
        for tolerance in TOLERANCES[:1] if scenario.stem == "country" else TOLERANCES:
            found, estimates = solve(scratch, scenario, tolerance)
            errors = errors_of(found, fine)
            above_estimate += int((errors > estimates).sum())
            shares = errors[np.isfinite(errors)] / tolerance
            pooled[tolerance] += shares.tolist()
            failed = (int(np.isnan(values).any(axis=(1, 2)).sum()) for values in (found, fine))
            quantiles = (f"{share:.3f}" for share in np.quantile(shares, [0.5, 0.9, 1]))
            rows.append([scenario.stem, f"{tolerance:.0e}", f"{finer:.0e}", len(shares), *quantiles, *failed])
            print(*rows[-1], flush=True)

    counts = [
        [f"{tolerance:.0e}", f"{len(shares):,}", *np.histogram(shares, [0, *SHARES, np.inf])[0], f"{max(shares):.2f}"]
        for tolerance, shares in pooled.items()
    ]
    bins = [*(f"up to {share}" for share in SHARES), "above 1"]
    header = ["family", "tolerance", "finer", "members compared", "median", "90%", "largest", "failed", "finer failed"]
    page("errors", "True error against the tolerance", f"""
Each family in `bench/families` is a seeded random sweep. Its members are solved at each tolerance, and again by the
same engine at a finer one. A member's error is the largest difference between the two in any series, as a share of
that series' peak. The figures are that error over the tolerance. The scheme's constants were chosen on another seed of
these families. The tests hold the engine itself against closed forms and independent solutions.

{table(["tolerance", "members", *bins, "largest"], counts)}

The error was above the member's own `error_estimate` in {above_estimate:,} of these solutions.

## By family

{table(header, rows)}
""")

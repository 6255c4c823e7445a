"""Each kind of sweep against the fourth-order C, and the most that the host could feed to a card."""
import json
import statistics
from pathlib import Path
from typing import Callable

import h5py
import numpy as np
from common import HEPB, REFERENCE, run, seconds, table

CASES = {
    "benchmark": "smooth factors",
    "fast-rates": "factors, with a latent period of about a week",
    "shape": "widths inside functions of age",
    "start-date": "when a programme begins",
    "campaign": "the date of a pulse",
    "age-limit": "the oldest age vaccinated",
    "infant-series": "coverage of three doses in the first months",
    "dose-age": "the age of a dose",
}
SIZES = (1024, 16384)
ROUNDS = 3


def scenario_of(name: str) -> Path:
    return REFERENCE / f"{name}.toml" if name == "benchmark" else REFERENCE / "workloads" / f"{name}.toml"


def extended(scratch: Path, name: str, count: int) -> Path:
    """A folder with the case's table, followed by random members from the same ranges."""
    source = scenario_of(name).with_suffix(".csv")
    given = np.loadtxt(source, delimiter=",", skiprows=1)
    more = np.random.default_rng(1).uniform(given.min(0), given.max(0), (count - len(given), given.shape[1]))
    folder = scratch / f"{name}-{count}"
    folder.mkdir(exist_ok=True)
    header = source.read_text().splitlines()[0]
    np.savetxt(folder / source.name, np.vstack([given, more]), "%.6f", ",", header=header, comments="")
    return folder


def host_limit(scenario: Path, *flags: object) -> tuple[str, str]:
    """In members a second, and as a multiple of the CPU path's rate in a warm process."""
    cpu = json.loads(run(HEPB, "bench", scenario, "--device", "cpu", "--json", *flags))[0]
    return f"{cpu['host_limit']:,.0f}", f"{cpu['host_limit'] / cpu['members_per_second']:.0f}"


def steps_and_error(name: str, results: Path) -> tuple[str, str]:
    answers = json.loads(scenario_of(name).with_suffix(".json").read_text())["members"]
    with h5py.File(results) as file:
        error = max(
            np.abs(file[series][member] - wanted).max() / max(wanted)
            for member, answer in enumerate(answers)
            for series, wanted in answer.items()
        )
        return f"{1 / np.median(file['step'][:]):.2f}", f"{error:.0e}"


def row(scratch: Path, name: str, rate_of_c: Callable[[], float]) -> list[str]:
    scenario, results = scenario_of(name), scratch / "out.h5"
    ratios = []
    for count in SIZES:
        command = (HEPB, "run", scenario, "--data", extended(scratch, name, count), "-o", results, "--force")
        rounds = [count / seconds(*command, "--threads", 2) / rate_of_c() for _ in range(ROUNDS)]
        ratios.append(f"{statistics.median(rounds):.1f} ({min(rounds):.1f} to {max(rounds):.1f})")
    limit = host_limit(scenario, "--data", extended(scratch, name, SIZES[-1]))
    return [name, CASES[name], *ratios, *steps_and_error(name, results), *limit]


def section(scratch: Path, rate_of_c: Callable[[], float]) -> str:
    header = ["case", "what is swept", *(f"against C, {count:,} members" for count in SIZES),
              "steps a year", "error", "host limit, members/s", "against the CPU path"]
    return f"""
The scenarios are in `tests/Reference`, all at tolerance 1e-4. C solves only the smooth case, so each is set against C's
rate on that one. A ratio is the median of {ROUNDS} rounds, with the range. Steps are the median member's, in the
solution that is kept. The error is the largest over the members that have reference values.
The [host limit](../docs/devices.md#the-host-limit) is from `hepb bench`.

{table(header, [row(scratch, name, rate_of_c) for name in CASES])}
""".strip()

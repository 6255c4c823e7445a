"""Long sweeps: what checkpoints cost, and the memory of run, merge and report at a million members."""
import filecmp
import shutil
from pathlib import Path
from statistics import median, quantiles

from common import HEPB, REFERENCE, page, run, seconds, table
from speed import members

ROUNDS = 12
# Enough to outlast the default interval between checkpoints twice over.
TIMED_MEMBERS = 16384
SHARDS = 4
MILLION = """
model = "sei"
grid = { age_max = 20, years = 20, step = 1 }
sweep = { design = "lhs", members = 1000000, parameters.beta_i = { min = 0, max = 1e-3 } }
"""


def overhead(scratch: Path) -> list:
    """Each round runs every setting, starting with another each time, so that drift in the machine's speed cancels."""
    settings = {"none": 0, "none, again (the noise)": 0, "every 2 s (the default)": 2, "every 0.1 s": 0.1}
    names = list(settings)
    times = {name: [] for name in names}
    data = members(scratch, TIMED_MEMBERS)
    for turn in range(ROUNDS):
        for name in names[turn % len(names):] + names[:turn % len(names)]:
            (scratch / "timed.h5").unlink(missing_ok=True)
            times[name].append(seconds(HEPB, "run", REFERENCE / "benchmark.toml", "--data", data, "-o", scratch / "timed.h5", "--device", "cpu", "--checkpoint-every", settings[name]))
    rows = [("none", f"{median(times['none']):.2f} s", "1", "")]
    for name in names[1:]:
        low, middle, high = quantiles([time / plain for time, plain in zip(times[name], times["none"])], n=4)
        rows.append((name, f"{median(times[name]):.2f} s", f"{middle:.3f}", f"{low:.3f} to {high:.3f}"))
    return rows


def measure(scratch: Path, *words) -> tuple:
    """Peak resident megabytes and seconds, from GNU time."""
    run("/usr/bin/time", "--format", "%M %e", "--output", scratch / "usage", HEPB, *words)
    kibibytes, elapsed = (scratch / "usage").read_text().split()
    return int(kibibytes) * 1024 / 1e6, float(elapsed)


def write(scratch: Path) -> None:
    folder = scratch / "overnight"
    folder.mkdir()
    ratios = overhead(folder)

    scenario, straight, merged = folder / "million.toml", folder / "straight.h5", folder / "merged.h5"
    scenario.write_text(MILLION)
    shards = [folder / f"shard-{index}.h5" for index in range(SHARDS)]
    usage = {"`run`": measure(folder, "run", scenario, "-o", straight, "--device", "cpu")}
    usage[f"`run --shard`, the largest of {SHARDS}"] = max(
        measure(folder, "run", scenario, "-o", shard, "--device", "cpu", "--shard", f"{index}/{SHARDS}") for index, shard in enumerate(shards))
    usage["`merge`"] = measure(folder, "merge", *shards, "-o", merged)
    usage["`report`"] = measure(folder, "report", merged, "-o", folder / "report.html")
    same, size = filecmp.cmp(straight, merged, shallow=False), straight.stat().st_size
    shutil.rmtree(folder)

    page("overnight", "Long sweeps", f"""
## The cost of checkpoints

The whole of `hepb run tests/Reference/benchmark.toml --device cpu` on {TIMED_MEMBERS:,} members, {ROUNDS} times with each
`--checkpoint-every`, in turns. A ratio sets a run against the one without checkpoints in the same round. The aim for the
default is under 1.03.

{table(["checkpoints", "median time", "median ratio", "middle half of the ratios"], ratios)}

## Memory at a million members

A sweep of `sei` on a coarse grid, whose results take {size / 1e6:.0f} MB. The aim is a peak resident size under 400 MB.

{table(["command", "peak memory", "time"], [(name, f"{peak:.0f} MB", f"{elapsed:.1f} s") for name, (peak, elapsed) in usage.items()])}

The merged file and the straight run's {"are the same, byte for byte" if same else "**differ**"}.
""")
    if not same or max(peak for peak, _ in usage.values()) >= 400:
        raise SystemExit("results/overnight.md: the merged file differs, or a command took 400 MB")

"""Holds the emulated platforms to linux-x64. .ci/platforms runs this."""

import argparse
import shutil
import signal
import sys
import tempfile
import time
import traceback
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext
from dataclasses import dataclass
from pathlib import Path

from likeness import LIBRARY_ROUNDING, same_bytes, same_picture, same_results
from machines import Machine, finish, qemu, unpack, wine

OUT = "sweep é β.h5"
SCENARIO = "examples/vaccination-sweep.toml"


@dataclass(frozen=True)
class Pair:
    """A platform and linux-x64, each in a folder of its own."""

    native: Machine
    other: Machine
    job: list[str]
    data: Path | None

    def files(self, name: str) -> tuple[Path, Path]:
        return self.native.folder / name, self.other.folder / name

    def both(self, *arguments: str) -> tuple[bytes, bytes]:
        return self.native.run(*arguments).expect(0), self.other.run(*arguments).expect(0)

    @property
    def bound(self) -> float:
        """For work that is sensitive to the C library, which both Linux platforms share."""
        return LIBRARY_ROUNDING if self.other.name == "win-x64" else 0

    def stoppable(self, output: str) -> list[str]:
        return [*self.job, "-o", output, "--threads", "1", "--checkpoint-every", "0.02"]


Check = Callable[[Pair], None]


def hand_over(giver: Machine, taker: Machine, output: str, name: str) -> None:
    for ending in (".partial", ".checkpoint"):
        shutil.copy(giver.folder / (output + ending), taker.folder / (name + ending))


def a_locked_and_interrupted_sweep_resumes_here_and_on_x64(pair: Pair) -> None:
    with pair.other.started(*pair.stoppable(OUT)) as process:
        pair.other.freeze(process, OUT)
        pair.other.run(*pair.job, "-o", OUT, "--force").expect(2, "another run is writing it")
        process.send_signal(signal.SIGINT)
        finish(process).expect(1, "members are kept")
    hand_over(pair.other, pair.native, OUT, "taken.h5")
    resuming = f"resuming after {pair.other.saved(OUT)} of"
    pair.other.run(*pair.job, "-o", OUT, "--resume").expect(0, resuming)
    same_results(*pair.files(OUT))
    assert [path.name for path in pair.other.folder.glob(OUT + "*")] == [OUT]
    pair.native.run(*pair.job, "-o", "taken.h5", "--resume").expect(0, resuming)
    same_results(pair.native.folder / OUT, pair.native.folder / "taken.h5")


def a_png_looks_the_same(pair: Pair) -> None:
    pair.both("plot", OUT, "-o", "plot.png")
    same_picture(*pair.files("plot.png"))


def a_sweep_stopped_on_x64_resumes_here(pair: Pair) -> None:
    with pair.native.started(*pair.stoppable("given.h5")) as process:
        pair.native.freeze(process, "given.h5")
        process.terminate()
        finish(process).expect(1, "members are kept")
    hand_over(pair.native, pair.other, "given.h5", "given.h5")
    pair.other.run(*pair.job, "-o", "given.h5", "--resume").expect(0, "resuming after")
    same_results(pair.native.folder / OUT, pair.other.folder / "given.h5")


def text_has_the_same_bytes(pair: Pair) -> None:
    # One file for both, since a report names the device.
    shutil.copy(pair.native.folder / OUT, pair.other.folder / "é β.h5")
    shutil.copy(pair.native.folder / OUT, pair.native.folder / "é β.h5")
    for command, name in (("report", "é β.html"), ("plot", "é β.svg")):
        ours, theirs = pair.both(command, "é β.h5", "-o", name)
        assert ours == theirs and name.encode() in theirs, (ours, theirs)
        same_bytes(*pair.files(name))
    for arguments in (["export", "é β.h5"], ["new", "seicrv"], ["models", "--json"]):
        ours, theirs = pair.both(*arguments)
        assert ours == theirs, arguments
    pair.other.run("check", "no é β.toml").expect(2, "no é β.toml: cannot read")


def a_console_shows_every_letter(pair: Pair) -> None:
    shown = pair.other.on_terminal("check", "éβж.toml")
    assert "éβж.toml".encode() in shown, shown


def bad_names_are_refused(pair: Pair) -> None:
    for name, words in ((OUT.upper(), "one of the inputs"), ("NUL", "a device"), ("at 12:30.csv", "cannot have any")):
        pair.other.run("export", OUT, "-o", name, "--force").expect(2, words)
    same_results(*pair.files(OUT))


def shards_merge_by_a_pattern(pair: Pair) -> None:
    for index in range(2):
        pair.native.run(*pair.job, "--shard", f"{index}/2", "-o", f"{pair.other.folder}/part-{index}.h5").expect(0)
    pair.other.run("merge", ".\\part-*.h5", "-o", "merged.h5").expect(0, "from 2 shards")
    same_results(pair.native.folder / OUT, pair.other.folder / "merged.h5")


def an_open_output_costs_no_work(pair: Pair) -> None:
    """An export that nobody reads stands for a viewer. Closing its pipe must end it quietly."""
    shutil.copy(pair.native.folder / OUT, pair.other.folder / "open.h5")
    with pair.other.started(*pair.stoppable("open.h5"), "--force") as run:
        pair.other.freeze(run, "open.h5")
        with pair.other.started("export", "open.h5") as viewer:
            assert viewer.stdout and viewer.stderr and viewer.stdout.read(1)
            finish(run).expect(2, "The new output is complete in")
            pair.other.run(*pair.job, "-o", "open.h5", "--force").expect(2, "another program has it open")
            viewer.stdout.close()
            assert (viewer.stderr.read(), viewer.wait()) == (b"", 0)
    same_results(pair.native.folder / OUT, pair.other.folder / "open.h5.partial")
    pair.other.run(*pair.job, "-o", "open.h5", "--force", "--resume").expect(0, "resuming after")
    same_results(pair.native.folder / OUT, pair.other.folder / "open.h5")


def an_unbroken_sweep_is_the_same(pair: Pair) -> None:
    pair.other.run(*pair.job, "-o", "unbroken.h5").expect(0)
    same_results(pair.native.folder / OUT, pair.other.folder / "unbroken.h5")


def single_precision_is_the_same(pair: Pair) -> None:
    pair.both("run", SCENARIO, "--set", "sweep.members=32", "--precision", "f32", "-o", "single.h5")
    same_results(*pair.files("single.h5"))


def an_analysis_is_the_same(pair: Pair) -> None:
    pair.both("analyze", SCENARIO, "--set", "sweep.members=8", "-o", "analysis.h5")
    same_results(*pair.files("analysis.h5"), pair.bound)


def a_country_is_the_same(pair: Pair) -> None:
    # The scenario names its data's folder, so that has the same relative path on both.
    for link in pair.files("data"):
        link.symlink_to(str(pair.data))
    pair.both("country", "GMB", "--data", "data", "-o", "country")
    same_results(*pair.files("country/GMB.h5"), pair.bound)
    for name in ("GMB.csv", "GMB-cohorts.csv", "GMB-policies.csv", "countries.csv", "GMB.html"):
        same_bytes(*pair.files(f"country/{name}"))


def checks_of(platform: str, full: bool, with_data: bool) -> list[Check]:
    """Each start under qemu takes many seconds, so what has nothing to do with the processor waits for --full."""
    checks: list[Check] = [a_locked_and_interrupted_sweep_resumes_here_and_on_x64, a_png_looks_the_same]
    if full or platform == "win-x64":
        checks += [a_sweep_stopped_on_x64_resumes_here, text_has_the_same_bytes, a_console_shows_every_letter]
    if platform == "win-x64":
        checks += [bad_names_are_refused, shards_merge_by_a_pattern, an_open_output_costs_no_work]
    if full:
        checks += [an_unbroken_sweep_is_the_same, single_precision_is_the_same, an_analysis_is_the_same]
    return checks + [a_country_is_the_same] * with_data


def passes(check: Check, pair: Pair) -> bool:
    start, fault = time.monotonic(), ""
    try:
        check(pair)
    except Exception:
        fault = "\n" + traceback.format_exc()
    name, seconds = check.__name__.replace("_", " "), time.monotonic() - start
    print(f"{'FAILED' if fault else 'ok'}  {pair.other.name}: {name} ({seconds:.0f} s){fault}", flush=True)
    return not fault


def try_platform(platform: str, native_program: Path, scratch: Path, options: argparse.Namespace) -> list[bool]:
    # Enough members that a run can be stopped in the middle.
    members = [] if options.full else ["--set", f"sweep.members={256 if platform == 'win-x64' else 32}"]
    folders = [scratch / platform / name for name in ("x64", "a földer")]
    folders[0].mkdir(parents=True)
    native = Machine("linux-x64", [str(native_program)], folders[0])
    native.run("examples").expect(0)
    shutil.copytree(folders[0], folders[1])
    job = ["run", SCENARIO, *members]
    native.run(*job, "-o", OUT).expect(0)
    program = unpack(options.archives, platform, scratch)
    with wine(scratch / "wine") if platform == "win-x64" else nullcontext(qemu(options.tools.resolve())) as emulator:
        data = options.data and options.data.resolve()
        pair = Pair(native, Machine(platform, [*emulator, str(program)], folders[1]), job, data)
        return [passes(check, pair) for check in checks_of(platform, options.full, data is not None)]


def main() -> int:
    emulated = ["linux-arm64", "win-x64"]
    parser = argparse.ArgumentParser(prog=".ci/platforms")
    parser.add_argument("tools", type=Path)
    parser.add_argument("archives", type=Path)
    parser.add_argument("--full", action="store_true", help="all the sweep's members, and more commands")
    parser.add_argument("--data", type=Path, help="a folder of `hepb data get`, to run a country too")
    parser.add_argument("--only", choices=emulated)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory(prefix="hepb é ") as folder, ThreadPoolExecutor() as threads:
        native = unpack(options.archives, "linux-x64", Path(folder))
        runs = [
            threads.submit(try_platform, platform, native, Path(folder), options)
            for platform in ([options.only] if options.only else emulated)
        ]
        results = [result for run in runs for result in run.result()]
    print(f"Failed: {results.count(False)}, Passed: {results.count(True)}, Total: {len(results)}")
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())

"""An unpacked archive of hepb, and the way to run it here."""

import json
import os
import pty
import signal
import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

PATIENCE = 1500

# .NET writes code through a second mapping of its memory. Once emitted code is freed, that fails on Debian 12's qemu
# and Wine.
ONE_MAPPING = "DOTNET_EnableWriteXorExecute=0"


@dataclass(frozen=True)
class Exit:
    status: int
    output: bytes
    error: bytes

    def expect(self, status: int, words: str = "") -> bytes:
        assert self.status == status and words.encode() in self.error + self.output, (status, words, self)
        return self.output


@dataclass(frozen=True)
class Machine:
    name: str
    command: list[str]
    folder: Path

    @contextmanager
    def started(self, *arguments: str) -> Iterator["subprocess.Popen[bytes]"]:
        # A shell ignores SIGINT in what it starts in the background, and that is inherited.
        with subprocess.Popen(
            ["env", "--default-signal=INT", *self.command, *arguments],
            cwd=self.folder,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
        ) as process:
            try:
                yield process
            finally:
                process.kill()

    def run(self, *arguments: str) -> Exit:
        with self.started(*arguments) as process:
            return finish(process)

    def on_terminal(self, *arguments: str) -> bytes:
        """All that a terminal is sent."""
        ours, theirs = pty.openpty()
        shown = b""
        command = ["setsid", "--ctty", "--wait", *self.command, *arguments]
        with subprocess.Popen(command, cwd=self.folder, stdin=theirs, stdout=theirs, stderr=theirs):
            os.close(theirs)
            with suppress(OSError):
                while chunk := os.read(ours, 4096):
                    shown += chunk
        os.close(ours)
        return shown

    def saved(self, output: str) -> int:
        try:
            return int(json.loads((self.folder / f"{output}.checkpoint").read_bytes())["members"])
        except FileNotFoundError:
            return -1

    def freeze(self, process: "subprocess.Popen[bytes]", output: str) -> None:
        """Leaves a run frozen once it has saved a member. It goes in short turns, lest it finish first."""
        deadline = time.monotonic() + PATIENCE
        while self.saved(output) <= 0:
            assert process.poll() is None, f"the run ended too soon: {finish(process)}"
            assert time.monotonic() < deadline, "the run saves nothing"
            process.send_signal(signal.SIGCONT)
            time.sleep(0.02)
            process.send_signal(signal.SIGSTOP)
            time.sleep(0.005)


def finish(process: "subprocess.Popen[bytes]") -> Exit:
    process.send_signal(signal.SIGCONT)
    output, error = process.communicate(timeout=PATIENCE)
    return Exit(process.returncode, output, error)


def unpack(archives: Path, platform: str, into: Path) -> Path:
    """Gives the program's path."""
    found = list(archives.glob(f"hepb-*-{platform}.*"))
    assert len(found) == 1, f"{archives} should hold one archive for {platform}, from packaging/build"
    if platform.startswith("win"):
        subprocess.run(["/usr/bin/python3", "-m", "zipfile", "--extract", found[0], into], check=True)
        return next(into.glob(f"*{platform}/hepb.exe"))
    subprocess.run(["tar", "--extract", "--file", found[0], "--directory", into], check=True)
    return next(into.glob(f"*{platform}/hepb"))


def qemu(tools: Path) -> list[str]:
    # Armv8.0, the least that .NET runs on. The default processor is slower to emulate.
    return ["env", ONE_MAPPING, "qemu-aarch64", "-cpu", "cortex-a72", "-L", str(tools / "arm64")]


@contextmanager
def wine(prefix: Path) -> Iterator[list[str]]:
    """A Windows of its own, whose services are started first so that they hold none of the program's pipes."""
    settings = ["env", f"WINEPREFIX={prefix}", "WINEDEBUG=-all", "LC_ALL=C.UTF-8", ONE_MAPPING]
    prefix.mkdir()

    def call(*command: str) -> None:
        subprocess.run([*settings, *command], check=True, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)

    call("wineserver", "--persistent")
    try:
        call("WINEDLLOVERRIDES=mscoree,mshtml=", "wineboot", "--init")
        yield [*settings, "wine"]
    finally:
        call("wineserver", "--kill")

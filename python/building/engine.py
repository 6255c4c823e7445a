"""Publishes the program with its own .NET runtime."""

import platform as host
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path
from xml.etree import ElementTree

from . import binaries, licences

CHECKOUT = Path(__file__).resolve().parents[2]
PLATFORMS = [f"{system}-{machine}" for system in ("linux", "win", "osx") for machine in ("x64", "arm64")]
SDK = 10


def version() -> str:
    properties = CHECKOUT / "Directory.Build.props"
    if not properties.exists():
        sys.exit(
            "error: the engine's source is not beside this folder. Build in a whole checkout, with pip 21.3 or later."
        )
    return ElementTree.parse(properties).findall("*/Version")[0].text or ""


def host_platform() -> str:
    """That of this Python, which may be emulated, since it is what pip holds the wheel against."""
    system = {"linux": "linux", "win32": "win", "darwin": "osx"}.get(sys.platform, sys.platform)
    if system == "linux" and host.libc_ver()[0] != "glibc":
        system = "linux-musl"
    machine = sysconfig.get_platform().removeprefix("win-") if system == "win" else host.machine()
    return f"{system}-" + {"x86_64": "x64", "amd64": "x64", "aarch64": "arm64"}.get(machine, machine)


def publish(platform: str, folder: Path) -> None:
    if platform not in PLATFORMS:
        sys.exit(f"error: the engine is not built for '{platform}'. Choose from {', '.join(PLATFORMS)}.")
    command = [
        _dotnet(),
        "publish",
        str(CHECKOUT / "src" / "Cli"),
        f"--runtime={platform}",
        f"--output={folder.resolve()}",
        "--verbosity=quiet",
        "--nologo",
        "-p:Standalone=true",
        "-p:RunAnalyzers=false",
        "-p:EnforceCodeStyleInBuild=false",
        # A worker that stayed would hold pip's pipe, and on Windows its folder, open.
        "-nodeReuse:false",
    ]
    if subprocess.run(command, stdout=sys.stderr).returncode != 0:
        sys.exit(f"error: dotnet could not publish the engine for {platform}. Its messages are above.")
    licences.gather(folder, CHECKOUT / "artifacts" / "obj" / "Cli" / "project.assets.json")
    binaries.check(folder, platform)


def set_modes(folder: Path) -> None:
    """NuGet's files come with any mode, and a folder that was copied may have lost its execute bits."""
    for path in [folder, *folder.rglob("*")]:
        path.chmod(0o755 if path.is_dir() or path.name in ("hepb", "hepb.exe") else 0o644)


def _dotnet() -> str:
    dotnet = shutil.which("dotnet")
    listed = subprocess.run([dotnet, "--list-sdks"], capture_output=True).stdout.splitlines() if dotnet else []
    majors = [line.split(b".")[0] for line in listed]
    if dotnet is None or not any(major.isdigit() and int(major) >= SDK for major in majors):
        sys.exit(
            f"error: building hepbgpu needs the .NET {SDK} SDK, and "
            + (f"{dotnet} does not have it. " if dotnet else "there is no dotnet on the PATH. ")
            + "Install the SDK, or install a wheel that is already built, which needs no .NET."
        )
    return dotnet

"""Reads from a published engine's native files what they need of a machine."""

import re
import struct
import sys
from pathlib import Path

ELF_MACHINES = {62: "x64", 183: "arm64"}
PE_MACHINES = {0x8664: "x64", 0xAA64: "arm64"}
MACH_MACHINES = {0x01000007: "x64", 0x0100000C: "arm64"}
MACH_THIN, MACH_FAT = b"\xcf\xfa\xed\xfe", b"\xca\xfe\xba\xbe"
CODE_SIGNATURE, VERSION_MIN_MACOSX, BUILD_VERSION = 0x1D, 0x24, 0x32

# manylinux_2_27 promises this much of libstdc++, and later ones more.
OLDEST_GLIBC, ITS_GLIBCXX = 27, 24


def platform_of(folder: Path) -> str:
    program = next((path for path in (folder / "hepb", folder / "hepb.exe") if path.is_file()), None)
    if program is None or not any(folder.glob("*coreclr.*")):
        sys.exit(f"error: {folder} holds no self-contained hepb. Give the full path of an unpacked archive.")
    data = program.read_bytes()
    if data.startswith(b"\x7fELF"):
        return "linux-" + ELF_MACHINES[_number("<H", data, 18)]
    if data.startswith(MACH_THIN):
        return "osx-" + MACH_MACHINES[_number("<I", data, 4)]
    return "win-" + PE_MACHINES[_number("<H", data, _number("<I", data, 0x3C) + 4)]


def check(folder: Path, platform: str | None) -> None:
    found = platform_of(folder)
    if platform and found != platform:
        sys.exit(f"error: {folder} holds the engine for {found}, not {platform}. Change one of the two.")
    if found == "osx-arm64":
        for name, commands in _mach_files(folder, "arm64").items():
            if CODE_SIGNATURE not in commands:
                sys.exit(f"error: {name} has no signature, so macOS would refuse it. Build with a newer SDK.")


def wheel_platform(folder: Path) -> str:
    system, machine = platform_of(folder).split("-")
    if system == "win":
        return {"x64": "win_amd64", "arm64": "win_arm64"}[machine]
    if system == "linux":
        return f"manylinux_2_{_glibc(folder)}_" + {"x64": "x86_64", "arm64": "aarch64"}[machine]
    return f"macosx_{_macos(folder, machine)}_0_" + {"x64": "x86_64", "arm64": "arm64"}[machine]


def _number(layout: str, data: bytes, offset: int) -> int:
    return int(struct.unpack_from(layout, data, offset)[0])


def _glibc(folder: Path) -> int:
    files = [path.read_bytes() for path in [folder / "hepb", *folder.glob("*.so")]]

    def newest(pattern: bytes) -> int:
        return max(int(minor) for data in files for minor in re.findall(pattern, data))

    if newest(rb"\0GLIBCXX_3\.4\.(\d+)") > ITS_GLIBCXX:
        sys.exit(f"error: the engine needs a newer libstdc++ than its tag would promise. Update {__file__}.")
    return max(OLDEST_GLIBC, newest(rb"\0GLIBC_2\.(\d+)"))


def _macos(folder: Path, machine: str) -> int:
    """Rounded up, since pip matches only major versions."""
    newest = max(
        _number("<I", commands[BUILD_VERSION], 12)
        if BUILD_VERSION in commands
        else _number("<I", commands[VERSION_MIN_MACOSX], 8)
        for commands in _mach_files(folder, machine).values()
    )
    return (newest + 0xFFFF) >> 16


def _mach_files(folder: Path, machine: str) -> dict[str, dict[int, bytes]]:
    """Each native file's load commands, by their kind."""
    return {path.name: _load_commands(_slice(path, machine)) for path in [folder / "hepb", *folder.glob("*.dylib")]}


def _slice(path: Path, machine: str) -> bytes:
    data = path.read_bytes()
    starts = [0]
    if data.startswith(MACH_FAT):
        starts = [_number(">I", data, 16 + 20 * index) for index in range(_number(">I", data, 4))]
    for start in starts:
        if MACH_MACHINES.get(_number("<I", data, start + 4)) == machine:
            return data[start:]
    sys.exit(f"error: {path} has no code for {machine}. Publish into an empty folder.")


def _load_commands(image: bytes) -> dict[int, bytes]:
    commands, start = {}, 32
    for _ in range(_number("<I", image, 16)):
        end = start + _number("<I", image, start + 4)
        commands[_number("<I", image, start)] = image[start:end]
        start = end
    return commands

"""Puts beside a published engine the licence of each package that went into it."""

import json
import shutil
import sys
from pathlib import Path
from xml.etree import ElementTree

TERMS = Path(__file__).with_name("terms")


def gather(folder: Path, assets: Path) -> None:
    caches = [Path(cache) for cache in json.loads(assets.read_bytes())["packageFolders"]]
    for library, entry in json.loads((folder / "hepb.deps.json").read_bytes())["libraries"].items():
        if entry["type"] in ("package", "runtimepack"):
            name, version = library.removeprefix("runtimepack.").split("/")
            package = next(path for cache in caches if (path := cache / name.lower() / version).is_dir())
            _copy(package, folder / "licences" / name)


def _copy(package: Path, target: Path) -> None:
    target.mkdir(parents=True, exist_ok=True)
    for path in package.iterdir():
        if path.name.upper().startswith(("LICENSE", "THIRD-PARTY")):
            shutil.copyfile(path, target / path.name)
    if not any(target.iterdir()):
        (target / "LICENSE.txt").write_bytes(_from_manifest(next(package.glob("*.nuspec"))).encode())


def _from_manifest(path: Path) -> str:
    """Many packages only name their licence."""
    manifest = ElementTree.parse(path)
    name, authors, notice = (manifest.findtext(f".//{{*}}{key}", "") for key in ("license", "authors", "copyright"))
    terms = TERMS / f"{name}.txt"
    if not terms.exists():
        sys.exit(f"error: {path.stem} has the licence '{name}'. If that allows shipping it, add its terms as {terms}.")
    return f"{name}\n\nCopyright (c) {authors}\n" + (f"{notice}\n" if notice else "") + f"\n{terms.read_text()}"

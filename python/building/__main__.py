"""python -m building PLATFORM FOLDER publishes the engine, and prints the name for its archive."""

import sys
from pathlib import Path

from . import engine

platform, folder = sys.argv[1:]
engine.publish(platform, Path(folder))
engine.set_modes(Path(folder))
print(f"hepb-{engine.version()}-{platform}")

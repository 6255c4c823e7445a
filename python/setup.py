"""Builds a wheel with the engine inside. docs/platforms.md says how to choose its platform."""

import os
import shutil
import sys
import tempfile
from pathlib import Path

from setuptools import Distribution, setup
from setuptools.command.build_py import build_py
from setuptools.command.sdist import sdist

try:
    from setuptools.command.bdist_wheel import bdist_wheel
except ImportError:
    from wheel.bdist_wheel import bdist_wheel

sys.path.insert(0, str(Path(__file__).resolve().parent))
from building import binaries, engine  # noqa: E402


class NativeDistribution(Distribution):  # type: ignore[misc]
    def has_ext_modules(self) -> bool:
        """Puts the files at the wheel's root, to be installed as one platform's."""
        return True


class BuildWithEngine(build_py):  # type: ignore[misc]
    def run(self) -> None:
        super().run()
        if self.editable_mode:
            return
        target = Path(self.build_lib, "hepbgpu", "engine")
        platform, published = os.environ.get("HEPB_PLATFORM"), os.environ.get("HEPB_PUBLISHED")
        if published:
            binaries.check(Path(published), platform)
            shutil.copytree(published, target)
        else:
            engine.publish(platform or engine.host_platform(), target)
        engine.set_modes(target)


class PlatformWheel(bdist_wheel):  # type: ignore[misc]
    def get_tag(self) -> tuple[str, str, str]:
        """The engine is a process of its own, so any Python will do."""
        built = Path(self.get_finalized_command("build_py").build_lib, "hepbgpu", "engine")
        return "py3", "none", binaries.wheel_platform(built) if built.exists() else "any"


class NoSourceArchive(sdist):  # type: ignore[misc]
    def run(self) -> None:
        sys.exit("error: a source archive of this folder would lack the engine. Build a wheel: pip wheel ./python")


# A new folder each time, so that no file of one platform reaches another's wheel.
with tempfile.TemporaryDirectory(prefix="hepbgpu-") as scratch:
    setup(
        version=engine.version(),
        license="MIT",
        distclass=NativeDistribution,
        cmdclass={"build_py": BuildWithEngine, "bdist_wheel": PlatformWheel, "sdist": NoSourceArchive},
        options={"build": {"build_base": scratch}, "egg_info": {"egg_base": scratch}},
    )

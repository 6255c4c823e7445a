"""Finds the engine, and starts it as the ``hepb`` command."""

import os
import sys

from ._errors import EngineError


def engine_path() -> str:
    """The program in the wheel, unless ``HEPB_ENGINE`` names another build."""
    own = os.path.join(os.path.dirname(__file__), "engine", "hepb.exe" if sys.platform == "win32" else "hepb")
    return os.path.abspath(os.environ.get("HEPB_ENGINE") or own)


def cannot_start(fault: OSError) -> EngineError:
    return EngineError(
        f"{engine_path()}: cannot start the engine: {fault.strerror}. "
        "Install the wheel for this platform with pip, or set HEPB_ENGINE to a build of hepb."
    )


def main() -> None:
    arguments = [engine_path(), *sys.argv[1:]]
    try:
        if sys.platform == "win32":
            import signal
            import subprocess

            # Windows has no exec. The engine has the same console, and answers Ctrl-C itself.
            for stop in (signal.SIGINT, signal.SIGBREAK):
                signal.signal(stop, lambda *_: None)
            sys.exit(subprocess.call(arguments))
        else:
            os.execv(arguments[0], arguments)
    except OSError as fault:
        sys.exit(f"error: {cannot_start(fault)}")

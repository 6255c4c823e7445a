"""Turns the engine's standard error into warnings, errors and a progress bar."""

import os
import sys
import warnings
from types import FrameType

from ._errors import HepbWarning

SCRATCH_PREFIX = "hepbgpu-scratch-"


class Messages:
    """Shows what the engine says. A note is printed once, however many calls repeat it."""

    def __init__(self, progress: bool | None) -> None:
        self._progress = progress
        self._printed: set[str] = set()
        self._errors: list[str] = []
        self._warnings: list[str] = []
        self._bar_is_drawn = False

    def draw(self, text: str) -> None:
        if _is_watched() if self._progress is None else self._progress:
            _write(text)
            self._bar_is_drawn = bool(text.strip())

    def log(self, line: str) -> None:
        if line.startswith("error: "):
            self._errors.append(line.removeprefix("error: "))
        elif line.startswith("warning: "):
            self._warnings.append(line.removeprefix("warning: "))
        elif self._progress is not False and line not in self._printed and SCRATCH_PREFIX not in line:
            self._printed.add(line)
            _write(line + "\n")

    def warn(self) -> None:
        """Issues the warnings so far, as from the caller's own line."""
        waiting, self._warnings = self._warnings, []
        for text in waiting:
            self.end_bar()
            warnings.warn(text, HepbWarning, stacklevel=_frames_in_package() + 1)

    def take_errors(self) -> str:
        errors, self._errors = self._errors, []
        return "\n".join(errors)

    def stopped(self, last_words: str) -> None:
        """Shows what an interrupted engine said as it ended, such as where its checkpoint is."""
        self.end_bar()
        for line in last_words.splitlines():
            self.log(line)
        self._errors, self._warnings = [], []

    def end_bar(self) -> None:
        if self._bar_is_drawn:
            self._bar_is_drawn = False
            _write("\n")


def _is_watched() -> bool:
    """A notebook's stream is no terminal, but it too draws over a line after a carriage return."""
    return "ipykernel" in sys.modules or (hasattr(sys.stderr, "isatty") and sys.stderr.isatty())


def _write(text: str) -> None:
    if sys.stderr is not None:
        print(text, end="", file=sys.stderr, flush=True)


def _frames_in_package() -> int:
    count = 0
    frame: FrameType | None = sys._getframe(1)
    while frame is not None and os.path.dirname(frame.f_code.co_filename) == os.path.dirname(__file__):
        count, frame = count + 1, frame.f_back
    return count

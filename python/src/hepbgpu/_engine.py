"""The engine's process, and the messages to and from it. src/Cli/Serving is the other end."""

import contextlib
import io
import json
import os
import signal
import struct
import subprocess
import sys
import tempfile
import weakref
from collections.abc import Mapping
from typing import IO, Any, cast

from ._command import cannot_start, engine_path
from ._errors import EngineError, InputError
from ._messages import Messages
from ._results import IncomingResults

_MARK = b"hepb"
_PREFIX = struct.Struct("<4sIQ")
_FAILED, _BAD_INPUT = 1, 2
_SECONDS_TO_STOP = 5


class Engine:
    """A running ``hepb``. It ends when its input closes, so it cannot outlive Python, however that ends."""

    def __init__(self, messages: Messages) -> None:
        self._messages = messages
        errors = tempfile.TemporaryFile()
        try:
            self._process = _start(errors)
        except OSError as fault:
            errors.close()
            raise cannot_start(fault) from None
        self._requests = cast(io.BufferedWriter, self._process.stdin)
        self._replies = cast(io.BufferedReader, self._process.stdout)
        self._stop = weakref.finalize(self, _stop, self._process, errors)
        _running.add(self)

    @property
    def is_open(self) -> bool:
        return self._stop.alive

    def ask(
        self, request: Mapping[str, object], numbers: memoryview | bytes = b"", results: IncomingResults | None = None
    ) -> str:
        """Gives what a command would print, or raises its error. An interruption ends the engine."""
        text = json.dumps(request).encode()
        try:
            with contextlib.suppress(OSError):  # A dead engine shows below, at the end of its replies.
                self._requests.write(_PREFIX.pack(_MARK, len(text), len(numbers)) + text)
                self._requests.write(numbers)
                self._requests.flush()
            reply = self._listen(results)
        except EOFError:
            last_words = self.close()
            self._messages.stopped("")
            raise EngineError(_describe_death(self._process.returncode, last_words)) from None
        except BaseException:
            self._messages.stopped(self.close())
            raise
        errors = self._messages.take_errors()
        self._messages.warn()
        if reply["status"] == _BAD_INPUT:
            raise InputError(errors)
        if reply["status"] == _FAILED:
            if not errors:
                self.close()
            raise EngineError(errors or "the engine was stopped by a signal from outside.")
        return str(reply["output"])

    def close(self) -> str:
        """Stops the work, waits for the process to end, and gives its standard error."""
        return self._stop() or ""

    def leave_to_parent(self) -> None:
        """After a fork, the child's copies of the pipes would mix its messages in, and hold the engine open."""
        if self._stop.detach() is not None:
            self._process.returncode = 0
            with open(os.devnull, "r+b") as nothing:
                for pipe in (self._requests, self._replies):
                    os.dup2(nothing.fileno(), pipe.fileno(), inheritable=False)

    def _listen(self, results: IncomingResults | None) -> dict[str, Any]:
        while True:
            mark, length, size = _PREFIX.unpack(self._read(_PREFIX.size))
            if mark != _MARK:
                raise EngineError(f"{engine_path()}: something other than the engine wrote to its output.")
            message: dict[str, Any] = json.loads(self._read(length))
            if "status" in message:
                return message
            if "log" in message:
                self._messages.log(message["log"])
            elif "draw" in message:
                self._messages.draw(message["draw"])
            elif not message:
                # Only a long call has these pulses. A short one warns at its end, where raising costs no restart.
                self._messages.warn()
            elif results is not None and self._replies.readinto(results.take(message, size)) < size:
                raise EOFError

    def _read(self, size: int) -> bytes:
        data = self._replies.read(size)
        if len(data) < size:
            raise EOFError
        return data


def _start(errors: IO[bytes]) -> "subprocess.Popen[bytes]":
    # In a group of its own, the engine gets no Ctrl-C but through Python, so an idle one is not lost to it.
    flags = 0
    if sys.platform == "win32":
        flags = subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.CREATE_NO_WINDOW
    return subprocess.Popen(
        [engine_path(), "--serve-python"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=errors,
        creationflags=flags,
        start_new_session=True,
        # The runtime's sockets for debuggers would stay in the temporary folder after a kill.
        env={"DOTNET_EnableDiagnostics": "0", **os.environ},
    )


def _stop(process: "subprocess.Popen[bytes]", errors: IO[bytes]) -> str:
    with errors:
        try:
            with contextlib.suppress(subprocess.TimeoutExpired, OSError):
                process.communicate(timeout=_SECONDS_TO_STOP)
        finally:
            process.kill()
            process.wait()
            for pipe in (process.stdin, process.stdout):
                with contextlib.suppress(OSError):
                    cast(IO[bytes], pipe).close()
        errors.seek(0)
        return errors.read().decode(errors="replace").strip()


def _describe_death(status: int, last_words: str) -> str:
    how = f"with status {status}"
    if status < 0:
        how = f"by signal {-status} ({signal.strsignal(-status)}), as it would be if memory ran out"
    return f"the engine has ended {how}. The next call starts a new one.\n{last_words[:2000]}".rstrip()


def _after_fork() -> None:
    for engine in _running:
        engine.leave_to_parent()


_running: "weakref.WeakSet[Engine]" = weakref.WeakSet()
if sys.platform != "win32":
    os.register_at_fork(after_in_child=_after_fork)

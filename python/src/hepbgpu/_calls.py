"""Spells a call as a command line, and runs it."""

import contextlib
import json
import os
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ._engine import Engine
from ._inputs import Inputs
from ._messages import Messages


def command_line(command: str, arguments: Iterable[str], options: Mapping[str, object]) -> list[str]:
    """A keyword is the flag of that name. True gives it alone, a list repeats it, and None or False leaves it out."""
    words = command.split()
    for keyword, value in options.items():
        flag = "--" + keyword.rstrip("_").replace("_", "-")
        if isinstance(value, (bool, np.bool_)):
            words += [flag] if value else []
        elif value is not None:
            for item in value if isinstance(value, (list, tuple)) else [value]:
                words += [flag, os.fspath(item) if isinstance(item, os.PathLike) else str(item)]
    return [*words, "--", *arguments]


def call(
    command: str, arguments: Iterable[str], inputs: Inputs | None = None, progress: bool | None = None, **options: Any
) -> str:
    """Runs a command on an engine of its own, and gives what it prints."""
    inputs = inputs or Inputs()
    line = command_line(command, arguments, options | {"set": inputs.settings(options.get("set"))})
    with contextlib.closing(Engine(Messages(progress))) as engine:
        return engine.ask({"command": line, "texts": inputs.texts, "directory": os.getcwd()})


def call_json(command: str, arguments: Iterable[str], inputs: Inputs | None = None, **options: Any) -> dict[str, Any]:
    answer: dict[str, Any] = json.loads(call(command, arguments, inputs, json=True, **options))
    return answer

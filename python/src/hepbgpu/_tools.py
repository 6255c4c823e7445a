"""The commands that list, check, fetch, join and draw."""

import json
from typing import Any

import xarray as xr

from ._calls import call, call_json
from ._inputs import Inputs, Path, Scenario, path_of
from ._results import open_results


def models() -> list[dict[str, Any]]:
    """Lists the built-in models."""
    return list(json.loads(call("models", [], json=True)))


def devices() -> list[dict[str, Any]]:
    """Lists the devices that ``device`` can name, and says why one is unusable."""
    return list(json.loads(call("devices", [], json=True)))


def new(model: Path) -> str:
    """Gives a commented scenario for a model, as TOML text to read, edit or run."""
    return call("new", [path_of(model, "a model", "or a built-in name")])


def check(scenario: Scenario, **options: Any) -> dict[str, Any]:
    """Validates a scenario, and estimates its time, memory and file size.

    Options are ``set``, ``data``, ``precision`` and ``threads``.
    """
    inputs = Inputs()
    return call_json("check", [inputs.scenario(scenario)], inputs, **options)


def get_data(output: Path, *countries: str, **options: Any) -> dict[str, Any]:
    """Fetches the public files that :func:`country` reads into a folder, for some countries or for all.

    Options are the other flags of ``hepb data get``, such as ``mirror``, ``proxy`` and ``force``; and ``progress``.
    """
    return call_json("data get", countries, output=output, **options)


def merge(*shards: Path, output: Path, force: bool = False, progress: bool | None = None) -> xr.Dataset:
    """Joins a sweep's shards into the file that one run would have written, and opens it."""
    call("merge", [path_of(shard, "a shard") for shard in shards], progress=progress, output=output, force=force)
    return open_results(output)


def report(results: Path, output: Path, **options: Any) -> None:
    """Writes one self-contained HTML page on a results file.

    Options are ``series``, ``members``, ``at``, ``log`` and ``force``, as for ``hepb report``.
    """
    call("report", [path_of(results, "results")], output=output, **options)


def plot(results: Path, output: Path, **options: Any) -> None:
    """Draws a results file as PNG or SVG.

    Options are ``series``, ``members``, ``at``, ``against``, ``log`` and ``force``, as for ``hepb plot``.
    """
    call("plot", [path_of(results, "results")], output=output, **options)

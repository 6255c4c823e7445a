"""Results as labelled datasets, from a file or straight from the engine."""

import contextlib
import io
import os
import sys
import tempfile
import uuid
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import xarray as xr

from ._errors import InputError
from ._messages import SCRATCH_PREFIX

MOST_BYTES_IN_MEMORY = 256 << 20

_TYPES = {"Double": "<f8", "Int32": "<i4", "Int64": "<i8"}


def open_results(path: "str | os.PathLike[str]") -> xr.Dataset:
    """Opens a file that ``run``, ``merge`` or ``analyze`` wrote.

    Up to 256 MB, it is read and closed. A larger one stays open, and is read only where it is indexed.
    """
    try:
        data = _open(os.fspath(path), os.path.getsize(path))
    except (OSError, ValueError) as fault:
        cause = getattr(fault, "strerror", None) or "it is not a finished HDF5 file"
        raise InputError(f"{os.fspath(path)}: cannot read the results: {cause}. Check the path.") from None
    if "format_version" not in data.attrs:
        data.close()
        raise InputError(f"{os.fspath(path)}: hepb did not write this file. Check the path.")
    return data


@contextlib.contextmanager
def scratch_file() -> Iterator[str]:
    """A name for results that nobody asked to keep. Whatever the engine leaves under it is removed."""
    path = os.path.join(tempfile.gettempdir(), f"{SCRATCH_PREFIX}{uuid.uuid4().hex}.h5")
    try:
        yield path
    finally:
        for left in (path, path + ".partial"):
            with contextlib.suppress(OSError):
                os.remove(left)


def open_scratch(path: str) -> xr.Dataset:
    """Reads through an open handle, so that the file needs no name and lasts as long as its last array."""
    flags = os.O_RDONLY
    if sys.platform == "win32":
        flags |= os.O_BINARY | os.O_TEMPORARY
    size = os.path.getsize(path)
    return _open(_Handle(io.FileIO(os.open(path, flags))), size)


class IncomingResults:
    """The arrays of a run, which the engine declares and then fills by rows."""

    def __init__(self) -> None:
        self._variables: dict[str, tuple[list[str], np.ndarray[Any, Any], dict[str, object]]] = {}
        self._attributes: dict[str, object] = {}

    def take(self, message: Mapping[str, Any], size: int) -> memoryview:
        """Takes in a message, and gives the place for the bytes that follow it."""
        if "rows" in message:
            rows = self._variables[message["rows"]][1][message["first"]:]
            return rows.data.cast("B")[:size]
        self._attributes.update(message.get("attributes", {}))
        arrays = message.get("arrays", {})
        for name, array in arrays.items():
            shape = [arrays[dimension]["length"] for dimension in array["dimensions"]]
            attributes = {
                key: np.array(value, np.int32) if isinstance(value, list) else value
                for key, value in array["attributes"].items()
            }
            self._variables[name] = (array["dimensions"], np.empty(shape, _TYPES[array["type"]]), attributes)
        return memoryview(bytearray())

    def to_dataset(self) -> xr.Dataset:
        return xr.Dataset(self._variables, attrs=self._attributes)


class _Handle(io.BufferedReader):
    def __del__(self) -> None:
        self.close()


def _open(source: "str | io.BufferedReader", size: int) -> xr.Dataset:
    # A unit such as "days" is only a label here.
    data = xr.open_dataset(source, engine="h5netcdf", decode_times=False, decode_timedelta=False)
    if size <= MOST_BYTES_IN_MEMORY:
        with data:
            data.load()
        if not isinstance(source, str):
            source.close()
    return data

"""Members, however Python holds them, as names and a matrix with a row for each."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import ArrayLike, NDArray

from ._errors import InputError

Members: TypeAlias = "Mapping[str, ArrayLike] | pd.DataFrame | Sequence[Mapping[str, float]] | ArrayLike"
Matrix: TypeAlias = NDArray[np.float64]


def names_in(members: Members) -> list[str] | None:
    """The names that the members carry, if they carry any."""
    columns = _columns(members)
    return None if columns is None else [str(name) for name, _ in columns]


def to_matrix(members: Members, names: Sequence[str]) -> tuple[list[str], Matrix]:
    """``names`` serve a bare matrix."""
    columns = _columns(members)
    if columns is None:
        matrix = _bare(_numbers(members, "the matrix"), names)
    else:
        names = [str(name) for name, _ in columns]
        matrix = _joined(names, [_numbers(values, repr(name)) for name, values in columns])
    if matrix.size == 0:
        raise InputError("(members): there are none. Give at least one value, or leave members out.")
    return list(names), np.ascontiguousarray(matrix)


def _columns(members: Any) -> list[tuple[object, object]] | None:
    if isinstance(members, xr.DataArray) and members.ndim in (1, 2):
        members = members.to_pandas()
    if isinstance(members, Mapping) or (
        isinstance(members, (pd.DataFrame, pd.Series)) and any(isinstance(name, str) for name in members.keys())
    ):
        return list(members.items())
    if isinstance(members, np.ndarray) and members.dtype.names:
        return [(name, members[name]) for name in members.dtype.names]
    if isinstance(members, (list, tuple)) and members and all(isinstance(row, Mapping) for row in members):
        return _columns(pd.DataFrame(members))
    return None


def _numbers(values: Any, what: str) -> Matrix:
    try:
        # The cast would turn dates into counts, drop imaginary parts, and show what a mask hides.
        if np.asarray(values).dtype.kind not in "cmM":
            plain = values.astype(float).filled(np.nan) if np.ma.is_masked(values) else values  # type: ignore
            return np.asarray(plain, dtype="<f8")
    except (TypeError, ValueError):
        pass
    raise InputError(
        f"(members): {what} must hold only numbers, in rows of one length. A file of members belongs under "
        '[sweep], as design = "table".'
    )


def _joined(names: Iterable[str], columns: list[Matrix]) -> Matrix:
    lengths = {column.shape for column in columns if column.ndim > 0}
    if len(lengths) > 1 or any(len(shape) > 1 for shape in lengths):
        shapes = ", ".join(f"{name} has shape {column.shape}" for name, column in zip(names, columns))
        raise InputError(f"(members): {shapes}. Give each a value for every member, or one number for all.")
    matrix = np.empty((lengths.pop()[0] if lengths else 1, len(columns)), "<f8")
    for index, column in enumerate(columns):
        matrix[:, index] = column
    return matrix


def _bare(values: Matrix, names: Sequence[str]) -> Matrix:
    if not names:
        raise InputError(
            '(members): the columns have no names. Pass a dict such as {"psi": values}, or name them in '
            'Model(scenario, names=["psi"]).'
        )
    if values.ndim < 2 and (len(names) == 1 or values.size == len(names)):
        return values.reshape(-1, len(names))
    if values.ndim != 2 or values.shape[1] != len(names):
        raise InputError(
            f"(members): the matrix has shape {values.shape}. Give a row for each member, and a column for each of "
            f"{', '.join(names)}."
        )
    return values

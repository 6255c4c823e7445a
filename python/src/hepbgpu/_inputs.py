"""Writes dicts as TOML and data frames as CSV. The engine reads those texts as it would files, and none is saved."""

import json
import os
import re
from collections.abc import Mapping
from typing import Any, TypeAlias, TypeGuard

import numpy as np
import pandas as pd
import xarray as xr

from ._errors import InputError

Path: TypeAlias = "str | os.PathLike[str]"
Scenario: TypeAlias = "Path | Mapping[str, Any]"
Table: TypeAlias = "Path | pd.DataFrame | Mapping[str, Any]"
Settings: TypeAlias = "Mapping[str, Any] | None"

_AXES = ("age", "tau", "year")
_LABELLED = (pd.DataFrame, pd.Series, xr.DataArray)


class Inputs:
    """Collects one call's texts, each under a name in brackets that stands for a path."""

    def __init__(self) -> None:
        self.texts: dict[str, str] = {}

    def scenario(self, scenario: Scenario, name: str = "scenario") -> str:
        if not isinstance(scenario, Mapping):
            return self._add(name, scenario) if _is_text(scenario) else path_of(scenario, "a scenario", "or a dict")
        given = _present(scenario)
        lines = [self._pair((key,), value) for key, value in given if not _is_section(key, value)]
        for key, section in given:
            if _is_section(key, section):
                lines += ["", f"[{_key(key)}]", *(self._pair((key, inner), one) for inner, one in _present(section))]
        return self._add(name, "\n".join(lines) + "\n")

    def table(self, table: Table, name: str) -> str:
        if isinstance(table, (str, os.PathLike)):
            return os.fspath(table)
        try:
            frame = _frame(table) if isinstance(table, _LABELLED) else pd.DataFrame(table)
        except (TypeError, ValueError) as fault:
            raise InputError(f"({name}): {fault} Give a path, a data frame, or a dict of columns.") from None

        # A float32 is written as the double that it is, and a row's bare number is left out.
        frame = frame.astype({column: float for column, kind in frame.dtypes.items() if kind == np.float32})
        labelled = any(frame.index.names) or not pd.api.types.is_integer_dtype(frame.index)
        return self._add(name, frame.to_csv(index=labelled, na_rep="NA").replace("\r\n", "\n"))

    def settings(self, settings: Settings) -> list[str]:
        """As ``--set`` spells them."""
        if not isinstance(settings or {}, Mapping):
            raise InputError('set must be a dict, such as {"psi": 0.05, "grid.years": 50}.')
        return [
            f"{name}={self._value(tuple(name.split('.')) if '.' in name else ('parameters', name), value)}"
            for name, value in _present(settings or {})
        ]

    def _add(self, name: str, text: str) -> str:
        name = re.sub(r"[^\w -]", "_", name)
        unique, count = f"({name})", 1
        while self.texts.setdefault(unique, text) != text:
            count += 1
            unique = f"({name} {count})"
        return unique

    def _pair(self, keys: tuple[str, ...], value: object) -> str:
        return f"{_key(keys[-1])} = {self._value(keys, value)}"

    def _value(self, keys: tuple[str, ...], value: Any) -> str:
        value = self._with_tables_named(keys, value)
        if isinstance(value, (np.ndarray, np.generic, pd.Index, *_LABELLED)):
            value = np.asarray(value).tolist()
        if isinstance(value, bool):
            return "true" if value else "false"
        if isinstance(value, (int, float)):
            return repr(value)
        if isinstance(value, (str, os.PathLike)):
            return _quoted(os.fspath(value))
        if isinstance(value, Mapping):
            return "{ " + ", ".join(self._pair((*keys, key), item) for key, item in _present(value)) + " }"
        if isinstance(value, (list, tuple, range)):
            return "[" + ", ".join(self._value(keys, item) for item in value) + "]"
        raise InputError(
            f"{'.'.join(keys)}: a scenario cannot hold a {type(value).__name__}. Give a number, a list, a table, "
            'or an expression as text, such as "0.3 * exp(-a / 40)".'
        )

    def _with_tables_named(self, keys: tuple[str, ...], value: Any) -> Any:
        """Where a file could be named, what Python holds in its place becomes a text of its own."""
        if keys == ("base",):
            return self.scenario(value, "base")
        if keys == ("model",) and _is_text(value):
            return self._add("model", value)
        if len(keys) > 1 and keys[-1] == "file" and isinstance(value, (Mapping, *_LABELLED)):
            return self.table(value, keys[-2])
        if len(keys) > 2 and keys[-1] == "matrix" and isinstance(value, pd.DataFrame):
            return value if isinstance(value.columns, pd.RangeIndex) else self.table(value, keys[-2])
        if len(keys) == 2 and keys[0] in ("parameters", "initial") and isinstance(value, _LABELLED) and value.ndim:
            return _described(".".join(keys), _frame(value))
        return value


def path_of(value: object, what: str, other: str = "") -> str:
    if isinstance(value, (str, os.PathLike)):
        return os.fsdecode(value)
    raise InputError(f"{what} must be a path{other and ' ' + other}, and this is a {type(value).__name__}.")


def _described(name: str, frame: pd.DataFrame) -> dict[str, object]:
    """A table whose names say how it is laid out."""
    names = [*filter(None, frame.index.names), *frame.columns]
    axes = [axis for axis in _AXES if axis in names]
    others = [str(column) for column in frame.columns if column not in axes]
    if not axes or len(others) != 1:
        raise InputError(
            f"{name}: this table has the names {', '.join(map(str, names))}. Give it 'age', 'year' or both, and one "
            'column of values; or describe it, as in {"file": table, "age": "Age group", "value": "Rate"}.'
        )
    return {"file": frame, **{axis: axis for axis in axes}, "value": others[0]}


def _frame(table: "pd.DataFrame | pd.Series | xr.DataArray") -> pd.DataFrame:
    if isinstance(table, xr.DataArray):
        table = table.to_series()
    return table if isinstance(table, pd.DataFrame) else table.to_frame(table.name or "value")


def _present(table: Mapping[Any, Any]) -> list[tuple[str, Any]]:
    return [(str(key), value) for key, value in table.items() if value is not None]


def _is_section(key: str, value: object) -> bool:
    return isinstance(value, Mapping) and key != "base"


def _is_text(value: object) -> TypeGuard[str]:
    """No path has a line break, and every model and scenario worth the name has."""
    return isinstance(value, str) and "\n" in value


def _key(key: str) -> str:
    return key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else _quoted(key)


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")

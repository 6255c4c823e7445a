"""Runs and steady states, on an engine that stays alive between calls."""

import json
import operator
import os
import threading
from collections.abc import Sequence
from typing import Any, Literal

import pandas as pd
import xarray as xr

from . import _results
from ._calls import command_line
from ._engine import Engine
from ._errors import InputError
from ._inputs import Inputs, Path, Scenario, Settings, path_of
from ._members import Members, names_in, to_matrix
from ._messages import Messages


class Model:
    """A scenario that is read once and stays compiled, for an optimiser or a sampler to call many times.

    Use it in a ``with`` block, or call :meth:`close`. If its engine dies, that call raises ``EngineError``; after
    that, or after Ctrl-C, the next call starts another. Threads take turns at it. A copy in another process, whether
    forked or pickled, has an engine of its own.

    Args:
        scenario: The path of a TOML file, or a dict with the same keys.
        names: The parameters that the columns of a bare matrix stand for; by default those that the scenario sweeps.
            The scenario needs no values for them.
        set: Overrides, such as ``{"psi": 0.05, "grid.years": 50}``.
        data: A folder where the scenario's files are looked up first.
        device: ``"auto"``, ``"cpu"``, ``"cuda"``, ``"opencl"`` and so on, as for ``hepb run``.
        precision: ``"f32"`` is faster; members whose tolerance needs f64 still get it.
        threads: On the CPU; by default one for each processor.
        progress: By default there is a bar in a terminal or a notebook. False also hides notes, but no warning.
    """

    def __init__(
        self,
        scenario: Scenario,
        names: Sequence[str] | None = None,
        *,
        set: Settings = None,
        data: "Path | None" = None,
        device: str = "auto",
        precision: Literal["f64", "f32"] = "f64",
        threads: int | None = None,
        progress: bool | None = None,
    ) -> None:
        if precision not in ("f64", "f32"):
            raise InputError(f'unknown precision {precision!r}. Use "f64" or "f32".')
        if threads is not None and not (hasattr(threads, "__index__") and abs(threads) < 1 << 31):
            raise InputError(f"threads must be a whole number, such as 4, and this is {threads!r}.")
        self._inputs = Inputs()
        self._path = self._inputs.scenario(scenario)
        self._settings = self._inputs.settings(set)
        self._data = None if data is None else path_of(data, "data")
        self._given_names = None if names is None else [names] if isinstance(names, str) else list(map(str, names))
        self._threads = None if threads is None else operator.index(threads)
        self._shared = {"directory": os.getcwd(), "device": str(device), "precision": precision}
        self._messages = Messages(progress)
        self._lock = threading.Lock()
        self._loaded: dict[str, Any] = {}
        self._engine: Engine | None = None
        self._is_closed = False
        self._live_engine()

    @property
    def names(self) -> list[str]:
        """The parameters that the columns of a bare matrix stand for."""
        return list(self._given_names or self._loaded["names"])

    def run(
        self,
        members: "Members | None" = None,
        *,
        output: "Path | None" = None,
        force: bool = False,
        resume: bool = False,
        shard: str | None = None,
    ) -> xr.Dataset:
        """Simulates the members, and gives what the results file would hold.

        A member that fails has NaN values and a ``status`` that says why, and draws a warning.
        Results over 256 MB stay on disk, and are read where they are indexed.

        Args:
            members: In place of the scenario's sweep: a dict of arrays, a data frame, or a matrix with a row for
                each member and a column for each of :attr:`names`. Even one row counts as a sweep, so it keeps
                age profiles only if ``[output]`` asks for them.
            output: An HDF5 file to keep them in. As with the command, a stopped run leaves a checkpoint beside it.
            force: Replace that file.
            resume: Go on from that checkpoint.
            shard: Only this part of the members, such as ``"0/4"``.
        """
        if resume and output is None:
            raise InputError('resume needs the output of the run that stopped, as in output="out.h5".')
        names, matrix = (None, None) if members is None else to_matrix(members, self.names)
        kept = None if output is None else os.path.abspath(path_of(output, "output"))
        results = _results.IncomingResults()
        with self._lock, _results.scratch_file() as spill:
            request = {
                **self._shared, "threads": self._threads, "names": names, "output": kept, "force": bool(force),
                "resume": bool(resume), "shard": None if shard is None else str(shard), "spill": spill,
                "most_bytes": _results.MOST_BYTES_IN_MEMORY,
            }
            summary = self._live_engine().ask(request, b"" if matrix is None else matrix.data.cast("B"), results)
            if kept is not None:
                return _results.open_results(kept)
            return _results.open_scratch(spill) if json.loads(summary)["output"] else results.to_dataset()

    def analyze(
        self,
        members: "Members | None" = None,
        *,
        only: Literal["r0", "thresholds"] | None = None,
        freeze: float | None = None,
        output: "Path | None" = None,
        plot: "Path | None" = None,
        force: bool = False,
    ) -> "dict[str, Any] | xr.Dataset":
        """Works out ``r0``, ``r_control``, ``growth_rate`` and the ``endemic`` states.

        One member gives the command's JSON as a dict. A sweep, ``members`` or an ``output`` gives a dataset.
        Each call reads the scenario's files anew.

        Args:
            members: As for :meth:`run`.
            only: Stop early, which is much faster.
            freeze: Hold rates that vary in time at their values in this year.
            output: An HDF5 file to keep a sweep's analysis in.
            plot: A PNG or SVG file for the age profiles of one member's steady states.
            force: Replace those files.
        """
        inputs, settings = Inputs(), self._settings
        inputs.texts.update(self._inputs.texts)
        if members is not None:
            names, matrix = to_matrix(members, self.names)
            table = inputs.table(pd.DataFrame(matrix, columns=names), "members")
            settings = [*settings, f'sweep={{ design = "table", file = "{table}" }}']
        is_one = members is None and output is None and self._loaded["members"] <= 1
        with self._lock, _results.scratch_file() as scratch:
            path = scratch if output is None else os.path.abspath(path_of(output, "output"))
            options = {
                "set": settings, "data": self._data, "threads": self._threads, "only": only, "freeze": freeze,
                "output": None if is_one else path, "plot": plot and os.path.abspath(path_of(plot, "plot")),
                "force": force, "json": True,
            }
            line = command_line("analyze", [self._path], options)
            answer: dict[str, Any] = json.loads(
                self._live_engine().ask({**self._shared, "command": line, "texts": inputs.texts})
            )
            if is_one:
                return answer
            return _results.open_scratch(path) if output is None else _results.open_results(path)

    def close(self) -> None:
        """Ends the engine. Results that were returned stay valid."""
        with self._lock:
            self._is_closed = True
            if self._engine is not None:
                self._engine.close()

    def __enter__(self) -> "Model":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<hepbgpu.Model {self._path} names={self.names}>"

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_engine": None, "_lock": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _lock=threading.Lock())

    def _live_engine(self) -> Engine:
        if self._is_closed:
            raise InputError("this Model is closed. Call it inside its `with` block, or make another.")
        if self._engine is None or not self._engine.is_open:
            engine = Engine(self._messages)
            try:
                self._load(engine)
            except BaseException:
                engine.close()
                raise
            self._engine = engine
        return self._engine

    def _load(self, engine: Engine) -> None:
        request = {
            **self._shared, "load": self._path, "texts": self._inputs.texts, "set": self._settings,
            "data": self._data, "names": self._given_names,
        }
        earlier, self._loaded = self._loaded, json.loads(engine.ask(request))
        if earlier and earlier["inputs"] != self._loaded["inputs"]:
            self._messages.log(
                f"warning: {self._path} or a file that it names has changed since this Model was made. "
                "Its new engine has read them as they are now."
            )
            self._messages.warn()


def run(
    scenario: Scenario,
    members: "Members | None" = None,
    *,
    set: Settings = None,
    data: "Path | None" = None,
    device: str = "auto",
    precision: Literal["f64", "f32"] = "f64",
    threads: int | None = None,
    output: "Path | None" = None,
    force: bool = False,
    resume: bool = False,
    shard: str | None = None,
    progress: bool | None = None,
) -> xr.Dataset:
    """Simulates one member or a sweep, and gives what the results file would hold.

    The arguments are those of :class:`Model` and :meth:`Model.run`. Each call starts an engine, which takes some
    tenths of a second, so a loop should use a ``Model``.
    """
    names = None if members is None else names_in(members)
    with Model(
        scenario, names, set=set, data=data, device=device, precision=precision, threads=threads, progress=progress
    ) as model:
        return model.run(members, output=output, force=force, resume=resume, shard=shard)


def analyze(
    scenario: Scenario,
    members: "Members | None" = None,
    *,
    set: Settings = None,
    data: "Path | None" = None,
    threads: int | None = None,
    only: Literal["r0", "thresholds"] | None = None,
    freeze: float | None = None,
    output: "Path | None" = None,
    plot: "Path | None" = None,
    force: bool = False,
    progress: bool | None = None,
) -> "dict[str, Any] | xr.Dataset":
    """Works out ``r0``, ``r_control``, ``growth_rate`` and the ``endemic`` states: a dict, or a dataset for a sweep.

    The arguments are those of :class:`Model` and :meth:`Model.analyze`.
    """
    names = None if members is None else names_in(members)
    with Model(scenario, names, set=set, data=data, threads=threads, progress=progress) as model:
        return model.analyze(members, only=only, freeze=freeze, output=output, plot=plot, force=force)

"""Age-structured hepatitis B models, swept on a GPU or CPU with a known error.

Each function is the ``hepb`` command of that name, and a flag such as ``--force`` is the keyword ``force=True``.
A scenario is the path of a TOML file, or a dict with the same keys::

    data = hepbgpu.run({"model": "seicrv", "grid": {"years": 50}}, members={"psi": [0.0, 0.05]})
    data["C"].isel(member=1).plot()

For many calls in a loop, use a :class:`Model`.
"""

# This stands for typing.TYPE_CHECKING, whose import would slow each start of the command.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._analyses import bifurcate, compare, country, fit, predict, sensitivity, vaccinate
    from ._errors import EngineError, HepbWarning, InputError
    from ._model import Model, analyze, run
    from ._results import open_results
    from ._tools import check, devices, get_data, merge, models, new, plot, report

    __version__: str

__all__ = [
    "EngineError", "HepbWarning", "InputError", "Model", "analyze", "bifurcate", "check", "compare", "country",
    "devices", "fit", "get_data", "merge", "models", "new", "open_results", "plot", "predict", "report", "run",
    "sensitivity", "vaccinate",
]

if not TYPE_CHECKING:
    def __getattr__(name: str) -> object:
        """Imports at first use, since the command starts through this package and has no need of xarray."""
        if name == "__version__":
            from importlib.metadata import version
            return version(__name__)
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from . import _analyses, _errors, _model, _results, _tools
        for module in (_analyses, _errors, _model, _results, _tools):
            globals().update({key: value for key, value in vars(module).items() if key in __all__})
        return globals()[name]

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]

"""The analyses. Each gives its command's JSON as a dict, with data frames for the tables that the command writes."""

import contextlib
import os
import tempfile
from collections.abc import Iterator, Sequence
from typing import Any

import pandas as pd

from ._calls import call_json
from ._inputs import Inputs, Path, Scenario, Settings, Table, path_of
from ._messages import SCRATCH_PREFIX

_COUNTRY_TABLES = {"burden": ".csv", "cohorts": "-cohorts.csv", "policies": "-policies.csv"}


def bifurcate(
    scenario: Scenario, parameter: str, from_: float, to: float, *, set: Settings = None, **options: Any
) -> dict[str, Any]:
    """Follows every steady state over a range of one parameter, and gives ``thresholds``, ``folds`` and ``branches``.

    Options are the other flags of ``hepb bifurcate``: ``second``, ``second_from``, ``second_to`` and ``cells`` for a
    map, and ``at``, ``freeze``, ``data``, ``threads``, ``plot`` and ``force``; and ``progress``.
    """
    return _of_scenario("bifurcate", scenario, parameter=parameter, from_=from_, to=to, set=set, **options)


def vaccinate(scenario: Scenario, *, set: Settings = None, **options: Any) -> dict[str, Any]:
    """Finds the best one or two ``ages`` to vaccinate at, with their ``coverage``, ``cost`` and ``r_control``.

    The goal is under ``[vaccination]``, or given as ``set={"target": 1}``. Options are the other flags of
    ``hepb vaccinate``: ``freeze``, ``data``, ``threads``, ``plot`` and ``force``; and ``progress``.
    """
    return _of_scenario("vaccinate", scenario, set=set, **options)


def sensitivity(
    scenario: Scenario, output: str, *, samples: int | None = None, set: Settings = None, **options: Any
) -> dict[str, Any]:
    """Ranks the swept ``parameters`` by their influence on the series ``output``, or on ``"r0"`` or ``"r_control"``.

    The scenario may also be a finished sweep's .h5 file. Options are the other flags of ``hepb sensitivity``:
    ``at``, ``data``, ``device``, ``precision``, ``threads``, ``plot`` and ``force``; and ``progress``.
    """
    return _of_scenario("sensitivity", scenario, output=output, samples=samples, set=set, **options)


def fit(scenario: Scenario, *, output: "Path | None" = None, set: Settings = None, **options: Any) -> dict[str, Any]:
    """Calibrates the parameters under ``[fit.priors]`` to the surveys under ``[fit.surveys]``.

    ``"posterior"`` is added as a data frame, which serves as the ``members`` of a run or the ``draws`` of a comparison.
    ``output`` keeps it as CSV, beside a plot, and lets a stopped fit ``resume``. Options are the other flags of
    ``hepb fit``: ``resume``, ``data``, ``device``, ``precision``, ``threads``, ``plot`` and ``force``; and
    ``progress``.
    """
    with _kept_or_scratch(output, "posterior.csv") as path:
        answer = _of_scenario("fit", scenario, output=path, set=set, **options)
        answer = {key: None if SCRATCH_PREFIX in str(value) else value for key, value in answer.items()}
        return answer | {"posterior": _read_table(path)}


def predict(scenario: Scenario, draws: Table, *, set: Settings = None, **options: Any) -> dict[str, Any]:
    """Scores a posterior on the surveys that were held out of its fit, or with ``all=True`` on every row.

    Options are the other flags of ``hepb predict``: ``data``, ``device``, ``precision``, ``threads``, ``plot`` and
    ``force``; and ``progress``.
    """
    inputs = Inputs()
    table = inputs.table(draws, "draws")
    return call_json("predict", [inputs.scenario(scenario)], inputs, draws=table, set=set, **options)


def compare(
    baseline: Scenario, *policies: Scenario, draws: "Table | None" = None, set: Settings = None, **options: Any
) -> dict[str, Any]:
    """Sets policies against a baseline on the same draws: what each averts, at what cost, and which is best.

    A policy is often ``{"base": baseline, "parameters": {...}}``. Options are the other flags of ``hepb compare``,
    such as ``from_``, ``to``, ``discount``, ``willingness``, ``deaths``, ``data``, ``device`` and ``plot``; and
    ``progress``.
    """
    inputs = Inputs()
    scenarios = [inputs.scenario(baseline, "baseline")]
    scenarios += [inputs.scenario(policy, f"policy {number}") for number, policy in enumerate(policies, 1)]
    table = None if draws is None else inputs.table(draws, "draws")
    return call_json("compare", scenarios, inputs, draws=table, set=set, **options)


def country(
    *countries: str | Sequence[str],
    data: Path,
    output: "Path | None" = None,
    draws: int | None = None,
    set: Settings = None,
    **options: Any,
) -> dict[str, Any]:
    """Gives the calibrated burden of countries from 1950 to 2100, and ranks their policies.

    ``"countries"`` has the summary of each. ``"burden"`` by year and age, ``"cohorts"``, ``"policies"`` and, with
    ``draws``, ``"intervals"`` are data frames, whose first column is ``iso3``.

    Args:
        countries: ISO3 codes or English names; or none, with ``all=True``.
        data: The folder that :func:`get_data` filled.
        output: A folder to keep the pages, scenarios and tables in.
        draws: How many draws the intervals come from; 200 is usual.
        set: Parameters to write into each scenario, such as ``{"treatment_cost": 40}``.
        options: The other flags of ``hepb country``: ``all``, ``seed``, ``fits``, ``vimc``, ``coverage``, ``device``,
            ``threads`` and ``force``; and ``progress``.
    """
    names = [str(name) for given in countries for name in ([given] if isinstance(given, str) else given)]
    with _kept_or_scratch(output, "countries") as folder:
        answer = call_json("country", names, data=data, output=folder, draws=draws, set=set, **options)
        codes = [one["iso3"] for one in answer["countries"]]
        for key, ending in (_COUNTRY_TABLES | ({"intervals": "-intervals.csv"} if draws else {})).items():
            tables = {code: _read_table(os.path.join(folder, code + ending)) for code in codes}
            answer[key] = pd.concat(tables, names=["iso3"]).reset_index(level="iso3").reset_index(drop=True)
        return answer


def _of_scenario(command: str, scenario: Scenario, **options: Any) -> dict[str, Any]:
    inputs = Inputs()
    return call_json(command, [inputs.scenario(scenario)], inputs, **options)


@contextlib.contextmanager
def _kept_or_scratch(output: "Path | None", name: str) -> Iterator[str]:
    if output is not None:
        yield path_of(output, "output")
        return
    with tempfile.TemporaryDirectory(prefix=SCRATCH_PREFIX) as folder:
        yield os.path.join(folder, name)


def _read_table(path: str) -> pd.DataFrame:
    return pd.read_csv(path, float_precision="round_trip")

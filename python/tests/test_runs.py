import gc
import json
import tracemalloc

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from conftest import CATALYTIC, DECAY, REFERENCE, ROOT, hepb

import hepbgpu
from hepbgpu import _results


def susceptible(k, t):
    return (1 - np.exp(-k * t)) / k + (20 - t) * np.exp(-k * t)


def assert_same_bits(ours, theirs):
    assert sorted(ours.variables) == sorted(theirs.variables)
    for name, array in theirs.variables.items():
        assert (ours[name].dims, ours[name].dtype) == (array.dims, array.dtype)
        assert ours[name].values.tobytes() == array.values.tobytes(), name


@pytest.mark.parametrize("path, precision", [(ROOT / "examples/vaccination-sweep.toml", "f64"),
                                             (REFERENCE / "infection-age.toml", "f32")])
@pytest.mark.filterwarnings("ignore:f32 rounds")
def test_a_run_is_the_commands_file_to_the_bit(path, precision):
    assert hepb("run", path, "-o", "out.h5", "--precision", precision).returncode == 0
    data = hepbgpu.run(path, precision=precision)
    with xr.open_dataset("out.h5", engine="h5netcdf") as file:
        assert_same_bits(data, file)
        xr.testing.assert_identical(data, file)


def test_members_give_the_bits_of_a_table_of_them():
    members = pd.read_csv(REFERENCE / "benchmark.csv", float_precision="round_trip").head(40)
    members.to_csv("members.csv", index=False)
    assert hepb("run", REFERENCE / "benchmark.toml", "--data", ".", "--set", "sweep.file=members.csv",
                "-o", "out.h5").returncode == 0
    assert_same_bits(hepbgpu.run(REFERENCE / "benchmark.toml", members), hepbgpu.open_results("out.h5"))


def test_random_members_match_the_closed_form_alone_or_together(decay):
    rates = np.random.default_rng(1).uniform(0.01, 0.5, 37)
    data = decay.run(rates)
    assert data["S"].dims == ("member", "time") and data["k"].attrs["units"] == "1/year"
    np.testing.assert_allclose(data["S"], susceptible(rates[:, None], data["time"].values), atol=20e-4, rtol=0)
    assert_same_bits(decay.run(rates[5]).drop_vars("member"), data.isel(member=[5]).drop_vars("member"))


@pytest.mark.parametrize("members", [
    {"k": [0.25, 0.5]},
    {"k": np.array([0.25, 0.5], np.float32)},
    {"k": xr.DataArray([0.25, 0.5])},
    xr.Dataset({"k": ("draw", [0.25, 0.5])}),
    pd.DataFrame({"k": [0.25, 0.5], "fit.log_likelihood": [np.nan, -3]}, index=[7, 3]),
    pd.Series([0.25, 0.5]),
    [{"k": 0.25}, {"k": 0.5}],
    [[0.25], [0.5]],
    np.array([0.25, 9, 0.5, 9])[::2],
    np.array([0.25, 0.5], ">f8"),
    np.array([(0.25,), (0.5,)], [("k", float)]),
])
def test_members_may_be_held_in_any_usual_way(decay, members):
    assert decay.run(members)["k"].values.tolist() == [0.25, 0.5]


def test_a_matrix_follows_the_names_and_a_name_may_exist_only_there():
    scenario = DECAY | {"parameters": {"k": "x + 2 * y"}}
    with hepbgpu.Model(scenario, names=["y", "x"]) as model:
        for members, rates in [(np.asfortranarray([[0.1, 0.2], [0.05, 0]]), [0.4, 0.1]), ([0.1, 0.2], [0.4]),
                               ({"x": 0.1, "y": [0, 0.1]}, [0.1, 0.3]), (pd.Series({"x": 0.1, "y": 0.2}), [0.5]),
                               (xr.DataArray([[0.1, 0.2]], {"member": [0], "name": ["x", "y"]}), [0.5]),
                               (pd.DataFrame([[0.1, 0.2]]), [0.4])]:
            np.testing.assert_allclose(model.run(members)["S"][:, -1], susceptible(np.array(rates), 10), atol=20e-4)
        with pytest.raises(hepbgpu.InputError, match=r"shape \(3,\).*y, x"):
            model.run([1, 2, 3])


def test_a_dict_with_tables_and_a_base_reads_as_the_files_would(tmp_path):
    frame = pd.DataFrame({"Age group": ["0-4", "5-9", "10+"], "rate, per year": [0.125, 1.234, 0.05]})
    frame.to_csv("rates.csv", index=False)
    (tmp_path / "m.hepb").write_text(CATALYTIC)
    (tmp_path / "s.toml").write_text(
        'model = "m.hepb"\ngrid = { age_max = 20, years = 4 }\n'
        'parameters.k = { file = "rates.csv", age = "Age group", value = "rate, per year" }'
    )
    expected = hepbgpu.run("s.toml")
    ages, rates = np.array([0, 5, 10]), frame.iloc[:, 1].to_numpy()
    described = {"file": frame, "age": "Age group", "value": "rate, per year", "sheet": None}
    series = pd.Series(rates, pd.Index(ages, name="age"))
    for scenario, settings in [
        ({"base": DECAY, "grid": {"years": np.int64(4)}, "parameters": {"k": described}}, None),
        (DECAY | {"model": tmp_path / "m.hepb"}, {"grid.years": 4, "k": series.to_xarray()}),
        ({"base": "s.toml", "parameters": {"k": {"age": ages, "value": series}}}, None),
    ]:
        assert_same_bits(hepbgpu.run(scenario, set=settings), expected)


def test_large_results_are_read_as_they_are_indexed_and_leave_no_file(decay, scratch, monkeypatch):
    rates = np.linspace(0.01, 0.5, 8000)
    expected = decay.run(rates)
    monkeypatch.setattr(_results, "MOST_BYTES_IN_MEMORY", 1 << 16)
    lazy = decay.run(rates)
    assert list(scratch.iterdir()) == []
    xr.testing.assert_identical(lazy, expected)

    tracemalloc.start()
    column = decay.run(rates)["S"]
    gc.collect()
    assert column[7777].values.tolist() == expected["S"][7777].values.tolist()
    held = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert held < expected["S"].nbytes


def test_an_output_is_kept_guarded_resumed_and_merged(decay):
    rates = np.linspace(0.1, 0.2, 9)
    whole = decay.run(rates, output="out.h5")
    with pytest.raises(hepbgpu.InputError, match="the file exists"):
        decay.run(rates, output="out.h5")
    xr.testing.assert_identical(decay.run(rates, output="out.h5", resume=True), whole)
    with pytest.raises(hepbgpu.InputError, match="members"):
        decay.run(rates + 0.1, output="out.h5", resume=True)
    assert decay.run(rates, shard="1/2")["member"].values.tolist() == [4, 5, 6, 7, 8]
    for part in (0, 1):
        decay.run(rates, output=f"-é {part}.h5", shard=f"{part}/2")
    assert_same_bits(hepbgpu.merge("-é 1.h5", "-é 0.h5", output="out.h5", force=True), whole)


def test_the_package_and_its_command_have_one_version():
    assert hepb("--version").stdout.split("+")[0].strip() == hepbgpu.run(DECAY).attrs["program_version"]
    assert json.loads(hepb("devices", "--json").stdout)[0] == hepbgpu.devices()[0]
    assert hepb("run", "missing.toml", "-o", "out.h5").returncode == 2
    assert all(getattr(hepbgpu, name).__doc__ for name in hepbgpu.__all__)

import warnings

import h5py
import numpy as np
import pandas as pd
import pytest
from conftest import DECAY, hepb

import hepbgpu
from hepbgpu import HepbWarning, InputError

BLOWS_UP = {
    "model": "compartment X\nparameter g = 0\ngrow X at g * X\ninitial X = 1\n",
    "grid": {"years": 5},
}


def test_the_exception_has_the_commands_message(tmp_path):
    (tmp_path / "bad.toml").write_text('model = "seicrv"\n[parameters]\npsy = 0.1\n')
    with pytest.raises(InputError) as caught:
        hepbgpu.run("bad.toml")
    assert f"error: {caught.value}\n" == hepb("run", "bad.toml", "-o", "out.h5").stderr
    assert str(caught.value).startswith("bad.toml:3:1") and "psi" in str(caught.value)


@pytest.mark.parametrize("members, message", [
    ({"kk": [0.1]}, "'kk'"),
    ({"k": [0.1, np.nan]}, "NaN or infinite for member 1"),
    ({"k": np.ma.masked_equal([1, 2], 2)}, "NaN or infinite for member 1"),
    ({"k": [0.1, -1]}, "negative.*member 1"),
    ({"k": []}, "there are none"),
    ({}, "there are none"),
    ({"k": ["fast"]}, "only numbers"),
    ({"k": [1j]}, "only numbers"),
    ({"k": np.array(["2020"], "datetime64[Y]")}, "only numbers"),
    ("members.csv", "only numbers"),
    ({"k": [0.1, 0.2], "x": [1, 2, 3]}, r"k has shape \(2,\), x has shape \(3,\)"),
    ({"k": np.ones((2, 2))}, "shape"),
    (np.ones((2, 2)), "a column for each of k"),
    (pd.DataFrame([[1, 2]], columns=["k", "k"]), "two columns 'k'"),
    (pd.DataFrame({"fit.converged": [1]}), "not 0"),
])
def test_bad_members_are_refused_and_the_model_goes_on(decay, members, message):
    with pytest.raises(InputError, match=message):
        decay.run(members)
    assert decay.run(0.1)["status"].item() == 0


@pytest.mark.parametrize("scenario, options, message", [
    (42, {}, "must be a path or a dict"),
    (DECAY | {"parameters": {"k": lambda a: a}}, {}, "parameters.k: a scenario cannot hold a function"),
    (DECAY | {"parameters": {"k": pd.Series([1, 2])}}, {}, "Give it 'age', 'year' or both"),
    (DECAY | {"parameters": {"k": pd.DataFrame({"age": [0, 5], "k": [1, "x"]})}}, {}, r"\(k\):3:"),
    (DECAY | {"parameters": {'k"\n[x': '"\\\x7f'}}, {}, r"\(scenario\):8:"),
    (DECAY, {"set": ["k=1"]}, "set must be a dict"),
    (DECAY, {"precision": "f16"}, "unknown precision"),
    (DECAY, {"threads": 1.5}, "whole number"),
    (DECAY, {"device": "gpu"}, "unknown device"),
    (DECAY, {"members": [[0.1]]}, "no names"),
    (DECAY, {"resume": True}, "needs the output"),
])
def test_bad_scenarios_and_options_are_refused(scenario, options, message):
    with pytest.raises(InputError, match=message):
        hepbgpu.run(scenario, **options)


def test_a_misspelt_option_is_refused():
    with pytest.raises(InputError, match="Did you mean '--freeze'"):
        hepbgpu.vaccinate(DECAY, freez=2000)


def test_other_files_are_not_taken_for_results(tmp_path):
    (tmp_path / "text.h5").write_text("no")
    h5py.File("other.h5", "w").close()
    for name, message in [("none.h5", "No such file"), ("text.h5", "not a finished"), ("other.h5", "did not write")]:
        with pytest.raises(InputError, match=message):
            hepbgpu.open_results(name)


def test_failed_members_warn_from_the_callers_line_and_spare_the_rest(decay):
    with hepbgpu.Model(BLOWS_UP) as model:
        with pytest.warns(HepbWarning, match="1 member failed.*first member 1") as caught:
            data = model.run({"g": [0.1, 5]})
        assert caught[0].filename == __file__
        assert data["X"][0, -1].item() == pytest.approx(2, 1e-4) and data["X"][1].isnull().all()
        with warnings.catch_warnings(), pytest.raises(HepbWarning):
            warnings.simplefilter("error")
            model.run({"g": 5})
        assert model.run({"g": 0})["X"][0, -1] == 1
    with pytest.warns(HepbWarning, match="had not converged"):
        decay.run({"k": 0.1, "fit.converged": 0})


def test_a_missing_engine_is_named(monkeypatch):
    monkeypatch.setenv("HEPB_ENGINE", "nowhere")
    with pytest.raises(hepbgpu.EngineError, match="nowhere: cannot start the engine"):
        hepbgpu.run(DECAY)
    assert "cannot start the engine" in hepb("--version").stderr

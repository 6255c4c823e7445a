import json
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from conftest import DECAY, REFERENCE, ROOT, hepb

import hepbgpu

# r0 = beta / gamma, and the endemic share is 1 - 1 / r0.
SIS = {"model": """
compartment S, I
rate beta = 2
rate gamma = 1
rate mu = 0.02
birth S = mu
flow S, I -> out at mu
infect S -> I at beta * I
flow I -> S at gamma - mu
initial S = 0.99
initial I = 0.01
"""}


def test_analyze_gives_the_commands_json():
    path = REFERENCE / "seicrv.toml"
    assert hepbgpu.analyze(path) == json.loads(hepb("analyze", path, "--json").stdout)


def test_a_model_analyses_one_member_or_a_matrix():
    with hepbgpu.Model(SIS, set={"gamma": 0.5}) as model:
        assert model.analyze()["endemic"][0]["I"] == pytest.approx(0.75, 1e-4)
        data = model.analyze({"beta": [0.25, 1.234, 3]}, only="r0")
        np.testing.assert_allclose(data["r0"], [0.5, 2.468, 6], rtol=1e-6)


def test_bifurcate_finds_the_threshold():
    answer = hepbgpu.bifurcate(SIS, "beta", 0.5, 2, set={"gamma": 1.5}, plot="branches.svg")
    assert [threshold["value"] for threshold in answer["thresholds"]] == [pytest.approx(1.5, 1e-6)]
    assert "<svg" in Path("branches.svg").read_text()


def test_vaccinate_finds_the_reference_age():
    expected = json.loads((REFERENCE / "vaccinate-one-age.json").read_text())["optimum"]
    assert hepbgpu.vaccinate(REFERENCE / "vaccinate-one-age.toml")["ages"] == pytest.approx(expected["ages"], abs=0.02)


def test_sensitivity_shares_out_the_variance():
    unit = {"min": 0, "max": 0.1}
    sweep = {"design": "sobol", "members": 512, "parameters": {"x": unit, "y": unit}}
    scenario = {"model": "compartment X\nrate x = 0\nrate y = 0\nsource X = x + 2 * y\n", "grid": {"years": 1},
                "sweep": sweep}
    indices = {one["name"]: one["first"] for one in hepbgpu.sensitivity(scenario, "X")["parameters"]}
    assert indices == pytest.approx({"x": 0.2, "y": 0.8}, abs=0.02)


def test_a_fit_to_a_frame_feeds_a_prediction_a_run_and_a_comparison(decay):
    ages = np.array([2, 4, 6, 8, 9])
    survey = pd.DataFrame({"year": [10, 10, 10, 10, 10], "age": ages, "n": 2000,
                           "positive": np.round(2000 * (1 - np.exp(-0.15 * ages)))})
    columns = {"year": "year", "age": "age", "positives": "positive", "size": "n"}
    scenario = DECAY | {"fit": {
        "particles": 128,
        "priors": {"k": {"min": 0.01, "max": 0.3}},
        "surveys": {"blood": {"file": survey, "numerator": "R", "denominator": "S + R", **columns}},
    }}
    answer = hepbgpu.fit(scenario)
    posterior = answer.pop("posterior")
    assert posterior["k"].mean() == pytest.approx(0.15, abs=0.003) and "scratch" not in json.dumps(answer)
    assert decay.run(posterior)["k"].values.tolist() == posterior["k"].tolist()
    assert hepbgpu.predict(scenario, posterior, all=True)["draws"] == 128

    # For a year, 1% of 19.9 on average are infected; or of the 0.5 who are newborn, if the others start immune.
    policy = {"base": DECAY, "initial": {"S": 0, "R": 1}}
    compared = hepbgpu.compare(DECAY, policy, draws={"k": [0.01]}, to=1)
    assert compared["policies"][0]["infections"]["averted"]["mean"] == pytest.approx(0.01 * (19.9 - 0.5), abs=1e-3)


def test_the_lists_the_template_and_the_pages(decay):
    assert "seicrv" in [model["name"] for model in hepbgpu.models()]
    assert hepbgpu.check(hepbgpu.new("seicrv"), set={"grid.years": 7})["members"] == 1
    decay.run([0.1, 0.2], output="out.h5")
    hepbgpu.plot("out.h5", "out.png", series=["S", "R"], log=True)
    hepbgpu.report("out.h5", "out.html")
    assert Path("out.png").read_bytes()[:4] == b"\x89PNG" and "</html>" in Path("out.html").read_text()
    assert "popF.txt" in json.dumps(hepbgpu.get_data("data", "GMB", list=True))


def test_the_worked_example_finds_the_values_behind_its_surveys(tmp_path):
    done = subprocess.run([sys.executable, ROOT / "examples/calibrate.py"], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    found = {name: float(value) for name, value in re.findall(r"(\w+) = (\S+)", done.stdout)}
    assert found == pytest.approx({"contact": 0.35, "psi": 0.04}, rel=0.02)
    assert (tmp_path / "calibration.png").stat().st_size > 10_000

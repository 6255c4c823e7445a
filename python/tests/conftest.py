"""The tests run on whichever hepbgpu is installed. Set HEPB_ENGINE and PYTHONPATH to test a checkout."""

import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

import hepbgpu

ROOT = Path(__file__).resolve().parents[2]
REFERENCE = ROOT / "tests/Reference"

# Infection at a fixed rate k: the share who have had it is 1 - exp(-k min(a, t)).
CATALYTIC = """
compartment S, R over age
rate k = 0.1
birth S = 1
infect S -> R at k
initial S = 1
output new_chronic_infections = integral(k * S)
"""
DECAY = {"model": CATALYTIC, "grid": {"age_max": 20, "years": 10}}


def hepb(*words):
    """The command that the package gives."""
    return subprocess.run([sys.executable, "-m", "hepbgpu", *map(str, words)], capture_output=True, text=True)


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    """Each test has a current folder of its own, and must leave its temporary folder empty."""
    folder = tmp_path / "temporary"
    folder.mkdir()
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TMPDIR", str(folder))
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    yield folder
    assert list(folder.iterdir()) == []


@pytest.fixture(scope="session")
def decay():
    with hepbgpu.Model(DECAY, names=["k"], device="cpu") as model:
        yield model

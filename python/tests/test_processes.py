"""Interruptions, deaths, forks and progress. These read /proc, so they need Linux."""

import multiprocessing
import os
import pickle
import pty
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from conftest import DECAY

import hepbgpu

ENDLESS = {
    "model": "seicrv",
    "sweep": {"design": "sobol", "members": 200_000, "parameters": {"psi": {"min": 0, "max": 0.1}}},
    "output": {"series": ["C", "S"]},
}


@pytest.fixture(autouse=True)
def interruptible():
    """A shell starts a background job with SIGINT ignored, and its children inherit that."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


def engines(parent=None):
    found = set()
    for stat in Path("/proc").glob("[0-9]*/stat"):
        try:
            name, rest = stat.read_text().split("(", 1)[1].rsplit(")", 1)
        except OSError:
            continue
        if name == "hepb" and int(rest.split()[1]) == (parent or os.getpid()):
            found.add(int(stat.parent.name))
    return found


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rsplit(")", 1)[1].split()[0] != "Z"
    except OSError:
        return False


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def when(condition, action):
    threading.Thread(target=lambda: (wait_for(condition), action()), daemon=True).start()


def read_until(read, wanted):
    text = ""
    while wanted not in text:
        more = read()
        assert more, text
        text += more
    return text


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_a_terminal_shows_progress_and_a_stop_leaves_no_process_or_file(stop, scratch):
    terminal, its_end = pty.openpty()
    script = f"import hepbgpu; hepbgpu.run({ENDLESS!r})"
    with subprocess.Popen([sys.executable, "-c", script], stderr=its_end, start_new_session=True) as python:
        os.close(its_end)
        assert "\r[" in read_until(lambda: os.read(terminal, 999).decode(), "members/s")
        (engine,) = engines(python.pid)
        assert [path.suffix for path in scratch.iterdir()] == [".partial"]
        os.killpg(python.pid, stop)
        assert python.wait() == -stop
    if stop == signal.SIGKILL:
        wait_for(lambda: not is_running(engine))
    assert not is_running(engine)
    os.close(terminal)


def test_a_notebook_shows_progress_and_its_interrupt_spares_the_kernel(tmp_path):
    from jupyter_client.kernelspec import KernelSpecManager
    from jupyter_client.manager import KernelManager

    folders = {name: str(tmp_path / "jupyter") for name in ("IPYTHONDIR", "JUPYTER_RUNTIME_DIR")}
    # With no installed kernels to choose from, Jupyter starts this Python and not the system's.
    manager = KernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
    manager.start_kernel(env=os.environ | folders)
    client = manager.client()
    try:
        client.start_channels()
        client.wait_for_ready(timeout=120)
        request = client.execute(f"import hepbgpu; hepbgpu.run({ENDLESS!r})")
        read_until(lambda: " " + client.get_iopub_msg(timeout=120)["content"].get("text", ""), "members/s")
        (engine,) = engines(manager.provisioner.pid)
        manager.interrupt_kernel()
        while (reply := client.get_shell_msg(timeout=120))["parent_header"]["msg_id"] != request:
            pass
        assert reply["content"]["ename"] == "KeyboardInterrupt"
        assert not is_running(engine) and manager.is_alive()
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)


def test_a_model_outlasts_ctrl_c_and_the_death_of_its_engine(tmp_path, scratch, capsys):
    before = engines()
    checkpoint = tmp_path / "out.h5.checkpoint"
    with hepbgpu.Model(ENDLESS) as model:
        expected = model.run(0.05)["C"]
        (first,) = engines() - before
        assert model.run(0.05)["C"].equals(expected) and engines() - before == {first}

        os.kill(first, signal.SIGKILL)
        with pytest.raises(hepbgpu.EngineError, match="signal 9.*next call starts a new one"):
            model.run(0.05)

        when(lambda: any(scratch.iterdir()), lambda: os.kill((engines() - before).pop(), signal.SIGKILL))
        with pytest.raises(hepbgpu.EngineError, match="signal 9"):
            model.run()
        assert list(scratch.iterdir()) == []

        when(lambda: checkpoint.exists() and checkpoint.read_text().split()[4].strip(",") != "0",
             lambda: os.kill(os.getpid(), signal.SIGINT))
        with pytest.raises(KeyboardInterrupt):
            model.run(output="out.h5")
        assert engines() == before and "--resume goes on" in capsys.readouterr().err
        assert model.run(0.05)["C"].equals(expected)
    assert engines() == before
    with pytest.raises(hepbgpu.InputError, match="closed"):
        model.run()


def test_a_model_reads_its_files_once_and_says_so_if_it_must_again(tmp_path, monkeypatch, capsys):
    path = tmp_path / "s.toml"
    path.write_text('model = "seicrv"\ngrid.years = 2')
    before = engines()
    model = hepbgpu.Model("s.toml")
    path.write_text('model = "seicrv"\ngrid.years = 3')
    monkeypatch.chdir("/")
    assert [model.run().sizes["time"] for _ in range(3)] == [3, 3, 3]
    assert capsys.readouterr().err.count("device: cpu") == 1
    with pytest.warns(hepbgpu.HepbWarning, match="has changed"):
        assert pickle.loads(pickle.dumps(model)).run().sizes["time"] == 4
    del model
    assert engines() == before


def last_susceptible(rate):
    return shared.run(rate)["S"][0, -1].item()


def test_threads_and_forked_workers_share_a_model():
    global shared
    rates = np.linspace(0.1, 0.3, 12)
    with hepbgpu.Model(DECAY, names=["k"]) as shared:
        expected = shared.run(rates)["S"][:, -1].values.tolist()
        with ThreadPoolExecutor(4) as threads:
            assert list(threads.map(last_susceptible, rates)) == expected
        with multiprocessing.get_context("fork").Pool(2) as workers:
            assert workers.map(last_susceptible, rates) == expected
        assert last_susceptible(rates[0]) == expected[0]

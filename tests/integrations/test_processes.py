import multiprocessing
import os
import signal
import subprocess
import sys

import kindred
import numpy as np
import psutil
import pytest
from kindred import _program
from numpy.testing import assert_array_equal

SMALL = np.arange(400.0).reshape(20, 20)
#: Minutes of work, unless it is stopped.
SLOW = "kindred.denoise(np.random.rand(4, 1500, 1500), method='rrc', sigma=0.3, progress=tell)"


@pytest.fixture(autouse=True)
def no_engine():
    kindred.close()
    yield
    kindred.close()
    assert psutil.Process().children() == []


def works():
    assert_array_equal(kindred.denoise(SMALL, strength=0), SMALL)


def test_one_engine_serves_every_call():
    works()
    engines = psutil.Process().children()
    works()
    assert psutil.Process().children() == engines and len(engines) == 1


def test_a_program_that_cannot_serve_is_explained(faulty, monkeypatch):
    monkeypatch.setenv("KINDRED", faulty[0])
    with pytest.raises(kindred.KindredError, match=faulty[1]):
        works()


def test_the_program_is_sought_in_turn(impostor, tmp_path, monkeypatch):
    installed = tmp_path / "app"
    monkeypatch.setattr(_program, "_installed", lambda: [installed])
    monkeypatch.setenv("PATH", str(tmp_path / "bin"))
    monkeypatch.setenv("KINDRED", "/no/such")
    with pytest.raises(kindred.KindredError, match="KINDRED is '/no/such'"):
        works()
    monkeypatch.delenv("KINDRED")
    with pytest.raises(kindred.KindredError, match="was not found. Install"):
        works()
    installed.touch()
    assert _program.find_program() == [str(installed)]
    on_path = impostor("")
    assert _program.find_program() == [on_path]


def test_a_killed_engine_is_an_error_and_is_replaced():
    def tell(_):
        for engine in psutil.Process().children():
            engine.kill()

    with pytest.raises(kindred.KindredError, match="killed by signal 9"):
        eval(SLOW, {**globals(), "tell": tell})
    works()


def start_slow_script(afterwards):
    script = f"""
import kindred, numpy as np, signal
signal.signal(signal.SIGINT, signal.default_int_handler)
tell = lambda fraction: fraction and print("working", flush=True)
try: {SLOW}
except KeyboardInterrupt: {afterwards}
"""
    python = subprocess.Popen(
        [sys.executable, "-c", script], stdout=subprocess.PIPE, text=True, start_new_session=True
    )
    assert python.stdout.readline() == "working\n"
    [engine] = psutil.Process(python.pid).children()
    return python, engine


def test_ctrl_c_stops_the_work_and_no_process_is_left():
    # This call needs a thread, so it ends only if the other has stopped.
    python, engine = start_slow_script("print(kindred.denoise(np.eye(20), sigma=1).shape)")
    os.killpg(python.pid, signal.SIGINT)
    assert python.communicate(timeout=60)[0].endswith("(20, 20)\n")
    assert python.returncode == 0 and not engine.is_running()


def test_the_engine_ends_when_python_is_killed():
    python, engine = start_slow_script("pass")
    python.kill()
    python.communicate()
    for _ in range(600):
        gone, _ = psutil.wait_procs([engine], timeout=0.1)
        if gone or engine.status() == psutil.STATUS_ZOMBIE:
            return
    engine.kill()
    pytest.fail("The engine outlived Python.")


@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_forked_child_starts_its_own_engine():
    works()
    child = multiprocessing.get_context("fork").Process(target=works)
    child.start()
    child.join(60)
    assert child.exitcode == 0
    works()

"""These tests need dist/ built, and integrations/python installed or on the PYTHONPATH."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import tifffile

CLI = Path(__file__).resolve().parents[2] / "dist/cli.js"
os.environ["KINDRED"] = str(CLI)
os.environ["QT_QPA_PLATFORM"] = "offscreen"


@pytest.fixture(scope="session")
def noisy():
    """Counts of photons, from 20 to 100, in which every plane has its own brightness."""

    def make(shape, dtype=np.uint16):
        y, x = np.mgrid[: shape[-2], : shape[-1]]
        scene = 60 + 25 * np.sin(x / 11) * np.cos(y / 13) + 15 * ((x + 2 * y) // 40 % 2)
        rng = np.random.default_rng(1)
        light = rng.uniform(0.6, 1, (*shape[:-2], 1, 1)) * scene
        return rng.poisson(light).astype(dtype)

    return make


@pytest.fixture
def command_line(tmp_path):
    """What `kindred denoise` makes of an array, saved as tifffile is told to."""

    def run(array, *flags, **saving):
        source, result = tmp_path / "source.tif", tmp_path / "expected.tif"
        tifffile.imwrite(source, array, **saving)
        command = ["node", CLI, "denoise", source, "-o", result, "--overwrite", "--threads=1"]
        subprocess.run([*command, *flags], check=True)
        expected = tifffile.imread(result)
        assert np.mean(expected != array) > 0.5
        return expected

    return run


@pytest.fixture
def impostor(tmp_path):
    """The path of a program that runs these lines of Python in Kindred's place."""

    def make(lines):
        path = tmp_path / "bin/kindred"
        path.parent.mkdir(exist_ok=True)
        path.write_text(f"#!{sys.executable}\nimport os, sys\n{lines}\n")
        path.chmod(0o755)
        return str(path)

    return make


@pytest.fixture(
    params=[
        ("""print('{"type":"ready","protocol":2}')""", "speaks protocol 2"),
        ("print('hello')", "did not answer as Kindred"),
        ("sys.exit('error: unknown option')", r"did not start \(exit code 1: error: .* older"),
        ("""print('{"protocol":1}', flush=True); input(); os.kill(os.getpid(), 9)""", "stopped"),
    ],
    ids=["newer", "foreign", "older", "killed"],
)
def faulty(request, impostor):
    """A program that cannot serve, and what the user must be told of it."""
    return impostor(request.param[0]), request.param[1]

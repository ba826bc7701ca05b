"""The committed jar, in Debian's ImageJ or the one that IJ_JAR names."""

import json
import os
import re
import shutil
import subprocess
import zipfile
from pathlib import Path

import numpy as np
import pytest
import tifffile
from numpy.testing import assert_array_equal

PLUGIN = Path(__file__).resolve().parents[2] / "integrations/imagej"
IJ_JAR = os.environ.get("IJ_JAR", "/usr/share/java/ij.jar")
TITLE = """it's a "cell" [1] $(x).tif"""


@pytest.fixture(scope="module")
def display():
    """Plain ImageJ's macros need one, even with -batch."""
    with subprocess.Popen(["Xvfb", "-displayfd", "1"], stdout=subprocess.PIPE, text=True) as server:
        yield f":{server.stdout.readline().strip()}"
        server.terminate()


@pytest.fixture
def java(tmp_path, display):
    """Runs a class in a new ImageJ, into which the one file has been copied."""
    (tmp_path / "plugins").mkdir()
    shutil.copy(PLUGIN / "Kindred_.jar", tmp_path / "plugins")

    def run(*arguments, **environment):
        places = [f"-Dplugins.dir={tmp_path}", f"-Duser.home={tmp_path}", "-cp", IJ_JAR]
        command = [shutil.which("java"), "-XX:TieredStopAtLevel=1", *places, *arguments]
        return subprocess.check_output(
            command,
            cwd=tmp_path,
            env={**os.environ, "DISPLAY": display, **environment},
            text=True,
            timeout=90,
        )

    return run


@pytest.fixture
def macro(java, tmp_path):
    def run(text, **environment):
        (tmp_path / "macro.ijm").write_text(text)
        return java("ij.ImageJ", "-batch", "macro.ijm", **environment)

    return run


def cleaning(folder, options):
    return f"""
        open("{folder}/source.tif");
        rename({json.dumps(TITLE)});
        run("Kindred Denoise...", "{options}");
        print(getTitle());
        saveAs("Tiff", "{folder}/clean.tif");
    """


def test_the_jar_was_built_from_these_sources():
    sources = PLUGIN / "src"
    with zipfile.ZipFile(PLUGIN / "Kindred_.jar") as jar:
        held = {name: jar.read(name) for name in jar.namelist() if not name.endswith(".class")}
    current = {
        path.relative_to(sources).as_posix(): path.read_bytes() for path in sources.rglob("*.*")
    }
    assert held == current, "Run node scripts/build-imagej.js"


def test_a_hyperstack_keeps_its_calibration_and_luts(macro, noisy, command_line, tmp_path):
    ramp = np.arange(256, dtype=np.uint8)
    luts = [np.stack([ramp, 0 * ramp, ramp]), np.stack([ramp // 2, ramp, 0 * ramp])]
    kept = {"spacing": 2.5, "unit": "nm", "finterval": 3, "mode": "composite"}
    kept |= {"LUTs": luts, "Ranges": (10, 90, 20, 70), "Labels": list("abcdefghijkl")}
    saving = {"imagej": True, "resolution": (4, 4), "metadata": {"axes": "TZCYX", **kept}}
    expected = command_line(noisy((3, 2, 2, 64, 72)), "--strength=0.8", "--across=z", **saving)

    said = macro(cleaning(tmp_path, "strength=0.8 across=z"))
    assert said == TITLE.replace(".tif", "-denoised.tif\n")
    with tifffile.TiffFile(tmp_path / "clean.tif") as clean:
        assert_array_equal(clean.asarray(), expected, strict=True)
        assert clean.pages[0].resolution == (4, 4)
        for name, value in kept.items():
            assert_array_equal(clean.imagej_metadata[name], value)


@pytest.mark.parametrize("kind", ["uint8", "int16", "float32", "rgb"])
def test_each_type_equals_the_command_lines(macro, noisy, command_line, tmp_path, kind):
    colour = np.moveaxis(noisy((3, 64, 72), np.uint8), 0, -1) + 100
    image = (
        colour if kind == "rgb" else (noisy((64, 72), int) - 50 * (kind != "uint8")).astype(kind)
    )
    expected = command_line(image, "--preset=fast", "--hot-pixels")
    (tmp_path / "my lab.json").write_text('{"version": 1, "settings": {"method": "fast"}}')
    macro(cleaning(tmp_path, f"recipe=[{tmp_path}/my lab.json] hot_pixels"))
    clean = tifffile.imread(tmp_path / "clean.tif")
    if clean.dtype == np.uint16:
        clean = clean.astype(int) - 32768
    assert_array_equal(clean, expected)


FAILING = (
    'newImage("a", "8-bit ramp", 32, 32, 1); run("Kindred Denoise...", "{}"); print("went on");'
)


def test_kindreds_own_message_ends_the_macro(macro):
    said = macro(FAILING.format("method=blur"))
    assert 'There is no method "blur"' in said and "went on" not in said


def test_a_program_that_cannot_serve_is_explained(macro, faulty):
    assert re.search(faulty[1], macro(FAILING.format(""), KINDRED=faulty[0]))


def test_a_missing_program_is_explained(macro):
    assert "was not found. Install" in macro(FAILING.format(""), KINDRED="", PATH="")


def test_the_dialog_is_recorded_as_a_macro_that_does_the_same(java, noisy, command_line, tmp_path):
    expected = command_line(noisy((64, 72)), "--preset=fast", "--hot-pixels")
    recorded = java(Path(__file__).with_name("Recording.java"))
    assert re.search(r'run\("Kindred Denoise...", "preset=fast .*hot_pixels', recorded)
    for name in ["clicked.tif", "replayed.tif"]:
        assert_array_equal(tifffile.imread(tmp_path / name), expected)


def test_it_runs_with_no_display(java, noisy, command_line, tmp_path):
    expected = command_line(
        noisy((3, 64, 72)), "--preset=fast", imagej=True, metadata={"axes": "TYX"}
    )
    classes = f"{IJ_JAR}{os.pathsep}{PLUGIN / 'Kindred_.jar'}"
    java(
        "-Djava.awt.headless=true",
        "-cp",
        classes,
        Path(__file__).with_name("Headless.java"),
        DISPLAY="",
    )
    assert_array_equal(tifffile.imread(tmp_path / "clean.tif"), expected)

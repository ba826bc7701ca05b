import pickle

import dask.array as da
import kindred
import numpy as np
import pytest
import tifffile
from numpy.testing import assert_array_equal


def test_a_hyperstack_equals_the_command_lines_in_any_order_of_axes(noisy, command_line):
    stack = noisy((3, 2, 2, 64, 72))
    expected = command_line(stack, imagej=True, metadata={"axes": "TZCYX"})
    assert_array_equal(kindred.denoise(stack, axes="TZCYX"), expected, strict=True)
    order = (0, 4, 1, 3, 2)
    assert_array_equal(kindred.denoise(stack.transpose(order), "txzyc"), expected.transpose(order))


def test_rgb_and_options_equal_the_command_lines(noisy, command_line):
    photo = np.moveaxis(noisy((3, 80, 96), np.uint8), 0, -1)
    expected = command_line(photo, "--preset=fast", "--grain=0.25", "--hot-pixels")
    clean = kindred.denoise(photo, preset="fast", grain=np.float32(0.25), hot_pixels=True)
    assert_array_equal(clean, expected)


@pytest.mark.parametrize("dtype", ["i2", "f2", "f4"])
def test_other_types_equal_the_command_lines(noisy, command_line, dtype):
    image = noisy((64, 72), dtype) - np.array(50, dtype)
    expected = command_line(image, "--preset=fast")
    assert_array_equal(kindred.denoise(image, preset="fast"), expected, strict=True)


@pytest.mark.parametrize(
    "dtype", [*np.typecodes["AllInteger"], *np.typecodes["Float"], ">u2", ">f8"]
)
def test_any_real_type_and_strides(noisy, dtype):
    image = noisy((64, 144), dtype)[::-1, ::2]
    image.flags.writeable = False
    clean = kindred.denoise(image, preset="fast", sigma=7)
    assert (clean.dtype, clean.shape) == (image.dtype, image.shape)
    as_floats = kindred.denoise(image.astype(float, order="C"), preset="fast", sigma=7)
    assert np.abs(clean - as_floats).mean() < 1 < np.abs(image - as_floats).mean()


def test_booleans_gaps_and_nothing(noisy):
    mask = noisy((64, 72)) > 50
    assert_array_equal(kindred.denoise(mask, strength=0), mask, strict=True)
    image = noisy((64, 72), "f4")
    image[3, 5] = np.nan
    assert_array_equal(np.isnan(kindred.denoise(image, preset="fast")), np.isnan(image))
    assert kindred.denoise(np.empty((0, 5, 5), "u2"), "TYX").shape == (0, 5, 5)


def test_a_plane_of_many_pieces_comes_back_in_order():
    image = np.arange(2 * 700 * 900, dtype="u4").reshape(700, 2, 900)
    assert_array_equal(kindred.denoise(image, "YCX", strength=0), image)


@pytest.mark.parametrize(
    ("shape", "arguments", "message"),
    [
        ((2, 8, 8), {"axes": "YX"}, r"names 2 axes, but the array's shape is \(2, 8, 8\)"),
        ((2, 8, 8), {"axes": "TZC"}, "needs Y and X"),
        ((2, 8, 8), {"axes": "YYX"}, "Y is named twice"),
        ((2, 8, 8), {"axes": "WYX"}, "There is no axis W"),
        ((8, 8, 8), {"axes": "YXS"}, "Name separate channels C"),
        ((2, 2, 8, 8), {}, "Name the axes"),
        ((8,), {}, "at least two axes"),
        ((8, 8), {"strength": 3}, "strength"),
        ((8, 8), {"strenght": 1}, "strenght"),
        ((8, 8), {"sigma": float("nan")}, "An option cannot be used"),
        ((8, 8), {"noise": 5}, "use sigma"),
        ((8, 8), {"threads": 0}, "threads must be"),
        ((8, 8), {"method": "category"}, "needs examples.*set examples"),
    ],
)
def test_bad_arguments_are_named(shape, arguments, message):
    with pytest.raises(kindred.ArgumentError, match=message):
        kindred.denoise(np.zeros(shape), **arguments)


def test_complex_numbers_are_refused():
    with pytest.raises(ValueError, match="real numbers"):
        kindred.denoise(np.zeros((8, 8), complex))


def test_warnings_point_at_the_caller_and_advise_in_python(noisy):
    image = noisy((192, 192))
    image[5::23, 7::19] = 4000
    with pytest.warns(kindred.KindredWarning, match="set hot_pixels=True") as caught:
        kindred.denoise(image, preset="fast")
    assert caught[0].filename == __file__


def test_files_count_from_the_current_folder(noisy, command_line, tmp_path, monkeypatch):
    image = noisy((128, 128))
    expected = command_line(image, "--preset=fast")
    noise = kindred.measure_noise(image)
    assert noise.channels[0].sigma == pytest.approx(6.5, abs=1.5)
    monkeypatch.chdir(tmp_path)
    name = """-a "b" 'c' $d é.tif"""
    tifffile.imwrite(name, image)
    (tmp_path / "lab.json").write_text('{"version": 1, "settings": {"method": "fast"}}')
    assert kindred.measure_noise(name) == noise
    output = kindred.denoise_file(name, recipe="lab.json")
    assert output == tmp_path / name.replace(".tif", "-denoised.tif")
    assert_array_equal(tifffile.imread(output), expected)
    with pytest.raises(kindred.KindredError, match="exists.*overwrite=True"):
        kindred.denoise_file(name)
    with pytest.raises(kindred.KindredError, match="missing.tif"):
        kindred.denoise_file("missing.tif")


def test_dask_chunks_share_one_noise(noisy):
    image = noisy((192, 192), "f4")
    noise = pickle.loads(pickle.dumps(kindred.measure_noise(image)))
    options = {"axes": "YX", "preset": "fast"}
    whole = kindred.denoise(image, **options)
    assert_array_equal(kindred.denoise(image, noise=noise, **options), whole)
    chunks = da.from_array(image, chunks=96)
    clean = chunks.map_overlap(kindred.denoise, depth=32, boundary="none", noise=noise, **options)
    assert np.std(clean.compute() - whole) < 0.1 * np.std(image - whole)
    fainter = kindred.measure_noise(whole + (image - whole) / 4)
    kept = chunks.map_overlap(kindred.denoise, depth=32, boundary="none", noise=fainter, **options)
    assert np.std(kept.compute() - image) < 0.5 * np.std(image - whole)

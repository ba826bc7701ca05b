import numpy as np
import pytest
from kindred._napari import DenoiseWidget, axes_of
from napari.components import ViewerModel
from napari.layers import Image
from npe2 import PluginManifest
from numpy.testing import assert_array_equal


def press_denoise(widget, qtbot, meanwhile=lambda: None):
    widget["start"].native.click()
    meanwhile()
    qtbot.waitUntil(lambda: widget["start"].enabled, timeout=90_000)


@pytest.fixture
def viewer(qtbot):
    """All of napari but its canvas, which needs OpenGL."""
    return ViewerModel()


def test_napari_finds_the_widget():
    [command] = PluginManifest.from_distribution("kindred-denoise").contributions.commands
    assert command.python_name == f"{DenoiseWidget.__module__}:{DenoiseWidget.__name__}"


def test_the_new_layer_equals_the_command_lines(viewer, qtbot, noisy, command_line):
    stack = noisy((3, 64, 72))
    widget = DenoiseWidget(viewer)
    look = {"scale": (2, 0.3, 0.3), "translate": (0, 5, 7), "contrast_limits": (10, 90)}
    name = """<b>a "b" 'c'"""
    source = viewer.add_image(stack, name=name, colormap="magenta", blending="additive", **look)
    widget["preset"].value, widget["strength"].value = "fast", 0.8
    press_denoise(widget, qtbot)

    layer = viewer.layers[1]
    flags = ["--preset=fast", "--strength=0.8"]
    assert_array_equal(
        layer.data, command_line(stack, *flags, imagej=True, metadata={"axes": "ZYX"})
    )
    assert (layer.name, layer.colormap.name) == (f"{name} denoised", "magenta")
    for field in [*look, "blending", "units"]:
        assert_array_equal(getattr(layer, field), getattr(source, field))


def test_a_pyramid_in_colour_gives_its_largest_level(viewer, qtbot, noisy):
    photo = np.moveaxis(noisy((3, 64, 72), np.uint8), 0, -1)
    viewer.add_image([photo, photo[::2, ::2]], rgb=True)
    press_denoise(DenoiseWidget(viewer), qtbot)
    assert viewer.layers[1].rgb and viewer.layers[1].data.shape == photo.shape


def test_cancelling_after_some_progress_adds_nothing(viewer, qtbot, noisy):
    viewer.add_image(noisy((200, 256, 256)))
    widget = DenoiseWidget(viewer)

    def cancel():
        qtbot.waitUntil(lambda: widget["progress"].value > 0, timeout=90_000)
        widget["cancel"].native.click()

    press_denoise(widget, qtbot, cancel)
    assert len(viewer.layers) == 1 and "Cancelled" in widget["status"].value


def test_axes_that_do_not_fit_are_explained_as_text(viewer, qtbot, noisy):
    viewer.add_image(noisy((64, 72)))
    widget = DenoiseWidget(viewer)
    widget["axes"].value = "<b>YX"
    press_denoise(widget, qtbot)
    assert len(viewer.layers) == 1 and "&lt;B&gt;YX&#x27; names 5 axes" in widget["status"].value


def test_axes_are_taken_from_labels_that_name_them():
    data = np.zeros((2, 2, 8, 8))
    assert axes_of(Image(data, axis_labels=("channel", "time", "y", "x"))) == "CTYX"
    assert axes_of(Image(data)) == "TZYX"

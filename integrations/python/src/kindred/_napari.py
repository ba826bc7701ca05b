"""The napari widget. Its controls are those that the engine describes."""

import html
import threading
from collections.abc import Iterable
from typing import Any

from magicgui import widgets
from napari import Viewer
from napari.layers import Image
from napari.qt.threading import create_worker
from napari.utils.notifications import show_error, show_warning
from qtpy.QtCore import QObject, Signal

from ._errors import KindredError
from ._functions import ask, denoise_array


class _Cancelled(Exception):
    pass


class _Reporter(QObject):
    """Carries the progress to the window's thread."""

    advanced = Signal(int)


def axes_of(layer: Image) -> str:
    """The layer's own labels if they name its axes, or else a guess in OME's order."""
    initials = "".join(str(label)[:1] for label in layer.axis_labels).upper()
    is_named = {"Y", "X"} <= set(initials) <= set("TZCYX") and len(set(initials)) == layer.ndim
    guess = {3: "ZYX", 4: "TZYX"}.get(layer.ndim, "TZCYX"[-layer.ndim :])
    return (initials if is_named else guess) + ("S" if layer.rgb else "")


def _control(setting: dict[str, Any]) -> Any:
    common = {"name": setting["name"], "label": setting["title"], "tooltip": setting["help"]}
    common["value"] = setting["default"]
    if setting["kind"] == "switch":
        return widgets.CheckBox(**common)
    if setting["kind"] == "choice":
        choices = [(choice["title"], choice["id"]) for choice in setting["choices"]]
        return widgets.ComboBox(choices=choices, **common)
    return widgets.FloatSlider(min=setting["min"], max=setting["max"], step=0.05, **common)


class DenoiseWidget(widgets.Container):
    def __init__(self, napari_viewer: Viewer) -> None:
        self._viewer = napari_viewer
        self._cancelling = threading.Event()
        settings = ask({"type": "settings", "command": "denoise"})["settings"]
        self._controls = [_control(setting) for setting in settings if setting["main"]]
        self._layer = widgets.ComboBox(name="layer", label="Image", choices=self._images)
        self._axes = widgets.LineEdit(
            name="axes", label="Axes", tooltip="T time, Z depth, C channels, Y, X, and S for RGB"
        )
        self._start = widgets.PushButton(name="start", text="Denoise")
        self._bar = widgets.ProgressBar(name="progress", label="Done", max=100, visible=False)
        self._cancel = widgets.PushButton(name="cancel", text="Cancel", enabled=False)
        self._status = widgets.Label(name="status", label=" ")
        self._status.native.setWordWrap(True)
        form = [self._layer, self._axes, *self._controls]
        super().__init__(widgets=[*form, self._start, self._cancel, self._bar, self._status])

        self._reporter = _Reporter()
        self._reporter.advanced.connect(self._bar.set_value)
        self._start.changed.connect(self._denoise)
        self._cancel.changed.connect(self._stop)
        self.native.destroyed.connect(self._stop)
        self._layer.changed.connect(self._guess_axes)
        napari_viewer.layers.events.inserted.connect(self._layer.reset_choices)
        napari_viewer.layers.events.removed.connect(self._layer.reset_choices)
        if napari_viewer.layers.selection.active in self._layer.choices:
            self._layer.value = napari_viewer.layers.selection.active
        self._guess_axes()

    def _images(self, _: object) -> list[tuple[str, Image]]:
        return [(layer.name, layer) for layer in self._viewer.layers if isinstance(layer, Image)]

    def _guess_axes(self) -> None:
        layer = self._layer.value
        self._axes.value = "" if layer is None else axes_of(layer)

    def _denoise(self) -> None:
        layer = self._layer.value
        if layer is None:
            self._tell(["Open an image first."])
            return
        data, look, _ = layer.as_layer_data_tuple()
        look.update(name=f"{layer.name} denoised", multiscale=False, visible=True, metadata={})
        options = {control.name: control.value for control in self._controls}
        axes = self._axes.value.strip()
        self._cancelling.clear()
        self._tell([])
        self._show_working(True)
        create_worker(
            lambda: denoise_array(
                data[0] if layer.multiscale else data, axes, options, self._report
            ),
            _connect={
                "returned": lambda outcome: self._add(look, *outcome),
                "errored": self._fail,
                "finished": lambda: self._show_working(False),
            },
        )

    def _report(self, fraction: float) -> None:
        if self._cancelling.is_set():
            raise _Cancelled
        self._reporter.advanced.emit(round(100 * fraction))

    def _stop(self) -> None:
        self._cancelling.set()

    def _add(self, look: dict[str, Any], clean: Any, remarks: list[str]) -> None:
        self._viewer.add_layer(Image(clean, **look))
        self._tell(remarks)
        for remark in remarks:
            show_warning(remark)

    def _fail(self, error: Exception) -> None:
        if isinstance(error, _Cancelled):
            self._tell(["Cancelled."])
            return
        self._tell([str(error)])
        if not isinstance(error, KindredError):
            raise error
        show_error(str(error))

    def _show_working(self, is_working: bool) -> None:
        self._start.enabled = not is_working
        self._cancel.enabled = self._bar.visible = is_working
        self._bar.value = 0

    def _tell(self, remarks: Iterable[str]) -> None:
        self._status.value = "".join(f"<p>{html.escape(remark)}</p>" for remark in remarks)

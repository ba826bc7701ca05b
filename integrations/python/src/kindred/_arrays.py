"""Arrays of any type and strides, as the planes that the engine reads and writes."""

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import ArgumentError

#: Planes are converted a few rows at a time, so that no large copy is made.
BLOCK_SAMPLES = 2**18


def guess_axes(shape: tuple[int, ...]) -> str:
    if len(shape) == 2:
        return "YX"
    if len(shape) == 3:
        return "YXS" if shape[-1] in (3, 4) else "QYX"
    if len(shape) < 2:
        raise ArgumentError(f"An image has at least two axes, but the array's shape is {shape}.")
    example = "TZCYX"[-len(shape) :]
    raise ArgumentError(f"Name the axes of the array of shape {shape}, as in axes={example!r}.")


class Planes:
    """An array whose planes are asked for by number, and the result that is made of it."""

    def __init__(self, array: NDArray[Any], axes: str | None) -> None:
        if array.dtype.kind not in "buif":
            raise ArgumentError(f"The array holds {array.dtype}. Give real numbers.")
        axes = guess_axes(array.shape) if axes is None else "".join(axes).upper()
        if len(axes) != array.ndim:
            raise ArgumentError(
                f"axes={axes!r} names {len(axes)} axes, but the array's shape is {array.shape}. "
                "Give one letter for each."
            )
        if "Y" not in axes or "X" not in axes:
            raise ArgumentError(f"axes={axes!r} needs Y and X, for the rows and the columns.")
        within = [axes.index(letter) for letter in "YXS" if letter in axes]
        self._order = [axis for axis in range(array.ndim) if axis not in within] + within
        self._outer = array.ndim - len(within)
        self._source = array.transpose(self._order)
        self._target = self._source
        self._carrier = _carrier(_type_name(array.dtype))
        self.description = {
            "dtype": _type_name(array.dtype),
            "shape": self._source.shape,
            "axes": "".join(axes[axis] for axis in self._order),
        }
        self.result: NDArray[Any] = array

    def read(self, index: int) -> tuple[int, Iterator[memoryview]]:
        """A plane's length in bytes, and those bytes in pieces."""
        plane = self._plane(self._source, index)
        pieces = (
            np.ascontiguousarray(plane[rows], self._carrier).data.cast("B")
            for rows in _blocks(plane)
        )
        return plane.size * np.dtype(self._carrier).itemsize, pieces

    def begin_result(self, description: dict[str, Any]) -> None:
        is_alike = description["dtype"] == self.description["dtype"]
        shape = [description["shape"][at] for at in np.argsort(self._order)]
        self.result = np.empty(shape, self._source.dtype if is_alike else description["dtype"])
        self._target = self.result.transpose(self._order)
        self._result_carrier = _carrier(description["dtype"])

    def write(self, index: int, take: Callable[[int], bytes]) -> None:
        """Fills a plane of the result with the bytes that `take` gives."""
        plane = self._plane(self._target, index)
        carrier = np.dtype(self._result_carrier)
        for rows in _blocks(plane):
            block = plane[rows]
            clean = np.frombuffer(take(block.size * carrier.itemsize), carrier).reshape(block.shape)
            block[...] = clean > 0.5 if block.dtype.kind == "b" else clean

    def _plane(self, array: NDArray[Any], index: int) -> NDArray[Any]:
        plane: NDArray[Any] = array[np.unravel_index(index, array.shape[: self._outer])]
        return plane


def _type_name(dtype: np.dtype[Any]) -> str:
    """The engine has no booleans, and no long doubles."""
    if dtype.kind == "b":
        return "float32"
    return "float64" if dtype.itemsize > 8 else dtype.name


def _carrier(name: str) -> str:
    return np.dtype(name).newbyteorder("<").str


def _blocks(plane: NDArray[Any]) -> Iterator[slice]:
    step = max(BLOCK_SAMPLES // math.prod(plane.shape[1:]), 1)
    return (slice(first, first + step) for first in range(0, len(plane), step))

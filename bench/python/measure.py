"""Python's side of `npm run bench -- python`. It prints its figures as JSON."""

import json
import os
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import kindred
import numpy as np
import psutil
import tifffile
from numpy.typing import NDArray


def noisy_rows(width: int) -> Iterator[NDArray[Any]]:
    rng = np.random.default_rng(1)
    across = np.sin(np.arange(width) / 23)
    for y in range(sys.maxsize):
        yield 1000 + 400 * across * np.cos(y / 31) + 40 * rng.standard_normal(width)


def noisy(shape: list[int], dtype: str) -> NDArray[Any]:
    """Made a row at a time, so that making it leaves no peak."""
    array = np.empty(shape, dtype)
    for row, values in zip(array.reshape(-1, shape[-1]), noisy_rows(shape[-1])):
        row[:] = values
    return array


def calls(folder: str, threads: str) -> dict[str, float]:
    """100 calls, with the engine's start and end. The same images are left as files."""
    images = noisy([100, 256, 256], "uint16")
    for index, image in enumerate(images):
        tifffile.imwrite(Path(folder, f"{index}.tif"), image)
    cpu, wall = sum(os.times()[:4]), time.perf_counter()
    for image in images:
        kindred.denoise(image, threads=int(threads))
    kindred.close()
    return {"cpu": sum(os.times()[:4]) - cpu, "wall": time.perf_counter() - wall}


def memory(shape: str, dtype: str) -> dict[str, float]:
    """What Python and the engine together held at most, beyond the array and its result."""
    array = noisy(json.loads(shape), dtype)
    python = psutil.Process()
    before, most = python.memory_info().rss, 0

    def look(_: float) -> None:
        nonlocal most
        most = max(most, sum(one.memory_info().rss for one in [python, *python.children()]))

    kindred.denoise(array, preset="fast", threads=2, progress=look)
    return {"copies": (most - before) / array.nbytes - 1}


if __name__ == "__main__":
    task, *arguments = sys.argv[1:]
    print(json.dumps(calls(*arguments) if task == "calls" else memory(*arguments)))

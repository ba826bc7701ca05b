"""`peer.py NAME SIGMA IN OUT` cleans a folder of TIFFs, and prints the filter's CPU seconds."""

import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import bm3d
import cv2
import numpy as np
import tifffile
import vapoursynth as vs
from numpy.typing import NDArray

Image = NDArray[np.float32]


def opencv(noisy: Image, sigma: float) -> Image:
    eight_bits = np.clip(np.round(noisy), 0, 255).astype(np.uint8)
    return cv2.fastNlMeansDenoising(eight_bits, None, 0.88 * sigma, 7, 21).astype(np.float32)


def pypi_bm3d(noisy: Image, sigma: float) -> Image:
    return (255 * bm3d.bm3d(noisy / 255, sigma / 255)).astype(np.float32)


def avx2_bm3d(noisy: Image, sigma: float, step: int, reach: int) -> Image:
    height, width = noisy.shape
    blank = vs.core.std.BlankClip(width=width, height=height, format=vs.GRAYS, length=1)

    def fill(n: int, f: vs.VideoFrame) -> vs.VideoFrame:
        frame = f.copy()
        np.asarray(frame[0])[:] = noisy / 255
        return frame

    clip = vs.core.std.ModifyFrame(blank, blank, fill)
    # Its transforms are not normalised, and it does best when told a larger σ.
    one_pass = partial(vs.core.bm3dcpu.BM3D, sigma=1.33 * sigma, block_step=step, bm_range=reach)
    return 255 * np.array(one_pass(clip, ref=one_pass(clip)).get_frame(0)[0])


def in_colour(peer: Callable[[Image, float], Image], noisy: Image, sigma: float) -> Image:
    """Cleans the brightness and two colour differences apart."""
    axes = np.array([[1, 1, 1], [1, 0, -1], [1, -2, 1]]) / np.sqrt([[3], [2], [6]])
    opponent = (noisy @ axes.T).astype(np.float32)
    clean = np.dstack([peer(opponent[..., channel], sigma) for channel in range(3)])
    return np.asarray(clean @ axes, np.float32)


PEERS: dict[str, Callable[[Image, float], Image]] = {
    "opencv": opencv,
    "pypi-bm3d": pypi_bm3d,
    "avx2-bm3d-8": partial(avx2_bm3d, step=8, reach=9),
    "avx2-bm3d-4": partial(avx2_bm3d, step=4, reach=9),
    "avx2-bm3d-3": partial(avx2_bm3d, step=3, reach=16),
}


def main(name: str, sigma: str, inputs: str, outputs: str) -> None:
    Path(outputs).mkdir()
    seconds = 0.0
    for path in Path(inputs).iterdir():
        noisy = tifffile.imread(path).astype(np.float32)
        start = time.process_time()
        peer = PEERS[name] if noisy.ndim == 2 else partial(in_colour, PEERS[name])
        clean = peer(noisy, float(sigma))
        seconds += time.process_time() - start
        tifffile.imwrite(
            Path(outputs) / path.name, clean, photometric="rgb" if clean.ndim == 3 else None
        )
    print(seconds)


if __name__ == "__main__":
    main(*sys.argv[1:])

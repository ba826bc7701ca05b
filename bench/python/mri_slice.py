"""Writes matplotlib's sample of a head as slice.npy, and a fifth of its k-space as k-space.npy."""

import sys
from pathlib import Path

import numpy as np
from matplotlib.cbook import get_sample_data
from numpy.fft import fft2, fftshift, ifft2, ifftshift

SIDE = 256

folder = Path(sys.argv[1])
with get_sample_data("s1045.ima.gz") as file:
    head = np.frombuffer(file.read(), ">u2").reshape(SIDE, SIDE).astype(np.float32)

# At random, and more densely near the centre.
radius = np.hypot(*np.mgrid[-1 : 1 : SIDE * 1j, -1 : 1 : SIDE * 1j]) / np.sqrt(2)
density = (1 - radius) ** 6 + 0.02
draws = np.where(radius < 0.03, 0, np.random.default_rng(1).random(head.shape) / density)
k_space = fftshift(fft2(ifftshift(head), norm="ortho")) * (draws <= np.quantile(draws, 1 / 5))

np.save(folder / "slice.npy", head)
np.save(folder / "k-space.npy", k_space)
np.save(folder / "zero-filled.npy", abs(fftshift(ifft2(ifftshift(k_space), norm="ortho"))))

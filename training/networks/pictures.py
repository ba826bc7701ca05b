"""Noisy and clean windows, drawn from a folder of pictures."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import torch
from PIL import Image
from torch import Tensor

# It is cut from the same photograph as Set12's starfish.
LEFT_OUT = "test_020.png"

# On a scale of 0 to 255. Most windows get the middling noise, where the choices are hardest.
LOWEST_SIGMA, TYPICAL_SIGMA, HIGHEST_SIGMA = 4.0, 24.0, 120.0
SPREAD_OF_LOG_SIGMA = 0.6


class Batch(NamedTuple):
    """Windows less the mean of their noisy pixels, and divided by their σ."""

    noisy: Tensor
    clean: Tensor
    sigma: Tensor


def read_pictures(folder: Path, window: int) -> list[Tensor]:
    paths = sorted(
        path
        for path in folder.glob("*")
        if path.suffix.lower() in (".png", ".jpg", ".jpeg", ".tif", ".tiff")
        and path.name != LEFT_OUT
    )
    pictures = [picture for picture in map(_read, paths) if min(picture.shape) >= window]
    if not pictures:
        raise SystemExit(f"There is no picture of at least {window}×{window} pixels in {folder}.")
    return pictures


def _read(path: Path) -> Tensor:
    with Image.open(path) as image:
        grey = torch.from_numpy(np.array(image.convert("F")))
        is_deep = image.mode.startswith(("I", "F"))
    return (grey - grey.min()) * 255 / (grey.max() - grey.min() + 1e-20) if is_deep else grey


def draw(pictures: list[Tensor], count: int, window: int, seed: tuple[int, int]) -> Batch:
    """Depends on the seed alone, so that a resumed run sees what an unbroken one would."""
    random = np.random.default_rng(seed)
    crops = [_crop(pictures[at], window, random) for at in random.choice(len(pictures), count)]
    spread = np.exp(random.normal(0, SPREAD_OF_LOG_SIGMA, (count, 1, 1, 1)))
    sigma = torch.from_numpy(TYPICAL_SIGMA * spread).float().clamp(LOWEST_SIGMA, HIGHEST_SIGMA)
    clean = torch.stack(crops)[:, None] / sigma
    noisy = clean + torch.from_numpy(random.standard_normal(clean.shape, dtype=np.float32))
    mean = noisy.mean((2, 3), keepdim=True)
    return Batch(noisy - mean, clean - mean, sigma)


def _crop(picture: Tensor, window: int, random: np.random.Generator) -> Tensor:
    y, x = (int(random.integers(side - window + 1)) for side in picture.shape)
    crop = picture[y : y + window, x : x + window].rot90(int(random.integers(4)))
    return crop.T if random.integers(2) else crop

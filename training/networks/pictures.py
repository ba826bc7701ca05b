"""Clean crops, drawn from a folder of pictures."""

from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray
from PIL import Image

from ..photo.drawings import draw_scenes, kinds_of_scenes

# Grey, on a scale of 0 to 255.
Crop = NDArray[np.float32]
Random = np.random.Generator

# A camera's pixels hold less detail than those of a reduced picture, so each is seen at many sizes.
REDUCTION, SHORTEST_SIDE = 1.4, 220
DRAWINGS, DRAWN_SHARE = 27, 0.12
# Photographs have too few of these, so they are seen this many times as often as other drawings.
FAVOURED_DRAWINGS = {"leaves": 2, "weave": 6}


class Pictures:
    def __init__(self, folder: Path, window: int) -> None:
        paths = sorted(
            path
            for path in folder.glob("*")
            if path.suffix.lower() in (".png", ".jpg", ".jpeg", ".tif", ".tiff")
        )
        self.pictures = [_sizes(each) for each in map(_read, paths) if min(each.shape) >= window]
        if not self.pictures:
            raise SystemExit(
                f"There is no picture of at least {window}×{window} pixels in {folder}."
            )
        self.shares = _shares([len(sizes) for sizes in self.pictures])

    def favour_texture(self) -> None:
        """For photographs that are mostly smooth: prefers the detailed ones, and adds drawings."""
        photographs = [sizes[1:] if len(sizes) > 4 else sizes for sizes in self.pictures]
        own = _shares([len(sizes) * _detail(sizes[-1]) ** 0.5 for sizes in photographs])
        drawings = draw_scenes(DRAWINGS, np.random.default_rng(0))[:DRAWINGS]
        drawn = _shares([FAVOURED_DRAWINGS.get(kind, 1) for kind in kinds_of_scenes(DRAWINGS)])
        self.pictures = photographs + [_sizes(each.mean(2, np.float32))[1:3] for each in drawings]
        self.shares = np.concatenate([(1 - DRAWN_SHARE) * own, DRAWN_SHARE * drawn])

    def crop(self, side: int, random: Random) -> Crop:
        """Skies teach little, so it is often the more detailed of two."""
        crops = [self._any_crop(side, random) for _ in range(random.integers(1, 3))]
        return max(crops, key=_detail)

    def _any_crop(self, side: int, random: Random) -> Crop:
        sizes = self.pictures[random.choice(len(self.pictures), p=self.shares)]
        picture = sizes[random.integers(len(sizes))]
        y, x = (random.integers(max(length - side, 0) + 1) for length in picture.shape)
        crop = picture[y : y + side, x : x + side].astype(np.float32)
        if crop.shape != (side, side):
            crop = np.pad(crop, [(0, side - length) for length in crop.shape], "symmetric")
        return turned(crop, int(random.integers(8)))


def turned(crop: Crop, orientation: int) -> Crop:
    """One of the eight ways to turn and mirror a square."""
    crop = np.rot90(crop, orientation % 4)
    return np.ascontiguousarray(crop.T if orientation >= 4 else crop)


def resized(crop: Crop, height: int, width: int) -> Crop:
    """Bicubic, as in MATLAB, by which the papers' tests are made."""
    return np.asarray(Image.fromarray(crop).resize((width, height), Image.Resampling.BICUBIC))


def _shares(weights: ArrayLike) -> NDArray[np.float64]:
    values = np.asarray(weights, np.float64)
    return values / float(values.sum())


def _detail(picture: Crop | NDArray[np.float16]) -> float:
    return float(np.abs(np.diff(picture[::4].astype(np.float32))).mean())


def _read(path: Path) -> Crop:
    with Image.open(path) as image:
        grey = np.array(image.convert("F"))
        is_deep = image.mode.startswith(("I", "F"))
    return (grey - grey.min()) * 255 / (grey.max() - grey.min() + 1e-20) if is_deep else grey


def _sizes(picture: Crop) -> list[NDArray[np.float16]]:
    sizes = [picture.astype(np.float16)]
    while min(picture.shape) / REDUCTION ** len(sizes) >= SHORTEST_SIDE:
        height, width = (round(side / REDUCTION ** len(sizes)) for side in picture.shape)
        sizes.append(resized(picture, height, width).clip(0, 255).astype(np.float16))
    return sizes

"""What the simulator's stages share. An image is height × width × RGB, with white at about 1."""

import cv2
import numpy as np
from numpy.typing import NDArray

Image = NDArray[np.float32]
Random = np.random.Generator


def floats(values: object) -> Image:
    return np.asarray(values, np.float32)


def fractions(whole_numbers: object, white: int) -> Image:
    return floats(floats(whole_numbers) / white)


def blur(image: Image, sigma: float) -> Image:
    return floats(cv2.GaussianBlur(image, (0, 0), sigma))


def mix_colours(image: Image, matrix: object) -> Image:
    return floats(cv2.transform(image, floats(matrix)))


def resize(image: Image, side: int) -> Image:
    filter_ = cv2.INTER_AREA if side < len(image) else cv2.INTER_CUBIC
    return floats(cv2.resize(image, (side, side), interpolation=filter_))


def log_uniform(random: Random, low: float, high: float) -> float:
    return float(np.exp(random.uniform(np.log(low), np.log(high))))


def chance(random: Random, share: float) -> bool:
    return bool(random.random() < share)

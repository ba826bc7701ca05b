"""Ways from an RGGB mosaic to colour. Each leaves its own pattern in the noise."""

import io

import cv2
import numpy as np
import rawpy
import tifffile

from .images import Image, Random, blur, chance, floats, fractions

TENT = floats([1, 2, 1]) / 2
LIBRAW_WAYS = ("AHD", "AHD", "VNG", "PPG", "DCB", "DHT")


def filter_array(height: int, width: int) -> Image:
    """1 where a pixel records a colour."""
    return np.tile(floats(np.eye(3)[[[0, 1], [1, 2]]]), (height // 2, width // 2, 1))


def demosaic(mosaic: Image, random: Random) -> Image:
    way = random.choice(5, p=(0.2, 0.12, 0.2, 0.3, 0.18))
    if way == 0:
        return _bilinear(mosaic)
    if way == 1:
        return _edge_aware(mosaic)
    if way == 2:
        return _from_green(mosaic, _corrected_green(mosaic, random.uniform(0, 1)))
    if way == 3:
        return _from_green(mosaic, _directed_green(mosaic, random))
    return _by_libraw(mosaic, LIBRAW_WAYS[random.integers(len(LIBRAW_WAYS))])


def _convolve(image: Image, kernel: object) -> Image:
    return floats(cv2.filter2D(image, -1, floats(kernel)))


def _bilinear(mosaic: Image) -> Image:
    sparse = mosaic[..., None] * filter_array(*mosaic.shape)
    colour = _convolve(sparse, np.outer(TENT, TENT))
    colour[..., 1] = _convolve(sparse[..., 1], np.array([[0, 1, 0], [1, 4, 1], [0, 1, 0]]) / 4)
    return colour


def _edge_aware(mosaic: Image) -> Image:
    whole = np.asarray(np.clip(mosaic + 0.5, 0, 2) * 32767 + 0.5, np.uint16)
    return floats(fractions(cv2.cvtColor(whole, cv2.COLOR_BayerRGGB2RGB_EA), 32767) - 0.5)


def _corrected_green(mosaic: Image, correction: float) -> Image:
    """At 1, the gradient correction of Malvar, He and Cutler (2004)."""
    row = np.array([[-correction, 2, 2 * correction, 2, -correction]]) / 8
    return floats(_convolve(mosaic, row) + _convolve(mosaic, row.T))


def _directed_green(mosaic: Image, random: Random) -> Image:
    """Along the edge (Hamilton and Adams), with the direction judged over a window."""
    row, step = np.array([[-1, 2, 2, 2, -1]]) / 4, np.array([[1, 0, -1]])
    across, down = _convolve(mosaic, row), _convolve(mosaic, row.T)
    window, sharpness = random.uniform(0.5, 2), 8 if chance(random, 0.6) else 2
    rough_across, rough_down = (
        blur(np.abs(_convolve(floats(green - mosaic), kernel)), window) + 1e-9
        for green, kernel in ((across, step), (down, step.T))
    )
    share = 1 / (1 + np.clip(rough_across / rough_down, 0.01, 100) ** sharpness)
    return floats(share * across + (1 - share) * down)


def _from_green(mosaic: Image, estimate: Image) -> Image:
    """Red and blue follow green, by their differences from it."""
    green = np.where(filter_array(*mosaic.shape)[..., 1] > 0, mosaic, estimate)
    return floats(_bilinear(floats(mosaic - green)) + green[..., None])


def _by_libraw(mosaic: Image, way: str) -> Image:
    dng = io.BytesIO()
    tags = [(33421, "H", 2, (2, 2)), (33422, "B", 4, (0, 1, 1, 2)), (50706, "B", 4, (1, 4, 0, 0))]
    whole = np.asarray(np.clip(mosaic, 0, 1) * 65535 + 0.5, np.uint16)
    tifffile.imwrite(dng, whole, photometric="cfa", extratags=[(*tag, True) for tag in tags])
    dng.seek(0)
    with rawpy.imread(dng) as raw:
        colour = raw.postprocess(
            demosaic_algorithm=rawpy.DemosaicAlgorithm[way],
            output_color=rawpy.ColorSpace.raw,
            output_bps=16,
            gamma=(1, 1),
            user_wb=[1, 1, 1, 1],
            no_auto_bright=True,
            adjust_maximum_thr=0,
        )
    return fractions(colour, 65535)

"""What cameras and editors do after the tone curve. Each step takes a pair, and gives one."""

from typing import NamedTuple

import cv2
import numpy as np

from .images import Image, Random, blur, chance, floats, fractions, log_uniform, mix_colours, resize

TO_YCC = np.array([[0.299, 0.587, 0.114], [-0.169, -0.331, 0.5], [0.5, -0.419, -0.081]])
FROM_YCC = np.linalg.inv(TO_YCC)
SUBSAMPLINGS = (
    (cv2.IMWRITE_JPEG_SAMPLING_FACTOR_444, (1, 1)),
    (cv2.IMWRITE_JPEG_SAMPLING_FACTOR_422, (2, 1)),
    (cv2.IMWRITE_JPEG_SAMPLING_FACTOR_420, (2, 2)),
)


class Pair(NamedTuple):
    """One exposure, and what the mean of very many would be."""

    noisy: Image
    clean: Image


def finish_in_camera(pair: Pair, random: Random) -> Pair:
    luma, chroma = _split(pair)
    luma = _blur(luma, random.uniform(0.3, 0.85))
    if chance(random, 0.7):
        luma = _reduce_noise(luma, random, (0.9, 1.8, 3.6), log_uniform(random, 0.3, 6))
    luma = _sharpen(luma, random, random.uniform(0, 1.3))
    chroma = _blur(chroma, random.uniform(0.6, 1.9))
    if chance(random, 0.75):
        chroma = _reduce_noise(chroma, random, (2, 4, 7), log_uniform(random, 0.5, 12))
    pair = _join(luma, chroma)
    if chance(random, 0.95):
        pair = _compress(pair, random, int(random.integers(90, 100)))
    if chance(random, 0.3):
        pair = _compress(pair, random, int(random.integers(68, 93)))
    return pair


def finish_in_converter(pair: Pair, random: Random) -> Pair:
    if chance(random, 0.5):
        luma, chroma = _split(pair)
        if chance(random, 0.5):
            luma = _sharpen(luma, random, random.uniform(0.2, 1.5))
        if chance(random, 0.3):
            chroma = Pair(*(floats(cv2.medianBlur(each, 3)) for each in chroma))
        if chance(random, 0.5):
            chroma = _reduce_noise(chroma, random, (1.2, 2.5, 6), log_uniform(random, 1, 30))
        pair = _join(luma, chroma)
    if chance(random, 0.15):
        pair = _resample(pair, random)
    return _compress(pair, random, int(random.integers(75, 100))) if chance(random, 0.15) else pair


def _split(pair: Pair) -> tuple[Pair, Pair]:
    noisy, clean = (mix_colours(each, TO_YCC) for each in pair)
    return Pair(noisy[..., 0], clean[..., 0]), Pair(noisy[..., 1:], clean[..., 1:])


def _join(luma: Pair, chroma: Pair) -> Pair:
    joined = (mix_colours(np.dstack(parts), FROM_YCC) for parts in zip(luma, chroma, strict=True))
    return Pair(*(np.clip(each, 0, 1) for each in joined))


def _blur(pair: Pair, sigma: float) -> Pair:
    return Pair(*(blur(each, sigma) for each in pair))


def _sharpen(pair: Pair, random: Random, amount: float) -> Pair:
    radius = random.uniform(0.7, 1.8)
    return Pair(*(floats(each + amount * (each - blur(each, radius))) for each in pair))


def _reduce_noise(pair: Pair, random: Random, scales: tuple[float, ...], strength: float) -> Pair:
    """Fades each band where it holds little, so that edges keep their noise, as in cameras."""
    result, finer = Pair(*(each.copy() for each in pair)), pair
    least, window = random.uniform(0.1, 0.6), random.uniform(0.6, 2)
    for scale in scales:
        coarser = _blur(pair, scale)
        noisy, clean = (floats(one - other) for one, other in zip(finer, coarser, strict=True))
        variance = float(np.mean((noisy - clean) ** 2)) + 1e-12
        # The mean of many exposures is faded as each of them was, with its noise in it.
        for target, band, unseen in ((result.noisy, noisy, 0), (result.clean, clean, variance)):
            power = blur(band * band, window * scale) + unseen
            target -= band * (1 - least) * strength * variance / (power + strength * variance)
        finer, strength = coarser, strength * random.uniform(0.15, 0.8)
    return result


def _resample(pair: Pair, random: Random) -> Pair:
    """A lens correction, or a straightened horizon."""
    side = len(pair.noisy)
    turn = cv2.getRotationMatrix2D((side / 2, side / 2), random.normal(), random.uniform(1, 1.25))
    flags = cv2.INTER_LINEAR if chance(random, 0.4) else cv2.INTER_CUBIC
    size, border = (side, side), cv2.BORDER_REFLECT
    return Pair(*(floats(cv2.warpAffine(each, turn, size, None, flags, border)) for each in pair))


def shrink(pair: Pair, side: int) -> Pair:
    return Pair(*(resize(each, side) for each in pair))


def _compress(pair: Pair, random: Random, quality: int) -> Pair:
    """Noise dithers JPEG's rounding, so the mean keeps only the loss from subsampling colour."""
    sampling, (across, down) = SUBSAMPLINGS[random.integers(len(SUBSAMPLINGS))]
    flags = [cv2.IMWRITE_JPEG_QUALITY, quality, cv2.IMWRITE_JPEG_SAMPLING_FACTOR, sampling]
    whole = np.asarray(np.clip(pair.noisy[..., ::-1], 0, 1) * 255 + 0.5, np.uint8)
    noisy = cv2.imdecode(cv2.imencode(".jpg", whole, flags)[1], cv2.IMREAD_COLOR_RGB)
    clean = mix_colours(pair.clean, TO_YCC)
    small = cv2.resize(clean[..., 1:], None, None, 1 / across, 1 / down, cv2.INTER_AREA)
    clean[..., 1:] = cv2.resize(small, clean.shape[:2])
    return Pair(fractions(noisy, 255), np.clip(mix_colours(clean, FROM_YCC), 0, 1))

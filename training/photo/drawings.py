"""Generated scenes, for what a few photographs hold too little of."""

import string

import cv2
import numpy as np
from numpy.typing import NDArray

from .images import Random, blur, chance, floats, log_uniform

Canvas = NDArray[np.uint8]
SIDE = 1024


def kinds_of_scenes(count: int) -> list[str]:
    kinds = ("print",) * 3 + ("leaves", "strands", "weave") + ("panels",) * 3
    return [kinds[at % len(kinds)] for at in range(count)]


def draw_scenes(count: int, random: Random) -> list[Canvas]:
    """One of each of `kinds_of_scenes`, and then a starry sky."""
    painters = {
        "print": _print,
        "leaves": _leaves,
        "strands": _strands,
        "weave": _weave,
        "panels": _panels,
    }
    return [painters[kind](random) for kind in kinds_of_scenes(count)] + [_stars(random)]


def _colour(random: Random) -> list[float]:
    saturation = random.random() ** 2
    mixed = saturation * random.random(3) + (1 - saturation) * random.random()
    return [255 * float(value) for value in mixed]


def _place(random: Random) -> tuple[int, int]:
    return int(random.integers(-40, SIDE)), int(random.integers(-40, SIDE))


def _blank(random: Random) -> Canvas:
    return np.full((SIDE, SIDE, 3), _colour(random), np.uint8)


def _print(random: Random) -> Canvas:
    """Labels, pages and charts: panels of one colour, with rules and lines of text."""
    canvas = _blank(random)
    for _ in range(70):
        (x, y), (width, height) = _place(random), random.integers(60, 360, 2)
        panel = canvas[max(y, 0) : y + height, max(x, 0) : x + width]
        paper, ink = _colour(random), _colour(random)
        if chance(random, 0.5):
            paper, ink = [150 + each / 3 for each in paper], [each / 4 for each in ink]
        panel[:] = paper
        size, font, kind = log_uniform(random, 0.45, 3), int(random.integers(8)), random.random()
        stroke, pitch = max(round(size * random.uniform(1, 3.5)), 1), int(32 * size)
        for row in range(pitch, height, pitch if kind < 0.65 else pitch // 2):
            if kind < 0.65:
                text = "".join(random.choice(list(string.ascii_letters + "0123456789      "), 40))
                cv2.putText(panel, text, (4, row), font, size, ink, stroke, cv2.LINE_AA)
            elif kind < 0.8:
                cv2.line(panel, (0, row), (int(width), row), ink, stroke, cv2.LINE_AA)
    return canvas


def _leaves(random: Random) -> Canvas:
    """Dead leaves: shapes of all sizes that hide each other, as things in a scene do."""
    canvas = _blank(random)
    palette = [_colour(random) for _ in range(12)]
    for radius in np.minimum(5 / np.sqrt(random.random(9000)), 250):
        shade = random.uniform(0.4, 1)
        colour = [shade * each for each in palette[random.integers(len(palette))]]
        axes = int(radius), int(radius * random.uniform(0.2, 1))
        cv2.ellipse(canvas, _place(random), axes, 180 * random.random(), 0, 360, colour, -1, 16)
    return canvas


def _panels(random: Random) -> Canvas:
    """Walls, furniture and boxes: plain surfaces, with long edges that are often faint."""
    canvas = _blank(random)
    for _ in range(45):
        sides = log_uniform(random, 200, 900), log_uniform(random, 15, 400)
        corners = cv2.boxPoints((_place(random), sides, 180 * random.random()))
        painted = cv2.fillConvexPoly(canvas.copy(), corners.astype(np.int32), _colour(random), 16)
        opacity = random.uniform(0.05, 0.3) if chance(random, 0.4) else 1
        canvas[:] = cv2.addWeighted(painted, opacity, canvas, 1 - opacity, 0)
    return canvas


def _strands(random: Random) -> Canvas:
    """Wires, hair and twigs."""
    canvas = _blank(random)
    for _ in range(220):
        axes = int(log_uniform(random, 60, 1500)), int(log_uniform(random, 60, 1500))
        start, stroke = 360 * random.random(), int(log_uniform(random, 1, 24))
        colour = _colour(random)
        cv2.ellipse(canvas, _place(random), axes, start, 0, 100, colour, stroke, cv2.LINE_AA)
    return canvas


def _weave(random: Random) -> Canvas:
    """Fabrics and screens: fine patterns all over, which must not be taken for noise."""
    canvas, side = _blank(random), SIDE // 4
    y, x = np.mgrid[:side, :side]
    for top, left in np.ndindex(4, 4):
        waves = np.zeros((side, side))
        for _ in range(random.integers(1, 4)):
            across, down = random.normal(0, log_uniform(random, 0.15, 0.8), 2)
            wander = blur(floats(random.normal(0, 40 * random.random(), waves.shape)), 10)
            waves += np.sin(across * x + down * y + wander)
        shade = 1 + log_uniform(random, 0.03, 0.35) * waves[..., None]
        cell = canvas[top * side : (top + 1) * side, left * side : (left + 1) * side]
        cell[:] = np.clip(shade * _colour(random), 0, 255)
    return canvas


def _stars(random: Random) -> Canvas:
    light = np.zeros((SIDE, SIDE, 3), np.float32)
    for y, x in random.integers(SIDE, size=(2500, 2)):
        light[y, x] = 0.3 * random.pareto(1) * random.uniform(0.7, 1, 3)
    sky = np.clip(0.03 + blur(light, 1.4), 0, 1)
    return np.asarray(255 * sky ** (1 / 2.2), np.uint8)

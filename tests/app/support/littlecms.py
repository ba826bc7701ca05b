"""Writes colour charts under several profiles, and prints how LittleCMS shows them."""

import json
import struct
import sys

import imagecodecs
import numpy as np
import tifffile

D50, D65 = (0.3457, 0.3585, 1.0), (0.3127, 0.329, 1.0)
PROPHOTO = (0.7347, 0.2653, 1.0, 0.1596, 0.8404, 1.0, 0.0366, 0.0001, 1.0)
P3 = (0.68, 0.32, 1.0, 0.265, 0.69, 1.0, 0.15, 0.06, 1.0)
SIDE = 32


def display_p3():
    level = np.linspace(0, 1, 4096)
    light = np.where(level <= 0.04045, level / 12.92, ((level + 0.055) / 1.055) ** 2.4)
    curve = np.round(65535 * light).astype("uint16")
    return imagecodecs.cms_profile("rgb", whitepoint=D65, primaries=P3, transferfunction=curve)


def prophoto(gamma):
    return imagecodecs.cms_profile("rgb", whitepoint=D50, primaries=PROPHOTO, gamma=gamma)


def as_table(profile):
    """The linear profile again, as a look-up table of two nodes a side."""
    corners = np.indices((2, 2, 2)).reshape(3, -1).T[None].astype("float32")
    xyz = imagecodecs.cms_transform(
        corners, profile, imagecodecs.cms_profile("xyz"), colorspace="rgb", outcolorspace="xyz"
    )
    ramps = struct.pack(">6H", *[0, 65535] * 3)
    table = b"mft2" + struct.pack(">4x3Bx9i2H", 3, 3, 2, *(np.eye(3, dtype=int) << 16).flat, 2, 2)
    table += ramps + np.round(32768 * xyz.clip(0)).astype(">u2").tobytes() + ramps
    body = struct.pack(">I4sII", 1, b"A2B0", 144, len(table)) + table
    return (
        struct.pack(">I", 128 + len(body)) + profile[4:8] + b"\2\x10\0\0" + profile[12:128] + body
    )


def chart(gamma, is_saturated):
    """Greys from black to white, a night sky, and perhaps colours from all over the gamut."""
    random = np.random.default_rng(1)
    greys = np.repeat(np.arange(256)[:, None] / 255, 3, axis=1)
    sky = random.uniform(0.03, 0.12, (384, 1)) * random.uniform(0.9, 1.1, (384, 3))
    rest = random.uniform(0, 1, (384, 3)) if is_saturated else 5 * sky
    light = np.concatenate([greys, sky, rest]) ** 2.2
    return np.round(65535 * light ** (1 / gamma)).astype("uint16").reshape(SIDE, SIDE, 3)


CHARTS = {
    "linear": (prophoto(1.0), chart(1, True)),
    "gamma-1.8": (prophoto(1.8), chart(1.8, True)),
    "adobe-rgb": (imagecodecs.cms_profile("adobergb"), chart(2.2, True)),
    "sampled-curve": (display_p3(), chart(2.2, True)),
    "linear-table": (as_table(prophoto(1.0)), chart(1, False)),
    "linear-grey": (
        imagecodecs.cms_profile("gray", whitepoint=D50, gamma=1.0),
        chart(1, True)[..., 0],
    ),
}
SCREENS = {"srgb": imagecodecs.cms_profile("srgb"), "display-p3": display_p3()}


def shown(samples, profile, screen):
    # In floats, LittleCMS takes no short cut through a table of its own.
    levels = imagecodecs.cms_transform(
        (samples / 65535).astype("float32"),
        profile,
        screen,
        colorspace="rgb" if samples.ndim == 3 else "gray",
        outcolorspace="rgb",
    )
    return np.round(255 * levels.clip(0, 1)).astype(int).ravel().tolist()


results = {}
for name, (profile, samples) in CHARTS.items():
    tifffile.imwrite(f"{sys.argv[1]}/{name}.tif", samples, iccprofile=profile, metadata=None)
    results[name] = {gamut: shown(samples, profile, screen) for gamut, screen in SCREENS.items()}
print(json.dumps(results))

"""Writes TIFFs of every kind of storage with tifffile, each beside its raw samples."""

import itertools
import json
import sys
from pathlib import Path

import numpy
import tifffile

folder = Path(sys.argv[1])
random = numpy.random.default_rng(1)
HEIGHT, WIDTH = 37, 53
LAYOUTS = {
    "grey": ({"photometric": "minisblack", "rowsperstrip": 5}, 1),
    "white": ({"photometric": "miniswhite"}, 1),
    "rgb": ({"photometric": "rgb", "rowsperstrip": 8}, 3),
    "planar": ({"photometric": "rgb", "planarconfig": "separate", "rowsperstrip": 8}, 3),
    "tiled": ({"photometric": "rgb", "extrasamples": [2], "tile": (16, 32)}, 4),
    "tiled-planar": ({"photometric": "separated", "planarconfig": "separate", "tile": (16, 16)}, 4),
}
TYPES = ["uint8", "int8", "uint16", "int16", "uint32", "int32", "float16", "float32", "float64"]
CODINGS = [(None, False), ("packbits", False), *itertools.product(["lzw", "zlib"], [False, True])]
names = []


def draw(kind, shape, bits=None):
    if kind.startswith("float"):
        return (100 * random.standard_normal(shape)).astype(kind)
    limits = numpy.iinfo(kind)
    return random.integers(limits.min, 2**bits if bits else limits.max + 1, shape).astype(kind)


def save(name, samples, **options):
    path = folder / f"{name}.tif"
    planar = options.get("planarconfig") == "separate"
    tifffile.imwrite(path, numpy.moveaxis(samples, -1, -3) if planar else samples, **options)
    if options.get("compression") == "jpeg":
        samples = tifffile.imread(path)
    wide = samples.astype("float32") if samples.dtype == "float16" else samples
    wide.tofile(folder / f"{name}.raw")
    names.append(name)


def shape_for(count, pages=2):
    return (pages, HEIGHT, WIDTH, count) if count > 1 else (pages, HEIGHT, WIDTH)


layouts = list(LAYOUTS.items())
for index, (kind, (compression, predictor), order) in enumerate(
    itertools.product(TYPES, CODINGS, "<>")
):
    for layout, (options, count) in (layouts[(index + index // 12 + step) % 6] for step in (0, 3)):
        save(
            f"{kind}-{compression}-{predictor}-{'le' if order == '<' else 'be'}-{layout}",
            draw(kind, shape_for(count)),
            compression=compression,
            predictor=predictor,
            byteorder=order,
            bigtiff=index % 5 == 0,
            **options,
        )

for bits, (layout, (options, count)) in itertools.product([4, 6, 10, 12, 14], layouts[:4]):
    samples = draw("uint8" if bits < 8 else "uint16", shape_for(count), bits)
    save(f"packed-{bits}-{layout}", samples, bitspersample=bits, **options)

# Long enough for the LZW table to fill many times over.
save("lzw-long", draw("uint8", (300, 400), 3), compression="lzw", rowsperstrip=300)

smooth = numpy.add.outer(numpy.arange(HEIGHT), numpy.arange(WIDTH))[..., None] * [1, 2, 0, 1] + 30
smooth = smooth.astype("uint8")
jpeg = {"compression": "jpeg", "rowsperstrip": 16}
save("jpeg-grey", smooth[..., 0], **jpeg)
save("jpeg-ycbcr", smooth[..., :3], **jpeg)
save("jpeg-rgb", smooth[..., :3], compressionargs={"outcolorspace": "rgb"}, **jpeg)
save("jpeg-tiled", smooth[..., :3], compression="jpeg", tile=(32, 32))
save("jpeg-cmyk", smooth, photometric="separated", **jpeg)

json.dump(names, sys.stdout)

"""Writes a HEIC of 8 bits and one of 10, and prints the samples that libheif reads from each."""

import json
import sys

import numpy
import pillow_heif
from PIL import Image

ramp = numpy.linspace(0, 1, 70 * 38 * 3).reshape(3, 38, 70).transpose(1, 2, 0)
exif = Image.Exif()
exif[270] = "A ramp"
made = {}
for name, mode, kind in [("8.heic", "RGB", "u1"), ("10.heic", "RGB;16", "u2")]:
    path = f"{sys.argv[1]}/{name}"
    samples = (ramp * numpy.iinfo(kind).max).astype(kind)
    image = pillow_heif.from_bytes(mode, (70, 38), samples.tobytes())
    image.save(path, exif=exif.tobytes(), quality=95, chroma=444)
    read = numpy.asarray(pillow_heif.open_heif(path, convert_hdr_to_8bit=False))
    made[name] = {"bits": 8 * read.itemsize, "values": read.ravel().tolist()}
json.dump(made, sys.stdout)

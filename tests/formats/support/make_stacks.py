"""Writes microscope stacks as tifffile does. Each plane's level is 100 t + 10 z + c, plus 1000."""

import struct
import sys
from pathlib import Path

import numpy
import tifffile

folder = Path(sys.argv[1])
t, z, c = numpy.mgrid[:5, :4, :3]
levels = numpy.broadcast_to((1000 + 100 * t + 10 * z + c)[..., None, None], (5, 4, 3, 24, 32))
stack = levels.astype("uint16")
NAMES = ["DAPI", "GFP <b>&\"'", "細胞"]
COLOURS = [(0, 0, 255), (0, 255, 0), (255, 0, 255)]
luts = [numpy.outer(colour, numpy.arange(256) / 255).round().astype("uint8") for colour in COLOURS]

imagej = {
    "imagej": True,
    "resolution": (1 / 0.108, 1 / 0.108),
    "metadata": {
        "axes": "TZCYX",
        "unit": "um",
        "spacing": 0.5,
        "finterval": 2.5,
        "mode": "composite",
        "LUTs": luts,
        "Ranges": (0, 1500, 10, 1600, 20, 1700),
        "Labels": NAMES * 20,
    },
}
tifffile.imwrite(folder / "imagej.tif", stack, **imagej)
tifffile.imwrite(folder / "imagej-be.tif", stack, byteorder=">", **imagej)
tifffile.imwrite(folder / "imagej-one-directory.tif", stack, truncate=True, **imagej)
tifffile.imwrite(folder / "imagej-deflate.tif", stack, compression="zlib", **imagej)

ome = {
    "axes": "TZCYX",
    "PhysicalSizeX": 0.108,
    "PhysicalSizeY": 0.108,
    "PhysicalSizeZ": 500,
    "PhysicalSizeZUnit": "nm",
    "TimeIncrement": 2500,
    "TimeIncrementUnit": "ms",
    "Channel": {
        "Name": NAMES,
        "Color": [struct.unpack(">i", bytes([*colour, 255]))[0] for colour in COLOURS],
    },
}
grey = {"photometric": "minisblack"}
tifffile.imwrite(folder / "stack.ome.tif", stack, metadata=ome, compression="zlib", **grey)
with tifffile.TiffWriter(folder / "wells.ome.tif") as writer:
    writer.write(stack[0], metadata={"axes": "ZCYX"}, **grey)
    writer.write(stack[1], metadata={"axes": "ZCYX"}, **grey)
    writer.write(stack[2, 0, 0, :7, :9], **grey)
with tifffile.TiffWriter(folder / "pyramid.ome.tif") as writer:
    writer.write(stack[0, 0], metadata={"axes": "CYX"}, subifds=1, tile=(16, 16), **grey)
    writer.write(stack[0, 0, :, ::2, ::2], subfiletype=1, tile=(16, 16), **grey)

tifffile.imwrite(folder / "shaped.tif", stack, metadata={"axes": "TZCYX"}, **grey)
tifffile.imwrite(
    folder / "shaped-one-directory.tif", stack, metadata={"axes": "TZCYX"}, truncate=True, **grey
)


def write_lsm(path):
    """Zeiss's record points to the channels' colours and names, which we put at the file's end."""
    record = bytearray(512)
    struct.pack_into("<8i", record, 0, 0x0400494C, 512, 32, 24, 4, 3, 5, 2)
    struct.pack_into("<2i3d", record, 32, 8, 6, 0.108e-6, 0.108e-6, 0.5e-6)
    struct.pack_into("<H", record, 88, 6)
    struct.pack_into("<Id", record, 108, 500_000, 2.5)
    planar = {"photometric": "rgb", "planarconfig": "separate", "metadata": None}
    with tifffile.TiffWriter(path) as writer:
        for index, channels in enumerate(stack.reshape(20, 3, 24, 32)):
            tags = [] if index else [(34412, "B", 512, bytes(record), True)]
            writer.write(channels, extratags=tags, **planar)
            writer.write(numpy.zeros((3, 6, 8), "uint8"), subfiletype=1, **planar)
    names = b"".join(struct.pack("<I", len(n.encode()) + 1) + n.encode() + b"\0" for n in NAMES)
    colours = b"".join(bytes([*colour, 0]) for colour in COLOURS)
    with open(path, "r+b") as file:
        file.seek(500_000)
        file.write(
            struct.pack("<10I", 52 + len(names), 3, 3, 40, 52, 0, 0, 0, 0, 0) + colours + names
        )


write_lsm(folder / "zeiss.lsm")
print("null")

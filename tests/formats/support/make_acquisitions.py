"""Writes TIFFs as acquisition programs do, into the folder given. Plane n is filled with 100 + n."""

import json
import struct
import sys
from pathlib import Path

import numpy
import tifffile

FOLDER = Path(sys.argv[1])
SIDE = 16
GREY = {"photometric": "minisblack"}


def planes(*shape):
    levels = 100 + numpy.arange(numpy.prod(shape), dtype="u2").reshape(*shape, 1, 1)
    return numpy.tile(levels, (SIDE, SIDE))


def scanimage(name, count, channels, **settings):
    lines = {"hChannels.channelSave": channels, **settings}
    software = "".join(f"SI.{key.replace('_', '.')} = {value}\n" for key, value in lines.items())
    with tifffile.TiffWriter(FOLDER / name, bigtiff=True) as tiff:
        text = software.encode() + b"\0"
        tiff.filehandle.write(struct.pack("<4I", 0x07030301, 4, len(text), 0) + text)
        for index, plane in enumerate(planes(count).astype("i2")):
            frame = f"frameNumbers = {index // (channels.count(';') + 1) + 1}\n"
            tiff.write(plane, metadata=None, description=frame, software=software, **GREY)


def streamed(header, places):
    """Micro-Manager's layout: each page is 13 tags, its samples, and then the values of its tags."""
    data, offsets = bytearray(header), []
    for index, (place, plane) in enumerate(zip(places, planes(len(places)), strict=True)):
        start, text = len(data), json.dumps(place).encode().ljust(120) + b"\0\0"
        end = start + 162 + plane.nbytes
        tags = [(256, 4, 1, SIDE), (257, 4, 1, SIDE), (258, 3, 1, 16), (259, 3, 1, 1)]
        tags += [(262, 3, 1, 1), (273, 4, 1, start + 162), (277, 3, 1, 1), (278, 3, 1, SIDE)]
        tags += [(279, 4, 1, plane.nbytes), (282, 5, 1, end), (283, 5, 1, end), (296, 3, 1, 3)]
        tags += [(51123, 2, len(text), end + 8)]
        following = end + 8 + len(text) if index + 1 < len(places) else 0
        data += struct.pack("<H", 13) + b"".join(struct.pack("<HHII", *tag) for tag in tags)
        data += struct.pack("<I", following) + plane.tobytes() + struct.pack("<II", 1, 1) + text
        offsets.append(start)
    return data, offsets


def micro_manager(name, *, has_index):
    """Slices before channels, unlike ImageJ, and stopped after three of five frames."""
    places = [(c, z, t, 0) for t in range(3) for c in range(2) for z in range(4)]
    summary = {"MicroManagerVersion": "2.0", "Channels": 2, "Slices": 4, "Frames": 5}
    text = json.dumps({**summary, "ChNames": ["DAPI", "FITC"], "PixelSize_um": 0.5}).encode()
    header = b"II*\0" + struct.pack("<9I", 440, 54773648, 0, 0, 0, 0, 0, 2355492, 400)
    keys = ["ChannelIndex", "SliceIndex", "FrameIndex", "PositionIndex"]
    named = [{} if has_index else dict(zip(keys, place, strict=True)) for place in places]
    data, offsets = streamed(header + text.ljust(400), named)
    if has_index:
        data[12:16] = struct.pack("<I", len(data))
        data += struct.pack("<II", 3453623, len(places))
        for place, offset in zip(places, offsets, strict=True):
            data += struct.pack("<5I", *place, offset)
    (FOLDER / name).write_bytes(data)


def ndtiff(name):
    places = [{"z": z, "channel": c} for c in ("red", "blue") for z in (-1, 0, 1)]
    header = b"II*\0" + struct.pack("<6I", 30, 483729, 3, 3, 2355492, 2) + b"{}"
    data, offsets = streamed(header, [{}] * len(places))
    index = b""
    for place, offset in zip(places, offsets, strict=True):
        for text in (json.dumps(place).encode(), name.encode()):
            index += struct.pack("<I", len(text)) + text
        index += struct.pack("<8I", offset + 162, SIDE, SIDE, 1, 0, 0, 0, 0)
    (FOLDER / name).write_bytes(data)
    (FOLDER / "NDTiff.index").write_bytes(index)


scanimage("movie.tif", 12, "[1;3]", hStackManager_framesPerSlice="Inf")
STACK = {"hStackManager_enable": "true", "hStackManager_actualNumSlices": 3}
scanimage("slow-stack.tif", 24, "[1;2]", hStackManager_framesPerSlice=4, **STACK)
FLYBACK = {"hFastZ_enable": "true", "hStackManager_numFramesPerVolumeWithFlyback": 4}
scanimage("volumes.tif", 12, "2", hStackManager_framesPerSlice=1, **STACK, **FLYBACK)
micro_manager("indexed_MMStack.tif", has_index=True)
micro_manager("crashed_MMStack.tif", has_index=False)
ndtiff("run_NDTiffStack.tif")
tifffile.imwrite(FOLDER / "modulo.ome.tif", planes(2, 3, 2, 5), metadata={"axes": "TPCEYX"}, **GREY)

RAMP = numpy.arange(SIDE * SIDE).reshape(SIDE, SIDE)
tifffile.imwrite(FOLDER / "zstd.tif", RAMP.astype("u2"), compression="zstd", predictor=True)
tifffile.imwrite(FOLDER / "int64.tif", (RAMP - 128) * 2**40, byteorder=">")
tifffile.imwrite(FOLDER / "uint64.tif", RAMP.astype("u8") * 2**40, compression="zlib")
tifffile.imwrite(FOLDER / "beyond.tif", RAMP.astype("u8") + 2**60)
tifffile.imwrite(FOLDER / "lab.tif", numpy.dstack([RAMP] * 3).astype("u1"), photometric="cielab")
print("null")

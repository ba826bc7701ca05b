"""Prints, as JSON, what readers that are not ours make of each file."""

import hashlib
import json
import sys

import imagecodecs
import numpy
import tifffile

DECODERS = {
    "png": imagecodecs.png_decode,
    "webp": imagecodecs.webp_decode,
    "avif": imagecodecs.avif_decode,
    "jpg": imagecodecs.jpeg8_decode,
}


def describe(samples):
    data = numpy.ascontiguousarray(samples).tobytes()
    return {
        "shape": samples.shape,
        "type": samples.dtype.name,
        "digest": hashlib.sha256(data).hexdigest(),
    }


def judge_tiff(path):
    with tifffile.TiffFile(path) as tiff:
        return {
            "series": [{"axes": s.axes, **describe(s.asarray())} for s in tiff.series],
            "byteOrder": tiff.byteorder,
            "big": tiff.is_bigtiff,
            "pages": len(tiff.pages),
            "bits": tiff.pages.first.bitspersample,
            "photometric": tiff.pages.first.photometric,
            "resolution": tiff.pages.first.resolution,
            "imagej": tiff.imagej_metadata,
            "ome": tiff.ome_metadata and tifffile.xml2dict(tiff.ome_metadata)["OME"],
        }


def judge(path):
    decode = DECODERS.get(path.rsplit(".")[-1])
    if not decode:
        return judge_tiff(path)
    with open(path, "rb") as file:
        return {"series": [describe(decode(file.read()))]}


def plain(value):
    return value.tolist() if isinstance(value, numpy.ndarray) else repr(value)


json.dump([judge(path) for path in sys.argv[1:]], sys.stdout, default=plain)

"""`make FOLDER` writes OME-Zarr stores with zarr. `judge STORE…` prints what zarr finds in each."""

import hashlib
import itertools
import json
import sys

import numcodecs
import numpy
import zarr
from zarr.codecs import BloscCodec, BytesCodec, Crc32cCodec, GzipCodec, TransposeCodec

SHAPE = (2, 5, 21, 30)
AXES = [{"name": "c", "type": "channel"}]
AXES += [{"name": name, "type": "space", "unit": "micrometer"} for name in "zyx"]
CHUNKS = (1, 2, 8, 16)
STORES = {
    "blosc": (2, "<u2", {"compressors": numcodecs.Blosc("lz4", shuffle=2)}),
    "fortran": (2, ">i4", {"order": "F", "compressors": numcodecs.Zlib(), "fill_value": 7}),
    "delta": (2, "<u2", {"filters": numcodecs.Delta("<u2"), "compressors": numcodecs.LZ4()}),
    "raw": (2, "<f4", {"compressors": None, "fill_value": numpy.nan}),
    "zstd": (3, "int64", {}),
    "sharded": (3, "uint16", {"shards": (2, 4, 16, 16), "compressors": BloscCodec()}),
    "transposed": (
        3,
        "float64",
        {
            "filters": TransposeCodec(order=(2, 0, 3, 1)),
            "serializer": BytesCodec(endian="big"),
            "compressors": [GzipCodec(), Crc32cCodec()],
        },
    ),
}


def describe(version, attributes):
    return attributes if version == 2 else {"ome": {"version": "0.5", **attributes}}


def write_image(group, version, dtype, options):
    """Each sample is its own index, but for the first chunk, which is never written."""
    datasets = []
    for level, shape in enumerate([SHAPE, (2, 3, 11, 15), (2, 3, 5, 7)]):
        array = group.create_array(f"s{level}", shape=shape, dtype=dtype, chunks=CHUNKS, **options)
        samples = numpy.arange(numpy.prod(shape)).reshape(shape).astype(dtype)
        samples[:1, :2, :8, :16] = array.fill_value
        array[:] = samples
        scale = {"type": "scale", "scale": [1, 2, 0.25 * 2**level, 0.5 * 2**level]}
        datasets.append({"path": f"s{level}", "coordinateTransformations": [scale]})
    channels = [{"label": "DAPI", "color": "0000FF"}, {"label": "細胞", "color": "00FF00"}]
    multiscales = [{"axes": AXES, "datasets": datasets}]
    attributes = {"multiscales": multiscales, "omero": {"channels": channels}}
    group.attrs.update({**describe(version, attributes), "note": "kept"})
    group.create_group("labels").create_array("cells", data=numpy.arange(6).reshape(2, 3))


def make(folder):
    for name, (version, dtype, options) in STORES.items():
        group = zarr.open_group(f"{folder}/{name}.ome.zarr", mode="w", zarr_format=version)
        write_image(group, version, dtype, options)
    zarr.consolidate_metadata(f"{folder}/delta.ome.zarr")
    plate = zarr.open_group(f"{folder}/plate.zarr", mode="w", zarr_format=2)
    plate.attrs["plate"] = {"wells": [{"path": "A/1"}, {"path": "B/2"}]}
    for path in ("A/1", "B/2"):
        well = plate.create_group(path)
        well.attrs["well"] = {"images": [{"path": "0"}]}
        write_image(well.create_group("0"), 2, "u2", {})
    converted = zarr.open_group(f"{folder}/converted.zarr", mode="w", zarr_format=2)
    converted.attrs["bioformats2raw.layout"] = 3
    write_image(converted.create_group("0"), 2, "u2", {})


def halved(samples, shape):
    """The mean of each block, of which those at the far edges may be smaller."""
    factors = [1 if a == b else 2 for a, b in zip(samples.shape, shape, strict=True)]
    whole = numpy.full([n * f for n, f in zip(shape, factors, strict=True)], numpy.nan)
    common = tuple(slice(min(a, b)) for a, b in zip(whole.shape, samples.shape, strict=True))
    whole[common] = samples[common]
    blocks = whole.reshape([size for pair in zip(shape, factors, strict=True) for size in pair])
    return numpy.nanmean(blocks, axis=tuple(range(1, blocks.ndim, 2)))


def judge(path):
    group = zarr.open_group(path, mode="r")
    attributes = dict(group.attrs)
    (multiscale,) = attributes.get("ome", attributes)["multiscales"]
    arrays = [group[dataset["path"]] for dataset in multiscale["datasets"]]
    levels = [array[:].astype("f8") for array in arrays]
    errors = [
        abs(numpy.nan_to_num(below) - numpy.nan_to_num(halved(above, below.shape))).max()
        for above, below in itertools.pairwise(levels)
    ]
    return {
        "version": group.metadata.zarr_format,
        "attributes": attributes,
        "arrays": [[each.shape, each.chunks, each.shards, each.dtype.name] for each in arrays],
        "compressor": [type(codec).__name__ for codec in arrays[0].compressors[:1]],
        "digest": hashlib.sha256(numpy.nan_to_num(levels[0], nan=-1).tobytes()).hexdigest(),
        "labels": group["labels/cells"][:].tolist() if "labels" in group else None,
        "pyramidError": float(max(errors, default=0)),
    }


action, *paths = sys.argv[1:]
json.dump(make(*paths) if action == "make" else [judge(path) for path in paths], sys.stdout)

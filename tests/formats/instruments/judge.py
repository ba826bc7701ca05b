"""Prints, as JSON, the series of each file as the usual reader of its format finds them."""

import hashlib
import json
import sys
import warnings

import numpy

ORDER = "EHMTZCYXS"


def describe(samples, axes, **more):
    """In one order of axes, whatever the reader's."""
    order = sorted(range(len(axes)), key=lambda at: ORDER.index(axes[at]))
    samples = numpy.transpose(samples, order).astype(samples.dtype.name)
    return {
        "axes": {axes[at]: size for at, size in zip(order, samples.shape) if size > 1},
        "type": samples.dtype.name,
        "digest": hashlib.sha256(samples.tobytes()).hexdigest(),
        **more,
    }


def rounded(*sizes):
    return [float(f"{size:.5g}") for size in sizes if size]


def read_czi(path):
    from pylibCZIrw import czi

    with czi.open_czi(path) as file:
        ranges = file.total_bounding_box
        steps = {axis: range(*ranges.get(axis, (0, 1))) for axis in "HTZC"}
        scaling = (file.metadata["ImageDocument"]["Metadata"] or {}).get("Scaling") or {}
        distances = (scaling.get("Items") or {}).get("Distance", [])
        size = {each["@Id"]: 1e6 * float(each.get("Value") or 0) for each in distances}
        for scene in file.scenes_bounding_rectangle_no_pyramid or [None]:
            area = file.scenes_bounding_rectangle_no_pyramid.get(scene)
            places = [{}]
            for axis, values in steps.items():
                known = axis in ranges
                places = [{**each, axis: at} if known else each for each in places for at in values]
            planes = numpy.array([file.read(area, place, scene) for place in places])
            shape = [len(values) for values in steps.values()] + [*planes.shape[1:]]
            # This reader gives blue first.
            samples = planes.reshape(shape)[..., ::-1]
            yield describe(samples, "HTZCYXS", size=rounded(size.get("X"), size.get("Y")))


def read_nd2(path):
    import nd2

    with nd2.ND2File(path) as file:
        samples, axes = file.asarray(), "".join(file.sizes)
        trees = file.unstructured_metadata(strip_prefix=False)
        size = 2 * rounded(trees["ImageMetadataSeqLV|0"]["SLxPictureMetadata"]["dCalibration"])
    # So does this one, though it calls that sample red.
    samples = samples[..., ::-1] if "S" in axes else samples
    for position in numpy.moveaxis(samples, axes.index("P"), 0) if "P" in axes else [samples]:
        yield describe(position, axes.replace("P", ""), size=size)


def read_lif(path):
    import liffile

    with liffile.LifFile(path) as file:
        for image in file.images:
            axes = "".join(image.dims).replace("λ", "E").replace("Λ", "E")
            plane = axes.rstrip("S")[-2:]
            if plane == "ZX":
                axes = axes.translate(str.maketrans("YZ", "ZY"))
            size = [1e6 * abs(numpy.diff(image.coords[axis])[0]) for axis in plane[::-1]]
            yield describe(image.asarray(), axes, size=rounded(*size))


def read_dv(path):
    import mrc

    with mrc.DVFile(path) as file:
        samples = file.asarray(squeeze=False)
        yield describe(samples, file.axes, size=rounded(*file.voxel_size[:2]))


def read_tif(path):
    import tifffile

    with tifffile.TiffFile(path) as file:
        [series] = file.series
        pixels = tifffile.xml2dict(file.ome_metadata)["OME"]["Image"]["Pixels"]
        size = rounded(pixels.get("PhysicalSizeX"), pixels.get("PhysicalSizeY"))
        axes = series.axes.replace("R", "M").replace("P", "H")
        yield describe(series.asarray(), axes, size=size)


def plain(samples, **more):
    native = numpy.ascontiguousarray(samples.astype(samples.dtype.name))
    return {
        "shape": samples.shape,
        "type": samples.dtype.str,
        "digest": hashlib.sha256(native.tobytes()).hexdigest(),
        **more,
    }


def read_mrc(path):
    import mrcfile

    with mrcfile.open(path) as file:
        header, samples = file.header, file.data.astype(float)
        stated = [header.dmin, header.dmax, header.dmean, header.rms]
        true = [samples.min(), samples.max(), samples.mean(), samples.std()]
        yield plain(
            file.data,
            size=rounded(*file.voxel_size.item()),
            header=repr([header.origin, header.label, header.mapc, header.ispg]),
            extended=file.extended_header.tobytes().hex(),
            hasTrueStatistics=bool(numpy.allclose(stated, true, rtol=1e-3, atol=1e-6)),
        )


def read_fits(path):
    from astropy.io import fits

    with fits.open(path, checksum=True) as file:
        file.verify("exception")
        for unit in file:
            cards = [str(card) for card in unit.header.cards]
            if unit.data is None or not unit.is_image:
                yield {"cards": cards, "table": repr(unit.data)}
            else:
                yield plain(unit.data, cards=cards)


def read_npy(path):
    yield plain(numpy.load(path))


def judge(path):
    extension = path.rsplit(".")[-1].replace("map", "mrc")
    return list(globals()[f"read_{extension}"](path))


warnings.filterwarnings("error", "(Checksum|Datasum) verification failed")
json.dump([judge(path) for path in sys.argv[1:]], sys.stdout)

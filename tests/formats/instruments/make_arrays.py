"""Writes MRC, FITS and NumPy files with their usual libraries, and prints each one's planes."""

import json
import sys

import mrcfile
import numpy
from astropy.io import fits

random = numpy.random.default_rng(1)
made = {}


def draw(kind, shape=(2, 5, 7)):
    kind = numpy.dtype(kind)
    if kind.kind in "fb":
        return (100 * random.normal(size=shape)).clip(0 if kind.kind == "b" else None).astype(kind)
    limits = numpy.iinfo(kind)
    return random.integers(max(limits.min, -(2**40)), min(limits.max, 2**40), shape).astype(kind)


def note(name, samples):
    made[name] = [None if numpy.isnan(value) else value for value in samples.astype(float).flat]
    return f"{sys.argv[1]}/{name}"


for kind in ["i1", "<i2", ">i2", "<u2", "<f2", "<f4", ">f4"]:
    samples = draw(kind)
    with mrcfile.new(note(f"{kind.replace('>', 'big-').strip('<')}.mrc", samples), samples) as file:
        file.voxel_size = (1.5, 1.5, 3)
        file.header.origin = (1, 2, 3)
        file.set_extended_header(numpy.arange(40, dtype="u1"))
samples = draw("f4", (3, 2, 5, 7))
mrcfile.new(note("volumes.mrc", samples), samples).close()

for kind in ["u1", "i1", "i2", "u2", "i4", "u4", "i8", "u8", "f4", "f8"]:
    samples = draw(kind)
    fits.writeto(note(f"{kind}.fits", samples), samples, fits.Header({"OBJECT": "M 51's / core"}))
samples = draw("u2", (3, 5, 7))
fits.writeto(note("colour.fits", samples.transpose(1, 2, 0)), samples)
samples = draw("i2")
samples[0, 1, 2] = -32768
unit = fits.PrimaryHDU(samples, fits.Header({"BLANK": -32768}))
unit.writeto(note("blank.fits", numpy.where(samples == -32768, numpy.nan, samples)))
samples = draw("i2")
unit = fits.PrimaryHDU(samples)
unit.header.update(BSCALE=0.5, BZERO=10)
unit.writeto(note("scaled.fits", samples))
samples = draw("f4")
table = fits.BinTableHDU.from_columns([fits.Column("flux", "E", array=[1, 2])])
units = [fits.PrimaryHDU(), fits.ImageHDU(samples, name="SCI"), table, fits.ImageHDU(draw("u1"))]
fits.HDUList(units).writeto(note("extensions.fits", samples))
fits.writeto(f"{sys.argv[1]}/summed.fits", samples, checksum=True)
fits.CompImageHDU(draw("i2")).writeto(f"{sys.argv[1]}/compressed.fits")

for kind in ["?", "u1", "i1", ">u2", "i2", "u4", "i8", "u8", "f2", "f4", ">f8"]:
    samples = draw(kind)
    numpy.save(note(f"{numpy.dtype(kind).name}.npy", samples), samples)
for shape in [(5, 7), (5, 7, 1), (5, 7, 3), (2, 3, 5, 7), (2, 3, 5, 7, 3)]:
    samples = draw("u2", shape)
    name = "x".join(map(str, shape))
    numpy.save(note(f"{name}.npy", samples), samples)
    numpy.save(note(f"{name}-fortran.npy", samples), numpy.asfortranarray(samples))
numpy.save(f"{sys.argv[1]}/complex.npy", numpy.zeros((5, 7), complex))
numpy.save(f"{sys.argv[1]}/objects.npy", numpy.array([[{}, {}]]), allow_pickle=True)

json.dump(made, sys.stdout)

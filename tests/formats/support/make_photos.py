"""Writes JPEG, WebP and AVIF files with encoders that are not ours, lossless ones beside their samples."""

import sys
from pathlib import Path

import imagecodecs
import numpy
from PIL import Image

folder = Path(sys.argv[1])
random = numpy.random.default_rng(1)
y, x = numpy.mgrid[:40, :56]
smooth = numpy.dstack([40 + 3 * x, 200 - 4 * y, 60 + x + y]).astype("uint8")
picture = Image.fromarray(smooth)

for bits, count in [(8, 3), (8, 4), (10, 3), (12, 4)]:
    samples = random.integers(0, 2**bits, (40, 56, count)).astype(
        "uint8" if bits == 8 else "uint16"
    )
    samples.tofile(folder / f"lossless-{bits}-{count}.raw")
    data = imagecodecs.avif_encode(samples, level=100, bitspersample=bits, speed=10)
    (folder / f"lossless-{bits}-{count}.avif").write_bytes(data)

hdr = imagecodecs.avif_encode(
    smooth.astype("uint16") * 4,
    level=90,
    bitspersample=10,
    primaries=9,
    transfer=16,
    matrix=9,
    speed=10,
)
(folder / "hdr.avif").write_bytes(hdr)
(folder / "grey.avif").write_bytes(
    imagecodecs.avif_encode(smooth[..., 0].copy(), level=90, speed=10)
)

for orientation in range(1, 9):
    exif = Image.Exif()
    exif[274] = orientation
    picture.save(folder / f"turned-{orientation}.avif", exif=exif, quality=90, speed=10)

for extension in ["png", "webp", "avif"]:
    picture.save(
        folder / f"animated.{extension}", save_all=True, append_images=[picture.rotate(90)]
    )

picture.save(
    folder / "two-pictures.jpg", "MPO", save_all=True, append_images=[picture.resize((14, 10))]
)
picture.save(folder / "progressive.jpg", progressive=True, quality=95)
picture.save(folder / "libtiff-jpeg.tif", compression="jpeg", quality=98)
picture.convert("YCbCr").save(folder / "libtiff-ycbcr.tif", compression="jpeg", quality=98)
picture.quantize(200).save(folder / "palette.tif")
numpy.asarray(picture.quantize(200).convert("RGB")).tofile(folder / "palette.raw")
smooth.tofile(folder / "smooth.raw")
print("null")

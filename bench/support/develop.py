"""Develops RAW files with LibRaw, to 16-bit sRGB. The arguments are pairs: a RAW file, its TIFF."""

import sys

import rawpy
import tifffile

for source, target in zip(sys.argv[1::2], sys.argv[2::2]):
    with rawpy.imread(source) as raw:
        image = raw.postprocess(
            use_camera_wb=True,
            no_auto_bright=True,
            adjust_maximum_thr=0,
            gamma=(2.4, 12.92),
            output_bps=16,
        )
    tifffile.imwrite(target, image, photometric="rgb", metadata=None)
print("null")

"""Denoise photographs and microscope stacks, with the noise measured in the image itself.

The work is done by the ``kindred`` program, which is started at the first call and ends with Python.
"""

from ._connection import close
from ._errors import ArgumentError, KindredError, KindredWarning
from ._functions import denoise, denoise_file, measure_noise
from ._noise import ChannelNoise, Noise

__all__ = [
    "ArgumentError",
    "ChannelNoise",
    "KindredError",
    "KindredWarning",
    "Noise",
    "close",
    "denoise",
    "denoise_file",
    "measure_noise",
]

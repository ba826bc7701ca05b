import os
import warnings
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arrays import Planes
from ._connection import Message, Progress, connect
from ._errors import ArgumentError, KindredError, KindredWarning, worded
from ._noise import Noise, read_noise

PathLike = str | os.PathLike[str]


def denoise(
    image: ArrayLike,
    axes: str | None = None,
    *,
    preset: str | None = None,
    strength: float | None = None,
    noise: Noise | None = None,
    progress: Progress | None = None,
    threads: int | None = None,
    **options: Any,
) -> NDArray[Any]:
    """Remove the noise from an image or a stack, as ``kindred denoise`` does.

    Parameters
    ----------
    image : array_like
        Of any real dtype, and with any strides. It is left as it is. NaN stays NaN.
    axes : str, optional
        A letter for each axis, in any order, as in tifffile: Y and X, T for time, Z for depth,
        C for separate channels, S for the samples of an RGB or RGBA pixel, and Q for a series of
        unknown kind. By default "YX", and for three axes "YXS" if the last has a length of 3 or 4,
        or else "QYX". More axes must be named.
    preset : str, optional
        How hard to work, such as "fast", "balanced" or "best". By default, as the command line.
    strength : float, optional
        How much noise to remove, from 0 to 2. By default 1.
    noise : Noise, optional
        From `measure_noise`, in place of measuring this image.
    progress : callable, optional
        Called about ten times a second with the share that is done. If it raises, the work stops.
    threads : int, optional
        By default, every core that the process is allotted. The result is the same for any number.
    **options
        Any other option of ``kindred denoise``, with underscores for dashes: for example
        ``across="z"``, ``hot_pixels=True``, ``sigma=12``, ``recipe="lab.json"``, or
        ``method="lichi"`` with ``method_options={"radius": 20}``.

    Returns
    -------
    ndarray
        A new array of the same shape and dtype.

    Raises
    ------
    ArgumentError
        If the axes do not fit the array, or an option is wrong.
    KindredError
        If the ``kindred`` program is missing, or cannot do the work.

    Warns
    -----
    KindredWarning
        If no noise could be measured, for example, or hot pixels were seen.

    Examples
    --------
    >>> clean = kindred.denoise(stack, axes="TZCYX")

    With dask, measure once, so that all chunks are treated alike:

    >>> noise = kindred.measure_noise(movie[:20], axes="TYX")
    >>> clean = movie.map_overlap(kindred.denoise, depth=(4, 32, 32), boundary="none",
    ...                           dtype=movie.dtype, axes="TYX", noise=noise)
    """
    options.update(preset=preset, strength=strength, noise=noise)
    clean, remarks = denoise_array(image, axes, options, progress, threads)
    _warn(remarks)
    return clean


def denoise_array(
    image: ArrayLike,
    axes: str | None,
    options: dict[str, Any],
    progress: Progress | None,
    threads: int | None = None,
) -> tuple[NDArray[Any], list[str]]:
    """The result and its warnings, for a caller that shows them itself."""
    array = np.asarray(image)
    planes = Planes(array, axes)
    # Dask asks what becomes of an empty chunk.
    if array.size == 0:
        return array.copy(), []
    request = {**_denoising(options), "array": planes.description}
    reply = ask(request, planes, progress, threads)
    return planes.result, [worded(remark) for remark in reply["warnings"]]


def denoise_file(
    path: PathLike,
    output: PathLike | None = None,
    *,
    overwrite: bool = False,
    progress: Progress | None = None,
    threads: int | None = None,
    **options: Any,
) -> Path:
    """Remove the noise from a file. The result keeps its bit depth and metadata.

    Parameters
    ----------
    path : str or path-like
        An image or a stack, in any format that Kindred reads. It need not fit in memory.
    output : str or path-like, optional
        Its extension chooses the format. By default ``NAME-denoised.EXT``, beside the input.
    overwrite : bool, optional
        Without this, an output that exists is an error.
    progress, threads, **options
        As for `denoise`, with its `preset`, `strength` and `noise`.

    Returns
    -------
    pathlib.Path
        The file that was written. A file of several series gives a result for each, unless
        ``series`` picks one. This is then the first, and a warning names the others.

    Examples
    --------
    >>> kindred.denoise_file("cells.tif", preset="best")
    PosixPath('/data/cells-denoised.tif')
    """
    options.update(output=output, overwrite=overwrite)
    reply = ask({**_denoising(options), "path": path}, None, progress, threads)
    remarks = [worded(remark) for remark in reply["warnings"]]
    if "outputs" in reply and not options.get("sequence"):
        remarks.append(f"Each series has its own result: {', '.join(reply['outputs'])}.")
    _warn(remarks)
    return Path(reply["output"])


def measure_noise(
    image: ArrayLike | PathLike, axes: str | None = None, *, threads: int | None = None
) -> Noise:
    """Measure how the noise of each channel depends on brightness.

    Parameters
    ----------
    image : array_like, str or path-like
        An array, or a file. Of a file's series, the first is measured.
    axes : str, optional
        Of an array, as for `denoise`.
    threads : int, optional
        As for `denoise`.

    Returns
    -------
    Noise

    Examples
    --------
    >>> [channel.gain for channel in kindred.measure_noise(stack, axes="ZCYX").channels]
    [2.01, 3.48]
    """
    if isinstance(image, str | os.PathLike):
        if axes is not None:
            raise ArgumentError("A file names its own axes. Leave axes out, or give an array.")
        return read_noise(ask({"type": "measure", "path": image}, threads=threads))
    planes = Planes(np.asarray(image), axes)
    request = {"type": "measure", "array": planes.description}
    return read_noise(ask(request, planes, threads=threads))


def ask(
    request: Message,
    planes: Planes | None = None,
    progress: Progress | None = None,
    threads: int | None = None,
) -> Message:
    reply = connect(threads).call({**request, "folder": os.getcwd()}, planes, progress)
    if reply["type"] == "cancelled":
        raise KindredError("Kindred was closed during the call.")
    if reply["type"] == "failed":
        raise (ArgumentError if reply["usage"] else KindredError)(worded(reply))
    if progress:
        progress(1.0)
    return reply


def _denoising(options: dict[str, Any]) -> Message:
    given = {name: value for name, value in options.items() if value is not None}
    if "noise" in given:
        if not isinstance(given["noise"], Noise):
            raise ArgumentError("noise takes what measure_noise returns. For a number, use sigma.")
        given["noise"] = {"models": given["noise"].models, "size": given["noise"].size}
    return {"type": "run", "command": "denoise", "options": given}


def _warn(remarks: list[str]) -> None:
    for remark in remarks:
        warnings.warn(remark, KindredWarning, stacklevel=3)

from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class ChannelNoise:
    """The noise of one channel, in the image's own units.

    Attributes
    ----------
    sigma : float or None
        The standard deviation in the darker tones. None if no noise could be measured.
    curve : tuple of (float, float)
        Pairs of a brightness and the standard deviation there, darkest first.
    gain, offset : float or None
        Of Poisson-Gaussian noise, whose variance is ``gain * (brightness - offset)``.
    description : str
        In plain words.
    """

    sigma: float | None
    curve: tuple[tuple[float, float], ...] = field(repr=False)
    gain: float | None
    offset: float | None
    description: str


@dataclass(frozen=True)
class Noise:
    """What `measure_noise` found. Give it to `denoise` to treat many images, or chunks, alike.

    Attributes
    ----------
    channels : tuple of ChannelNoise
        One for each channel, alpha aside.
    models : list
        The whole measurement, as a recipe holds it. It is plain data, which later versions read.
    size : (int, int)
        The width and height of the image that it was measured on.
    """

    channels: tuple[ChannelNoise, ...]
    models: list[Any] = field(repr=False)
    size: tuple[int, int] = field(repr=False)


def read_noise(reply: dict[str, Any]) -> Noise:
    channels = tuple(
        ChannelNoise(
            sigma=channel.get("sigma"),
            curve=tuple((point["level"], point["sigma"]) for point in channel["curve"]),
            gain=channel.get("photons", {}).get("gain"),
            offset=channel.get("photons", {}).get("offset"),
            description=channel["description"],
        )
        for channel in reply["channels"]
    )
    return Noise(channels, reply["models"], tuple(reply["size"]))

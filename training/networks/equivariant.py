"""A normalisation-equivariant FDnCNN (Herbreteau, Moebel and Kervrann, 2023)."""

import torch
from torch import Tensor, nn
from torch.nn import functional

from .network import Network, Size, convolution, fold, size_of, unfold


class Equivariant(Network):
    """f(λy + μ, λσ) = λ f(y, σ) + μ, whatever the weights."""

    SMALL = size_of(window=48, fold=2, width=48, layers=11)
    PAPER = size_of(window=70, fold=1, width=64, layers=20)

    @staticmethod
    def misfit(size: Size) -> str | None:
        if size["width"] % 8 or size["layers"] < 2:
            return "it needs two layers, and a width that is a multiple of 8"
        return Network.misfit(size)

    def __init__(self, size: Size) -> None:
        super().__init__(size)
        pixels, width = size["fold"] ** 2, size["width"]
        inner = (convolution(width, width, gain=0.05) for _ in range(size["layers"] - 2))
        layers = [convolution(pixels, width), *inner, convolution(width, pixels, gain=0.001)]
        self.free = nn.ParameterList(layer.weight for layer in layers)
        self.sigma = nn.Parameter(torch.zeros(width))

    def tensors(self) -> dict[str, Tensor]:
        """The last kernels sum to one with the skip from the input, and the rest by themselves."""
        first, *inner, last = (free - free.mean((1, 2, 3), keepdim=True) for free in self.free)
        kernels = [first + 1 / first[0].numel(), *(each + _shuffle(each) for each in inner), last]
        named = {f"layers.{at}.weight": kernel for at, kernel in enumerate(kernels)}
        return {**named, "sigma": self.sigma}

    def forward(self, noisy: Tensor, sigma: float = 1) -> Tensor:
        first, *inner, last, of_sigma = self.tensors().values()
        features = _convolve(fold(noisy, self.size["fold"]), first, sigma * of_sigma)
        for kernel in inner:
            features = _convolve(_sort_pairs(features), kernel)
        return noisy + unfold(_convolve(_sort_pairs(features), last), self.size["fold"])


def _shuffle(like: Tensor) -> Tensor:
    """Kernels that only reorder the channels, so that training starts with a stable signal."""
    width = len(like)
    order = torch.arange(width).view(2, -1).T.flatten()
    return functional.pad(torch.eye(width)[order][:, :, None, None], (1, 1, 1, 1))


def _convolve(features: Tensor, kernel: Tensor, bias: Tensor | None = None) -> Tensor:
    """Padding with zeros would not commute with a shift."""
    return functional.conv2d(functional.pad(features, (1, 1, 1, 1), "replicate"), kernel, bias)


def _sort_pairs(features: Tensor) -> Tensor:
    """Each channel of the first half is paired with its fellow in the second."""
    first, second = features.chunk(2, 1)
    excess = (first - second).relu()
    return features + torch.cat([-excess, excess], 1)

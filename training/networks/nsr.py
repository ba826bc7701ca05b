"""NSR (Fan et al., 2020): residual blocks whose kernels are blended by sparsity gates."""

import torch
from torch import Tensor, nn
from torch.nn import functional

from .network import Network, Size, convolution, fold, size_of, unfold


class GatedConvolution(nn.Module):
    """Each window has its own blend of the banks, chosen for each group of output channels."""

    def __init__(self, inputs: int, outputs: int, size: Size, gain: float) -> None:
        super().__init__()
        self.banks, self.groups = size["banks"], size["groups"]
        start = convolution(inputs, outputs, gain=gain).weight.detach()
        self.weight = nn.Parameter(start.repeat(self.banks, 1, 1, 1))
        self.bias = nn.Parameter(torch.zeros(self.banks * outputs))
        self.gate = convolution(inputs, self.banks * self.groups, side=1)

    def forward(self, features: Tensor) -> Tensor:
        logits = self.gate(features.mean((2, 3), keepdim=True))
        shares = logits.view(-1, self.banks, self.groups).softmax(1)
        grouped = (self.banks, self.groups, -1)
        # With the input channels innermost, as the features have them.
        banks = self.weight.permute(0, 2, 3, 1).reshape(grouped)
        weights = torch.einsum("wbg,bgn->wgn", shares, banks).contiguous()
        biases = torch.einsum("wbg,bgn->wgn", shares, self.bias.view(grouped)).flatten(1)
        kernels = weights.view(len(features), -1, 3, 3, features.shape[1]).permute(0, 1, 4, 2, 3)
        windows = zip(torch.split(features, 1), kernels, biases, strict=True)
        return torch.cat([functional.conv2d(*each, padding=1) for each in windows])


class Block(nn.Module):
    def __init__(self, size: Size) -> None:
        super().__init__()
        width, wide = size["width"], size["width"] * size["expansion"]
        self.first = GatedConvolution(width, wide, size, gain=2)
        self.second = GatedConvolution(wide, width, size, gain=0.5 / size["blocks"])

    def forward(self, features: Tensor) -> Tensor:
        change: Tensor = self.second(self.first(features).relu())
        return features + change


class Nsr(Network):
    SMALL = size_of(window=48, fold=2, width=48, expansion=1, blocks=5, banks=2, groups=4)
    PAPER = size_of(window=48, fold=1, width=32, expansion=2, blocks=16, banks=2, groups=16)

    @staticmethod
    def misfit(size: Size) -> str | None:
        if size["width"] % size["groups"]:
            return "the groups must divide the width"
        return Network.misfit(size)

    def __init__(self, size: Size) -> None:
        super().__init__(size)
        pixels = size["fold"] ** 2
        self.head = convolution(pixels, size["width"], gain=0.25)
        self.blocks = nn.Sequential(*(Block(size) for _ in range(size["blocks"])))
        self.tail = convolution(size["width"], pixels, gain=0.01)

    def forward(self, noisy: Tensor) -> Tensor:
        features = self.blocks(self.head(fold(noisy, self.size["fold"])))
        return noisy + unfold(self.tail(features), self.size["fold"])

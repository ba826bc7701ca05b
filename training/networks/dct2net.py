"""DCT2net (Herbreteau and Kervrann, 2022): sliding thresholding in a learned transform."""

import math

import torch
from torch import Tensor, nn
from torch.nn import functional

from .network import Network, Size, size_of

THRESHOLD = 3
FIRST_SHARPNESS, LAST_SHARPNESS = 12, 48


class Dct2net(Network):
    SMALL = size_of(window=48, patch=12)
    PAPER = size_of(window=128, patch=13)
    RATE = 2e-3

    @staticmethod
    def misfit(size: Size) -> str | None:
        if not 4 <= size["patch"] <= size["window"] // 2:
            return "the patch must be from 4 pixels to half the window"
        return None

    def __init__(self, size: Size) -> None:
        super().__init__(size)
        self.details = nn.Parameter(_dct(size["patch"])[1:])
        self.register_buffer("sharpness", torch.tensor(float(FIRST_SHARPNESS)))

    @property
    def border(self) -> int:
        return self.size["patch"] - 4

    def after_step(self, progress: float) -> None:
        rise = (LAST_SHARPNESS / FIRST_SHARPNESS) ** progress
        self.get_buffer("sharpness").fill_(FIRST_SHARPNESS * rise)

    def tensors(self) -> dict[str, Tensor]:
        """The first row is the mean and the rest ignore it, so an offset changes nothing."""
        details = self.details - self.details.mean(1, keepdim=True)
        analysis = torch.cat([torch.full_like(details[:1], 1 / self.size["patch"]), details])
        return {"analysis": analysis, "synthesis": torch.linalg.inv(analysis)}

    def forward(self, noisy: Tensor) -> Tensor:
        patch, shape = self.size["patch"], noisy.shape[2:]
        analysis, synthesis = self.tensors().values()
        coefficients = analysis @ functional.unfold(noisy, patch)
        kept = self._gate(coefficients)
        weights = 1 / kept.sum(1, keepdim=True)
        total = functional.fold(synthesis @ (coefficients * kept) * weights, shape, patch)
        spread = weights.view(len(noisy), 1, shape[0] - patch + 1, -1)
        return total / functional.conv_transpose2d(spread, noisy.new_ones(1, 1, patch, patch))

    def _gate(self, coefficients: Tensor) -> Tensor:
        """A hard threshold has no gradient, so training takes an ever steeper step for it."""
        thresholds = torch.full_like(coefficients[0, :, :1], THRESHOLD)
        thresholds[0] = -10 * THRESHOLD
        excess = coefficients.abs() - thresholds
        if not self.training:
            return (excess > 0).float()
        return torch.sigmoid(excess * (self.get_buffer("sharpness") / THRESHOLD))


def _dct(side: int) -> Tensor:
    steps = torch.arange(side)
    rows = torch.cos((2 * steps + 1) * steps[:, None] * math.pi / (2 * side))
    rows /= rows.norm(dim=1, keepdim=True)
    return torch.kron(rows, rows)

"""Batches of simulated pairs. They depend on the seed and the step alone."""

import numpy as np
import torch
from torch import Tensor

from .camera import photograph
from .finishing import Pair
from .scenes import Scenes

SIDE, BATCH = 128, 16
# Simulating costs a third as much as learning, so a pair is seen about three times, turned about.
NEW_IN_A_STEP, POOL = 6, 900


class Batches:
    def __init__(self, scenes: Scenes, seed: int) -> None:
        self.scenes, self.seed = scenes, seed
        self.pool: dict[int, Pair] = {}

    def at(self, step: int) -> tuple[Tensor, Tensor]:
        """Noisy and clean images, each as batch × RGB × height × width."""
        first = NEW_IN_A_STEP * step
        self.pool = {number: pair for number, pair in self.pool.items() if number >= first}
        random = np.random.default_rng((self.seed, 0, step))
        pairs = []
        for number in first + random.choice(POOL, BATCH, replace=False):
            turned = np.rot90(np.stack(self._pair(int(number))), int(random.integers(4)), (1, 2))
            pairs.append(turned[:, ::-1] if random.integers(2) else turned)
        noisy, clean = torch.from_numpy(np.stack(pairs)).permute(1, 0, 4, 2, 3)
        return noisy, clean

    def _pair(self, number: int) -> Pair:
        if number not in self.pool:
            random = np.random.default_rng((self.seed, 1, number))
            self.pool[number] = photograph(self.scenes, SIDE, random)
        return self.pool[number]

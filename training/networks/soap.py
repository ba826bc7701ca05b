"""SOAP (Vyas et al., 2024): Adam in the eigenbases of each weight matrix's gradients.

On a CPU it reaches a given score in a fraction of Adam's time.
"""

from collections.abc import Iterable

import torch
from torch import Tensor

MOMENTUM = 0.95
MEMORY = 0.99
STEPS_BETWEEN_BASES = 40
# The bases of a longer matrix cost more than they save, so it gets plain Adam.
LONGEST_SIDE = 1200

State = dict[str, Tensor]


class Soap:
    def __init__(self, parameters: Iterable[Tensor]) -> None:
        self.parameters = list(parameters)
        self.states = [_start(parameter) for parameter in self.parameters]

    @torch.no_grad()
    def step(self, count: int, rate: float) -> None:
        """Takes step number `count`, counted from 1."""
        rate *= (1 - MEMORY**count) ** 0.5 / (1 - MOMENTUM**count)
        for parameter, state in zip(self.parameters, self.states, strict=True):
            if parameter.grad is not None:
                gradient = parameter.grad.reshape(state["mean"].shape)
                parameter.sub_(_direction(state, gradient, count).view(parameter.shape), alpha=rate)
                parameter.grad = None


def _start(parameter: Tensor) -> State:
    rows, columns = _as_matrix(parameter)
    state = {"mean": torch.zeros(rows, columns), "square": torch.zeros(rows, columns)}
    if parameter.dim() > 1 and max(rows, columns) <= LONGEST_SIDE:
        state["left"], state["left basis"] = torch.zeros(rows, rows), torch.eye(rows)
        state["right"], state["right basis"] = torch.zeros(columns, columns), torch.eye(columns)
    return state


def _as_matrix(parameter: Tensor) -> tuple[int, int]:
    rows = len(parameter) if parameter.dim() > 1 else 1
    return rows, parameter.numel() // rows


def _direction(state: State, gradient: Tensor, count: int) -> Tensor:
    mean, square = state["mean"], state["square"]
    mean.lerp_(gradient, 1 - MOMENTUM)
    if "left" not in state:
        return mean / (square.lerp_(gradient.square(), 1 - MEMORY).sqrt() + 1e-10)
    state["left"].addmm_(gradient, gradient.T, beta=MEMORY)
    state["right"].addmm_(gradient.T, gradient, beta=MEMORY)
    if count in (1, 4, 10, 20) or count % STEPS_BETWEEN_BASES == 0:
        _renew_bases(state)
    left, right = state["left basis"], state["right basis"]
    square = state["square"].lerp_((left.T @ gradient @ right).square(), 1 - MEMORY)
    return left @ ((left.T @ mean @ right) / (square.sqrt() + 1e-10)).clamp(-3, 3) @ right.T


def _renew_bases(state: State) -> None:
    """Moves to the new eigenbases, and takes the second moments along."""
    turns = []
    for side in ("left", "right"):
        scaled = state[side] / (state[side].trace() + 1e-30)
        basis = torch.linalg.eigh(scaled + 1e-9 * torch.eye(len(scaled))).eigenvectors
        turns.append((state[f"{side} basis"].T @ basis).square())
        state[f"{side} basis"] = basis
    state["square"] = turns[0].T @ state["square"] @ turns[1]

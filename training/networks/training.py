"""The training loop. Stopped and started again, it goes on from its last checkpoint."""

import math
from dataclasses import asdict, dataclass
from pathlib import Path

import torch
from torch import Tensor

from .network import Network
from .pictures import TYPICAL_SIGMA, Batch, draw
from .soap import Soap

STEPS_BETWEEN_CHECKPOINTS = 250
WARM_UP_STEPS = 60


@dataclass(frozen=True)
class Schedule:
    steps: int
    batch: int
    rate: float
    seed: int


def train(network: Network, pictures: list[Tensor], schedule: Schedule, checkpoint: Path) -> None:
    optimiser = Soap(network.parameters())
    recipe = {"network": type(network).__name__, **network.size, **asdict(schedule)}
    done = _resume(checkpoint, recipe, network, optimiser) if checkpoint.exists() else 0
    device = next(network.parameters()).device
    losses = []
    for step in range(done + 1, schedule.steps + 1):
        with torch.device("cpu"):
            batch = draw(pictures, schedule.batch, network.size["window"], (schedule.seed, step))
        loss = _loss(network, Batch(*(part.to(device) for part in batch)))
        torch.autograd.backward(loss)
        torch.nn.utils.clip_grad_norm_(network.parameters(), 1, error_if_nonfinite=True)
        progress = step / schedule.steps
        optimiser.step(step, schedule.rate * min(step / WARM_UP_STEPS, 1.002 - progress))
        network.after_step(progress)
        losses.append(loss.item())
        if step % STEPS_BETWEEN_CHECKPOINTS == 0:
            gain = -10 * math.log10(sum(losses) / len(losses))
            print(f"Step {step} of {schedule.steps}: {gain:.3f} dB gained", flush=True)
            losses.clear()
            state = {"weights": network.state_dict(), "optimiser": optimiser.states}
            torch.save(
                {"recipe": recipe, "step": step, **state}, checkpoint.with_suffix(".partial")
            )
            checkpoint.with_suffix(".partial").replace(checkpoint)


def _loss(network: Network, batch: Batch) -> Tensor:
    """The squared error grows about as σ does, so over σ it weighs all noise levels alike."""
    inner = slice(network.border, network.size["window"] - network.border)
    error: Tensor = (network(batch.noisy) - batch.clean)[:, :, inner, inner]
    return (error.square() * (batch.sigma / TYPICAL_SIGMA)).mean()


def _resume(checkpoint: Path, recipe: object, network: Network, optimiser: Soap) -> int:
    saved = torch.load(checkpoint)
    if saved["recipe"] != recipe:
        raise SystemExit(f"{checkpoint} is of a run with other settings: {saved['recipe']}.")
    network.load_state_dict(saved["weights"])
    optimiser.states = saved["optimiser"]
    return int(saved["step"])

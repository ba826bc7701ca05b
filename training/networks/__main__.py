"""python -m training.networks <method> <folder of clean pictures> <model file> --steps <n>"""

import argparse
from pathlib import Path

import torch
from torch import Tensor

from .architectures import ARCHITECTURES
from .model_file import read_model, write_model
from .network import Network, Size
from .pictures import Pictures
from .tasks import TASKS, draw
from .training import Schedule, train


def parse() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m training.networks")
    parser.add_argument("method", choices=ARCHITECTURES)
    parser.add_argument("pictures", type=Path, help="a folder of clean pictures")
    parser.add_argument("model", type=Path, help="the file to write")
    parser.add_argument("--steps", type=int, required=True)
    parser.add_argument("--task", choices=TASKS, default="denoise")
    parser.add_argument("--paper", action="store_true", help="the paper's size, not the small one")
    parser.add_argument("--set", action="append", default=[], help="one size, such as width=64")
    parser.add_argument("--start", type=Path, help="a model to go on from, for --steps more")
    parser.add_argument("--texture", action="store_true", help="favour detail, and add drawings")
    parser.add_argument("--batch", type=int, default=8, help="windows in a step")
    parser.add_argument("--rate", type=float, help="the highest learning rate")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--device", default="cpu", help="cuda, for a GPU")
    parser.add_argument("--bfloat16", action="store_true", help="faster, where the chip has it")
    parser.add_argument("--threads", type=int, default=1)
    return parser.parse_args()


def changed(size: Size, changes: list[str]) -> Size:
    for change in changes:
        name, _, value = change.partition("=")
        if name not in size or not value.isdecimal() or int(value) == 0:
            raise SystemExit(f"--set takes one of {', '.join(size)}, then = and a whole number.")
        size = {**size, name: int(value)}
    return size


@torch.no_grad()
def start_from(path: Path, network: Network) -> int:
    """Gives the network a model's weights, and returns the steps that they have had."""
    if type(network).tensors is not Network.tensors:
        raise SystemExit("--start is for n3net, nlrn and nsr. The others save derived weights.")
    tensors, settings = read_model(path)
    for name, weights in network.named_parameters():
        if name not in tensors or tensors[name].shape != weights.shape:
            raise SystemExit(f"{path} is of another method, or of other sizes. See --set.")
        weights.copy_(tensors[name])
    return int(settings["steps"])


def main() -> None:
    given = parse()
    kind = ARCHITECTURES[given.method]
    size = changed(kind.PAPER if given.paper else kind.SMALL, given.set)
    pictures = Pictures(given.pictures, size["window"])
    if given.texture:
        pictures.favour_texture()
    torch.set_num_threads(given.threads)
    # The tails of a softmax are denormal, and would slow a CPU many times over.
    torch.set_flush_denormal(True)
    if given.device != "cpu":
        torch.set_default_device(given.device)
    torch.manual_seed(given.seed)
    if misfit := kind.misfit(size):
        raise SystemExit(f"Kindred could not run this size: {misfit}.")
    network = kind(size)
    earlier_steps = start_from(given.start, network) if given.start else 0
    schedule = Schedule(given.steps, given.batch, given.rate or kind.RATE, given.seed)
    given.model.parent.mkdir(parents=True, exist_ok=True)
    task, shape = TASKS[given.task], (given.batch, size["window"])
    inner = slice(network.border, size["window"] - network.border)

    def loss_at(step: int) -> Tensor:
        with torch.device("cpu"):
            batch = draw(task, pictures, shape, (given.seed, earlier_steps + step))
        damaged, clean, weight = (part.to(given.device) for part in batch)
        with torch.autocast(damaged.device.type, torch.bfloat16, enabled=given.bfloat16):
            error: Tensor = network(damaged) - clean
        return (error[:, :, inner, inner].square() * weight).mean()

    train(network, loss_at, schedule, given.model.with_suffix(".checkpoint"))
    tensors = {**network.tensors(), **network.sample()}
    name = given.method if given.task == "denoise" else f"{given.method}-{given.task}"
    write_model(given.model, name, tensors, {**size, "steps": earlier_steps + given.steps})


main()

"""Trains one model from a seed, on one core, and writes it as ONNX."""

import argparse
import time
from pathlib import Path

import onnx
import torch

from network import Network
from scenes import Stock
from tasks import TASKS, Task

MODELS = Path(__file__).parent.parent / "data" / "models"
RATE = 2.5e-3
WARM_STEPS = 100
STEPS_PER_SCENE = 4


def train(task: Task, steps: int) -> Network:
    network, stock = task.network(), Stock(task.extra)
    inner = [weight for weight in network.body.parameters() if weight.dim() == 2]
    others = [weight for weight in network.parameters() if all(weight is not each for each in inner)]
    optimisers = [
        torch.optim.Muon(inner, RATE, weight_decay=0.02, adjust_lr_fn="match_rms_adamw"),
        torch.optim.Adam(others, RATE, betas=(0.9, 0.99)),
    ]
    start, total = time.monotonic(), 0.0
    for step in range(1, steps + 1):
        if step % STEPS_PER_SCENE == 0:
            stock.renew()
        seen, wanted = map(torch.stack, zip(*(task.pair(stock) for _ in range(task.batch)), strict=True))
        loss = task.loss(seen, network(seen), wanted)
        torch.autograd.backward(loss)
        torch.nn.utils.clip_grad_norm_(network.parameters(), 0.3)
        for optimiser in optimisers:
            optimiser.param_groups[0]["lr"] = RATE * min(step / WARM_STEPS, 1.005 - step / steps)
            optimiser.step()
            optimiser.zero_grad()
        total += loss.item()
        if step % 200 == 0:
            print(f"step {step} of {steps}: loss {total / 200:.5f}, {time.monotonic() - start:.0f} s", flush=True)
            total = 0
    return network.eval()


def export(network: Network, path: Path) -> None:
    example = torch.zeros(1, network.first.shape[3] // 4, 64, 64)
    sides = {2: "height", 3: "width"}
    path.parent.mkdir(parents=True, exist_ok=True)
    torch.onnx.export(
        network,
        (example,),
        path,
        input_names=["image"],
        output_names=["result"],
        dynamic_axes={"image": sides, "result": {axis: f"result_{side}" for axis, side in sides.items()}},
        opset_version=17,
        dynamo=False,
    )
    onnx.checker.check_model(path)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("model", choices=TASKS)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--steps", type=int, help="fewer than usual, for a trial")
    parser.add_argument("--out", type=Path, default=MODELS, help="the folder to write to")
    arguments = parser.parse_args()
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    torch.manual_seed(arguments.seed)
    task = TASKS[arguments.model]
    export(train(task, arguments.steps or task.steps), arguments.out / f"{arguments.model}.onnx")


if __name__ == "__main__":
    main()

"""One small U-Net for every task. It takes and gives light in units of the noise, on any pedestal."""

import torch
from torch import Tensor, nn
from torch.nn import functional

KNEE = 4.0
"""Light is compressed above this many times the noise."""


def compress(light: Tensor) -> Tensor:
    """An arcsinh, from operations that every runtime has vectorised."""
    scaled = light / KNEE
    size = scaled.abs()
    return scaled.sign() * torch.log(size + torch.sqrt(size * size + 1))


def expand(level: Tensor) -> Tensor:
    grown = torch.exp(level.clamp(-16, 16))
    return (grown - 1 / grown) * (KNEE / 2)


def floor_of(light: Tensor, cell: int) -> Tensor:
    """A smooth surface through the darkest cells nearby, so that a gradient or a glow changes nothing."""
    darkest = -functional.max_pool2d(-functional.avg_pool2d(light, cell), 3, 1, 1)
    smooth = functional.avg_pool2d(darkest, 3, 1, 1, count_include_pad=False)
    return functional.interpolate(smooth, scale_factor=cell, mode="bilinear")


class Conv(nn.Module):
    """Its weights are kept as a matrix, which is what Muon optimises."""

    def __init__(self, inputs: int, outputs: int, size: int = 3, gain: float = 1.0) -> None:
        super().__init__()
        self.shape = (outputs, size, size, inputs)
        fan = inputs * size * size
        self.weight = nn.Parameter(torch.randn(outputs, fan) * gain / fan**0.5)
        self.bias = nn.Parameter(torch.zeros(outputs))

    def forward(self, x: Tensor) -> Tensor:
        size = self.shape[1]
        kernel = self.weight.view(self.shape).permute(0, 3, 1, 2)
        return functional.conv2d(x, kernel, self.bias, 2 if size == 2 else 1, 1 if size == 3 else 0)


class Level(nn.Module):
    """The features at one scale, with all coarser ones inside it."""

    def __init__(self, widths: tuple[int, ...]) -> None:
        super().__init__()
        width = widths[0]
        self.before, self.after = Conv(width, width), Conv(width, width)
        self.inner = (
            nn.Sequential(
                Conv(width, widths[1], 2),
                Level(widths[1:]),
                Conv(widths[1], width, 1, 0.5),
                nn.Upsample(scale_factor=2),
            )
            if len(widths) > 1
            else None
        )

    def forward(self, x: Tensor) -> Tensor:
        x = x + functional.relu(self.before(x))
        if self.inner is not None:
            x = x + self.inner(x)
        return x + functional.relu(self.after(x))


class Network(nn.Module):
    """
    `planes` of light come first in the input and the output. `hints` follow them in the input, and `marks` in the
    output, as logits. With no `restores`, the output holds only the marks. Sides must be multiples of 16.
    """

    def __init__(
        self,
        widths: tuple[int, ...],
        planes: int = 3,
        hints: int = 0,
        marks: int = 0,
        factor: int = 1,
        cell: int = 8,
        restores: bool = True,
    ) -> None:
        super().__init__()
        self.planes, self.factor, self.cell, self.restores = planes, factor, cell, restores
        self.gates = planes if restores and factor == 1 else 0
        self.first = Conv(4 * (planes + hints), widths[0])
        self.body = Level(widths)
        outputs = self.gates + (planes if restores else 0) + marks
        self.last = Conv(widths[0], outputs * (2 * factor) ** 2, 3 if factor == 1 else 1, 0.02)

    def forward(self, image: Tensor) -> Tensor:
        light = image[:, : self.planes]
        floor = floor_of(light, self.cell)
        level = compress(light - floor)
        features = functional.pixel_unshuffle(torch.cat([level, image[:, self.planes :]], 1), 2)
        with torch.autocast("cpu", torch.bfloat16, enabled=self.training):
            features = features.contiguous(memory_format=torch.channels_last) if self.training else features
            features = self.last(self.body(self.first(features)))
        out = functional.pixel_shuffle(features.float().contiguous(), 2 * self.factor)
        if not self.restores:
            return out
        if self.gates:
            # A gate can drop a pixel's own value outright, which a sum would have to cancel to the last digit.
            level = level * (1 + out[:, : self.gates])
        else:
            level, floor = (
                functional.interpolate(x, scale_factor=self.factor, mode="bilinear") for x in (level, floor)
            )
        end = self.gates + self.planes
        return torch.cat([floor + expand(level + out[:, self.gates : end]), out[:, end:]], 1)

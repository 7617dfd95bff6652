"""Random numbers and random fields. Every field wraps around at its edges."""

import math
from functools import cache

import torch
from torch import Tensor


def uniform(low: float, high: float) -> float:
    return low + (high - low) * torch.rand(()).item()


def log_uniform(low: float, high: float) -> float:
    return math.exp(uniform(math.log(low), math.log(high)))


def chance(probability: float) -> bool:
    return uniform(0, 1) < probability


def below(count: int) -> int:
    return int(torch.randint(count, ()))


@cache
def frequencies(size: int) -> tuple[Tensor, Tensor]:
    return torch.fft.rfftfreq(size)[None, :], torch.fft.fftfreq(size)[:, None]


def filtered(planes: Tensor, response: Tensor) -> Tensor:
    result: Tensor = torch.fft.irfft2(torch.fft.rfft2(planes) * response)
    return result


def gaussian_response(size: int, sigma_px: float) -> Tensor:
    u, v = frequencies(size)
    return torch.exp(-2 * (math.pi * sigma_px) ** 2 * (u * u + v * v))


def fractal(size: int, slope: float, stretch: float = 1) -> Tensor:
    """Unit variance, with a power spectrum of this slope, drawn out in some direction."""
    u, v = frequencies(size)
    angle = uniform(0, math.pi)
    along, across = u * math.cos(angle) + v * math.sin(angle), v * math.cos(angle) - u * math.sin(angle)
    response = ((along * stretch) ** 2 + across**2 + (uniform(0.7, 3) / size) ** 2) ** (-slope / 4)
    field = filtered(torch.randn(size, size), response)
    return (field - field.mean()) / field.std()


def warped(field: Tensor, reach_px: float) -> Tensor:
    """Pushed about as by turbulence."""
    size = len(field)
    steps = torch.arange(size, dtype=torch.float32)
    x = (steps[None, :] + reach_px * fractal(size, 4.5)) % size
    y = (steps[:, None] + reach_px * fractal(size, 4.5)) % size
    padded = torch.nn.functional.pad(field[None, None], (0, 1, 0, 1), "circular")
    grid = torch.stack([x, y], -1)[None] * 2 / size - 1
    return torch.nn.functional.grid_sample(padded, grid, align_corners=True)[0, 0]


def offsets(size: int, x: float = 0, y: float = 0, angle: float = 0) -> tuple[Tensor, Tensor]:
    """Each pixel's place from a point, the short way round, along turned axes."""
    steps = torch.arange(size, dtype=torch.float32)
    dx, dy = (steps[None, :] - x + size / 2) % size - size / 2, (steps[:, None] - y + size / 2) % size - size / 2
    return dx * math.cos(angle) + dy * math.sin(angle), dy * math.cos(angle) - dx * math.sin(angle)

"""What each model is shown, and what it should answer."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import torch
from torch import Tensor
from torch.nn import functional

from fields import below, chance, log_uniform, uniform
from network import Network, floor_of
from scenes import Exposure, Stock

Pair = tuple[Tensor, Tensor]
TOLERANCE = 8.0
"""Errors count in full below this many times the noise, and as shares of the light above it, as in a stretch."""


def finished(seen: Tensor, wanted: Tensor, share: float) -> Pair:
    """Some pairs are stretched, with the noise kept at 1, since a step may come after the stretch."""
    if not chance(share):
        return seen, wanted
    knee = log_uniform(8, 200)
    if chance(0.5):
        return knee * torch.asinh(seen / knee), knee * torch.asinh(wanted / knee)
    knee *= 2
    return seen / (1 + seen.abs() / knee), wanted / (1 + wanted.abs() / knee)


def noise_of(exposure: Exposure, size: int) -> Tensor:
    return exposure.grain(size) * exposure.depth(size)


def width_hint(fwhm_px: float, size: int) -> Tensor:
    return torch.full((1, size, size), 2 * math.log(fwhm_px / 3.5))


def denoise_pair(stock: Stock) -> Pair:
    """Noise2Noise (Lehtinen and others, 2018): the answer is a second, deeper stack with noise of its own."""
    exposure = stock.expose(96)
    light = exposure.layers[0] + exposure.layers[1]
    seen, again = exposure.observe(light, noise_of(exposure, 96)), exposure.observe(light, exposure.grain(96) / 4)
    return finished(seen, again, 0.1)


def sharpen_pair(stock: Stock) -> Pair:
    """The noise stays as it was. The mark is the stars' share of the change."""
    exposure = stock.expose(96)
    diffuse, stars, sharp_diffuse, sharp_stars = exposure.layers
    noise = noise_of(exposure, 96)
    hint = width_hint(exposure.fwhm_px * log_uniform(0.92, 1.08), 96)
    changes = torch.stack([sharp_stars - stars, sharp_diffuse - diffuse]).abs().mean(1)
    of_stars, of_rest = functional.avg_pool2d(changes, 3, 1, 1)
    return (
        torch.cat([exposure.observe(diffuse + stars, noise), hint]),
        torch.cat(
            [exposure.observe(sharp_diffuse + sharp_stars, noise), (of_stars / (of_stars + of_rest + 0.05))[None]]
        ),
    )


def starless_pair(stock: Stock) -> Pair:
    exposure = stock.expose(128)
    diffuse, stars = exposure.layers
    noise = noise_of(exposure, 128)
    linear = exposure.observe(diffuse + stars, noise)
    seen, wanted = finished(linear, exposure.observe(diffuse, noise), 0.25)
    # Stretched stars measure wider.
    measured = exposure.fwhm_px * (log_uniform(0.93, 1.1) if seen is linear else log_uniform(1, 1.4))
    return torch.cat([seen, width_hint(measured, 128)]), wanted


def upscale_pair(stock: Stock) -> Pair:
    """Half of the grain stays, so that the result does not look painted."""
    exposure = stock.expose(160)
    light = (exposure.layers[0] + exposure.layers[1]).clamp(max=exposure.full)
    small = functional.avg_pool2d(light, 2)
    seen = exposure.observe(small, noise_of(exposure, 80))
    grain = functional.interpolate((seen - small)[None], scale_factor=2, mode="bicubic")[0]
    return finished(seen, light + grain / 2, 0.35)


def detector_pair(stock: Stock) -> Pair:
    """One raw frame, with hot pixels and cosmic rays. The answer is 1 within about a pixel of each star's centre."""
    exposure = stock.expose(96, mono_share=1)
    diffuse, stars = exposure.layers[:2, :1]
    seen = exposure.observe(diffuse * log_uniform(0.03, 1) + stars, noise_of(exposure, 96))[:1].clone()
    if chance(0.7):
        hot = (torch.rand(1, 96, 96) < log_uniform(2e-4, 1e-2)) * 3 * (1 - torch.rand(1, 96, 96)) ** -1.2
        if chance(0.3):
            hot = functional.avg_pool2d(functional.pad(hot, (0, 1, 0, 1)), 2, 1)
        seen += hot.clamp(max=5000)
    for _ in range(below(3)):
        x, y, angle, level = uniform(8, 88), uniform(8, 88), uniform(0, 2 * math.pi), log_uniform(5, 300)
        for step in range(1 + below(7)):
            seen[0, int(y + step * math.sin(angle)), int(x + step * math.cos(angle))] += level * uniform(0.3, 1)
    centres = functional.avg_pool2d(exposure.patch[2, :1], 3, 1, 1) * 9 * (stars.max() > 0)
    return seen, centres.clamp(max=1)


def root_mean(squares: Tensor) -> Tensor:
    """By patch, so that hard ones do not drown the rest."""
    return (squares.mean((1, 2, 3)) + 1e-6).sqrt().mean()


def light_loss(seen: Tensor, out: Tensor, wanted: Tensor) -> Tensor:
    """The second term compares sums over cells, which keeps each star's flux."""
    floor = floor_of(seen[:, :3], 16)
    floor = functional.interpolate(floor, out.shape[-2:])
    pair = torch.stack([out[:, :3] - floor, wanted[:, :3] - floor])
    fine = torch.asinh(pair / TOLERANCE)
    sums = torch.asinh(functional.avg_pool2d(pair.flatten(0, 1), 8) / TOLERANCE).unflatten(0, (2, -1))
    return root_mean((fine[0] - fine[1]) ** 2) + 0.5 * root_mean((sums[0] - sums[1]) ** 2)


def sharpen_loss(seen: Tensor, out: Tensor, wanted: Tensor) -> Tensor:
    marks = functional.binary_cross_entropy_with_logits(4 * out[:, 3:], wanted[:, 3:])
    return light_loss(seen, out, wanted) + 0.02 * marks


def detector_loss(_seen: Tensor, out: Tensor, wanted: Tensor) -> Tensor:
    return functional.binary_cross_entropy_with_logits(4 * out - 4, wanted)


@dataclass
class Task:
    network: Callable[[], Network]
    pair: Callable[[Stock], Pair]
    steps: int
    batch: int = 8
    loss: Callable[[Tensor, Tensor, Tensor], Tensor] = light_loss
    extra: str | None = None


TASKS = {
    "denoise": Task(lambda: Network((32, 64, 96)), denoise_pair, 12000),
    "sharpen": Task(lambda: Network((32, 64, 96), hints=1, marks=1), sharpen_pair, 24000, 8, sharpen_loss, "sharp"),
    "starless": Task(lambda: Network((32, 48, 64, 96), hints=1, cell=16), starless_pair, 14000, 5, extra="specks"),
    "upscale": Task(lambda: Network((48, 48), factor=2), upscale_pair, 12000, 6),
    "detector": Task(
        lambda: Network((24, 40, 56, 64), planes=1, marks=1, restores=False),
        detector_pair,
        15000,
        8,
        detector_loss,
        "centres",
    ),
}

"""All that is no star: clouds, filaments, shells, galaxies and dust."""

import math

import torch
from torch import Tensor

from fields import below, chance, filtered, fractal, gaussian_response, log_uniform, offsets, uniform, warped


def cloud(size: int) -> Tensor:
    field = warped(fractal(size, uniform(2.3, 3.9), log_uniform(1, 2.5)), uniform(0, 8))
    if chance(0.3):
        return torch.nn.functional.softplus(3 * (field - uniform(-0.5, 1))) ** uniform(1, 2)
    return torch.exp(uniform(0.3, 1.3) * field)


def filaments(size: int) -> Tensor:
    field = warped(fractal(size, uniform(3.2, 4.8), log_uniform(1, 4)), uniform(2, 10))
    width = log_uniform(0.03, 0.3)
    # A shock is sharp on one side.
    ridges = torch.exp(-field.abs() / torch.where(field > 0, width, width * log_uniform(1, 6)))
    return ridges * torch.exp(uniform(0.6, 1.4) * fractal(size, uniform(2.6, 4)))


def ellipse(size: int, radius_px: float) -> tuple[Tensor, Tensor]:
    """Radius and angle in a tilted disc that lies anywhere."""
    x, y = offsets(size, uniform(0, size), uniform(0, size), uniform(0, math.pi))
    y = y / uniform(0.2, 1)
    return torch.hypot(x, y) / radius_px, torch.atan2(y, x)


def shell(size: int) -> Tensor:
    radius, _ = ellipse(size, log_uniform(7, 50))
    radius = radius + 0.06 * fractal(size, 3.3)
    inside = torch.sigmoid((1 - radius) / log_uniform(0.02, 0.15))
    return inside * (uniform(0.1, 1) + radius.clamp(0, 1) ** 3) * torch.exp(0.3 * fractal(size, 2.8))


def galaxy(size: int, radius_px: float) -> Tensor:
    radius, angle = ellipse(size, radius_px)
    bulge = torch.exp(-uniform(3, 6) * (radius**2 + (1.2 / radius_px) ** 2) ** uniform(0.2, 0.5))
    if radius_px < 8 or chance(0.2):
        return bulge
    phase = (2 + below(2)) * (angle - uniform(1.5, 4) * torch.log(radius + 0.05)) + 0.6 * fractal(size, 3.4)
    arms = ((1 + torch.cos(phase)) / 2) ** uniform(1, 4) * (1 - torch.exp(-((3 * radius) ** 2)))
    knots = filtered((torch.rand(size, size) < 0.02) * torch.rand(size, size) ** 4, gaussian_response(size, 1.3))
    disc = torch.exp(-1.7 * radius) * (0.3 + arms * (torch.exp(0.5 * fractal(size, 2.4)) + uniform(0, 80) * knots))
    return bulge / bulge.max() * log_uniform(0.5, 12) + disc


def large_galaxy(size: int) -> Tensor:
    return galaxy(size, log_uniform(10, 60))


def dust(size: int) -> Tensor:
    """Optical depth."""
    if chance(0.3):
        lanes = filaments(size)
        return lanes / lanes.std() * uniform(0.1, 0.6)
    field = warped(fractal(size, uniform(2.8, 3.8), log_uniform(1, 3)), uniform(0, 8))
    return uniform(0.4, 2.5) * torch.sigmoid((field - uniform(0, 1.3)) / log_uniform(0.03, 0.5))


def tinted(light: Tensor, spread: float) -> Tensor:
    colour = torch.exp(spread * torch.randn(3, 1, 1))
    return colour / colour.mean() * light.clamp(min=0) / (light.mean() + 3 * light.std())


def nebula(size: int) -> Tensor:
    """Three planes, whose bright parts are near 1."""
    makers = [cloud, cloud, cloud, filaments, filaments, shell, large_galaxy, large_galaxy]
    spread = log_uniform(0.1, 0.9)
    light = torch.zeros(3, size, size)
    for index in range(1 + below(3)):
        light += tinted(makers[below(len(makers))](size), spread) * (log_uniform(0.1, 1) if index else 1)
    if chance(0.5):
        light *= torch.exp(-dust(size) * torch.tensor([0.8, 1, 1.25])[:, None, None])
    for _ in range(below(3)):
        far = galaxy(size, log_uniform(4, 12))
        light += far / far.max() * log_uniform(0.03, 1)
    return light


def specks(size: int) -> Tensor:
    """Knots and far galaxies, hardly wider than stars, which star removal must leave."""
    light = torch.zeros(3, size, size)
    for _ in range(2):
        sigma_px = log_uniform(1, 3)
        seeds = (torch.rand(size, size) < log_uniform(1e-4, 2e-3)) * torch.rand(size, size) ** 3
        blots = filtered(seeds, gaussian_response(size, sigma_px)) * 2 * math.pi * sigma_px**2
        light += blots * log_uniform(0.1, 1.5) * torch.exp(0.15 * torch.randn(3, 1, 1))
    return light

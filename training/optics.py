"""Stars, and what air and optics make of them. Stars are drawn at twice the resolution, and binned."""

import math
from dataclasses import dataclass

import torch
from torch import Tensor

from fields import chance, frequencies, log_uniform, offsets, uniform

SHARPER = 0.6
"""A sharpened star's width, as a share of what it was."""


@dataclass
class Optics:
    fwhm_px: float
    blur: Tensor
    """The response of each plane, on the fine grid."""
    sharp: Tensor
    """That of round, narrower stars, with the same halos and spikes."""


def unit(psf: Tensor) -> Tensor:
    return psf / psf.sum((-2, -1), keepdim=True)


def moffat(squared_radius: Tensor, fwhm: float | Tensor, beta: float) -> Tensor:
    return unit((1 + squared_radius * 4 * (2 ** (1 / beta) - 1) / fwhm**2) ** -beta)


def spikes(size: int, width: float, angle: float, vanes: int, reach: float) -> Tensor:
    arms = torch.zeros(size, size)
    for vane in range(vanes):
        along, across = offsets(size, angle=angle + math.pi * vane / vanes)
        arms += torch.exp(-((across / width) ** 2)) / (16 + along**2) * (1 - along.abs() / reach).clamp(min=0)
    return unit(arms)


def random_optics(size: int, longest_trail_px: float = 3) -> Optics:
    fine = 2 * size
    fwhm_px = log_uniform(1.5, 8) if chance(0.6) else uniform(2.2, 4.5)
    fwhm, beta = 2 * fwhm_px, log_uniform(2.2, 6)
    x, y = offsets(fine, angle=uniform(0, 2 * math.pi))
    round_squared = x * x + y * y
    oval = uniform(1, 1.45) if chance(0.4) else 1
    widths = fwhm * torch.exp(torch.randn(3, 1, 1) * (0.1 if chance(0.4) else 0))
    core = moffat(x * x / oval + y * y * oval, widths, beta)
    if chance(0.2):
        # Coma: a fan on one side, which leaves the centre of light where it was.
        share, reach = uniform(0.15, 0.4), uniform(0.3, 0.8) * fwhm
        head = moffat((x + share * reach) ** 2 + y * y, 0.9 * widths, beta)
        core = (1 - share) * head + share * moffat((x - (1 - share) * reach) ** 2 + y * y, 1.4 * widths, beta)
    blur, sharp = torch.fft.rfft2(core), torch.fft.rfft2(moffat(round_squared, SHARPER * fwhm, beta))
    u, v = frequencies(fine)
    if chance(0.15 if longest_trail_px <= 3 else 0.5):
        angle, length = uniform(0, math.pi), 2 * uniform(1, longest_trail_px)
        blur = blur * torch.sinc(length * (u * math.cos(angle) + v * math.sin(angle)))
    if chance(0.3):
        # The air's dispersion parts the colours.
        parted = torch.tensor([1.0, 0, -1])[:, None, None] * (uniform(-0.8, 0.8) * u + uniform(-0.8, 0.8) * v)
        blur = blur * torch.exp(2j * math.pi * parted)
    if chance(0.4):
        angle, vanes, reach = uniform(0, math.pi), 2 if chance(0.8) else 3, uniform(50, 150)
        share, width = log_uniform(0.004, 0.05), uniform(0.5, 0.8) * fwhm
        blur = (1 - share) * blur + share * torch.fft.rfft2(spikes(fine, width, angle, vanes, reach))
        sharp = (1 - share) * sharp + share * torch.fft.rfft2(spikes(fine, SHARPER * width, angle, vanes, reach))
    if chance(0.4):
        radius = log_uniform(10, 45)
        disc = unit(torch.sigmoid((radius - round_squared.sqrt()) / 2))
        halo = torch.fft.rfft2(disc if chance(0.3) else moffat(round_squared, radius, 2))
        shares = log_uniform(0.005, 0.08) * torch.exp(0.4 * torch.randn(3, 1, 1))
        blur, sharp = (1 - shares) * blur + shares * halo, (1 - shares) * sharp + shares * halo
    return Optics(fwhm_px, blur, sharp)


def coarse(response: Tensor) -> Tensor:
    """The part of a fine grid's response that the picture's own grid holds."""
    quarter = response.shape[-2] // 4
    return torch.cat([response[..., :quarter, : quarter + 1], response[..., -quarter:, : quarter + 1]], -2)


def star_list(size: int, fwhm_px: float) -> tuple[Tensor, Tensor]:
    """Places as y and x, and each plane's flux in units of the noise, from sparse fields to crowded ones."""
    count = max(1, int(size**2 * log_uniform(3e-4, 2e-2) * min(1, (3.5 / fwhm_px) ** 2)))
    places = torch.rand(2, count) * size
    if chance(0.1):
        places[:, ::2] = (uniform(0, size) + torch.randn(2, (count + 1) // 2) * uniform(6, 25)) % size
    flux = log_uniform(0.5, 4) * fwhm_px**2 * (1 - torch.rand(count)) ** (-1 / uniform(0.5, 1))
    if chance(0.3):
        flux[0] = log_uniform(1e4, 1e6)
    tints = torch.tensor([[1.0], [0], [-1]]) * torch.randn(count) * uniform(0.1, 0.35) + 0.04 * torch.randn(3, count)
    return places, flux.clamp(max=2e6) * torch.exp(tints)


def points(size: int, places: Tensor, flux: Tensor) -> Tensor:
    """Each point's flux, shared among the four pixels around it. Pixel 0 reaches from 0 to 1."""
    corner = (places - 0.5).floor()
    part = places - 0.5 - corner
    planes = torch.zeros(len(flux), size * size)
    for dy in (0, 1):
        for dx in (0, 1):
            index = (corner[0].long() + dy) % size * size + (corner[1].long() + dx) % size
            planes.index_add_(1, index, flux * (1 - dy - part[0]).abs() * (1 - dx - part[1]).abs())
    return planes.view(-1, size, size)

"""A stock of rendered scenes and of noise, from which patches are cut. Light is in units of the sky's noise."""

from dataclasses import dataclass

import torch
from torch import Tensor

from fields import below, chance, filtered, fractal, frequencies, gaussian_response, log_uniform, uniform
from nebulae import nebula, specks
from optics import coarse, points, random_optics, star_list

SIZE = 192
STOCK = 500


@dataclass
class Scene:
    fwhm_px: float
    layers: Tensor
    """The nebula and the stars, then a task's own two: both sharpened, or the stars' centres and peaks."""


def render(extra: str | None) -> Scene:
    optics = random_optics(SIZE, 12 if extra == "centres" else 3)
    places, flux = star_list(SIZE, optics.fwhm_px)
    if extra == "centres":
        flux = flux * log_uniform(0.4, 1.5)
    diffuse, stars = nebula(SIZE), points(2 * SIZE, 2 * places, flux)
    if extra == "specks" and chance(0.5):
        diffuse += specks(SIZE)
    layers = []
    for response in [optics.blur, optics.sharp] if extra == "sharp" else [optics.blur]:
        layers += [
            filtered(diffuse, coarse(response)),
            4 * torch.nn.functional.avg_pool2d(filtered(stars, response), 2),
        ]
    if extra == "centres":
        layers.append(points(SIZE, places, torch.ones_like(flux)))
    return Scene(optics.fwhm_px, torch.stack(layers).clamp(min=0))


def grain() -> Tensor:
    """Noise of unit variance, as demosaicing, resampling and drizzle leave it."""
    u, v = frequencies(SIZE)

    def softened(side: float) -> Tensor:
        return (1 + 2 * side * torch.cos(2 * torch.pi * u)) * (1 + 2 * side * torch.cos(2 * torch.pi * v))

    response = softened(uniform(0, 0.3) if chance(0.8) else 0).expand(3, -1, -1).clone()
    if chance(0.3):
        response[::2] *= softened(uniform(0.2, 0.5))
    if chance(0.2):
        response *= gaussian_response(SIZE, uniform(0.4, 1.1))
    if chance(0.25):
        # Lanczos kernels pass all but the finest.
        edge = uniform(0.3, 0.5)
        response *= torch.sigmoid((edge - u.abs()) * 20) * torch.sigmoid((edge - v.abs()) * 20)
    noise = filtered(torch.randn(3, SIZE, SIZE), response)
    if chance(0.45):
        # A demosaic takes fine detail from all colours, and leaves colour noise in larger blots.
        shared = noise.mean(0, keepdim=True)
        colour = filtered(noise - shared, gaussian_response(SIZE, uniform(0.3, 1.3)))
        noise = shared + colour / colour.std() * shared.std() * uniform(0.5, 1.5)
    noise = noise / noise.std((1, 2), keepdim=True)
    if chance(0.2):
        noise += uniform(0.05, 0.3) * torch.stack([fractal(SIZE, 1, log_uniform(1, 6)) for _ in range(3)])
    return noise


def cut(planes: Tensor, size: int) -> Tensor:
    rows, columns = ((below(SIZE) + torch.arange(size)) % SIZE for _ in range(2))
    patch = planes.index_select(-2, rows).index_select(-1, columns)
    patch = patch.flip(-1) if chance(0.5) else patch
    return patch.transpose(-1, -2) if chance(0.5) else patch


class Exposure:
    """One patch of sky through one camera, which can be observed again and again."""

    def __init__(self, scene: Scene, noise: Tensor, size: int, mono: bool) -> None:
        self.fwhm_px, self.noise, self.mono = scene.fwhm_px, noise, mono
        self.patch = cut(scene.layers, size)
        gains = torch.exp(0.2 * torch.randn(3, 1, 1))
        nebula_sigmas = 0 if chance(0.06) else log_uniform(3, 100) if chance(0.6) else log_uniform(30, 3000)
        star_share = 0 if chance(0.05) else log_uniform(0.5, 2)
        tint = torch.exp(0.2 * torch.randn(3, 1, 1))
        scales = torch.stack([nebula_sigmas * gains * tint, star_share * gains] * 2)[: len(self.patch)]
        layers = (self.patch * scales)[:, torch.randperm(3) if chance(0.2) else slice(None)]
        self.layers = layers[:, 1:2].expand(-1, 3, -1, -1) if mono else layers
        self.doubling = log_uniform(15, 600)
        """The light whose shot noise equals the noise of the sky and the sensor."""
        self.full = max(log_uniform(500, 40000), 2 * nebula_sigmas) * (1 if mono else gains)

    def grain(self, size: int) -> Tensor:
        noise = cut(self.noise, size)
        return noise[1:2].expand(3, -1, -1) if self.mono else noise

    def depth(self, size: int) -> Tensor:
        """The sky's noise, which is never measured exactly, and is higher where fewer frames overlap."""
        level = torch.full((size, size), log_uniform(0.8, 1.3))
        if chance(0.15):
            level[:, : below(size)] *= uniform(1.1, 2)
        return level

    def observe(self, light: Tensor, noise: Tensor) -> Tensor:
        return (light + noise * (1 + light.clamp(min=0) / self.doubling).sqrt()).clamp(max=self.full)


class Stock:
    def __init__(self, extra: str | None) -> None:
        self.extra = extra
        self.scenes = [render(extra) for _ in range(STOCK)]
        self.noises = [grain() for _ in range(STOCK)]

    def renew(self) -> None:
        self.scenes[below(STOCK)] = render(self.extra)
        self.noises[below(STOCK)] = grain()

    def expose(self, size: int, mono_share: float = 0.3) -> Exposure:
        return Exposure(self.scenes[below(STOCK)], self.noises[below(STOCK)], size, chance(mono_share))

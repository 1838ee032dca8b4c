"""Render a short ACES2065-1 sequence to try `aces` on: glossy balls on a chequered floor.

Usage: python examples/make_sequence.py DIRECTORY [--frames N] [--faults]
"""

import argparse
from pathlib import Path
from typing import Any

import numpy as np
import OpenEXR
from numpy.typing import NDArray

import aces_cli

Array = NDArray[Any]

WIDTH, HEIGHT, FIRST_FRAME = 960, 540, 1001
PAINTS = [(0.6, 0.05, 0.03), (0.7, 0.45, 0.04), (0.06, 0.4, 0.1), (0.04, 0.12, 0.6)]  # ACEScg
SUN = np.array([-0.55, 0.7, -0.45]) / np.linalg.norm([-0.55, 0.7, -0.45])


def distance_to_ball(origin: Array, direction: Array, centre: Array) -> Array:
    """Along each ray to a ball of radius 1; infinite for a miss."""
    along = ((centre - origin) * direction).sum(axis=-1)
    inside = along**2 - ((centre - origin) ** 2).sum(axis=-1) + 1
    return np.where((inside > 0) & (along > 0), along - np.sqrt(np.abs(inside)), np.inf)


def sky(direction: Array) -> Array:
    glare = 200 * np.exp(400 * (direction @ SUN - 1))
    return (
        np.array([0.9, 0.95, 1.1])
        - np.abs(direction[..., 1:2]) ** 0.5 * (0.75, 0.65, 0.35)
        + glare[..., None]
    )


def render(time: float) -> Array:
    y, x = np.mgrid[:HEIGHT, :WIDTH]
    rays = np.stack([(x - WIDTH / 2) / WIDTH, (HEIGHT / 4 - y - 0.5) / WIDTH, np.full(x.shape, 1.0)], axis=-1)
    rays /= np.linalg.norm(rays, axis=-1, keepdims=True)
    eye = np.array([0, 3.2, -11.0])
    centres = [np.array([2.4 * n - 3.6, 1 + abs(np.sin(time + n)), 0]) for n in range(len(PAINTS))]

    depth = np.where(rays[..., 1] < 0, -eye[1] / rays[..., 1], 1e4).clip(max=1e4)
    point = eye + rays * depth[..., None]
    paint = (0.14 + 0.1 * (np.floor(point[..., ::2] / 2).sum(axis=-1, keepdims=True) % 2)) * np.ones(3)
    normal = np.zeros_like(point) + np.array([0, 1, 0])
    for centre, colour in zip(centres, PAINTS):
        reach = distance_to_ball(eye, rays, centre)
        hit = reach < depth
        depth[hit], paint[hit] = reach[hit], colour
        point[hit] = eye + rays[hit] * reach[hit][:, None]
        normal[hit] = point[hit] - centre

    lit = np.all(
        [np.isinf(distance_to_ball(point + normal * 1e-3, SUN, centre)) for centre in centres], axis=0
    )
    light = (lit * (normal @ SUN).clip(0))[..., None] * (2.2, 2.0, 1.7) + (0.12, 0.16, 0.25)
    mirrored = rays - 2 * (rays * normal).sum(axis=-1, keepdims=True) * normal
    haze = 1 - np.exp(-((depth[..., None] / 70) ** 2))
    acescg = (paint * light + 0.03 * sky(mirrored)) * (1 - haze) + sky(rays) * haze
    return aces_cli.transform(acescg, "ACEScg", "ACES2065-1").astype(np.float16)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("directory", type=Path)
    parser.add_argument("--frames", type=int, default=6)
    parser.add_argument("--faults", action="store_true", help="put bad pixels in the second frame")
    arguments = parser.parse_args()
    arguments.directory.mkdir(parents=True, exist_ok=True)
    for index in range(arguments.frames):
        rgb = render(index / 4)
        if arguments.faults and index == 1:
            rgb[200, 300], rgb[330, 700, 0], rgb[420:440, 420:540] = np.nan, np.inf, (0.0, 0.02, 0.9)
        header = {"compression": OpenEXR.ZIP_COMPRESSION, "colorInteropID": "lin_ap0_scene"}
        path = arguments.directory / f"demo.{FIRST_FRAME + index}.exr"
        OpenEXR.File(header, {"RGB": rgb}).write(str(path))
    print(f"wrote {arguments.frames} frames to {arguments.directory}")


if __name__ == "__main__":
    main()

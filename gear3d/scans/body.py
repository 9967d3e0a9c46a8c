"""The level faces and the bore that a scan shows, once its axis is Z."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from gear3d.numerics import TAU, Array, plan
from gear3d.scans.skin import SPREAD
from gear3d.scans.zone import extent

_FEWEST = 40  # points
_SECTORS = 24
_WALL = 10  # thicknesses of a layer: how far under a face a wall is looked for


class FlatFace(NamedTuple):
    z: float
    error: float
    turned: bool  # it is round about the axis and no wider than the teeth, so it may be the part's own
    foot: float  # the z down to which a turned wall goes on from it, such as a hub's whose end was not seen


def _layers(values: Array, thickness: float) -> Iterator[Array]:
    """Which (n,) of some values lie in each thin layer that is far denser than what lies on both sides of it."""
    ordered = np.sort(values)

    def within(low: float, high: float) -> Array:
        return np.searchsorted(ordered, ordered + high * thickness) - np.searchsorted(
            ordered, ordered + low * thickness
        )

    counts = within(-1, 1)
    counts[counts < np.maximum(3 * np.maximum(within(-4, -2), within(2, 4)), max(_FEWEST, len(values) / 500))] = 0
    while counts.any():
        middle = ordered[np.argmax(counts)]
        counts[np.abs(ordered - middle) < 4 * thickness] = 0
        yield np.abs(values - np.median(values[np.abs(values - middle) < 1.5 * thickness])) < thickness


def _sectors(xy: Array) -> Array:
    return (np.angle(xy) % TAU / TAU * _SECTORS).astype(int) % _SECTORS


def _goes_round(xy: Array, teeth: Array, share: float) -> bool:
    """Whether points x + iy reach equally far out, in most directions in which there are `teeth`."""
    sectors, counts = _sectors(xy), np.bincount(_sectors(teeth), minlength=_SECTORS)
    radii = [np.abs(xy[sectors == sector]) for sector in np.flatnonzero(counts > counts.max() / 2)]
    reaches = np.array([np.quantile(own, 0.96) if len(own) else 0.0 for own in radii])
    slack = 0.05 + 0.7 / np.sqrt(len(xy) / len(radii))
    return bool(np.mean(np.abs(reaches - np.median(reaches)) < slack * np.median(reaches)) > share)


def _cylinders(points: Array, teeth: Array, thickness: float) -> list[Array]:
    """The points (m, 3) of each one that goes round the axis, as far as those on the `teeth` do."""
    layers = [points[layer] for layer in _layers(np.abs(plan(points)), thickness)]
    return [own for own in layers if _goes_round(plan(own), plan(teeth), 0.6)]


def _foot(points: Array, z: float, teeth: Array, thickness: float) -> float:
    """Of the walls under a face at z. The points (n, 3) are those within the teeth's reach."""
    under = points[points[:, 2] < z - 1.5 * thickness]
    walls = _cylinders(under[under[:, 2] > z - _WALL * thickness], teeth, thickness)
    if not walls:
        return z
    radius = np.median(np.abs(plan(max(walls, key=len))))
    return extent(under[np.abs(np.abs(plan(under)) - radius) < thickness, 2])[0]


def level_faces(points: Array, teeth: Array, thickness: float) -> list[FlatFace]:
    """From the lowest up, to about the lowest of the points (m, 3) on the `teeth`. `points` are (n, 3)."""
    points = points[points[:, 2] < teeth[:, 2].min() + 20 * thickness]
    within, faces = np.abs(plan(points)) < 1.03 * np.abs(plan(teeth)).max(), []
    for layer in _layers(points[:, 2], thickness):
        z = float(np.median(points[layer, 2]))
        error = SPREAD * float(np.median(np.abs(points[layer, 2] - z))) * (0.1 + 2 / np.sqrt(layer.sum()))
        turned = bool(within[layer].mean() > 0.9) and _goes_round(plan(points[layer & within]), plan(teeth), 0.8)
        faces.append(FlatFace(z, error, turned, _foot(points[within], z, teeth, thickness) if turned else z))
    return sorted(faces)


def bore(points: Array, teeth: Array, thickness: float) -> dict[str, float] | None:
    """The narrowest cylinder: its diameter, and how far its centre is off the axis. A shaft ends short of the teeth."""
    low, high = np.quantile(teeth[:, 2], [0.005, 0.995]) + np.array([3, -3]) * thickness
    inside = points[np.abs(plan(points)) < np.abs(plan(teeth)).min()]
    layers = [
        own
        for own in _cylinders(inside, teeth, 3 * thickness)
        if np.ptp(np.quantile(own[:, 2], [0.3, 0.9])) > 10 * thickness
        and np.mean((own[:, 2] > low) & (own[:, 2] < high)) > 0.03
    ]
    if not layers:
        return None
    xy = plan(min(layers, key=lambda own: np.abs(plan(own)).mean()))
    rows, kept = np.column_stack([np.ones(len(xy)), xy.real / np.abs(xy), xy.imag / np.abs(xy)]), np.ones(len(xy), bool)
    for _ in range(3):
        radius, x, y = found = np.linalg.lstsq(rows[kept], np.abs(xy[kept]))[0]
        misses = np.abs(np.abs(xy) - rows @ found)
        kept = misses <= 3 * np.median(misses)
    error = np.sqrt(np.linalg.inv(rows.T @ rows)[0, 0]) + 0.1
    return {
        "bore": 2 * radius,
        "error": 2 * SPREAD * float(np.median(misses)) * error,
        "off_axis": float(np.hypot(x, y)),
    }

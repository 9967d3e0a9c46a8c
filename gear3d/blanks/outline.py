"""Level loops of arcs and lines: the edges of a body. Places are x + iy."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from gear3d.numerics import TAU, Array, newton
from gear3d.tolerances import NO_CORNER


class Side(NamedTuple):
    """A line; or, with a `sweep`, an arc about `centre`. A positive sweep runs anticlockwise."""

    start: complex
    end: complex
    sweep: float = 0.0
    centre: complex = 0j

    @classmethod
    def between(cls, start: complex, end: complex, sweep: float) -> "Side":
        if not sweep:
            return cls(start, end)
        return cls(start, end, sweep, complex((start + end) / 2 + 0.5j * (end - start) / np.tan(sweep / 2)))

    @property
    def radius(self) -> float:
        return abs(self.start - self.centre)

    @property
    def angles(self) -> tuple[float, float]:
        """The angles about its centre at which an arc begins and ends."""
        first = float(np.angle(self.start - self.centre) % TAU)
        return first, first + self.sweep

    def at(self, fractions: Array) -> Array:
        """Return the places (...) at fractions (...) of its length."""
        if not self.sweep:
            return self.start + (self.end - self.start) * fractions
        return self.centre + (self.start - self.centre) * np.exp(1j * self.sweep * fractions)

    def heading(self, fraction: float) -> complex:
        """Return the unit tangent at a fraction of its length."""
        chord = (self.end - self.start) / abs(self.end - self.start)
        return complex(chord * np.exp(1j * self.sweep * (fraction - 0.5)))

    def to_right(self, places: Array) -> Array:
        """Return how far places (...) lie to the right of its whole line or circle."""
        if not self.sweep:
            return -((places - self.start) / self.heading(0)).imag
        return np.sign(self.sweep) * (np.abs(places - self.centre) - self.radius)

    def extremes(self, place: complex) -> Array:
        """Return four of its points, among which are the nearest to a place and the furthest from it."""
        if self.sweep:
            toward = np.angle((place - self.centre) * np.conj(self.start - self.centre)) + np.array([0, np.pi])
            fractions = np.sign(self.sweep) * toward % TAU / abs(self.sweep)
        else:
            fractions = np.full(2, ((place - self.start) / (self.end - self.start)).real)
        return self.at(np.append(np.clip(fractions, 0, 1), [0.0, 1.0]))


@dataclass(frozen=True, eq=False)
class Outline:
    """A closed loop that runs anticlockwise through `corners`, which count from `centre`. A circle has one.

    >>> square = Outline(z=0.0, corners=(1 + 1j, -1 + 1j, -1 - 1j, 1 - 1j), sweeps=(0.0,) * 4)
    >>> round(square.inner, 3), round(square.reach, 3)
    (1.0, 1.414)
    """

    z: float
    corners: tuple[complex, ...]
    sweeps: tuple[float, ...] = (TAU,)  # of the side that leaves each corner; 0 for a line
    centre: complex = 0j
    is_external: bool = False  # the metal lies inside it, as in a shaft's spline. A circle need not say
    teeth: int = 0  # of a spline, whose sides repeat so many times

    @classmethod
    def from_circle(cls, z: float, radius: float, start: float = 0.0, centre: complex = 0j) -> "Outline":
        return cls(float(z), (complex(radius * np.exp(1j * start)),), centre=centre)

    @property
    def is_circle(self) -> bool:
        return len(self.corners) == 1

    @cached_property
    def sides(self) -> list[Side]:
        corners = [self.centre + corner for corner in self.corners]
        if self.is_circle:
            return [Side(corners[0], corners[0], TAU, self.centre)]
        return list(map(Side.between, corners, [*corners[1:], corners[0]], self.sweeps))

    @cached_property
    def _extreme_radii(self) -> Array:
        if self.is_circle:
            return np.abs(self.corners)
        period = self.sides[: len(self.corners) // (self.teeth or 1)]
        return np.abs(np.array([side.extremes(self.centre) for side in period]) - self.centre)

    @property
    def inner(self) -> float:
        """The radius of the largest circle about its centre that it holds."""
        return float(self._extreme_radii.min())

    @property
    def reach(self) -> float:
        """The radius of the smallest circle about its centre that holds it."""
        return float(self._extreme_radii.max())

    @property
    def turned(self) -> float:
        """The radius that a lathe leaves, before it is broached or milled."""
        return self.reach if self.is_external else self.inner

    @property
    def radius(self) -> float:
        """The radius of its first side, if that is an arc; else half of the distance across its flats."""
        return abs(self.corners[0]) if self.sweeps[0] else self.inner

    def moved(self, z: float, grown: float = 0.0) -> "Outline":
        """Return it at another height, scaled so that its radius is `grown` mm larger.

        Lines between the two outlines lie on the faces that join them.
        """
        return replace(self, z=float(z), corners=tuple(corner * (1 + grown / self.radius) for corner in self.corners))

    def widened(self, distance: float) -> "Outline":
        """Move each side outward, parallel to itself. The corners stay sharp, and may have passed each other."""
        corners = [_meeting(self.sides[i - 1], side, distance) for i, side in enumerate(self.sides)]
        sweeps = []
        for side, start, end in zip(self.sides, corners, [*corners[1:], corners[0]], strict=True):
            new_spokes = np.subtract([start, end], side.centre)
            old_spokes = np.subtract([side.start, side.end], side.centre)
            start_turn, end_turn = np.angle(new_spokes * np.conj(old_spokes))
            sweeps.append(float(side.sweep + end_turn - start_turn) if side.sweep else 0.0)
        return replace(self, corners=tuple(corner - self.centre for corner in corners), sweeps=tuple(sweeps))

    def polygon(self, steps: list[int]) -> tuple[Array, Array]:
        """Divide each side into equal steps.

        Return the points, and for each its side's number plus the fraction of that side. Both have the shape (n,).
        """
        fractions = [np.arange(count) / count for count in steps]
        points = [side.at(along_side) for side, along_side in zip(self.sides, fractions, strict=True)]
        return np.concatenate(points), np.concatenate(
            [number + along_side for number, along_side in enumerate(fractions)]
        )

    def steps(self, sag: float) -> list[int]:
        """Count the steps that keep each side's chords within `sag` of it. A chord over the angle a sags r a² / 8."""
        return [int(abs(side.sweep) * np.sqrt(side.radius / (8 * sag))) + 1 for side in self.sides]


def _meeting(before: Side, after: Side, distance: float) -> complex:
    """Return where two sides meet, once both have moved a distance to their right."""
    outward = -1j * (before.heading(1) + after.heading(0)) / 2
    mitre = after.start + distance * outward / abs(outward) ** 2
    if abs(before.heading(1) - after.heading(0)) < NO_CORNER or not (before.sweep or after.sweep):
        return mitre

    def residuals(x: Array, y: Array) -> list[Array]:
        return [side.to_right(x + 1j * y) - distance for side in (before, after)]

    (x, y), _ = newton(residuals, [mitre.real, mitre.imag])
    return complex(x, y)

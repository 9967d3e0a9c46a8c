"""A cutting edge in its own plane: a straight, circular or drawn flank, and the round that joins it to the tip."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.interpolate import BSpline
from scipy.optimize import brentq

from gear3d.numerics import Array, Real, lerp
from gear3d.tolerances import EXACT


class Rem(NamedTuple):
    """A toprem or a flankrem: from a height below the tip, the edge leaves its course and cuts deeper."""

    height: float
    curvature: float = 0.0  # of the arc that it goes on in
    crease: float = 0.0  # or the angle by which it turns, and goes on straight


class _Arc(NamedTuple):
    """Distances along it count down the blade from `start`, where its normal has `angle`."""

    start: Array
    angle: Real
    curvature: Real

    def at(self, distance: Real) -> "_Arc":
        """The same arc, from some distances (...) along it. A straight one keeps its single angle."""
        if isinstance(self.curvature, float) and not self.curvature:
            return _Arc(self.start + distance * np.exp(1j * (self.angle - np.pi / 2)), self.angle, 0.0)
        bend = self.curvature * distance
        chord = distance * np.sinc(bend / (2 * np.pi)) * np.exp(1j * (self.angle - np.pi / 2 + bend / 2))
        return _Arc(self.start + chord, self.angle + bend, self.curvature)

    @property
    def edge(self) -> tuple[Array, Array]:
        """The points and normals (...) at its start."""
        return self.start, np.exp(1j * (self.angle + 0 * self.start.real))

    def down_to(self, depth: float, inside: float = 0.0) -> float:
        """The distance at which a point that is `inside` the blade lies at a depth below the tip."""
        drop, sin = depth + self.start.imag, np.sin(self.angle)
        if not self.curvature:
            return float((drop - inside * sin) / np.cos(self.angle))
        there = (sin + self.curvature * drop) / (1 + self.curvature * inside)
        return float((np.arcsin(np.clip(there, -1, 1)) - self.angle) / self.curvature)


@dataclass(frozen=True)
class Blade:
    """Places are x + iy. The tip lies on y = 0 with the blade below it, and x points at the flank being cut.

    A straight flank passes through the origin. A curved one touches that line `height` below the tip, and
    positive `curvature` makes it hollow, so that it crowns the tooth.
    """

    angle: float
    edge_radius: float
    depth: float  # of the tooth, which scales u along the flank
    curvature: float = 0.0
    height: float = 0.0
    toprem: Rem | None = None
    flankrem: Rem | None = None

    @property
    def creased(self) -> bool:
        return bool(self.toprem and self.toprem.crease)

    @cached_property
    def _main(self) -> _Arc:
        return _Arc(np.array(self.height * (np.tan(self.angle) - 1j)), self.angle, self.curvature)

    def _leaving(self, rem: Rem) -> tuple[float, _Arc]:
        """The distance along the main flank at which a rem begins, and its own arc from there."""
        start, angle, _ = self._main.at(distance := self._main.down_to(rem.height))
        return distance, _Arc(start, angle - rem.crease, rem.curvature)

    @cached_property
    def _junction(self) -> tuple[float, _Arc]:
        """Where the round begins: as a distance along the main flank and on over the toprem, and as an arc."""
        distance, arc = 0.0, self._main
        if self.toprem:
            distance, arc = self._leaving(self.toprem)
        further = arc.down_to(self.edge_radius, self.edge_radius)
        return distance + further, arc.at(further)

    @property
    def toprem_length(self) -> float:
        """That the round leaves of it."""
        return self._leaving(self.toprem)[0] - self._junction[0] if self.toprem else np.inf

    @cached_property
    def centre(self) -> complex:
        """Of the round."""
        point, normal = self._junction[1].edge
        return complex(point - self.edge_radius * normal)

    def flank(self, u: Array) -> tuple[Array, Array]:
        """With the rems that blend into it."""
        distance = self._junction[0] + u * self.depth
        if self.creased:
            distance = distance + self.toprem_length
        points, normals = self._main.at(distance).edge
        for rem, sense in ((None if self.creased else self.toprem, -1), (self.flankrem, 1)):
            if rem:
                start, arc = self._leaving(rem)
                beyond, (its_points, its_normals) = sense * (distance - start) > 0, arc.at(distance - start).edge
                points, normals = np.where(beyond, its_points, points), np.where(beyond, its_normals, normals)
        return points, normals

    def straight_toprem(self, u: Array) -> tuple[Array, Array]:
        return self._junction[1].at(u * self.toprem_length).edge

    def round(self, u: Array) -> tuple[Array, Array]:
        normal = np.exp(1j * lerp(np.pi / 2, self._junction[1].angle, u))
        return self.centre + self.edge_radius * normal, normal

    def tip(self, u: Array) -> tuple[Array, Array]:
        return self.centre.real - u * self.depth + 0j, np.full(np.shape(u), 1j)


@dataclass(frozen=True, eq=False)
class DrawnBlade(Blade):
    """Of any smooth shape. At each depth below the tip, it stands so far `proud` of the straight flank, along x."""

    proud: BSpline = field(kw_only=True)

    def _at(self, depth: Real) -> _Arc:
        start = depth * (np.tan(self.angle) - 1j) + self.proud(depth)
        return _Arc(np.asarray(start), np.arctan(np.tan(self.angle) + self.proud(depth, 1)), 0.0)

    @cached_property
    def _junction(self) -> tuple[float, _Arc]:
        """Its depth, and the edge there."""
        radius = self.edge_radius
        depth = brentq(lambda y: y - radius * (1 - np.sin(self._at(y).angle)), -radius - 1, 2 * radius + 1, xtol=EXACT)
        return depth, self._at(depth)

    def flank(self, u: Array) -> tuple[Array, Array]:
        return self._at(self._junction[0] + u * self.depth * np.cos(self.angle)).edge

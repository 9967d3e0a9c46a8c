"""A member as it was proved: its patches and its body. Every solid, mesh and outline is held against this.

It shares no code with those that make them. Volumes are the flux of the field (x, y, 0) / 2, to which a level face
adds nothing.
"""

from functools import cached_property

import numpy as np

from gear3d.blanks.body import Band, Body, End
from gear3d.blanks.outline import Outline, Side
from gear3d.checks.groove import area_under_floor, place_in_groove
from gear3d.checks.on_patches import Patches
from gear3d.checks.proved_body import ProvedBody, distance_to_side, places_of
from gear3d.numerics import Array, cross, dot, gauss_points, plan
from gear3d.teeth.surface import ToothSurface

_GAUSS = 3  # points in each knot span


class ProvedMember(ProvedBody):
    """A body with its teeth."""

    def __init__(self, name: str, surface: ToothSurface, body: Body) -> None:
        super().__init__(name, body)
        self.surface = surface

    @cached_property
    def _patches(self) -> Patches:
        return Patches(self.surface)

    @cached_property
    def _end_cones(self) -> list[Band]:
        """The bands between the edge of the teeth and a circle."""
        return [band for band in self.body.bands if any(isinstance(loop, End) for loop in band)]

    @property
    def tooth_corners(self) -> Array:
        """The corners (n, 3) of the patches of one period."""
        return self.surface.grid(self.surface.u.creases, self.surface.v.creases).reshape(-1, 3) + self.lift

    @property
    def _reach(self) -> float:
        return float(np.abs(plan(self.surface.poles)).max())

    def _to_walls(self, points: Array) -> Array:
        distances = [super()._to_walls(points)]
        for band in self._end_cones:
            circle = next(loop for loop in band if isinstance(loop, Outline))
            distances.append(np.abs(places_of(points) - complex(circle.radius, circle.z)))
        if self.body.groove:
            over_floor, within_sides = self._in_groove(points)
            distances.append(np.hypot(over_floor, np.minimum(within_sides, 0)))
        return np.min(distances, axis=0)

    def _in_groove(self, points: Array) -> tuple[Array, Array]:
        assert self.body.groove is not None
        return place_in_groove(self.body.groove, points, is_ring=bool(self.body.rim_radius))

    def _to_end_cone(self, band: Band, points: Array) -> Array:
        circle = next(loop for loop in band if isinstance(loop, Outline))
        teeth = next(loop for loop in band if isinstance(loop, End))
        start = complex(circle.radius, circle.z)
        edge = places_of(self.surface.grid(self.surface.u.subdivided(16), np.array([float(teeth.v)]))).ravel()
        return distance_to_side(Side(start, edge[np.argmax(np.abs(edge - start))]), places_of(points))

    def _nearer_on_teeth(self, points: Array, distances: Array, enough: float) -> Array:
        pending = ~(distances <= enough)
        distances[pending] = np.minimum(distances[pending], self._patches.distances(points[pending], enough))
        if self.body.groove:  # the patches run on through it, and the part does not
            return np.maximum(distances, np.minimum(*self._in_groove(points)))
        return distances

    def off_edges(self, points: Array, enough: float) -> Array:
        """How far vertices (n, 3) lie from the teeth or a wall of the body; any distance under `enough` may be less.

        The end faces do not count, since a wrong outline would lie in them as well as the right one.
        """
        points = points - self.lift
        return self._nearer_on_teeth(points, self._to_walls(points), enough)

    def off_faces(self, points: Array, enough: float) -> Array:
        """How far points (n, 3) lie from any face; any distance under `enough` may be less."""
        points = points - self.lift
        distances = [self._to_walls(points)]
        distances += [self._to_end_cone(band, points) for band in self._end_cones]
        distances += [self.to_cap(cap, points) for cap in self.body.caps]
        if self.body.groove:
            over_floor, within_sides = self._in_groove(points)
            distances.append(np.hypot(within_sides, np.minimum(over_floor, 0)))
        return self._nearer_on_teeth(points, np.min(distances, axis=0), enough)

    def _section(self, v: float) -> tuple[Array, Array]:
        """Gauss points (n, 3) on one period of a section of the teeth, and the angle round Z (n,) of each."""
        u, weights = gauss_points(np.unique(self.surface.u.values), _GAUSS)
        points = self.surface.grid(u, np.array([v]))[:, 0]
        slopes = self.surface.grid(u, np.array([v]), du=1)[:, 0]
        return points, weights * (plan(slopes) / plan(points)).imag

    def section_area(self, v: float) -> float:
        """The area within a level section of the teeth."""
        points, angles = self._section(v)
        return float(self.surface.repeats * np.abs(plan(points)) ** 2 @ angles / 2)

    def _teeth_flux(self) -> float:
        surface = self.surface
        u, u_weights = gauss_points(np.unique(surface.u.values), _GAUSS)
        v, v_weights = gauss_points(np.unique(surface.v.values), _GAUSS)
        outward = cross(surface.grid(u, v, dv=1), surface.grid(u, v, du=1))
        return float(surface.repeats * u_weights @ dot(surface.grid(u, v)[..., :2], outward[..., :2]) @ v_weights / 2)

    def _end_cone_flux(self, band: Band) -> float:
        """Return the flux through the band beside the teeth's edge. Each narrow sector of it is one of a frustum."""
        teeth = next(loop for loop in band if isinstance(loop, End))
        points, angles = self._section(teeth.v)
        start, end = (places_of(points) if isinstance(loop, End) else complex(loop.radius, loop.z) for loop in band)
        squares = start.real**2 + start.real * end.real + end.real**2
        return float(self.surface.repeats * np.sum(angles * (start.imag - end.imag) * squares) / 6)

    def _groove_volume(self) -> float:
        """The metal that a herringbone's groove takes, in level slices."""
        groove = self.body.groove
        if groove is None:
            return 0.0
        first, last = groove.sides
        sections, weights = gauss_points([first.v, 0.5, last.v], _GAUSS)
        areas = [abs(self.section_area(v) - area_under_floor(groove, self.surface, v)) for v in sections]
        return float(weights @ areas * abs(last.z - first.z) / (last.v - first.v))

    def _volume_beside_body(self) -> float:
        return self._teeth_flux() + sum(map(self._end_cone_flux, self._end_cones)) - self._groove_volume()

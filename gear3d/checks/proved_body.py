"""A body as it was proved, without any teeth; and the areas, volumes and distances that measure it.

It shares no code with those that make them. Volumes are the flux of the field (x, y, 0) / 2, to which a level face
adds nothing.
"""

from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from gear3d.blanks.body import Body, Cap, CrossHole, SplineChamfer
from gear3d.blanks.outline import Outline, Side
from gear3d.numerics import Array, gauss_points, lerp, plan, raised
from gear3d.tolerances import LIMIT, SAME_POINT

_SLICES = 6  # in which half a cross hole is measured, or a chamfer
_CHORD_OF_SLICE = 1 / 2000  # of the size of that cut
_ACROSS_QUARTER = 64  # chords


def distance_to_side(side: Side, places: Array) -> Array:
    """How far places x + iy (n,) lie from a line or an arc, shape (n,)."""
    if side.sweep:
        from_middle = np.angle((places - side.centre) / (side.at(np.array(0.5)) - side.centre))
        fractions = 0.5 + from_middle / side.sweep
    else:
        fractions = ((places - side.start) / (side.end - side.start)).real
    return np.abs(places - side.at(fractions.clip(0, 1)))


def distance_to_sides(sides: list[Side], places: Array) -> Array:
    return np.min([distance_to_side(side, places) for side in sides], axis=0)


def area_within(sides: list[Side]) -> float:
    """The area that a loop encloses; positive if it runs anticlockwise."""
    polygon = sum((side.start.conjugate() * side.end).imag for side in sides) / 2
    segments = sum(side.radius**2 * (side.sweep - np.sin(side.sweep)) for side in sides if side.sweep) / 2
    return float(polygon + segments)


def turned_volume(sides: list[Side]) -> float:
    """The integral of -πr² dz along some sides in r + iz: the volume that they enclose, if they run clockwise."""
    fractions, weights = gauss_points([0.0, 1.0], 6)
    volume = 0.0
    for side in sides:
        rises = np.array([side.heading(fraction).imag for fraction in fractions])
        length = abs(side.sweep) * side.radius if side.sweep else abs(side.end - side.start)
        volume -= np.pi * length * weights @ (side.at(fractions).real ** 2 * rises)
    return float(volume)


def places_of(points: Array) -> Array:
    """Points (..., 3) as r + iz."""
    return np.abs(plan(points)) + 1j * points[..., 2]


def _distance_to_wall(start: Outline, end: Outline, points: Array) -> Array:
    """How far points (n, 3) lie from the wall between an outline and its scaled copy, or a little further."""
    fraction = ((points[:, 2] - start.z) / (end.z - start.z)).clip(0, 1)
    scale = lerp(1.0, end.radius / start.radius, fraction)
    aside = scale * distance_to_sides(start.sides, start.centre + (plan(points) - start.centre) / scale)
    return np.hypot(aside, points[:, 2] - lerp(start.z, end.z, fraction))


class ProvedBody:
    """A body, without any teeth. Points are given in the member's own frame, with its back face on z = 0."""

    def __init__(self, name: str, body: Body) -> None:
        self.name = name
        self.body = body
        self.lift = np.array([0.0, 0.0, body.lift])  # from the frame of the teeth to its own

    @cached_property
    def walls(self) -> list[tuple[Outline, Outline]]:
        """The bands between two outlines: bores, holes, rims, stems and chamfers."""
        bands = self.body.bands
        return [(start, end) for start, end in bands if isinstance(start, Outline) and isinstance(end, Outline)]

    @property
    def through_walls(self) -> list[Outline]:
        """The outlines that a flat cut-out has beside the teeth: the bore or a ring's rim, and holes with no floor."""
        straight = [(start, end) for start, end in self.walls if start.corners == end.corners]
        floors = {cap.outer for cap in self.body.caps}
        holes = [start for start, end in straight if start.centre and end not in floors]
        if self.body.rim_radius:
            return [start for start, _ in straight if not start.centre] + holes
        bores = sorted(
            (start for start, end in straight if start.z < end.z and not start.centre), key=lambda loop: loop.reach
        )
        return holes if None in self.body.loops else bores[:1] + holes

    @cached_property
    def _outlines(self) -> list[Outline]:
        faces = (*self.body.bands, *self.body.rounds)
        return list(dict.fromkeys(loop for face in faces for loop in face if isinstance(loop, Outline)))

    @property
    def body_corners(self) -> Array:
        """The corners (n, 3) of the body's outlines. Each is a vertex of the solid, and of any mesh."""
        corners = [raised(loop.centre + np.array(loop.corners), loop.z) for loop in self._outlines]
        points = np.vstack([np.empty((0, 3)), *corners])
        places = places_of(points)
        return points[~self.is_chamfered_off(places) & ~self._is_in_line(places)] + self.lift

    def _is_in_line(self, places: Array) -> Array:
        """Tell which places r + iz (n,) join two sides of the profile that are one line. A mesh may drop those."""
        straight = [(first, second) for first, second in pairwise(self.body.profile) if not first.sweep + second.sweep]
        joints = [first.end for first, second in straight if abs(first.to_right(np.array(second.end))) < SAME_POINT]
        return (np.abs(np.subtract.outer(places, np.array(joints, complex))) < SAME_POINT).any(axis=1)

    def is_chamfered_off(self, places: Array) -> Array:
        """Tell which places r + iz (n,), in the frame of the teeth, the chamfer of a spline takes away."""
        taken = np.zeros(len(places), bool)
        for before, corner, after in self.body.spline_chamfers:
            taken |= distance_to_sides([Side(before, corner), Side(corner, after)], places) < LIMIT
        return taken

    @property
    def tooth_corners(self) -> Array:
        """The corners (n, 3) of the patches of one period."""
        return np.empty((0, 3))

    def extremes(self) -> Array:
        """Return points (n, 3) among which are its lowest, its highest, and one that lies furthest from the axis."""
        return np.vstack([self.tooth_corners, self.body_corners])

    @property
    def is_drilled(self) -> bool:
        """Whether something cuts through a mesh's triangles, as a drill does, and so leaves vertices within them."""
        return bool(self.body.cross_holes)

    @property
    def _reach(self) -> float:
        """How far from the axis the metal may lie, at a level where no wall round the axis bounds it."""
        return max(abs(loop.centre) + loop.reach for loop in self._outlines)

    def _to_walls(self, points: Array) -> Array:
        """The distances (n,) to the body's walls and edges, of points (n, 3) in the frame of the cut teeth."""
        distances = [np.full(len(points), np.inf)]
        distances += [_distance_to_wall(start, end, points) for start, end in self.walls]
        turned = [face.arc for face in self.body.rounds]
        turned += [Side(chamfer.before, chamfer.after) for chamfer in self.body.spline_chamfers]
        distances += [distance_to_side(side, places_of(points)) for side in turned]
        for hole in self.body.cross_holes:
            beyond_travel = np.maximum(np.abs(points[:, 2] - hole.z) - hole.travel / 2, 0)
            off_wall = np.hypot(points[:, 1], beyond_travel) - hole.diameter / 2
            distances.append(np.hypot(off_wall, np.maximum(hole.start - points[:, 0], 0)))
            distances.append(np.hypot(np.maximum(off_wall, 0), hole.start - points[:, 0]))  # where the cutter stops
        return np.min(distances, axis=0)

    def to_cap(self, cap: Cap, points: Array) -> Array:
        if isinstance(cap.outer, Outline):
            beyond = np.abs(plan(points) - cap.outer.centre) - cap.outer.reach
        else:
            beyond = np.abs(plan(points)) - self._reach
        return np.hypot(points[:, 2] - cap.z, np.maximum(beyond, 0))

    def off_edges(self, points: Array, enough: float) -> Array:
        """How far vertices (n, 3) lie from a wall. Level faces do not count, since a wrong outline lies in them too."""
        return self._to_walls(points - self.lift)

    def off_faces(self, points: Array, enough: float) -> Array:
        """How far points (n, 3) lie from any face."""
        points = points - self.lift
        return np.min([self._to_walls(points), *(self.to_cap(cap, points) for cap in self.body.caps)], axis=0)

    def _section_at(self, z: float, chord: float) -> Any:
        """The metal at a level, as a shapely polygon: within the innermost outer wall, and outside the bore."""
        import shapely

        def polygon(start: Outline, end: Outline) -> Any:
            loop = start.moved(z, (end.radius - start.radius) * (z - start.z) / (end.z - start.z))
            places, _ = loop.polygon(loop.steps(chord))
            return shapely.Polygon(np.column_stack([places.real, places.imag]))

        walls = sorted((wall for wall in self.walls if not wall[0].centre), key=lambda wall: wall[0].reach)
        outside = next((polygon(start, end) for start, end in walls if end.z <= z < start.z), None)
        bore = next((polygon(start, end) for start, end in walls if start.z <= z < end.z), shapely.Polygon())
        if outside is None:  # the level passes through the teeth, or a cam
            outside = shapely.Point(0, 0).buffer(self._reach)
        return outside - bore if outside.contains(bore) else outside

    def _cross_hole_volume(self, hole: CrossHole) -> float:
        """The metal that a drill or an end mill takes out of a stem, in level slices."""
        import shapely

        radius = hole.diameter / 2
        angles, weights = gauss_points([0.0, np.pi / 2], _SLICES)
        fractions, along = gauss_points([-0.5, 0.5], 2)
        beyond_middle = hole.travel / 2 + radius * np.sin(angles)
        levels = hole.z + np.concatenate([beyond_middle, -beyond_middle, hole.travel * fractions])
        half_widths = np.concatenate([radius * np.cos(angles)] * 2 + [np.full(2, radius)])
        heights = np.concatenate([radius * np.cos(angles) * weights] * 2 + [hole.travel * along])
        sections = [self._section_at(z, _CHORD_OF_SLICE * radius) for z in levels]
        return float(
            heights
            @ shapely.area(
                shapely.intersection(sections, shapely.box(hole.start, -half_widths, hole.reach, half_widths))
            )
        )

    def _spline_chamfer_volume(self, chamfer: SplineChamfer) -> float:
        """The metal that the chamfer takes off a spline, in level slices."""
        import shapely

        before, corner, after = chamfer
        fractions, weights = gauss_points([0.0, 1.0], _SLICES)
        volume = 0.0
        for place, weight in zip(Side(before, after).at(fractions), weights, strict=True):
            section = self._section_at(place.imag, _CHORD_OF_SLICE * abs(after - before))
            disc = shapely.Point(0, 0).buffer(place.real, quad_segs=_ACROSS_QUARTER)
            taken = section - disc if corner.real > place.real else section & disc
            volume += weight * abs(after.imag - before.imag) * taken.area
        return float(volume)

    def _volume_beside_body(self) -> float:
        """What the faces that are not the body's add to the volume."""
        return 0.0

    @cached_property
    def volume(self) -> float:
        volume = self._volume_beside_body()
        for start, end in self.walls:  # an outer wall runs down, and that of a hole up
            scale = end.radius / start.radius
            volume += (start.z - end.z) * area_within(start.sides) * (1 + scale + scale**2) / 3
        volume += turned_volume([face.arc for face in self.body.rounds])
        volume -= sum(map(self._cross_hole_volume, self.body.cross_holes))
        return volume - sum(map(self._spline_chamfer_volume, self.body.spline_chamfers))

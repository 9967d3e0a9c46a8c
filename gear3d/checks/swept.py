"""The volumes that turning parts sweep, and the gap between two of them.

A *place* is r + iz, in half of an axial section. A gap is in mm, and is negative by the depth of an overlap.
"""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import shapely

from gear3d.kinematics.se3 import inverse, transform
from gear3d.numerics import TAU, Array, plan, raised
from gear3d.tolerances import LIMIT, ROUNDING, SAME_POINT

_CELLS_ROUND_AXIS = 24  # at first. Each cell that may hold the least gap is then cut into nine
_THIRDS = np.array([-2, 0, 2]) / 3
_FOLLOWED_CELLS = 24  # the likeliest, once it is known whether the volumes overlap
_MOST_CELLS = 4000  # only faces that all but touch over a wide area leave so many in doubt
_FAR = 1e5  # mm


def _places(geometry: shapely.Geometry | Array) -> Array:
    """Return the corners (n,) of one or more shapes."""
    x, y = shapely.get_coordinates(geometry).T
    return x + 1j * y


def _coordinates(places: Array) -> Array:
    """Return places (...) as pairs of numbers (..., 2)."""
    return np.stack([places.real, places.imag], axis=-1)


@dataclass(frozen=True, eq=False)
class Revolved:
    """A volume of revolution that holds some of a part: a gear with its teeth swept round, a plate, a pin or an arm."""

    section: Array  # the corners of half its axial section, as places; shape (n,)
    pose: Array = field(default_factory=lambda: np.eye(4))  # in the part's own frame; it is revolved about this Z
    holes: tuple[tuple[complex, float], ...] = ()  # right through it, along Z: each centre x + iy, and radius
    teeth: int = 0  # if it holds a gear: how often the teeth repeat. Its pose is then their seat

    @classmethod
    def from_cylinder(cls, radius: float, bottom: float, top: float, pose: Array, bore: float = 0.0) -> "Revolved":
        """Return a pin or a plate. `bore` is a radius too."""
        return cls(np.array([bore, radius, radius, bore]) + 1j * np.array([bottom, bottom, top, top]), pose)

    def round_hole(self, radius: float) -> "Revolved":
        """Return all that lies outside one of its holes, between the planes of its ends."""
        return Revolved.from_cylinder(_FAR, self.section.imag.min(), self.section.imag.max(), self.pose, radius)

    def turned_over(self) -> "Revolved":
        """Return its mirror image in z = 0."""
        return Revolved(self.section.conj())

    @cached_property
    def shape(self) -> shapely.Geometry:
        """Its section. That may cross itself, where a thread runs out in a shaft."""
        polygon = shapely.make_valid(shapely.Polygon(_coordinates(self.section)), method="structure")
        return shapely.simplify(polygon, SAME_POINT)

    @cached_property
    def triangles(self) -> Array:
        """Its section in convex pieces, as places (triangle, 4). Each ends where it began."""
        return _places(shapely.constrained_delaunay_triangles(self.shape)).reshape(-1, 4)

    @cached_property
    def edges(self) -> Array:
        """The ends (2, edge) of those sides of its section that sweep its surface, and so are not on the axis."""
        rings = map(_places, shapely.get_rings(shapely.get_parts(self.shape)))
        ends = np.concatenate([[ring[:-1], ring[1:]] for ring in rings], axis=1)
        return ends[:, ends.real.max(axis=0) > SAME_POINT]

    def distance(self, points: Array) -> Array:
        """Return the distances (n,) from its surface to points (n, 3) in its own frame; negative inside."""
        places = np.abs(plan(points)) + 1j * points[:, 2]
        starts, ends = self.edges
        along_edge = (places[:, None] - starts) / (ends - starts)
        distances = (np.abs(along_edge - along_edge.real.clip(0, 1)) * np.abs(ends - starts)).min(axis=1)
        return np.where(shapely.intersects_xy(self.shape, places.real, places.imag), -distances, distances)


def gap_on_parallel_axes(first: Revolved, second: Revolved, apart: tuple[float, float], rise: float) -> float:
    """Return the least gap, exactly, while the axes are from `apart[0]` to `apart[1]` apart.

    The second's origin lies higher than the first's by `rise`. Seen from the first axis, a circle of the second covers
    a range of radii. So each triangle of its section covers a convex region of the first's.
    """
    nearest, furthest = apart
    starts = second.triangles[:, :-1]
    sides = np.diff(second.triangles)
    slopes = np.where(np.abs(sides.real) < ROUNDING, np.inf, sides.real)
    crossings = [starts + sides * np.clip((radius - starts.real) / slopes, 0, 1) for radius in apart]
    places = np.concatenate([starts, *crossings], axis=1)
    least_radii = np.maximum(places.real - furthest, nearest - places.real).clip(min=0)
    radii = np.concatenate([least_radii, places.real + furthest], axis=1)
    heights = np.tile(places.imag + rise, 2)
    covered = shapely.convex_hull(shapely.linestrings(_coordinates(radii + 1j * heights)))

    gaps = shapely.distance(first.shape, covered)
    if gaps.min() > 0:
        return float(gaps.min())
    overlap = shapely.get_parts(shapely.intersection(first.shape, shapely.union_all(covered[gaps == 0])))
    overlap = overlap[shapely.area(overlap) > LIMIT**2]
    return -2 * max((_inscribed_radius(region) for region in overlap), default=0.0)


def _inscribed_radius(region: shapely.Geometry) -> float:
    thickness = region.area / region.length
    return float(shapely.maximum_inscribed_circle(region, max(thickness / 200, region.length / _FAR)).length)


def _first_cells(volume: Revolved) -> tuple[Array, Array, Array]:
    """Cut a volume's surface into cells. Return each one's middle place, half its side, and its angle; all (cell,)."""
    starts, ends = volume.edges
    longest = max(volume.section.real.max() * TAU, np.ptp(volume.section.imag)) / _CELLS_ROUND_AXIS
    counts = np.ceil(np.abs(ends - starts) / longest).astype(int)
    halves = np.repeat((ends - starts) / counts / 2, counts)
    numbers = np.concatenate([np.arange(count) for count in counts])
    places = np.repeat(starts, counts) + (2 * numbers + 1) * halves
    angles = np.arange(_CELLS_ROUND_AXIS) * TAU / _CELLS_ROUND_AXIS
    return np.repeat(places, len(angles)), np.repeat(halves, len(angles)), np.tile(angles, len(places))


def _gap_to_surface(first: Revolved, second: Revolved, motion: Array, enough: float) -> float:
    """Search the second's surface for its least distance to the first.

    No point of a cell is nearer than its middle by more than the cell's radius, so most are ruled out while large.
    """
    places, halves, angles = _first_cells(second)
    half_angle = np.pi / _CELLS_ROUND_AXIS
    least = np.inf
    while len(places):
        distances = first.distance(transform(motion, raised(places.real * np.exp(1j * angles), places.imag)))
        least = min(least, float(distances.min()))
        bounds = distances - np.hypot(np.abs(halves), (places.real + np.abs(halves.real)) * half_angle)
        in_doubt = 0 if least < -LIMIT else np.count_nonzero(bounds < -LIMIT)
        kept = np.argsort(bounds)[: np.clip(in_doubt, _FOLLOWED_CELLS, _MOST_CELLS)]
        kept = kept[bounds[kept] < min(least, enough) - LIMIT]

        places = np.repeat(places[kept, None] + halves[kept, None] * _THIRDS, 3)
        angles = (angles[kept, None] + half_angle * np.tile(_THIRDS, 3)).ravel()
        halves = np.repeat(halves[kept] / 3, 9)
        half_angle /= 3
    return least


def gap_between(first: Revolved, second: Revolved, motion: Array, enough: float = np.inf) -> float:
    """Return the gap between two volumes, without their holes. One that is over `enough` may be overstated.

    The `motion` (4, 4) leads from the second's frame to the first's.
    """
    if abs(plan(motion[:3, 2])) < ROUNDING:
        distance = float(abs(plan(motion[:3, 3])))
        upright = second if motion[2, 2] > 0 else second.turned_over()
        return gap_on_parallel_axes(first, upright, (distance, distance), motion[2, 3])
    # The first may lie wholly inside the second, and so meet none of its surface.
    within_first = _places(shapely.point_on_surface(first.shape))
    enclosed = second.distance(transform(inverse(motion), raised(within_first.real + 0j, within_first.imag)))
    return min(float(enclosed[0]), _gap_to_surface(first, second, motion, enough))

"""Find the patches that are planes, cylinders or cones, and the edges that are lines or arcs.

Each is judged by its points alone, whatever kind of gear it belongs to. A form round the member's own axis is tried
first, since a narrow land is also nearly flat. Then comes the flat or straight form, and last one round any axis.
"""

from typing import NamedTuple

import numpy as np
from OCP.Geom import Geom_Plane
from OCP.gp import gp_Dir, gp_Pnt

from gear3d.numerics import TAU, Array, Real, cross, dot, length, plan, unit
from gear3d.solids.courses import Arc, Course, Laid, Line, covering
from gear3d.solids.revolved import Revolved
from gear3d.tolerances import TINY

# Radians. What turns by less, as a crowned edge does, is near some arc whatever its true curve.
_LEAST_TURN = 0.1
_MOST_TILT = 0.01  # radians between a patch and its form: a sliver lies near any surface that holds its edge
_Z = np.array([0.0, 0.0, 1.0])


class Limits(NamedTuple):
    """How far each of n patches or edges may lie off its form, in mm."""

    exact: float  # where the fit adds no error: at the corners, and anywhere on a plane or a line
    fitted: float  # elsewhere
    turned: Array  # (n,): elsewhere, if the form is round the member's own axis


class Flat(NamedTuple):
    """A plane, whose normal points out of the material."""

    origin: Array
    normal: Array

    @property
    def surface(self) -> Geom_Plane:
        return Geom_Plane(gp_Pnt(*self.origin), gp_Dir(*self.normal))

    @property
    def inward(self) -> bool:
        return False

    def heights(self, points: Array) -> Array:
        """How far (...) points (..., 3) lie above it."""
        return (points - self.origin) @ self.normal

    def laid(self, course: Course) -> Laid:
        return Laid(None, covering(self.heights(course.points)))


def _corners(values: Array) -> Array:
    """Take the corners (n, 4) of grids (n, along u, along v). There a patch has no error."""
    return values[:, [0, 0, -1, -1], [0, -1, 0, -1]]


def _frames(origins: Array, axes: Array, toward: Array) -> Array:
    """Poses (n, 4, 4) with their Z along some axes, and their X toward some points. Each argument is (n, 3)."""
    y = unit(cross(axes, toward - origins))
    frames = np.tile(np.eye(4), (len(origins), 1, 1))
    frames[:, :3] = np.stack([cross(y, axes), y, axes, origins], axis=-1)
    return frames


def _local(points: Array, frames: Array) -> Array:
    """Grids of points (n, along u, along v, 3), each in its own frame (n, 4, 4)."""
    return (points - frames[:, None, None, :3, 3]) @ frames[:, None, :3, :3]


def _own_axes(points: Array, normals: Array) -> tuple[Array, Array]:
    """A point (n, 3) on the axis that each patch would have as a cylinder or a cone, and its direction (n, 3)."""
    count = len(points)
    spread = normals.reshape(count, -1, 3) - normals.mean(axis=(1, 2))[:, None]
    # The normals all make one angle with the axis, so they spread least along it.
    directions = np.linalg.eigh(spread.swapaxes(1, 2) @ spread)[1]
    middles = points.mean(axis=(1, 2))
    z, y, x = np.moveaxis((points.reshape(count, -1, 3) - middles[:, None]) @ directions, -1, 0)
    # On a cone round the axis through (a, b), x² + y² is 2ax + 2by and a quadratic in z.
    terms = np.stack([2 * x, 2 * y, np.ones_like(z), z, z * z], axis=-1)
    sizes = np.abs(terms).max(axis=1, keepdims=True) + TINY
    a, b, *_ = (np.linalg.pinv(terms / sizes) @ (x * x + y * y)[..., None] / sizes.swapaxes(1, 2)).swapaxes(0, 1)
    return middles + a * directions[..., 2] + b * directions[..., 1], directions[..., 0]


def _revolved(
    points: Array, normals: Array, origins: Array, axes: Array, near: float, allowed: Real
) -> dict[int, Revolved]:
    """The patches that are cylinders or cones round their axes (n, 3), by their numbers.

    Their corners must lie `near`, and the rest within what is `allowed` (n,).
    """
    frames = _frames(origins, axes, points[:, 0, 0])
    local = _local(points, frames)
    places = np.abs(plan(local)) + 1j * local[..., 2]
    corners = _corners(places)
    starts = corners[:, 0]
    runs = corners[np.arange(len(corners)), np.abs(corners - starts[:, None]).argmax(axis=1)] - starts
    runs = np.where(np.abs(runs.real) <= near, 1j * runs.imag, runs)  # a cylinder
    headings = np.exp(1j * np.angle(runs))[:, None, None]
    off = np.abs(((places - starts[:, None, None]) / headings).imag)
    is_near = (off.max(axis=(1, 2)) <= allowed) & (_corners(off).max(axis=1) <= near) & (np.abs(runs.imag) > near)

    found = {}
    for i in np.flatnonzero(is_near).tolist():
        angles = np.unwrap(np.unwrap(np.angle(plan(local[i])), axis=0), axis=1)
        turned = normals[i] @ frames[i, :3, :3]
        in_section = (plan(turned) * np.exp(-1j * angles[1:-1, 1:-1])).real + 1j * turned[..., 2]
        leftward = (in_section / headings[i]).imag
        if np.abs(leftward).min() < np.cos(_MOST_TILT):
            continue
        seam = np.exp(1j * ((angles.min() + angles.max()) / 2 + np.pi))  # opposite the face
        toward_seam = origins[i] + frames[i, :3, :2] @ [seam.real, seam.imag]
        (frame,) = _frames(origins[i, None], axes[i, None], toward_seam[None])
        found[i] = Revolved(starts[i], starts[i] + runs[i] * np.sign(leftward[0, 0]), frame)
    return found


def face_forms(points: Array, normals: Array, limits: Limits) -> list[Flat | Revolved | None]:
    """The form of each patch, if it has one.

    `points` (n, along u, along v, 3) cover the patches. `normals` point outward, at all but the points on their sides.
    """
    on_axis = np.zeros((len(points), 3))
    forms: dict[int, Flat | Revolved] = {}
    forms |= _revolved(points, normals, on_axis, on_axis + _Z, limits.exact, limits.turned)

    mean_normals = unit(normals.mean(axis=(1, 2)))
    heights = dot(points - points[:, :1, :1], mean_normals[:, None, None])
    least_cosines = dot(normals, mean_normals[:, None, None]).min(axis=(1, 2))
    is_flat = (np.abs(heights).max(axis=(1, 2)) <= limits.exact) & (least_cosines >= np.cos(_MOST_TILT))
    for i in np.flatnonzero(is_flat).tolist():
        forms.setdefault(i, Flat(points[i, 0, 0], mean_normals[i]))

    curved = [i for i in np.flatnonzero(least_cosines < np.cos(_LEAST_TURN / 2)).tolist() if i not in forms]
    if curved:
        origins, axes = _own_axes(points[curved], normals[curved])
        found = _revolved(points[curved], normals[curved], origins, axes, limits.fitted, limits.fitted)
        forms |= {curved[i]: form for i, form in found.items()}
    return [forms.get(i) for i in range(len(points))]


def _arcs(points: Array, centres: Array, axes: Array, near: float, allowed: Real, least_turn: Real) -> dict[int, Arc]:
    """The edges (n, m, 3) that are arcs round some centres (n, 3) and axes (n, 3), by their numbers."""
    frames = _frames(centres, axes, points[:, 0])
    local = _local(points[:, None], frames)[:, 0]
    xy = plan(local)
    radii = np.abs(xy[:, 0])
    off = np.hypot(np.abs(xy) - radii[:, None], local[..., 2])
    steps = np.angle(xy[:, 1:] * np.conj(xy[:, :-1]))
    turns = steps.sum(axis=1)
    is_arc = (off.max(axis=1) <= allowed) & (off[:, -1] <= near) & (steps * turns[:, None] > 0).all(axis=1)
    is_arc &= (least_turn < np.abs(turns)) & (np.abs(turns) < TAU)
    middles = radii * np.exp(0.5j * turns)
    return {
        i: Arc(centres[i], np.sign(turns[i]) * axes[i], frames[i, :3, :2] @ [middles[i].real, middles[i].imag])
        for i in np.flatnonzero(is_arc).tolist()
    }


def edge_forms(points: Array, limits: Limits) -> list[Line | Arc | None]:
    """The form of each edge, if it has one. `points` (n, m, 3) run along them."""
    starts = points[:, 0]
    chords = points[:, -1] - starts
    # An edge that runs less far round the axis than it may be off its arc tells nothing of its form.
    least_turn = 2 * limits.turned / (np.abs(plan(starts)) + limits.exact)
    forms: dict[int, Line | Arc] = {}
    forms |= _arcs(points, starts * _Z, np.zeros_like(starts) + _Z, limits.exact, limits.turned, least_turn)

    headings = unit(chords)
    is_straight = length(cross(points - starts[:, None], headings[:, None])).max(axis=1) <= limits.exact
    is_straight &= (dot(np.diff(points, axis=1), headings[:, None]) > 0).all(axis=1)
    for i in np.flatnonzero(is_straight).tolist():
        forms.setdefault(i, Line(starts[i], headings[i]))

    # The circle through both ends and the middle.
    halves = points[:, points.shape[1] // 2] - starts
    normals = cross(halves, chords)
    leverage = dot(halves, halves)[:, None] * chords - dot(chords, chords)[:, None] * halves
    squares = np.where(is_straight, 1.0, dot(normals, normals) + limits.exact**4)
    centres = starts + cross(leverage, normals) / (2 * squares[:, None])
    found = _arcs(points, centres, unit(normals), limits.exact, limits.fitted, _LEAST_TURN)
    return [forms.get(i, found.get(i)) for i in range(len(points))]

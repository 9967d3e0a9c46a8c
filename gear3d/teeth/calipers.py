"""What a machinist measures on any teeth, taken from their patches."""

from typing import NamedTuple

import numpy as np

from gear3d.blanks.blank import Blank
from gear3d.names import BACK, FORWARD, HEEL, Facing, Role
from gear3d.numerics import TAU, Array, cross, dot, length, lerp, newton, spin, subdivided, unit
from gear3d.teeth.surface import ToothSurface
from gear3d.tolerances import OFF_EDGE, SLIVER_OF_FILLET

_KINK = 0.05  # radians between the normals either side of a joint, beyond which it is a corner
_INSET = 0.05  # of a flank's height: a jaw nearer to its ends would slip off
_POINTS_FOR_CHORD = 17  # up each flank
_POINTS_FOR_MOMENT_ARM = 9
_POINTS_FOR_CURVATURE = 17  # on each piece
_SECTIONS_FOR_CURVATURE = 4  # in each band
_LONGEST_STEP = 0.1  # of a piece or of the face, in the search for the ends of a chord
_MOST_STEPS = 12
_Z = np.array([0.0, 0.0, 1.0])


class Chord(NamedTuple):
    """The chord across a tooth, square to the way that the tooth runs. Lengths are mm."""

    thickness: float
    height: float  # of the top land over it
    pressure_angles: tuple[float, float]  # at its ends, in radians: on the flank that faces back, and on the other


class _NormalPlane(NamedTuple):
    """The plane through the middle of a tooth that is square to its run. The vectors have the shape (3,)."""

    middle: Array
    up: Array
    normal: Array
    to_ends: Array  # about how many mm along the face it meets each flank, from the middle's section; shape (2,)


def profile(surface: ToothSurface, facing: Facing, v: float, count: int) -> tuple[Array, Array]:
    """Return the u (tooth, count) and the points (tooth, count, 3) of each flank in a section, from foot to tip."""
    feet, tips = surface.flank(facing, np.arange(surface.teeth))
    u = lerp(feet[:, None], tips[:, None], np.linspace(0, 1, count))
    return u, surface.grid(u.ravel(), np.array([v])).reshape(*u.shape, 3)


def chord(surface: ToothSurface, blank: Blank, v: float) -> Chord | None:
    """Measure the normal chord on the pitch surface, or in the middle of the flanks if they miss that.

    All teeth must be alike. At the heel, which is for straight teeth, its ends lie on the teeth's own edges. It is None
    if the normal plane misses a flank.
    """
    cone = blank.cone
    profiles = [profile(surface, facing, v, _POINTS_FOR_CHORD) for facing in (BACK, FORWARD)]
    u = np.concatenate([u for u, _ in profiles])  # shape (flank, point)
    heights = cone.height(np.concatenate([points for _, points in profiles]))
    level = _chord_level(heights)
    u_in_section = np.array([np.interp(level, *flank) for flank in zip(heights, u, strict=True)])
    plane = _normal_plane(surface, blank, u_in_section, v, level)
    least_u, greatest_u = np.sort(u[:, [0, -1]], axis=1).T

    def residual(end_u: Array, end_v: Array) -> list[Array]:
        ends = surface.at(np.clip(end_u, least_u, greatest_u), end_v)
        off_plane = (end_v - v) if v == HEEL else (ends - plane.middle) @ plane.normal / blank.module
        return [(cone.height(ends) - level) / blank.module, off_plane]

    places, converged = newton(residual, [u_in_section, v + plane.to_ends / blank.width], _LONGEST_STEP, _MOST_STEPS)
    if not converged.all():
        return None
    ends = surface.at(*places)
    up_at_ends = unit(cone.point(cone.around(ends), cone.section(ends), level + 1) - ends)
    back, forward = np.arcsin(dot(surface.normals(*places), up_at_ends))
    land_middle = surface.at(surface.tips()[0].mean(), v)
    arc_over_chord = (plane.middle - ends.mean(axis=0)) @ plane.up
    height = cone.height(land_middle) - level + arc_over_chord
    return Chord(float(length(ends[1] - ends[0])), float(height), (float(back), float(forward)))


def _chord_level(heights: Array) -> float:
    """Return the height at which to take a chord, from the heights (flank, point) up both flanks."""
    low = heights[:, 0].max()
    high = heights[:, -1].min()
    holds_pitch_surface = lerp(low, high, _INSET) < 0 < lerp(high, low, _INSET)
    return 0.0 if holds_pitch_surface else (low + high) / 2


def _normal_plane(surface: ToothSurface, blank: Blank, u: Array, v: float, level: float) -> _NormalPlane:
    """Return a tooth's normal plane, from the u (2,) at which its flanks have the height `level` in the section v."""
    cone = blank.cone
    section = blank.section(v)
    back, forward = cone.around(surface.at(u, v))
    half_angle = (forward - back) % TAU / 2
    middle = cone.point(back + half_angle, section, level)
    up = cone.point(back + half_angle, section, level + 1) - middle
    toward_heel = cone.point(back + half_angle, section + 1, level) - middle

    # The tooth runs as its two flanks do on average, once each is turned to its middle.
    sides = np.array([-1, 1])
    flank_runs = unit(cross(spin(surface.normals(u, v), -sides * half_angle), up))
    run = unit(flank_runs[1] - flank_runs[0])
    # On a steep spiral, the ends of the chord lie far along the face from those in the section.
    across = cross(run, up)
    half_chord = half_angle * (cross(_Z, middle) @ across)
    return _NormalPlane(middle, up, run, sides * half_chord * (toward_heel @ across))


def chordal_figures(surface: ToothSurface, blank: Blank, v: float, prefix: str = "") -> dict[str, float | None]:
    """Return the chordal thickness and height, for the report. Teeth that differ from each other have none."""
    if surface.teeth > 1 or not surface.closed:
        return {}
    thickness, height, _ = chord(surface, blank, v) or (None, None, None)
    return {f"{prefix}chordal_thickness": thickness, f"{prefix}chordal_height": height}


def moment_arm(surface: ToothSurface, blank: Blank, v: float) -> float:
    """Return how far the flanks move along their normals for each radian: the mean, on the pitch surface at v."""
    on_pitch_surface = []
    for facing in (BACK, FORWARD):
        u, points = profile(surface, facing, v, _POINTS_FOR_MOMENT_ARM)
        normals = surface.grid_normals(u.ravel(), np.array([v])).reshape(points.shape)
        moment_arms = np.abs(cross(points, normals)[..., 2])
        heights = blank.pitch.height(points)
        on_pitch_surface += [np.interp(0.0, *flank) for flank in zip(heights, moment_arms, strict=True)]
    return float(np.mean(on_pitch_surface))


def rack_flank_slope(surface: ToothSurface) -> float:
    """Return how far a rack's straight flanks move along their normals, for each mm that it slides."""
    in_flank = surface.numbers(Role.FLANK)[0] + 0.5
    return abs(float(surface.grid_normals(np.array([in_flank]), np.array([0.25]))[0, 0, 0]))


def smallest_concave_radius(surface: ToothSurface) -> float | None:
    """Return the smallest radius, in any direction, in the bottom of the slots.

    It is 0 if that has a sharp corner, and None if it has no hollow.
    """
    v = subdivided(surface.v.creases, 1 if surface.prism else _SECTIONS_FOR_CURVATURE)
    v = np.clip(v, OFF_EDGE, 1 - OFF_EDGE)
    in_bottom = surface.has_role(Role.ROOT, Role.FILLET)
    if not surface.has_role(Role.FILLET).any():  # a wave, or the work of a sharp tool
        before, after = surface.grid_normals(np.array([1 - OFF_EDGE, 1 + OFF_EDGE]), v)
        if in_bottom[0] and length(after - before).max() > _KINK:
            return 0.0
        in_bottom = surface.has_role(Role.ROOT, Role.FLANK)
    on_piece = np.linspace(OFF_EDGE, 1 - OFF_EDGE, _POINTS_FOR_CURVATURE)
    u = np.add.outer(np.flatnonzero(in_bottom), on_piece).ravel()
    greatest = _greatest_concave_curvature(surface, u, v)
    return 1 / greatest if greatest > 0 else None


def _greatest_concave_curvature(surface: ToothSurface, u: Array, v: Array) -> float:
    """Return the greatest principal curvature H + √(H² - K) on a grid, or 0. H is the mean curvature, and K Gauss's."""
    du = surface.grid(u, v, du=1)
    dv = surface.grid(u, v, dv=1)
    normals = unit(cross(dv, du))
    e, f, g = dot(du, du), dot(du, dv), dot(dv, dv)  # the first fundamental form
    bend_u = dot(surface.grid(u, v, du=2), normals)  # and the second: L, M and N
    twist = dot(surface.grid(u, v, du=1, dv=1), normals)
    bend_v = dot(surface.grid(u, v, dv=2), normals) if surface.v.degree > 1 else 0.0
    area_squared = e * g - f * f
    mean = (bend_u * g - 2 * twist * f + bend_v * e) / (2 * area_squared)
    gaussian = (bend_u * bend_v - twist**2) / area_squared
    curvatures = mean + np.sqrt(np.maximum(mean**2 - gaussian, 0))
    return float(curvatures[np.sqrt(e) > SLIVER_OF_FILLET].max(initial=0.0))

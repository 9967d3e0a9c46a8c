"""The two walls of a tooth, sampled from its patches as the sides of a finite element mesh.

A wall runs from the middle of a slot, over the fillet and the flank, to the tip. Its *places* are coordinates on the
blank's pitch surface: around, section and height.
"""

from typing import NamedTuple

import numpy as np

from gear3d.blanks.blank import Blank
from gear3d.contact.projector import SurfaceProjector
from gear3d.names import BACK, FORWARD, Facing, Role
from gear3d.numerics import Array, cross, dot, length, lerp, plan, spin, subdivided, unit
from gear3d.teeth.surface import ToothSurface
from gear3d.tolerances import OFF_EDGE, ROUNDING, TINY

_SAMPLES_PER_PIECE = 12
_THREAD_HELIX = np.radians(60)  # a steeper tooth is a thread, which is sliced through the axis and not square to it
_BESIDE_APEX = 0.4  # a section near the middle of the face that is clear of a herringbone's apex
_APEX_KINK = 0.1  # radians: a tooth that turns by more in the middle of its face is a herringbone
_SECTIONS_PER_QUARTER = 24  # of a thread's turn
_UPWARD_STEP = 0.1  # modules, to find which way is up
_LENGTH_PER_RADIAN = 0.55  # tooth depths: what a fillet's turning counts for, beside its length
_SMALLEST_ELEMENT = 0.06  # of one on the flank
_ELEMENT_GROWTH = 1.2  # the most by which that size grows, for each tooth depth along the wall
_THINNEST_CREST = 0.05  # tooth depths: a wave's crest is left out where it is thinner

_AROUND, _SECTION, _HEIGHT, _LEAN = range(4)  # the columns of a table of samples


class ToothWall(NamedTuple):
    """One wall, and the mesh's parameters on it."""

    u: Array  # of the samples, counted from the tooth's first piece; shape (sample,)
    places: Array  # shape (sample, slice, 3)
    up: Array  # from 0 in the slot to 1 at the tip, shape (sample, slice)
    along: Array  # at each u and at even steps of v from 0 to 1, shape (sample, v)
    fillet_end: float  # the `up` at which the fillet meets the flank


def points_of(blank: Blank, places: Array) -> Array:
    """Turn places (..., 3) into points (..., 3) of the member's frame."""
    return blank.pitch.point(places[..., _AROUND], places[..., _SECTION], places[..., _HEIGHT])


def _mid_flank(surface: ToothSurface) -> float:
    """Return the u halfway up the first tooth's first flank."""
    return float(np.mean(surface.flank(BACK, np.array(0))))


def _trace_directions(surface: ToothSurface, v: Array) -> Array:
    """Find the directions (n, 3) in which the first tooth runs, in some sections (n,)."""
    return unit(surface.grid(np.array([_mid_flank(surface)]), v, dv=1)[0])


def helix_angles(surface: ToothSurface, v: Array) -> Array:
    """Find the angles (n,) between the teeth and their meridians, in some sections (n,)."""
    points = surface.at(_mid_flank(surface), v)
    sines = np.abs(cross(points, _trace_directions(surface, v))[:, 2]) / np.abs(plan(points))
    return np.arcsin(np.minimum(sines, 1.0))


def is_thread(surface: ToothSurface) -> bool:
    """Tell whether the teeth run round the axis more than along it, as a worm's do."""
    return bool(helix_angles(surface, np.array([_BESIDE_APEX]))[0] > _THREAD_HELIX)


def is_herringbone(surface: ToothSurface) -> bool:
    """Tell whether the teeth have an apex in the middle of the face."""
    before, after = _trace_directions(surface, 0.5 + np.array([-OFF_EDGE, OFF_EDGE]))
    return bool(length(after - before) > _APEX_KINK)


def wall_samples(surface: ToothSurface, tooth: int, facing: Facing) -> Array:
    """Choose values of u (sample,), from the middle of the slot beside a flank up to its tip."""
    _, tip = surface.flank(facing, np.array(0))
    start = 0 if facing is BACK else surface.per_tooth
    joints = [float(joint) for joint in range(start, round(float(tip)) - facing, -facing)]
    root_piece = surface.pieces[(tooth * surface.per_tooth + start) % len(surface.pieces)]
    if root_piece.role is Role.ROOT:  # a tooth's pieces begin with the whole root behind it
        joints = [0.5, *joints[1:]] if facing is BACK else [start + 0.5, *joints]
    return subdivided(joints, _SAMPLES_PER_PIECE) + OFF_EDGE * facing


def _sample_table(projector: SurfaceProjector, u: Array, v: Array) -> Array:
    """Tabulate the places and the wall's lean from upright on a grid of u (n,) and v (m,); shape (n, m, 4)."""
    surface = projector.surface
    pitch = projector.blank.pitch
    periods, u = np.divmod(u, len(surface.pieces))
    turn = surface.period * periods[:, None]
    points = spin(surface.grid(u, v), turn)
    normals = spin(surface.grid_normals(u, v), turn)
    around = np.unwrap(pitch.around(points), period=pitch.period, axis=1)
    around = np.unwrap(around, period=pitch.period, axis=0)
    section = pitch.section(points)
    height = pitch.height(points)
    upward = unit(pitch.point(around, section, height + _UPWARD_STEP * projector.blank.module) - points)
    lean = np.arcsin(np.clip(dot(normals, upward), -1, 1))
    lean[surface.has_role(Role.ROOT)[u.astype(int)]] = np.pi / 2
    return np.stack([around, section, height, lean], axis=-1)


def _full_thread(surface: ToothSurface) -> tuple[float, float]:
    """Find the sections between which a thread has not begun to run out."""
    creases = surface.v.creases
    widest = int(np.argmax(np.diff(creases)))
    start, end = creases[widest : widest + 2]
    return (start, end) if end - start > 0.5 else (0.0, 1.0)


def _in_axial_planes(table: Array, angles: Array) -> Array:
    """Resample a table (n, m, 4) at angles (k,) round the axis, to (n, k, 4). Past its ends a thread screws on."""
    resampled = np.empty((len(table), len(angles), 4))
    for helix, new_helix in zip(table, resampled, strict=True):
        helix = helix[np.argsort(helix[:, _AROUND])]
        new_helix[:] = np.transpose([np.interp(angles, helix[:, _AROUND], column) for column in helix.T])
        whole_run = helix[-1] - helix[0]
        lead = whole_run[_SECTION] / whole_run[_AROUND]
        new_helix[:, _SECTION] += lead * (angles - new_helix[:, _AROUND])
        new_helix[:, _AROUND] = angles
    return resampled


def _graded_steps(lengths: Array, turns: Array) -> Array:
    """Weigh each step (n, slice) up a wall, so that elements are short in the fillet and grow gently from there.

    `lengths` are in tooth depths, and `turns` are the radians by which the wall turns hollow.
    """
    sizes = np.maximum(lengths / (lengths + _LENGTH_PER_RADIAN * turns + TINY), _SMALLEST_ELEMENT)
    sizes[lengths + turns < ROUNDING] = 1.0
    middles = np.cumsum(lengths, axis=0) - lengths / 2
    distances = np.abs(middles[:, None] - middles)
    return lengths / np.min(sizes + _ELEMENT_GROWTH * distances, axis=1)


def _wall(projector: SurfaceProjector, u: Array, table: Array, far_table: Array, along: Array) -> ToothWall:
    """Spread `up` over a wall. `table` (sample, slice, 4) is its own, and `far_table` that of the opposite wall."""
    blank = projector.blank
    surface = projector.surface
    points = points_of(blank, table)
    lean = table[..., _LEAN]
    lengths = length(np.diff(points, axis=0)) / blank.depth
    hollow_turns = -np.diff(np.minimum.accumulate(lean, axis=0), axis=0)
    steps = _graded_steps(lengths, hollow_turns)
    is_fillet = surface.has_role(Role.FILLET)
    if not is_fillet.any():  # a wave, whose two walls meet at its crest
        crest = (points[-1] + points_of(blank, far_table[-1])) / 2
        steps[length(points[:-1] - crest) < _THINNEST_CREST * blank.depth] = 0.0
    up = np.cumsum(np.insert(steps + ROUNDING, 0, 0.0, axis=0), axis=0)
    up = up / up[-1]

    mid_face = table.shape[1] // 2
    in_fillet = np.flatnonzero(is_fillet[u.astype(int) % surface.per_tooth])
    fillet_end = in_fillet[-1] if len(in_fillet) else np.argmin(lean[:, mid_face])  # a wave's is where it is steepest
    return ToothWall(u, table[..., :_LEAN], up, along, float(up[fillet_end, mid_face]))


def tooth_walls(
    projector: SurfaceProjector, tooth: int, window: tuple[float, float], slices: Array, as_thread: bool
) -> tuple[ToothWall, ToothWall]:
    """Sample the wall that faces back and the one that faces forward, at fractions (n,) of the sections `window`."""
    surface = projector.surface
    back_u = wall_samples(surface, tooth, BACK)
    forward_u = wall_samples(surface, tooth, FORWARD)
    # One table runs up the back wall and down the forward one, so that its angles unwrap together.
    u = np.append(back_u, forward_u[::-1]) + tooth * surface.per_tooth
    back = slice(len(back_u))
    forward = slice(None, len(back_u) - 1, -1)
    if as_thread:
        v = np.linspace(0, 1, _SECTIONS_PER_QUARTER * surface.quarters + 1)
        table = _sample_table(projector, u, v)
        crest_angles = (table[back][-1, :, _AROUND] + table[forward][-1, :, _AROUND]) / 2
        first_angle, last_angle = np.interp(window, v, crest_angles)
        along = (table[..., _AROUND] - first_angle) / (last_angle - first_angle)
        start, end = _full_thread(surface)
        table = _in_axial_planes(table[:, (v >= start) & (v <= end)], lerp(first_angle, last_angle, slices))
    else:
        table = _sample_table(projector, u, lerp(*window, slices))
        along = np.tile((np.array([0.0, 1.0]) - window[0]) / np.ptp(window), (len(u), 1))
    return (
        _wall(projector, back_u, table[back], table[forward], along[back]),
        _wall(projector, forward_u, table[forward], table[back], along[forward]),
    )

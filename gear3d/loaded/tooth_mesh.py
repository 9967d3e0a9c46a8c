"""One tooth and the rim under it, as a block of cubic spline finite elements that is mapped from the patches.

up =  1        ____               `across` runs from 0 on the wall that faces back to 1 on the forward one,
              /    \\              and `along` from 0 to 1 with the tooth.
             |      |
up =  0   __/        \\__         the middles of both slots
         |              |
up = -1  |______________|         the bottom of the rim, which is held
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.interpolate import RegularGridInterpolator

from gear3d.blanks.blank import Blank
from gear3d.contact.projector import SurfaceProjector
from gear3d.loaded.tooth_walls import (
    ToothWall,
    helix_angles,
    is_herringbone,
    is_thread,
    points_of,
    tooth_walls,
    wall_samples,
)
from gear3d.names import BACK, Facing
from gear3d.numerics import Array, length, lerp, plan, subdivided
from gear3d.teeth.surface import Knots
from gear3d.tolerances import ROUNDING

RIM_DEPTH = 1.5
"""Tooth depths: how far under its roots a member is held, if its bore or back is no nearer."""

_THINNEST_RIM = 0.15  # tooth depths
_SOLID_CORE = 0.3  # of the root's radius: the elements stay outside it, since they are singular on the axis
_FLAT_CONE = 0.5  # the cosine of a cone angle: within 30° of a crown gear, a member is held by its back face

_DEGREE = 3
_RIM_SPANS = 2
_RIM_GRADING = 1.5  # the power by which the rim's elements grow downward
_WALL_SPANS = 8
_ACROSS = np.array([0.0, 0.11, 0.28, 0.5, 0.72, 0.89, 1.0])  # thin at the walls, where the stress changes fastest
_SPAN_LENGTH = 0.6  # tooth depths, along the tooth
_SPANS_ALONG = (4, 18)  # the least and the most
_SAMPLES_PER_SPAN = 3  # to which the poles are fitted
_POINTS_PER_QUARTER = 16  # of a turn, to measure a tooth's length
_SAG = 0.4  # of half a pitch: how far the rows dip under the tooth, so that they leave the fillets squarely
_OVERHANG = 1.2  # tooth depths: metal this far beyond the mate's face still helps to bear the load
_INSET = 0.2  # tooth depths from each end of a spur tooth, within which the root stress is that of a sharp edge
_MOST_INSET = 0.4  # of the tooth's length


class Hold(NamedTuple):
    """The surfaces on which a member may be held, in the frame of its teeth."""

    bore: float  # its radius
    rim: float  # the radius of a ring's outside
    back: float  # the z of a flat gear's back face


class MeshKnots(NamedTuple):
    """The knots in the three directions of the block."""

    up: Knots
    across: Knots
    along: Knots


@dataclass(frozen=True, eq=False)
class ToothMesh:
    """The block of one tooth, with the wall of it that is loaded."""

    poles: Array  # radius, angle and z; shape (up, across, along, 3)
    knots: MeshKnots
    facing: Facing
    wall: ToothWall
    inset: float  # of its length: the root stress is not taken this near its ends
    groove: tuple[float, float] | None = None  # the `along` between which a herringbone has only its rim

    @property
    def first_wall_row(self) -> int:
        """The row of poles in the middle of the slots. Those before it are the rim's."""
        return int(np.argmin(np.abs(self.knots.up.nodes)))

    @property
    def wall_column(self) -> int:
        """The index `across` of the loaded wall."""
        return 0 if self.facing is BACK else -1

    @property
    def wall_poles(self) -> Array:
        """The poles of the loaded wall, shape (row, along, 3)."""
        return self.poles[self.first_wall_row :, self.wall_column]

    def locate(self, u: Array, v: Array) -> tuple[Array, Array]:
        """Find `up` and `along` (...) of places (...) on the loaded wall. u counts from the tooth's first piece."""
        along = self._look_up(self.wall.along, u, v)
        up = self._look_up(self.wall.up, u, along)
        return up, along

    def _look_up(self, table: Array, u: Array, share: Array) -> Array:
        """Interpolate a parameter in one of the wall's tables (sample, m), whose columns lie evenly from 0 to 1."""
        axes = (self.wall.u, np.linspace(0, 1, table.shape[1]))
        interpolator = RegularGridInterpolator(axes, table, bounds_error=False, fill_value=None)
        return np.clip(interpolator((u, share)), 0, 1)


def basis(knots: Knots, x: Array, derivative: int = 0) -> Array:
    """Evaluate each pole's shape function at some parameters (...); shape (..., pole)."""
    return knots.spline(np.eye(len(knots.nodes)))(x, derivative)


def _metal_under(blank: Blank, roots: Array, hold: Hold, bore: Array | float) -> Array:
    """Measure from points (n, 3) of the root to a bore of some radius, a ring's outside or a back face; shape (n,)."""
    cos = np.cos(blank.cone.angle)
    sin = np.sin(blank.cone.angle)
    radii = np.abs(plan(roots))
    is_ring = cos < -_FLAT_CONE and sin < ROUNDING
    if is_ring:
        return hold.rim - radii
    to_back = (roots[:, 2] - hold.back) / sin if abs(cos) < _FLAT_CONE else np.full(len(roots), np.inf)
    to_bore = (radii - bore) / cos if cos > ROUNDING else np.inf
    return np.minimum(to_back, to_bore)


def rim_thickness(projector: SurfaceProjector, hold: Hold) -> float:
    """Measure the least thickness of metal under the slots, in the middle of the face. A solid shaft's is infinite."""
    surface = projector.surface
    slot_middles = np.arange(surface.teeth) * surface.per_tooth + wall_samples(surface, 0, BACK)[0]
    roots = surface.grid(slot_middles, np.array([0.5]))[:, 0]
    bore = hold.bore if hold.bore > ROUNDING else -np.inf
    return float(_metal_under(projector.blank, roots, hold, bore).min())


def _rim_depths(blank: Blank, roots: Array, hold: Hold) -> Array:
    """Choose how deep the model's rim is under some points (n, 3) of the root; shape (n,)."""
    radii = np.abs(plan(roots))
    metal = _metal_under(blank, roots, hold, np.maximum(hold.bore, _SOLID_CORE * radii))
    thinnest = np.minimum(_THINNEST_RIM * blank.depth, 0.5 * radii)
    return np.clip(metal, thinnest, RIM_DEPTH * blank.depth)


def _knots(breaks: Array, creases: list[float]) -> Knots:
    """Make clamped knots. At a crease the spline may have a kink."""
    repeated = np.concatenate([np.repeat(creases, _DEGREE - 1), np.repeat(breaks[[0, -1]], _DEGREE)])
    return Knots(np.sort(np.append(breaks, repeated)), _DEGREE)


def _mesh_knots(
    length_in_depths: float, has_apex: bool, groove: tuple[float, float] | None, fineness: float
) -> MeshKnots:
    """Divide the block into elements. The counts across and along are even, so that a knot lies in each middle."""
    in_rim = -(np.linspace(1, 0, round(_RIM_SPANS * fineness) + 1)[:-1] ** _RIM_GRADING)
    on_wall = np.linspace(0, 1, round(_WALL_SPANS * fineness) + 1)
    usual_across = len(_ACROSS) - 1
    spans_across = 2 * round(usual_across / 2 * fineness)
    across = np.interp(np.linspace(0, usual_across, spans_across + 1), np.arange(len(_ACROSS)), _ACROSS)
    usual_along = np.clip(length_in_depths / _SPAN_LENGTH, *_SPANS_ALONG)
    along = np.linspace(0, 1, 2 * round(usual_along * fineness / 2) + 1)
    creases = [0.5] if has_apex else []
    if groove:  # each helix takes half of the elements, and two more lie between them
        count = len(along) // 2 + 1
        creases = [groove[0], sum(groove) / 2, groove[1]]
        along = np.concatenate([np.linspace(0, groove[0], count), creases[1:2], np.linspace(groove[1], 1, count)])
    return MeshKnots(
        up=_knots(np.append(in_rim, on_wall), creases=[0.0]),
        across=_knots(across, creases=[0.5]),
        along=_knots(along, creases=creases),
    )


def _places_at(wall: ToothWall, up: Array) -> Array:
    """Interpolate a wall's places (up, slice, 3). Under zero they stay in the middle of the slot."""
    by_slice = [
        [np.interp(up, known_up, coordinate) for coordinate in places.T]
        for known_up, places in zip(wall.up.T, wall.places.swapaxes(0, 1), strict=True)
    ]
    return np.transpose(by_slice, (2, 0, 1))


def _block_points(blank: Blank, back: ToothWall, forward: ToothWall, up: Array, across: Array, rim: Array) -> Array:
    """Fill the tooth, and a rim of some depths (slice,), with points (up, across, slice, 3)."""
    places = lerp(_places_at(back, up)[:, None], _places_at(forward, up)[:, None], across[:, None, None])
    half_pitch = length(np.diff(points_of(blank, places[0]), axis=0)).sum(axis=0) / 2
    sag_fading = np.where(up < 0, 1 + up, (1 - up) ** 2)  # to nothing at the bottom and at the tip
    sag = np.minimum(_SAG * half_pitch, rim / 2) * sag_fading[:, None]
    parabola = 4 * across * (1 - across)
    into_rim = np.minimum(up, 0)[:, None] * rim
    places[..., 2] += into_rim[:, None] - sag[:, None] * parabola[:, None]
    return points_of(blank, places)


def _fitted_poles(points: Array, knots: MeshKnots, samples: list[Array]) -> Array:
    """Fit the spline to a grid of points (up, across, along, 3), and return its poles as radius, angle and z."""
    angles = np.angle(plan(points))
    for axis in (2, 1, 0):
        angles = np.unwrap(angles, axis=axis)
    poles = np.stack([np.abs(plan(points)), angles, points[..., 2]], axis=-1)
    for axis in range(3):
        fit = np.linalg.pinv(basis(knots[axis], samples[axis]))
        poles = np.moveaxis(np.tensordot(fit, poles, (1, axis)), 0, axis)
    return poles


def tooth_mesh(
    projector: SurfaceProjector,
    tooth: int,
    facing: Facing,
    overlap: tuple[float, float],
    hold: Hold,
    fineness: float,
    rim_share: float,
) -> ToothMesh:
    """Mesh the stretch of a tooth that meets its mate, between the sections `overlap`.

    `fineness` multiplies the counts of elements. `rim_share` thins the rim, for a lobe that is too tight for the whole.
    """
    surface = projector.surface
    blank = projector.blank
    as_thread = is_thread(surface)
    overhang = 0.0 if as_thread else _OVERHANG * blank.depth / blank.width
    window = (max(overlap[0] - overhang, 0.0), min(overlap[1] + overhang, 1.0))
    tip_sections = np.linspace(*window, _POINTS_PER_QUARTER * surface.quarters)
    tip_line = surface.grid(surface.tips()[tooth, :1], tip_sections)[0]
    length_in_depths = length(np.diff(tip_line, axis=0)).sum() / blank.depth

    groove = None
    if blank.groove:
        first, last = (0.5 + np.array([-1, 1]) * blank.half_groove - window[0]) / np.ptp(window)
        groove = (float(first), float(last)) if 0 < first < last < 1 else None
    knots = _mesh_knots(length_in_depths, is_herringbone(surface), groove, fineness)
    up, across, along = (subdivided(np.unique(direction.values), _SAMPLES_PER_SPAN) for direction in knots)
    back, forward = tooth_walls(projector, tooth, window, along, as_thread)
    under_tooth = points_of(blank, (back.places[0] + forward.places[0]) / 2)
    rim = rim_share * _rim_depths(blank, under_tooth, hold)
    poles = _fitted_poles(_block_points(blank, back, forward, up, across, rim), knots, [up, across, along])

    # A helical tooth's end is cut at a slant, and its sharp edge reaches further in.
    squareness = 1.0 if as_thread else np.cos(helix_angles(surface, np.array(window)).max()) ** 2
    inset = min(_INSET / (length_in_depths * squareness), _MOST_INSET)
    return ToothMesh(poles, knots, facing, back if facing is BACK else forward, inset, groove)

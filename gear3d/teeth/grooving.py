"""Part a herringbone's teeth for its groove. Knots are only inserted, so the flanks that remain do not move."""

from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from gear3d.blanks.blank import Blank
from gear3d.blanks.body import End, HerringboneGroove
from gear3d.blanks.fittings import WALL
from gear3d.blanks.groove import UNDER_ROOT, groove_between
from gear3d.blanks.pitch import Prism
from gear3d.errors import AtLeast, Unsound
from gear3d.kinematics.rolling import Line
from gear3d.names import Role
from gear3d.numerics import Array, lerp
from gear3d.teeth.surface import DEGREE, Knots, Piece, ToothSurface
from gear3d.tolerances import ROUNDING

_EDGE_POINTS = 8  # on each piece
_RACK_SIDES = 3  # two ends and the back


def groove_of(surface: ToothSurface, blank: Blank) -> HerringboneGroove | None:
    """Lay out the groove that a blank asks for, if any, under the root of its teeth."""
    if not blank.groove:
        return None
    assert isinstance(blank.pitch, Prism)
    sections = 0.5 + np.array([-1, 1]) * blank.half_groove
    edges = surface.grid(surface.u.subdivided(_EDGE_POINTS), sections)
    sides = (End(float(sections[0]), edges[:, 0]), End(float(sections[1]), edges[:, 1]))
    if isinstance(blank.pitch.curve, Line):
        root = edges[: _EDGE_POINTS * surface.per_tooth, :, 1].min()  # a wave's may lie deeper than it is drawn
        floor = float(root - UNDER_ROOT * blank.module)
        if floor < edges[..., 1].min() + WALL:
            raise Unsound(
                "height: the groove would cut through the back", hints={"height": AtLeast(blank.module - floor)}
            )
        return HerringboneGroove(sides, floor, is_flat=True)
    if not surface.closed:
        raise Unsound("groove: it is turned right round a gear, and these teeth do not go right round", "Remove it")
    return groove_between(sides, blank.module, is_ring=blank.pitch.curve.outward < 0)


class Gap(NamedTuple):
    """The patches that a groove takes out of a surface: all between two creases, but for those under a rack's floor."""

    sections: tuple[float, float]  # the v of those creases
    bridging: range = range(0)  # the pieces that stay

    def takes(self, piece: Array | int, v: Array | float) -> Array:
        """Tell which patches it takes, from their pieces and a v within each; those are broadcast."""
        return (self.sections[0] < v) & (v < self.sections[1]) & ~np.isin(piece, self.bridging)


def parted(surface: ToothSurface, groove: HerringboneGroove | None) -> tuple[ToothSurface, Gap | None]:
    """Return the same surface with a crease wherever a groove meets it, and the patches that the groove takes."""
    if groove is None:
        return surface, None
    spline = surface.v.spline(surface.poles.swapaxes(0, 1))
    sections = []
    for v in groove.sections:
        is_there = np.abs(spline.t - v) < ROUNDING
        sections.append(float(spline.t[is_there][0]) if is_there.any() else v)
        if missing := spline.k - int(is_there.sum()):
            spline = spline.insert_knot(sections[-1], missing)
    surface = replace(surface, poles=spline.c.swapaxes(0, 1), v=Knots(spline.t, spline.k))
    gap = Gap((sections[0], sections[1]))
    if not groove.is_flat:
        return surface, gap
    surface = _with_ends_parted(surface, groove.floor)
    last = len(surface.pieces) - 1
    return surface, gap._replace(bridging=range(last - _RACK_SIDES, last))


def _with_ends_parted(surface: ToothSurface, floor: float) -> ToothSurface:
    """Make two pieces of each straight end of a rack, which meet at the y of the groove's floor."""
    kept_rows = len(surface.poles) - _RACK_SIDES * DEGREE
    last_root, back_start, back_end, first_root = surface.poles[kept_rows - 1 :: DEGREE]

    def on_floor(root: Array, back: Array) -> Array:
        return lerp(root, back, (floor - root[0, 1]) / (back[0, 1] - root[0, 1]))

    corners = [
        last_root,
        on_floor(last_root, back_start),
        back_start,
        back_end,
        on_floor(first_root, back_end),
        first_root,
    ]
    steps = np.linspace(0, 1, DEGREE + 1)[1:, None, None]
    sides = [lerp(start, end, steps) for start, end in pairwise(corners)]
    count = len(surface.pieces)
    more_knots = [np.repeat([piece, piece + 1.0], DEGREE + 1) for piece in (count, count + 1)]
    return replace(
        surface,
        poles=np.concatenate([surface.poles[:kept_rows], *sides]),
        u=Knots.from_splines([surface.u.values, *more_knots], DEGREE),
        pieces=surface.pieces + (Piece(Role.SIDE),) * len(more_knots),
    )

"""A herringbone's groove, for the proof: held to its key, and measured for the shapes that must have it."""

import numpy as np
import shapely

from gear3d.blanks.blank import Blank
from gear3d.blanks.body import Body, HerringboneGroove
from gear3d.checks.spec import Fault
from gear3d.names import Role
from gear3d.numerics import Array, plan
from gear3d.teeth.surface import ToothSurface

_UNDER_ROOT = 0.25  # modules, as the manual has it
_ON_PIECE = 8  # points, among which the deepest root is looked for


def groove_fault(surface: ToothSurface, blank: Blank, body: Body, width: float | None, worked: Blank) -> Fault:
    """Hold a groove to its `width`, in mid-face, and its floor to the root. The analyses read it from `worked`."""
    groove = body.groove
    if groove is None or not width:
        return Fault(np.inf if groove or width or worked.groove else 0.0, "groove")
    sections = 0.5 + np.array([-width, width]) / (2 * blank.width)
    sides = surface.grid(surface.u.subdivided(_ON_PIECE), sections)
    radii = np.abs(plan(sides))
    under_root = _UNDER_ROOT * blank.module
    reported = body.figures["herringbone_groove"]
    if not surface.closed:  # a rack
        floor = sides[: _ON_PIECE * surface.per_tooth, :, 1].min() - under_root
        reported_floor = -reported["depth"]
    else:
        floor = radii.max() + under_root if body.rim_radius else radii.min() - under_root
        reported_floor = reported["diameter"] / 2
    errors = [
        *(blank.width * (sections - groove.sections)),
        *(sides[0, :, 2] - [side.z for side in groove.sides]),
        groove.floor - floor,
        reported_floor - floor,
        reported["width"] - width,
        worked.groove - width,
    ]
    return Fault(float(np.abs(errors).max()), "groove")


def place_in_groove(groove: HerringboneGroove, points: Array, is_ring: bool) -> tuple[Array, Array]:
    """Measure how far (n,) points (n, 3) lie over a groove's floor, and how far within its nearer side."""
    over_floor = (points[:, 1] if groove.is_flat else np.abs(plan(points))) - groove.floor
    bottom, top = sorted(side.z for side in groove.sides)
    return -over_floor if is_ring else over_floor, np.minimum(points[:, 2] - bottom, top - points[:, 2])


def area_under_floor(groove: HerringboneGroove, surface: ToothSurface, v: float) -> float:
    """Find the area within a round floor; or that of a rack's section at v, between a flat one and the back."""
    if not groove.is_flat:
        return float(np.pi * groove.floor**2)
    corners = surface.grid(surface.numbers(Role.SIDE)[-3] + np.arange(4.0), np.array([v]))[:, 0, :2]
    left, back, right, _ = shapely.Polygon(corners).bounds
    return float((shapely.Polygon(corners) & shapely.box(left, back, right, groove.floor)).area)

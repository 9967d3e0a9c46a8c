"""Join a body's loops by faces, and drill its bolt holes."""

from itertools import pairwise, product

import numpy as np

from gear3d.blanks.body import Band, Body, Cap, End, Loop
from gear3d.blanks.fittings import Fittings, decimals
from gear3d.blanks.outline import Outline
from gear3d.errors import AtLeast, AtMost, Unsound
from gear3d.numerics import TAU, Array
from gear3d.tolerances import SAME_POINT

_OFFERED_HOLE = 0.8  # of the widest ring of metal: the bolt hole that is offered where no circle has room


def joined(lift: float, loops: list[Loop | None], fittings: Fittings) -> Body:
    """Make a body with a cap between each two loops that lie in one level plane, and a band between any others."""
    bands = []
    caps = []
    for start, end in pairwise(loops):
        if start and end and not _in_one_level_plane(start, end):
            bands.append(Band(start, end))
        else:
            caps.append(_cap_between(start, end))
    if fittings.bolts:
        bands += _drill_bolt_holes(caps, fittings)

    figures = {}
    if fittings.keyway:
        width, depth = fittings.keyway
        figures = {"keyway_width": width, "keyway_depth": depth}
    return Body(float(lift) + 0.0, loops, bands, caps, figures)  # adding zero turns -0.0 into 0.0


def _is_level(loop: Loop) -> bool:
    return not isinstance(loop, End) or bool(np.ptp(loop.points[:, 2]) < SAME_POINT)


def _in_one_level_plane(start: Loop, end: Loop) -> bool:
    return _is_level(start) and _is_level(end) and abs(start.z - end.z) < SAME_POINT


def _radius(loop: Loop | None) -> float:
    if loop is None:
        return 0.0
    return loop.radius if isinstance(loop, Outline) else loop.radii.max()


def _cap_between(start: Loop | None, end: Loop | None) -> Cap:
    """Make the level face between two loops. It faces up if it leads outward."""
    faces_up = _radius(end) > _radius(start)
    outer, inner = (end, start) if faces_up else (start, end)
    assert outer is not None
    return Cap(outer.z, faces_up, outer, [inner] if inner else [])


def _drill_bolt_holes(caps: list[Cap], fittings: Fittings) -> list[Band]:
    """Add the bolt holes to the two caps that they pierce, and return their walls."""
    assert fittings.bolts is not None
    count, circle, hole = fittings.bolts
    if count > 1:
        fittings.require_within("bolts.diameter", hole, circle * np.sin(np.pi / count), "the space between holes")

    pierced = []
    for cap in caps:
        inner, outer = cap.room
        if inner + fittings.wall < (circle - hole) / 2 < outer - fittings.wall - hole:
            pierced.append(cap)
    if len(pierced) != 2:
        raise _no_room_for_bolts(caps, circle, hole, fittings.wall)

    return drilled_through(pierced, circle / 2 * np.exp(1j * TAU * (np.arange(count) + 0.5) / count), hole)


def drilled_through(caps: list[Cap], centres: Array, diameter: float) -> list[Band]:
    """Add holes at some centres x + iy (n,) to two caps, and return their walls."""
    below, above = sorted(caps, key=lambda cap: cap.z)
    walls = []
    for centre in centres:
        lower_mouth = Outline.from_circle(below.z, diameter / 2, centre=centre)
        upper_mouth = lower_mouth.moved(above.z)
        walls.append(Band(lower_mouth, upper_mouth))
        below.holes.append(lower_mouth)
        above.holes.append(upper_mouth)
    return walls


def _no_room_for_bolts(caps: list[Cap], circle: float, hole: float, wall: float) -> Unsound:
    """Make the refusal, with the circles on which a hole passes from a face that looks up to one that looks down."""
    tops = [cap.room for cap in caps if cap.up]
    bottoms = [cap.room for cap in caps if not cap.up]
    rings = [(max(top[0], bottom[0]), min(top[1], bottom[1])) for top, bottom in product(tops, bottoms)]
    needed = hole + 4 * wall  # two walls on each side
    circle_ranges = [(2 * inner + needed, 2 * outer - needed) for inner, outer in rings if outer - inner > needed]

    cause = f"bolts: holes of {hole:g} mm on a circle of {circle:g} mm must pass from one flat face to another"
    if not circle_ranges:
        widest_ring = max(outer - inner for inner, outer in rings)
        hints = {"bolts.diameter": AtMost(_OFFERED_HOLE * widest_ring - 4 * wall)}
        return Unsound(f"{cause}. No circle has room for them", "Use smaller ones", hints)

    places = decimals(hole, 1)
    offered = ", or ".join(f"{least:.{places}f} to {most:.{places}f} mm" for least, most in circle_ranges)
    limits = [limit for least, most in circle_ranges for limit in (AtLeast(least), AtMost(most))]
    nearest_limit = min(limits, key=lambda limit: abs(limit - circle))
    return Unsound(f"{cause}. Use a circle of {offered}", hints={"bolts.circle": nearest_limit})

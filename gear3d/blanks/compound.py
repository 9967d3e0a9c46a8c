"""The body of a compound gear: two bodies, opened at their bores and joined by a neck. Lengths are mm.

axis
  |  far +-------+          The lower body gains the neck, and a bore that runs on to the far face.
  |      | upper |teeth     The upper body loses its bore. Its near and its far cap take their
  |      |   +---+ near     holes from the lower body, so that the faces of both share those loops.
  |      |   | neck
  |      |   +----------+
  |      |    lower     |teeth
  |      +--------------+
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from gear3d.blanks.body import Band, Body, Cap, Loop, least_radius
from gear3d.blanks.fittings import WALL
from gear3d.blanks.outline import Outline
from gear3d.errors import AtMost, Refusal, Unsound
from gear3d.numerics import Array
from gear3d.tolerances import SAME_POINT

_UNDER_ROOT = 0.125  # modules, by which the neck stays within both faces that it joins
_LEAST_WALL = 0.1  # modules, round the bore, where that is less than `WALL`
_DIMPLE_SHARE = 0.6  # of the ring of metal that it lies in
_WIDEST_DIMPLE = 1.5  # modules
_DIMPLE_DEPTH = 0.3  # of its diameter
_DEEPEST_DIMPLE = 0.25  # of the metal under it


@dataclass(frozen=True, eq=False)
class CompoundBody:
    """Two bodies that are closed only together. Each is in the frame of its own teeth."""

    lower: Body  # its `lift` is that of the whole
    upper: Body  # with no lift
    seat: Array  # the upper's frame (4, 4) in the lower's
    borrowed: dict[Cap, Outline]  # a further hole in a cap of the upper, which is a loop of the lower
    neck: tuple[Outline, Outline]  # its foot on the lower, and its head on the upper
    bore: Outline | None
    dimple: Outline | None  # its mouth, in the upper's frame


class _Unbored(NamedTuple):
    """A body without its bore."""

    body: Body  # None stands among its loops where the bore was
    ends: dict[int, Cap]  # in which the bore ended, by the way that each faces along Z
    bore: list[Outline]  # from the back to the front: any chamfer's mouth, and then both ends


def _bore_loops(body: Body) -> list[Outline]:
    if None in body.loops:
        return []
    bottom, top = next(
        band for band in body.bands if all(_is_like(loop, body.openings[0]) for loop in band) and band[0].z < band[1].z
    )
    mouths = [band.start for band in body.bands if band.end is bottom]
    return [loop for loop in (*mouths, bottom, top) if isinstance(loop, Outline)]


def _is_like(loop: Loop, bore: Outline) -> bool:
    return isinstance(loop, Outline) and not loop.centre and loop.corners == bore.corners


def _unbored(body: Body) -> _Unbored:
    bore = _bore_loops(body)
    loops = [None if loop in bore[:1] else loop for loop in body.loops if loop not in bore[1:]]
    axis = loops.index(None)
    caps = [replace(cap, holes=[hole for hole in cap.holes if hole not in bore]) for cap in body.caps]
    ends = {way: next(cap for cap in caps if cap.outer is loops[axis + way]) for way in (-1, 1)}
    bands = [band for band in body.bands if band.start not in bore]
    mouths = [complex(loop.turned, loop.z) for loop in bore]
    of_stems = [one for one in body.spline_chamfers if all(abs(one.corner - mouth) > SAME_POINT for mouth in mouths)]
    return _Unbored(replace(body, loops=loops, bands=bands, caps=caps, spline_chamfers=tuple(of_stems)), ends, bore)


def _clear_radius(cap: Cap) -> float:
    """Return the radius within which a cap has no edge, but for the bore's."""
    holes = [hole for hole in cap.holes if isinstance(hole, Outline)]
    return float(min([cap.room[1], *(np.abs(side.extremes(0j)).min() for hole in holes for side in hole.sides)]))


def _narrowest(body: Body) -> float:
    """Return the radius within which a body is solid from end to end."""
    loops = filter(None, body.loops)
    holed = [cap for cap in body.caps if any(isinstance(hole, Outline) and hole.centre for hole in cap.holes)]
    floors = [hole.start for hole in body.keyways]
    return float(min([*map(least_radius, loops), *map(_clear_radius, holed), *floors]))


def _require_room(bore: Outline, radius: float, module: float) -> None:
    wall = min(WALL, _LEAST_WALL * module)
    if (excess := bore.reach + wall - radius) > 0:
        most = 2 * (bore.inner - excess - wall)
        raise Unsound(
            f"bore: it runs through both gears of a compound gear, which leave room for {2 * (radius - wall):.2f} mm "
            f"over all. It needs {2 * bore.reach:.2f} mm",
            "Use a smaller one",
            {"bore": AtMost(max(most, 0.0))},
        )


def _dimpled(body: Body, cap: Cap, inner: float, thickness: float, heading: complex, module: float) -> Outline:
    """Sink a flat dimple into a cap, near its outer edge and outside the radius `inner`. Return its mouth."""
    outer = _clear_radius(cap)
    diameter = min(_DIMPLE_SHARE * (outer - inner), _WIDEST_DIMPLE * module)
    centre = outer - diameter / _DIMPLE_SHARE / 2
    depth = min(_DIMPLE_DEPTH * diameter, _DEEPEST_DIMPLE * thickness)
    mouth = Outline.from_circle(cap.z, diameter / 2, centre=centre * heading)
    floor = mouth.moved(cap.z - depth if cap.up else cap.z + depth)
    cap.holes.append(mouth)
    body.bands.append(Band(floor, mouth) if cap.up else Band(mouth, floor))
    body.caps.append(Cap(floor.z, cap.up, floor))
    return mouth


def compound_body(lower: Body, upper: Body, seat: Array, side: int, module: float, timing_mark: bool) -> CompoundBody:
    """Join two bodies. The upper has its `seat` (4, 4) on the lower's front if `side` is 1, or on its back if -1."""
    if upper.set_screw:
        raise Refusal("set_screw: a compound gear has one only in the hub of its first gear. Move it there")
    first = _unbored(lower)
    second = _unbored(upper)
    away = side * round(seat[2, 2])  # along the upper's own Z
    near, far = second.ends[-away], second.ends[away]
    near_z, far_z = (float(seat[2, 3] + seat[2, 2] * cap.z) for cap in (near, far))

    shoulder = first.ends[side]
    radius = min(map(_clear_radius, (shoulder, near))) - _UNDER_ROOT * module
    foot = Outline.from_circle(shoulder.z, radius)
    head = foot.moved(near_z)
    neck = Band(head, foot) if side > 0 else Band(foot, head)
    shoulder.holes.append(foot)
    borrowed = {near: head}

    bore: list[Outline] = []
    if first.bore:
        *mouth, bottom, top = first.bore
        _require_room(top, min(radius, _narrowest(second.body)), module)
        borrowed[far] = top.moved(far_z)
        bore = [*mouth, bottom, borrowed[far]] if side > 0 else [borrowed[far], top]
        first.ends[-side].holes.insert(0, bore[0] if side > 0 else top)

    loops = first.body.loops
    axis = loops.index(None)
    through: list[Outline | None] = [*bore] or [None]
    within = [*through, head, foot] if side > 0 else [foot, head, *through]
    opened = replace(
        first.body,
        loops=[*loops[:axis], *within, *loops[axis + 1 :]],
        bands=[*first.body.bands, neck, *map(Band, bore, bore[1:])],
        spline_chamfers=lower.spline_chamfers if side > 0 else first.body.spline_chamfers,
    )

    dimple = None
    if timing_mark:
        inner = bore[-1].reach if bore else 0.0
        dimple = _dimpled(second.body, far, inner, abs(far.z - near.z), complex(*seat[0, :2]), module)
    return CompoundBody(opened, replace(second.body, lift=0.0), seat, borrowed, (foot, head), borrowed.get(far), dimple)

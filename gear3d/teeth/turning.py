"""The blank as a lathe leaves it. Places are r + iz."""

import numpy as np

from gear3d.blanks.blank import Blank
from gear3d.blanks.body import Body, HerringboneGroove
from gear3d.blanks.outline import Side
from gear3d.numerics import Array, subdivided
from gear3d.teeth.grooving import parted
from gear3d.teeth.surface import ToothSurface
from gear3d.tolerances import LIMIT, NO_CORNER, PATCH, SAME_POINT

_POINTS_FOR_TIP = 16  # on each piece, among which the highest of teeth that differ is looked for
_SECTIONS_FOR_TIP = 8  # in each band, likewise
_STEPS_PER_MM = 100  # to which that height is rounded up
_POINTS_FOR_ROOT = 4  # on each piece
_STEPS_ALONG_ROOT = 16


def tip_line(surface: ToothSurface, blank: Blank, steps: int) -> Array:
    """Return places (n,) of the tips from toe to heel, some steps to a band.

    Teeth that differ from each other come from one cylinder or cone.
    """
    cone = blank.cone
    v = surface.v.subdivided(steps)
    if surface.teeth == 1 and surface.closed:
        heights = cone.height(surface.grid(surface.tips()[0], v)).max(axis=0)
    else:
        points = surface.grid(surface.u.subdivided(_POINTS_FOR_TIP), surface.v.subdivided(_SECTIONS_FOR_TIP))
        highest = cone.height(points).max() + LIMIT
        heights = np.full(len(v), np.ceil(_STEPS_PER_MM * highest) / _STEPS_PER_MM)
    r, z = cone.meridian(blank.section(v), heights)
    return r + 1j * z


def root_line(surface: ToothSurface, blank: Blank, groove: HerringboneGroove | None = None) -> Array:
    """Return the deepest place of the slots, or of a groove, in some sections (n,), from toe to heel."""
    v = subdivided([0.0, 1.0], _STEPS_ALONG_ROOT)
    points = surface.grid(surface.u.subdivided(_POINTS_FOR_ROOT), v)
    r, z = blank.cone.meridian(blank.section(v), blank.cone.height(points).min(axis=0))
    places = r + 1j * z
    if groove is None:
        return places
    first, last = groove.sections
    before, after = places[v < first], places[v > last]
    return np.concatenate([before, _through_groove(before[-1], after[0], groove), after])


def _through_groove(before: complex, after: complex, groove: HerringboneGroove) -> Array:
    """Return the four corners (4,) of a groove, in a line that has the radii of the places before and after it."""
    first, last = groove.corners
    return np.array([complex(before.real, first.imag), first, last, complex(after.real, last.imag)])


def turned_section(surface: ToothSurface, blank: Blank, body: Body) -> list[Side]:
    """Return the sides of half of the blank's axial section, clockwise, in the member's frame."""
    lift = 1j * body.lift
    surface, gap = parted(surface, body.groove)
    tips = tip_line(surface, blank, 2) + lift  # each band's start, middle and end
    tip_sides = list(map(_side_through, tips[:-2:2].tolist(), tips[1::2].tolist(), tips[2::2].tolist()))
    if gap and body.groove:
        first, last = np.searchsorted(surface.v.creases, gap.sections)
        corners = _through_groove(tips[2 * first], tips[2 * last], body.groove) + lift
        tip_sides[first:last] = map(Side, corners[:-1].tolist(), corners[1:].tolist())
    profile = [Side.between(side.start + lift, side.end + lift, side.sweep) for side in body.profile]
    sides = [Side(tips[-1], profile[0].start), *profile, Side(profile[-1].end, tips[0])]
    body_sides = [side for side in sides if abs(side.end - side.start) > SAME_POINT]
    return _with_lines_joined([*tip_sides, *body_sides])


def moved_along_axis(section: list[Side], motion: Array) -> list[Side]:
    """Move a section by a motion (4, 4) that keeps its axis, or turns that end for end. It stays clockwise."""
    way = round(motion[2, 2])

    def moved(place: complex) -> complex:
        return complex(place.real, way * place.imag + motion[2, 3])

    ends = ((map(moved, side[:2][::way]), side.sweep) for side in section[::way])
    return [Side.between(start, end, sweep) for (start, end), sweep in ends]


def _side_through(start: complex, middle: complex, end: complex) -> Side:
    """Return the arc through three places, as in a worm wheel's throat; or a line, if that hardly bulges."""
    sweep = 2 * float(np.angle((end - middle) / (middle - start)))
    bulge = abs(sweep * (end - start)) / 8
    return Side.between(start, end, sweep if bulge > 2 * PATCH else 0.0)


def _with_lines_joined(sides: list[Side]) -> list[Side]:
    """Make one side of each run of straight ones that lie in line."""
    joined = sides[:1]
    for side in sides[1:]:
        last = joined[-1]
        if last.sweep or side.sweep or abs(side.heading(0) - last.heading(1)) > NO_CORNER**2:
            joined.append(side)
        else:
            joined[-1] = Side(last.start, side.end)
    return joined

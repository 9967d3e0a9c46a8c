"""The metal that is left round a recess, a blind hole, a window or a shaft's keyway. Lengths are mm.

All of it is measured in the axial section, where a place is r + iz.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import shapely

from gear3d.blanks.body import Body, Cavity, End
from gear3d.blanks.outline import Outline
from gear3d.errors import AtMost, Unsound
from gear3d.numerics import Array
from gear3d.tolerances import LIMIT

_THINNEST = 0.25  # modules: a thinner wall is refused
_OFFERED = 1.05  # modules: the wall that a remedy leaves, if it can
_TRIED_SHARES = np.linspace(0.98, 0.02, 49)  # of a size, from which that remedy is chosen


class Wall(NamedTuple):
    """The thinnest metal round a cavity."""

    cavity: Cavity
    toward: str  # what lies on its other side
    thickness: float


def _line(places: Array) -> Any:
    return shapely.LineString(np.column_stack([places.real, places.imag]))


def _box(cavity: Cavity) -> Any:
    return shapely.box(cavity.radii[0], cavity.mouth, cavity.radii[1], cavity.floor)


def _neighbours(cavity: Cavity, body: Body, root: Array) -> dict[str, Any]:
    """Return the lines that a cavity must keep away from, by their names. `root` (n,) runs from toe to heel."""
    if cavity.key == "spokes":  # they pass through, and lie within the faces on both sides
        return {"root": _line(root)}
    profile = _line(np.concatenate([root[-1:], body.meridian, root[:1]]))
    # Its own walls do not count, nor what lies behind its mouth, nor a bore that it opens into.
    own = [other for other in body.cavities if other is cavity or (other.is_turned and other.mouth == cavity.floor)]
    own_walls = shapely.union_all([_box(other).exterior for other in own]).buffer(LIMIT)
    far = 4 * np.abs(shapely.get_coordinates(profile)).max()
    inward = np.sign(cavity.floor - cavity.mouth)
    inner = cavity.radii[0] + LIMIT if cavity.reaches_bore else LIMIT
    beyond_mouth = shapely.box(inner, cavity.mouth + inward * LIMIT, far, inward * far)
    outside = "root" if isinstance(body.loops[0], End) else "outside"
    neighbours = {outside: _line(root), "other faces": (profile & beyond_mouth) - own_walls}
    for start, end in body.bands:  # the profile has only a spline's tips
        if isinstance(start, Outline) and start.teeth and (start.is_external or not cavity.reaches_bore):
            radius = start.inner if start.is_external else start.reach
            name = f"root of the spline of {2 * start.reach:.1f} mm"
            roots = _line(radius + 1j * np.array([start.z, end.z])) & beyond_mouth
            neighbours[name] = roots | neighbours.get(name, roots)
    for hole in body.cross_holes if cavity.is_turned else ():
        half_length = (hole.travel + hole.diameter) / 2
        name = "keyway" if hole.travel else "set screw"
        neighbours[f"{name} ({hole.key})"] = shapely.box(
            hole.start, hole.z - half_length, hole.reach, hole.z + half_length
        )
    return {name: lines for name, lines in neighbours.items() if not lines.is_empty}


def walls_round_cavities(body: Body, root: Array) -> Iterator[Wall]:
    """Measure the wall between each cavity and each of its neighbours."""
    for cavity in body.cavities:
        for name, lines in _neighbours(cavity, body, root).items():
            yield Wall(cavity, name, float(_box(cavity).distance(lines)))


def require_walls(body: Body, root: Array, module: float) -> None:
    """Refuse a cavity that breaks through, or leaves too thin a wall. `root` (n,) runs from toe to heel."""
    least = _THINNEST * module
    for cavity, toward, thickness in walls_round_cavities(body, root):
        if thickness < least:
            leaves = f"leave only {thickness:.2f} mm to" if thickness > 2 * LIMIT else "break into"
            raise Unsound(
                f"{cavity.key}: the {cavity.what} would {leaves} the {toward}, where {least:.2f} mm is the least wall",
                "Use a smaller size, or make the body thicker",
                _smaller(cavity, shapely.union_all(list(_neighbours(cavity, body, root).values())), module),
            )
    for keyway in body.keyways:
        for bore in _bores(body):
            if keyway.start - bore.reach < least:
                raise Unsound(
                    f"{keyway.key}: it leaves under {least:.2f} mm between its floor and the bore",
                    "Use a smaller bore, or a shallower keyway",
                    {"bore": AtMost(max(2 * (keyway.start - module - bore.reach + bore.inner), 0.0))},
                )


def _bores(body: Body) -> list[Outline]:
    return [opening for opening in body.openings if not opening.centre]


def _smaller(cavity: Cavity, neighbours: Any, module: float) -> dict[str, float]:
    """Return the hint of a smaller depth, or else diameter, that leaves a sound wall; or at least one that will do."""
    inner, outer = cavity.radii
    depth = cavity.floor - cavity.mouth
    for wall in (_OFFERED * module, _OFFERED * _THINNEST * module):
        for share in _TRIED_SHARES if cavity.key != "spokes" else ():
            if _box(cavity._replace(floor=cavity.mouth + share * depth)).distance(neighbours) >= wall:
                return {f"{cavity.key}.depth": AtMost(share * abs(depth) + cavity.under_surface)}
        for share in _TRIED_SHARES if cavity.key != "bolts" else ():
            radius = inner + share * (outer - inner)
            if _box(cavity._replace(radii=(inner, radius))).distance(neighbours) >= wall:
                return {f"{cavity.key}.diameter": AtMost(2 * radius)}
    return {}

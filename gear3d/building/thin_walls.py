"""Warnings of thin metal between a member's holes, its teeth and its outside. Lengths are mm."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
import shapely

from gear3d.blanks.body import Band, Body
from gear3d.blanks.outline import Outline
from gear3d.blanks.walls import walls_round_cavities
from gear3d.designs.body import BORE_SHAPES
from gear3d.designs.table import flattened
from gear3d.numerics import Array, plan, raised, spin
from gear3d.teeth.turning import root_line
from gear3d.tolerances import FLATTENED, SAME_POINT
from gear3d.trains.toothed_part import ToothedPart

Keys = Mapping[str, Any]  # a member's table

_UNDER_TEETH = 1.0  # modules, or nearly half a tooth's depth
_ROUND_BORE = 0.1  # of its diameter; but a module is always enough
_ROUND_DRILLING = 0.25  # of the diameter of a bolt hole or a set screw
_FLAT_GEAR = np.radians(45)  # from this pitch angle, the teeth stand on a web and not on a core


class ThinWall(NamedTuple):
    """The metal between two surfaces of a part."""

    between: str  # those surfaces, as a warning names them
    thickness: float
    least: float  # a thinner wall gets a warning
    remedy: str


class _Cylinder(NamedTuple):
    """A face of the body that runs along the axis, with a section of any shape."""

    outline: Outline
    bottom: float
    top: float
    is_hole: bool  # the metal lies outside it


def _cylinders(bands: list[Band]) -> Iterator[_Cylinder]:
    """Pick out a body's cylinders. Chamfers are left out: they thin a wall only at its mouth."""
    for start, end in bands:
        if isinstance(start, Outline) and isinstance(end, Outline) and abs(start.reach - end.reach) < SAME_POINT:
            yield _Cylinder(start, min(start.z, end.z), max(start.z, end.z), is_hole=start.z < end.z)


def _polygon(outline: Outline) -> shapely.Polygon:
    points, _ = outline.polygon([2 * count for count in outline.steps(FLATTENED)])
    return shapely.Polygon(np.column_stack([points.real, points.imag]))


def _teeth_below(part: ToothedPart, z: float) -> Array:
    """Return points (n, 3) of one period of the teeth, up to the level z. A chamfer on the bed is left out."""
    surface = part.surface
    grid = surface.grid(surface.u.subdivided(8), np.unique(surface.v.subdivided(4).clip(*part.working)))
    is_below = grid[..., 2] <= z + SAME_POINT
    crosses = is_below[:, :-1] != is_below[:, 1:]
    before = grid[:, :-1][crosses]
    after = grid[:, 1:][crosses]
    share = (z - before[:, 2:]) / (after[:, 2:] - before[:, 2:])
    points = [grid[is_below], before + share * (after - before)]
    if groove := part.body.groove:  # its floor counts as a root
        directions = np.exp(1j * np.angle(plan(grid[:, 0])))
        points += [raised(groove.floor * directions, side.z) for side in groove.sides if side.z <= z]
    return np.vstack(points)


def _from_teeth(part: ToothedPart, holes: list[_Cylinder]) -> float:
    """Measure the least wall between the teeth and some holes of one length. It is inf if no tooth is beside them."""
    points = _teeth_below(part, holes[0].top)
    if not len(points):
        return np.inf
    if part.surface.teeth == 1:  # the root is a circle, and a hole may lie under a slot
        outline = holes[0].outline
        radii = np.abs(plan(points))
        return float(np.abs(radii - abs(outline.centre)).min() - outline.reach)
    periods = [spin(points, number * part.surface.period) for number in range(part.surface.repeats)]
    teeth = shapely.multipoints(np.vstack(periods)[:, :2])
    return float(shapely.distance(teeth, [_polygon(hole.outline) for hole in holes]).min())


def _round_hole(hole: _Cylinder, outsides: list[_Cylinder]) -> Iterator[tuple[_Cylinder, float]]:
    """Yield each outer cylinder that runs round a hole, and the wall between them."""
    reach = abs(hole.outline.centre) + hole.outline.reach
    for outside in outsides:
        overlap = min(outside.top, hole.top) - max(outside.bottom, hole.bottom)
        if overlap > SAME_POINT and outside.outline.inner > reach:
            yield outside, outside.outline.inner - reach


def _named(outside: _Cylinder, name: str, keys: Keys, body: Body) -> tuple[str, str]:
    """Return what an outer cylinder is called, and the words that offer its own key as a remedy."""
    if outside.outline.teeth:
        return "the root of its spline", ""
    diameter = 2 * outside.outline.turned
    flat = flattened({stem: keys[stem] for stem in ("hub", "shaft", "front_shaft")})
    for key, size in flat.items():
        if key.endswith(".diameter") and "spline" not in key and abs(size - diameter) < SAME_POINT:
            return f"the outside of its {key.partition('.')[0].replace('_', ' ')}", f", or a larger {name}.{key}"
    for cavity in body.cavities:
        if cavity.is_turned and abs(2 * cavity.radii[0] - diameter) < SAME_POINT:
            return "its recess", f", or a larger {name}.{cavity.key}.inner_diameter"
    if abs(2 * body.rim_radius - diameter) < SAME_POINT:
        return "its rim", f", or a larger {name}.rim_diameter" if keys.get("rim_diameter") else ""
    return "its groove", ""


def _bore_walls(part: ToothedPart, keys: Keys, bore: _Cylinder, outsides: list[_Cylinder]) -> Iterator[ThinWall]:
    name = part.name
    module = part.blank.module
    hole = "keyway" if keys["keyway"] else "spline" if keys["spline"] else "bore"
    key = "spline" if keys["spline"] else "bore" if keys["bore_shape"] in BORE_SHAPES else "bore_shape"
    smaller = f"Use a smaller {name}.{key}"
    remedy = f"{smaller}, or {name}.shaft in its place"
    yield ThinWall(f"{hole} and its root", _from_teeth(part, [bore]), _UNDER_TEETH * module, remedy)
    least = min(module, _ROUND_BORE * 2 * bore.outline.inner)
    for outside, wall in _round_hole(bore, outsides):
        place, larger = _named(outside, name, keys, part.body)
        yield ThinWall(f"{hole} and {place}", wall, least, smaller + larger)


def _bolt_walls(
    part: ToothedPart, keys: Keys, holes: list[_Cylinder], bore: _Cylinder | None, outsides: list[_Cylinder]
) -> Iterator[ThinWall]:
    name = part.name
    first = holes[0].outline
    least = _ROUND_DRILLING * 2 * first.radius
    move = f"Use another {name}.bolts.circle or smaller holes"
    if not keys["bolts"]["depth"]:
        yield ThinWall("bolt holes and its root", _from_teeth(part, holes), _UNDER_TEETH * part.blank.module, move)
    for outside, wall in _round_hole(holes[0], outsides):
        place, larger = _named(outside, name, keys, part.body)
        yield ThinWall(f"bolt holes and {place}", wall, least, move + larger)
    if bore:
        wall = shapely.distance(_polygon(bore.outline), [_polygon(hole.outline) for hole in holes]).min()
        yield ThinWall("bolt holes and its bore", float(wall), least, move)
    if len(holes) > 1:
        wall = abs(holes[1].outline.centre - first.centre) - 2 * first.radius
        yield ThinWall("bolt holes", wall, least, f"Use a smaller {name}.bolts.count or {name}.bolts.diameter")


def _set_screw_walls(part: ToothedPart) -> Iterator[ThinWall]:
    if screw := part.body.set_screw:
        wall = min(abs(cap.z - screw.z) for cap in part.body.caps) - screw.diameter / 2
        remedy = f"Use a smaller {part.name}.set_screw, or a greater {part.name}.hub.length"
        yield ThinWall("set screw and the end of its hub", wall, _ROUND_DRILLING * screw.diameter, remedy)


def _cavity_walls(part: ToothedPart) -> Iterator[ThinWall]:
    """Measure the walls round recesses, blind holes and windows. The least is that under the teeth, or half of it."""
    if not part.body.cavities:
        return
    root = root_line(part.surface, part.blank, part.body.groove)
    for cavity, toward, thickness in walls_round_cavities(part.body, root):
        least = _UNDER_TEETH * part.blank.module * (1 if toward == "root" else 0.5)
        yield ThinWall(f"{cavity.what} and its {toward}", thickness, least, f"Make {part.name}.{cavity.key} smaller")


def _rim_walls(part: ToothedPart, keys: Keys) -> Iterator[ThinWall]:
    """Measure the wall of a ring whose outside is given."""
    if keys.get("rim_diameter"):
        wall = part.body.rim_radius - float(np.abs(plan(_teeth_below(part, np.inf))).max())
        remedy = f"Use a larger {part.name}.rim_diameter"
        yield ThinWall("root and its rim", wall, _UNDER_TEETH * part.blank.module, remedy)


def _web_walls(part: ToothedPart, keys: Keys) -> Iterator[ThinWall]:
    """Measure the metal behind the root of a flat bevel or face gear whose back is given, from toe to mid-face."""
    is_given = keys.get("mounting_distance") is not None or keys.get("shoulder_distance") is not None
    if not is_given or "mounting_distance" not in part.body.figures:
        return
    surface = part.surface
    grid = surface.grid(surface.u.subdivided(8), np.linspace(0, 0.5, 5))
    roots = grid[part.blank.pitch.height(grid).argmin(axis=0), np.arange(grid.shape[1])]
    radii = np.abs(plan(roots))
    if np.arctan2(radii[-1] - radii[0], roots[0, 2] - roots[-1, 2]) < _FLAT_GEAR:
        return
    floors = {cavity.floor for cavity in part.body.cavities}  # those are measured with their cavities
    webs = [
        root[2] - cap.z
        for root, radius in zip(roots, radii, strict=True)
        for cap in part.body.caps
        if not cap.up and cap.z not in floors and cap.room[0] <= radius <= cap.room[1]
    ]
    remedy = f"Use a greater {part.name}.{'shoulder' if keys['shoulder_distance'] else 'mounting'}_distance"
    yield ThinWall("root and its back", min(webs, default=np.inf), _UNDER_TEETH * part.blank.module, remedy)


def _walls(part: ToothedPart, keys: Keys) -> Iterator[ThinWall]:
    cylinders = list(_cylinders(part.body.bands))
    holes = [cylinder for cylinder in cylinders if cylinder.outline.centre and cylinder.outline.is_circle]
    on_axis = sorted((one for one in cylinders if not one.outline.centre), key=lambda cylinder: cylinder.outline.reach)
    outsides = [cylinder for cylinder in on_axis if not cylinder.is_hole]
    bore = None
    if None not in part.body.loops and (bore := next((one for one in on_axis if one.is_hole), None)):
        yield from _bore_walls(part, keys, bore, outsides)
    if holes:
        yield from _bolt_walls(part, keys, holes, bore, outsides)
    yield from _set_screw_walls(part)
    yield from _cavity_walls(part)
    yield from _rim_walls(part, keys)
    yield from _web_walls(part, keys)


def thin_walls(part: ToothedPart, keys: Keys) -> Iterator[str]:
    """Warn of each wall of a gear that is too thin, and name the key that would thicken it."""
    for wall in _walls(part, keys):
        if wall.thickness < wall.least - SAME_POINT:
            yield (
                f"Only {wall.thickness:.3g} mm is left between the {part.name}'s {wall.between}; "
                f"under {wall.least:.3g} mm it may crack there. {wall.remedy}."
            )

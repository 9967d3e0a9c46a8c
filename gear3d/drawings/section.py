"""The lines and the hatching of the axial section, through +X, which is up. Places are those of `profile.py`.

By custom, teeth, splines and spokes are not hatched, a bolt hole is turned into the plane, and a solid shaft is cut
open only round what would be hidden.
"""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import shapely
from shapely.affinity import scale as scaled

from gear3d.blanks.outline import Outline, Side
from gear3d.drawings.canvas import Canvas
from gear3d.drawings.linework import cut_face, visible
from gear3d.drawings.marks import Hatch, Layer, Line, Mark, drawn, lines_of, polygon, xy
from gear3d.drawings.placed import placed_in
from gear3d.drawings.profile import Profile, is_cylinder, is_flat, mirrored, places_along
from gear3d.tolerances import LIMIT, NO_CORNER
from gear3d.trains.compound_gear import CompoundGear

_SIDE = np.array([[0, 0, 1], [1, 0, 0], [0, 1, 0]])  # a camera: right, up, toward the eye
_OVERRUN = 3.0  # mm of paper, of a centre line; as are the next two
_OPENED = 5.0  # round what a local section shows
_SLIVER = 0.02
_MOST_CORNERS = 12  # of a bore whose edges are drawn
_THREAD_ROOT = 0.86  # of its diameter, by custom
_OPENED_PER_RADIUS = 1 / 6  # the most, on a slender shaft


def draw_section(canvas: Canvas, profile: Profile) -> None:
    subject = profile.subject
    scale = canvas.scale
    halves = [_half(profile, way) for way in (1, -1)]
    marks: list[Mark] = []
    if subject.is_round:
        metal = shapely.union_all([polygon(places_along(sides)).buffer(0) for sides in halves])
        outline = _outline(profile) if subject.has_teeth else metal.union(_between_halves(halves))
        marks += [drawn(side, scale) for sides in halves for side in sides if _is_off_axis(side)]
    else:
        metal = cut_face(subject.mesh, _SIDE)
        behind = shapely.multilinestrings(xy(visible(subject.mesh, subject.edges, _SIDE, cut=True)))
        marks += _lines(behind.difference(metal.buffer(_SLIVER / scale)), scale, Layer.OUTLINE)
        outline = shapely.union_all([metal.convex_hull, behind.convex_hull]).convex_hull.intersection(_outline(profile))
        marks += _lines(metal.boundary, scale, Layer.OUTLINE)

    unhatched = shapely.union_all([] if subject.is_blank else list(_unhatched(profile)))
    opened = _opened(profile, outline, scale) if subject.is_round else metal.envelope.buffer(1)
    inside = _grown(metal, -_SLIVER / scale)
    if not unhatched.is_empty:
        marks += _lines(unhatched.boundary.intersection(inside).intersection(opened), scale, Layer.OUTLINE)
    marks += _lines(opened.boundary.intersection(inside), scale, Layer.THIN)
    hatched = _on_paper(metal.intersection(opened).difference(unhatched), scale)
    hatched = _grown(_grown(hatched, -_SLIVER), _SLIVER)
    marks += [Hatch(area) for area in shapely.get_parts(hatched) if area.area]

    if subject.is_round:
        marks += _lines(_edges_behind(profile, halves, metal, opened), scale, Layer.OUTLINE)
        marks += _lines(_roots(profile).difference(opened), scale, Layer.THIN)
    marks += _centre_lines(profile, scale)
    canvas.draw_part(marks, _on_paper(outline, scale), [_on_paper(unhatched.intersection(metal & opened), scale)])


def _on_paper(shape: shapely.Geometry, scale: float) -> shapely.Geometry:
    return scaled(shape, scale, scale, origin=(0, 0))


def _lines(shape: shapely.Geometry, scale: float, layer: Layer) -> list[Line]:
    lines = [part for part in shapely.get_parts(shape) if part.length]
    merged = shapely.line_merge(shapely.multilinestrings(lines)) if lines else shapely.LineString()
    return lines_of(_on_paper(merged, scale).simplify(_SLIVER / 4), layer)


def _grown(shape: shapely.Geometry, by: float) -> shapely.Geometry:
    return shape.buffer(by, join_style="mitre")


def _segment(start: complex, end: complex) -> shapely.LineString:
    return shapely.LineString(xy([start, end]))


def _is_off_axis(side: Side) -> bool:
    return bool(side.start.imag or side.end.imag)


def _both_halves(shape: shapely.Geometry) -> list[shapely.Geometry]:
    return [shape, scaled(shape, 1, -1, origin=(0, 0))]


def _half(profile: Profile, way: int) -> list[Side]:
    """Return the sides of the upper or the lower half. A shaped bore has there the radius that the plane meets."""
    loops = [] if "spline" in profile.subject.figures else profile.shaped_bore

    def moved(place: complex) -> complex:
        for loop in loops:
            if abs(place - profile.place(complex(loop.turned, loop.z))) < LIMIT:
                return complex(place.real, _reach_along_x(loop, way))
        return place

    sides = [side._replace(start=moved(side.start), end=moved(side.end)) for side in profile.sides]
    if way > 0 and profile.pin and not profile.subject.figures["pins"]["loose"]:
        sides = _with_pin(sides, *profile.pin, profile.subject.figures["pins"]["diameter"])
    if way < 0:
        sides = [mirrored(side) for side in reversed(sides)]
    return [side._replace(start=profile.displaced(side.start), end=profile.displaced(side.end)) for side in sides]


def _with_pin(sides: list[Side], foot: complex, top: complex, diameter: float) -> list[Side]:
    """Stand a pin on the front face that its axis meets."""
    number, face = next(
        (number, side)
        for number, side in enumerate(sides)
        if abs(side.start.real - foot.real) < LIMIT and side.start.imag < foot.imag < side.end.imag
    )
    aside = 0.5j * diameter
    corners = [face.start, foot - aside, top - aside, top + aside, foot + aside, face.end]
    return [*sides[:number], *map(Side, corners, corners[1:]), *sides[number + 1 :]]


def _between_halves(halves: list[list[Side]]) -> shapely.Geometry:
    """Return the area between the sides of both halves and the axis, but for that under a pin."""
    outer = [side for sides in halves for side in sides if not is_flat(side)]
    levels = set.intersection(*({round(side.start.real, 6) for side in sides} for sides in halves))
    strips = [
        polygon([start, end, end.real, start.real]).buffer(0)
        for start, end, *_ in outer
        if {round(start.real, 6), round(end.real, 6)} <= levels
    ]
    return _grown(shapely.union_all(strips), LIMIT)


def _reach_along_x(loop: Outline, way: int) -> float:
    corners, _ = loop.polygon(loop.steps(LIMIT / 10))
    on_ray = polygon(corners).exterior.intersection(_segment(0, 2 * way * loop.reach))
    return float(np.abs(shapely.get_coordinates(on_ray)[:, 0]).min())


def _outline(profile: Profile) -> shapely.Geometry:
    """Return the area that the part covers when it is seen from outside."""
    places = places_along(profile.sides)
    strips = [polygon([a, b, b.conjugate(), a.conjugate()]) for a, b in pairwise(places) if abs((a - b).real) > LIMIT]
    return _grown(shapely.union_all([strip for strip in strips if strip.area]), LIMIT)


def _tooth(profile: Profile) -> shapely.Geometry:
    """Return the area between the tips and the roots, in the upper half."""
    return _grown(polygon(np.append(places_along(profile.tips), profile.roots[::-1])), LIMIT)


def _teeth(profile: Profile) -> list[shapely.Geometry]:
    return _both_halves(_tooth(profile)) if profile.subject.teeth_are_alike else []


def _splines(profile: Profile) -> list[tuple[Outline, Outline]]:
    """List the loops at both ends of each spline."""
    in_bore = profile.shaped_bore if "spline" in profile.subject.figures else []
    bands = [(start, end) for start, end in profile.subject.body.bands if isinstance(start, Outline)]
    return [
        (start, end) for start, end in bands if isinstance(end, Outline) and (start.is_external or start in in_bore)
    ]


def _milled(profile: Profile) -> Iterator[shapely.Geometry]:
    """Yield the keyways of a shaft, a set screw's hole, a bolt hole, and the spokes."""
    body = profile.subject.body
    length = profile.extent.real
    for hole in body.cross_holes:
        half = (hole.travel + hole.diameter) / 2
        yield shapely.box(hole.z + body.lift - half, hole.start, hole.z + body.lift + half, hole.reach)
    for cavity in body.cavities:
        if cavity.key == "spokes":
            yield from _both_halves(shapely.box(-1, cavity.radii[0], length + 1, cavity.radii[1]))
    if ends := _bolt_hole(profile):
        yield shapely.LineString(xy(ends)).buffer(profile.subject.keys["bolts"]["diameter"] / 2, cap_style="flat")
    if profile.pin and (pins := profile.subject.figures["pins"])["loose"]:
        yield shapely.LineString(xy(profile.pin)).buffer(pins["diameter"] / 2, cap_style="flat")
    if isinstance(part := profile.subject.part, CompoundGear) and (mark := part.body.dimple):
        band = next(band for band in part.body.upper.bands if mark in band)
        mouth, floor = (part.upper_pose[2, 3] + part.upper_pose[2, 2] * loop.z for loop in band)
        yield shapely.box(mouth, abs(mark.centre) - mark.radius, floor, abs(mark.centre) + mark.radius)


def _bolt_hole(profile: Profile) -> list[complex]:
    """Return the ends of the axis of a bolt hole, turned into the lower half; none if there are no holes."""
    body = profile.subject.body
    for start, end in body.bands if profile.subject.keys.get("bolts") else ():
        if isinstance(start, Outline) and start.is_circle and start.centre:
            return [complex(z + body.lift, -abs(start.centre)) for z in (start.z, end.z)]
    return []


def _unhatched(profile: Profile) -> Iterator[shapely.Geometry]:
    yield from _teeth(profile)
    yield from _milled(profile)
    for upper in placed_in(profile)[1:]:
        yield from map(upper.shape, _unhatched(upper.profile))
    for start, end in _splines(profile):
        places = [complex(start.inner, start.z), complex(start.reach, start.z)]
        places += [complex(end.reach, end.z), complex(end.inner, end.z)]
        yield from _both_halves(polygon(profile.place(np.array(places))))


def _opened(profile: Profile, outline: shapely.Geometry, scale: float) -> shapely.Geometry:
    """Return the area in which the part is shown cut."""
    if profile.subject.is_loose_pin:
        return shapely.Polygon()
    if profile.bore or not profile.steps or not profile.subject.has_teeth:
        return outline.envelope.buffer(1)
    rim = outline.exterior.buffer(3 * LIMIT)
    hidden = shapely.MultiLineString([drawn(side, 1.0).shape for side in filter(_is_off_axis, profile.sides)]) - rim
    shown = [] if profile.subject.is_blank else [*_teeth(profile), *(cut & outline for cut in _milled(profile))]
    if profile.is_conical or not hidden.is_empty:  # its whole head
        shown.append(shapely.GeometryCollection([*_both_halves(_tooth(profile)), *_both_halves(hidden)]).convex_hull)
    margin = min(_OPENED / scale, _OPENED_PER_RADIUS * profile.extent.imag)
    return shapely.union_all([shapely.Polygon(), *shown]).buffer(2 * margin).buffer(-margin)


def _edges_behind(
    profile: Profile, halves: list[list[Side]], metal: shapely.Geometry, opened: shapely.Geometry
) -> shapely.Geometry:
    """Return the edges that run round the part, which are seen as upright lines, and those along a shaped bore."""
    core = _grown(metal, -2 * LIMIT)
    skin = _grown(metal, LIMIT / 2)
    uncut = _grown(metal, LIMIT).difference(opened)
    lines = []
    for corner in (corner for sides in halves for corner in _sharp_corners(sides)):
        to_axis = _segment(corner, corner.real)
        if profile.pin and corner.real > profile.pin[0].real + LIMIT and corner.real > profile.ends[1].start.real:
            continue  # the end of a pin does not run round the part
        outward = _segment(corner, complex(corner.real, np.copysign(profile.extent.imag + 1, corner.imag)))
        if not outward.intersects(core):
            lines.append(to_axis.intersection(uncut))
        # Behind the cut, a circle is seen until it passes behind the metal.
        in_air = shapely.get_parts(to_axis.difference(skin))
        lines += list(in_air[shapely.dwithin(in_air, shapely.Point(xy(corner)), 20 * LIMIT)])

    for loops in pairwise(profile.shaped_bore):
        if len(loops[0].corners) <= _MOST_CORNERS:
            along = np.array([np.real(loop.corners) + 1j * loop.z for loop in loops]).T
            in_far_half = np.imag(loops[0].corners) < -LIMIT
            lines += [_segment(*ends).difference(skin) for ends in profile.place(along[in_far_half])]
    return shapely.union_all([shapely.LineString(), *lines])


def _sharp_corners(sides: list[Side]) -> Iterator[complex]:
    for before, side in pairwise([sides[-1], *sides]):
        is_smooth = (side.sweep or before.sweep) and abs(side.heading(0) - before.heading(1)) < NO_CORNER
        if side.start.imag and not is_smooth:
            yield side.start


def _roots(profile: Profile) -> shapely.Geometry:
    """Return the thin lines that stand for the roots of threads and splines on a shaft."""
    lines = []
    if not profile.subject.is_blank:
        for start, end in _splines(profile):
            lines.append(profile.place(np.array([complex(loop.inner, loop.z) for loop in (start, end)])))
    for side in filter(is_cylinder, profile.body):
        if (step := profile.step_of(side)) and step.keys["thread"]:
            lines.append(np.array([step.near, step.far]) + 1j * _THREAD_ROOT * side.start.imag)
    roots = shapely.MultiLineString([xy(line) for line in lines]).intersection(polygon(places_along(profile.sides)))
    return shapely.union_all(_both_halves(roots))


def _axes(profile: Profile) -> Iterator[tuple[complex, complex]]:
    """Yield the ends of the centre lines that one gear or plain part has, beside its own axis."""
    subject = profile.subject
    if subject.has_pitch_line:
        yield from (side[:2] for side in (profile.pitch_line, mirrored(profile.pitch_line)))
    if hole := _bolt_hole(profile):
        yield hole[0], hole[1]
    if profile.pin:
        yield profile.pin
    for cam in subject.figures.get("cylinders", ()):
        if offset := cam["centre"][0]:
            yield complex(cam["start"], offset), complex(cam["end"], offset)
    if (screw := subject.body.set_screw) and profile.hub and profile.bore:
        z = screw.z + subject.part.lift
        yield complex(z, profile.bore.start.imag), complex(z, profile.hub.start.imag)


def _centre_lines(profile: Profile, scale: float) -> Iterator[Line]:
    placed = placed_in(profile)
    crossings = [one.place(z) for one in placed if (z := one.profile.crossing_point) is not None]
    ends = [0.0, profile.extent.real, *np.real(crossings)]
    lines = [(complex(min(ends)), complex(max(ends)))]
    lines += [(crossing - 1j / scale, crossing + 1j / scale) for crossing in crossings]
    if not profile.subject.is_blank:
        lines += [(one.place(start), one.place(end)) for one in placed for start, end in _axes(one.profile)]
    for start, end in lines:
        beyond = _OVERRUN * (end - start) / abs(end - start)
        yield Line([scale * start - beyond, scale * end + beyond], Layer.CENTRE)

"""The view along the axis, with the sizes of a shaped bore, of spokes and of bolt holes. +X is up."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely

from gear3d.blanks.outline import Outline, Side
from gear3d.drawings.canvas import Canvas
from gear3d.drawings.datums import Datums
from gear3d.drawings.dimensions import dimension
from gear3d.drawings.leaders import label
from gear3d.drawings.linework import joined, visible
from gear3d.drawings.marks import Arc, Layer, Line, Mark, bounds_of, drawn, polygon, xy
from gear3d.drawings.pins_and_cams import cam_lines, pin_sizes
from gear3d.drawings.placed import placed_in
from gear3d.drawings.profile import Profile, places_along
from gear3d.drawings.sizes import Kind, Size, radius_of, times
from gear3d.drawings.turned_sizes import with_fit
from gear3d.numerics import Array
from gear3d.tolerances import LIMIT
from gear3d.trains.compound_gear import CompoundGear

_FROM_FRONT = np.array([[0, -1, 0], [1, 0, 0], [0, 0, 1]])  # cameras: right, up, toward the eye
_FROM_BACK = np.array([[0, 1, 0], [1, 0, 0], [0, 0, -1]])
_OVERRUN = 3.0  # mm of paper, of a centre line
_SLANT = np.radians(30)


def turned_up(side: Side, from_back: bool = False) -> Side:
    """Return a side of a level loop as it is seen along the axis."""
    if from_back:
        return Side(1j * side.start.conjugate(), 1j * side.end.conjugate(), -side.sweep, 1j * side.centre.conjugate())
    return Side(1j * side.start, 1j * side.end, side.sweep, 1j * side.centre)


@dataclass(frozen=True, eq=False)
class EndView:
    profile: Profile
    datums: Datums

    @property
    def is_needed(self) -> bool:
        """A blank has none, nor has a shaft on which it would show nothing new."""
        subject = self.profile.subject
        shows_more = bool(self.profile.shaped_bore or self._holes or self._windows)
        if not subject.has_teeth:
            return bool(shows_more or self._pins or self._cams)
        shows_more = shows_more or not subject.teeth_are_alike
        return not subject.is_blank and bool(shows_more or not self.profile.steps)

    @property
    def is_from_back(self) -> bool:
        """Blind holes are seen only from there. But pins, and a compound gear's upper gear, face the eye."""
        part = self.profile.subject.part
        if isinstance(part, CompoundGear):
            foot, head = part.body.neck
            return head.z < foot.z
        return self._has_blind_holes and not self.profile.pin

    @property
    def _has_blind_holes(self) -> bool:
        return bool((self.profile.subject.keys.get("bolts") or {}).get("depth"))

    @cached_property
    def _teeth(self) -> Array:
        subject = self.profile.subject
        if not subject.has_teeth:
            return np.empty((0, 2), complex)
        return visible(subject.mesh, subject.edges, _FROM_BACK if self.is_from_back else _FROM_FRONT)

    @cached_property
    def _off_axis(self) -> list[Outline]:
        starts = [band.start for band in self.profile.subject.body.bands]
        return [loop for loop in starts if isinstance(loop, Outline) and loop.centre and loop not in self._loops]

    @property
    def _loops(self) -> list[Outline]:
        return [loop for loop in self.profile.subject.body.loops if isinstance(loop, Outline)]

    @property
    def _holes(self) -> list[Side]:
        """The bolt holes."""
        circles = [self._sides(loop)[0] for loop in self._off_axis if loop.is_circle]
        return circles[: len(circles) - len(self._pins)]

    @property
    def _pins(self) -> list[Side]:
        """A plate's pins, or the holes for them."""
        count = self.profile.subject.figures.get("pins", {}).get("count")
        return [self._sides(loop)[0] for loop in self._off_axis[-count:]] if count else []

    @property
    def _cams(self) -> list[Outline]:
        return [loop for loop in self._loops if loop.centre]

    @property
    def _timing_mark(self) -> Side | None:
        part = self.profile.subject.part
        if not isinstance(part, CompoundGear) or not (mark := part.body.dimple):
            return None
        return self._sides(Outline.from_circle(0.0, mark.radius, centre=abs(mark.centre)))[0]

    @property
    def _windows(self) -> list[list[Side]]:
        return [self._sides(loop) for loop in self._off_axis if not loop.is_circle]

    @property
    def _upper_loops(self) -> list[Outline]:
        """The circles of a compound gear's upper body, at their levels in the lower's frame."""
        part = self.profile.subject.part
        if not isinstance(part, CompoundGear):
            return []
        *_, way, rise = part.body.seat[2]
        loops = (loop for loop in part.body.upper.loops if isinstance(loop, Outline))
        return [Outline.from_circle(rise + way * loop.z, loop.turned) for loop in loops]

    def _sides(self, loop: Outline) -> list[Side]:
        return [turned_up(side, self.is_from_back) for side in loop.sides]

    def _seen_loops(self) -> Iterator[Outline]:
        """Yield the loops of the profile that no metal hides, each size once."""
        profile = self.profile
        metal = polygon(places_along(profile.sides)).buffer(-LIMIT, join_style="mitre")
        eye = -1.0 if self.is_from_back else profile.extent.real + 1
        tangent = [end for side in profile.body if side.sweep < 0 for end in side[:2]]  # a fillet has no edges
        radii: list[float] = []
        for loop in (loop for loop in self._loops + self._upper_loops if not loop.centre):
            place = profile.place(complex(loop.turned, loop.z))
            is_hidden = shapely.LineString(xy([place, complex(eye, place.imag)])).intersects(metal)
            is_edge = all(abs(place - end) > LIMIT for end in tangent)
            if is_edge and not is_hidden and all(abs(loop.turned - radius) > LIMIT for radius in radii):
                radii.append(loop.turned)
                yield loop

    def _radii_of_teeth(self) -> list[Array]:
        """List some radii (n,) of each gear's teeth, among which are the least and the greatest."""
        gears = self.profile.subject.gears
        if len(gears) == 1:
            return [np.abs(self._teeth).ravel()]
        return [np.append(gear.roots.imag, gear.crown.imag) for gear in map(Profile, gears)]

    def drawn_at(self, scale: float) -> Canvas:
        profile = self.profile
        subject = profile.subject
        canvas = Canvas("END", scale, subject.units)
        marks: list[Mark] = [*joined(scale * self._teeth, Layer.TEETH)] if subject.has_teeth else []
        marks += [drawn(side, scale) for loop in self._seen_loops() for side in self._sides(loop)]
        marks += [drawn(side, scale) for window in self._windows for side in window]
        are_hidden = self._has_blind_holes and not self.is_from_back
        marks += [drawn(hole, scale, Layer.THIN if are_hidden else Layer.OUTLINE) for hole in self._holes]
        marks += [drawn(circle, scale) for circle in (*self._pins, self._timing_mark) if circle]
        marks += cam_lines(subject.figures["cylinders"], scale) if self._cams else ()
        low, high = bounds_of(marks)
        low, high = low - _OVERRUN * (1 + 1j), high + _OVERRUN * (1 + 1j)
        marks += [Line([low.real, high.real], Layer.CENTRE), Line([1j * low.imag, 1j * high.imag], Layer.CENTRE)]
        for gear in filter(lambda gear: gear.has_pitch_line, subject.gears):
            marks.append(Arc(0j, scale * Profile(gear).pitch_line.end.imag, Layer.CENTRE))
        for hole in self._holes + self._pins:
            outward = (scale * hole.radius + _OVERRUN / 2) * hole.centre / abs(hole.centre)
            marks.append(Line([scale * hole.centre - outward, scale * hole.centre + outward], Layer.CENTRE))
        marks += [Arc(0j, scale * abs(hole.centre), Layer.CENTRE) for hole in self._holes[:1] + self._pins[:1]]

        ends = scale * self._teeth.ravel()
        outline = shapely.Point(0, 0).buffer(scale * profile.extent.imag)
        busy = []
        if subject.teeth_are_alike and ends.size:
            for radii in self._radii_of_teeth():
                inner, outer = (shapely.Point(0, 0).buffer(scale * radius) for radius in (radii.min(), radii.max()))
                busy.append(outer.difference(inner))
        elif ends.size:
            outline = shapely.multipoints(xy(ends)).convex_hull
        canvas.draw_part(marks, outline, busy)
        dimension(canvas, self.sizes, inside=True)
        if mark := self._timing_mark:
            label(canvas, [mark.centre + 1j * mark.radius], "Timing mark")
        return canvas

    @cached_property
    def sizes(self) -> list[Size]:
        if not self.is_needed:
            return []
        return [
            *self._bore_sizes(),
            *self._spoke_sizes(),
            *self._hole_sizes(),
            *pin_sizes(self.profile.subject.figures.get("pins")),
            *self._reach(),
        ]

    def _reach(self) -> Iterator[Size]:
        """Yield the radius that a gear sweeps, if its teeth differ."""
        subject = self.profile.subject
        if subject.has_teeth and not subject.teeth_are_alike and not subject.pair_design.get("internal"):
            furthest = max(self._teeth.ravel().tolist(), key=abs)
            tip = furthest / abs(furthest) * subject.figures["outside_diameter"] / 2
            yield Size(Kind.RADIUS, 0j, tip, prefix="R", remark="furthest tip", is_reference=True)

    def _bore_sizes(self) -> Iterator[Size]:
        profile = self.profile
        keys = profile.subject.keys
        shape = keys.get("bore_shape")
        if not profile.shaped_bore or "spline" in profile.subject.figures:
            return
        bore = profile.shaped_bore[-1]
        flats = [side for side in self._sides(bore) if not side.sweep and abs(side.heading(0).imag) < LIMIT]
        top = max(flats, key=lambda side: side.start.imag, default=None)
        fit, datum = profile.fit_of(profile.bore), self.datums.letter_of(placed_in(profile)[0].profile.bore)
        # A diameter is drawn through the centre, on a slant that keeps both of its ends on the arcs.
        slant = np.exp(1j * min(_SLANT, (np.pi / 2 - abs(np.angle(bore.corners[0]))) / 2))
        across = Size(Kind.LINEAR, -bore.radius * slant, bore.radius * slant, slant, prefix="Ø")
        if top and shape == "round":
            if keys["keyway"]:
                yield Size(Kind.LINEAR, top.start, top.end, side=1)
            yield Size(Kind.LINEAR, -1j * bore.radius, top.start, 1j, slides=(0j, top.end - top.start), side=-1)
            yield with_fit(across, fit, datum)
        elif top and shape in ("hexagon", "square", "double-d"):
            width = top.end - top.start
            flat_to_flat = Size(Kind.LINEAR, top.start.conjugate(), top.start, 1j, slides=(width, width))
            yield replace(
                with_fit(flat_to_flat, fit, datum), prefix={"hexagon": "Hex ", "square": "Square "}.get(shape, "")
            )
            if shape == "double-d":
                yield across
        else:  # an outline from a file: its size over all, which says nothing of its shape
            sides = self._sides(bore)
            for along in (1, 1j):
                far = 1000 * bore.reach * along
                places = np.concatenate([side.extremes(side.centre + far) for side in sides]).tolist()
                first, *_, last = sorted(places, key=lambda place: (place / along).real)
                yield Size(Kind.LINEAR, first, last, along, is_reference=True, datum=datum if along == 1 else "")

    def _spoke_sizes(self) -> Iterator[Size]:
        windows = self._windows
        if not windows:
            return
        straight = [side for window in windows for side in window if not side.sweep]
        edge = max(straight, key=lambda side: side.start.imag + side.end.imag)  # of the spoke on +X
        length = edge.end - edge.start
        yield Size(
            Kind.LINEAR, edge.start, -edge.start.conjugate(), prefix=f"{len(windows)} × ", slides=(length, length)
        )

        def arcs(number: int, about_axis: bool) -> list[Side]:
            sides = [side for side in windows[number] if side.sweep and (abs(side.centre) < LIMIT) == about_axis]
            return sorted(sides, key=lambda side: abs(side.start))

        yield replace(radius_of(arcs(0, True)[-1], False, "Ø"), kind=Kind.CIRCLE)
        for at_hub in arcs(len(windows) // 2, True)[:-1]:
            yield replace(radius_of(at_hub, False, "Ø"), kind=Kind.CIRCLE)
        corners = arcs(3 * len(windows) // 4, False)
        yield radius_of(corners[-1], False, f"{len(windows) * len(corners)} × R")

    def _hole_sizes(self) -> Iterator[Size]:
        holes = self._holes
        if not holes:
            return
        subject = self.profile.subject
        bolts = subject.keys["bolts"]
        first = holes[0].centre
        is_keyed = self.profile.shaped_bore or self._windows or subject.body.cross_holes or self._timing_mark
        if is_keyed or subject.is_cycloidal or not subject.teeth_are_alike:
            yield Size(Kind.ANGLE, first, 1j * abs(first))
        hole = holes[len(holes) // 3]
        yield Size(
            Kind.CIRCLE,
            hole.centre,
            hole.start,
            prefix=times(len(holes)) + "Ø",
            suffix="" if bolts["depth"] else " through",
            remark=" ".join(["tap", *bolts["thread"].split()]) if bolts["thread"] else "",
            sweep=np.pi,
        )
        remark = "equally spaced" if len(holes) > 1 else ""
        half_space = np.pi / len(holes)
        between_holes = holes[5 * len(holes) // 6].centre * np.exp(1j * half_space)
        yield Size(Kind.CIRCLE, 0j, between_holes, prefix="Ø", remark=remark, sweep=half_space / 2)

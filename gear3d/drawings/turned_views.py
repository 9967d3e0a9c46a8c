"""The views of a part that turns: its axial section, a section through each keyway, and its end view."""

from functools import partial

import numpy as np
import shapely

from gear3d.blanks.body import CrossHole
from gear3d.blanks.outline import Outline, Side
from gear3d.drawings.canvas import Canvas, Stand
from gear3d.drawings.compound import compound_runouts, compound_sizes
from gear3d.drawings.datums import datums_of, runouts
from gear3d.drawings.dimensions import dimension, distances
from gear3d.drawings.end_view import EndView, turned_up
from gear3d.drawings.leaders import frame, label
from gear3d.drawings.marks import Hatch, Layer, Line, Mark, corners_of, drawn, moved, polygon
from gear3d.drawings.placed import Placed, placed_in
from gear3d.drawings.profile import Profile, is_cylinder, mirrored, places_along
from gear3d.drawings.section import draw_section
from gear3d.drawings.sizes import Kind, Size
from gear3d.drawings.subject import Subject
from gear3d.drawings.turned_sizes import turned_sizes
from gear3d.numerics import TAU

_BETWEEN_VIEWS = 10.0  # mm of paper, as are the next two
_OVERRUN = 3.0  # of a centre line
_BESIDE = 20.0
_FAR = 10.0  # times the part's size


Stretch = tuple[complex, complex]


def _beside(diameters: list[Size], length: float) -> list[Stretch]:
    """List where the lower extension lines of some diameters may run, for a length on the part."""
    return [(size.start - length, size.start + size.slides[0] + length) for size in diameters]


def _arms(sizes: list[Size], length: float) -> list[Stretch]:
    """List both arms of the angles among some sizes, for a length on the part."""
    arms = [
        (size.vertex, end - size.vertex) for size in sizes if size.kind is Kind.ANGLE for end in (size.start, size.end)
    ]
    return [(vertex, vertex + length * arm / abs(arm)) for vertex, arm in arms]


class TurnedViews:
    def __init__(self, subject: Subject) -> None:
        self._subject = subject
        self._profile = Profile(subject)
        self._placed = placed_in(self._profile)
        self._first = self._placed[0].profile
        self._datums = datums_of(self._first)
        if len(self._placed) > 1:
            self._sizes = compound_sizes(self._profile, self._placed, self._datums)
            self._runouts = list(compound_runouts(self._profile, self._placed, self._datums))
        else:
            self._sizes = turned_sizes(self._profile, self._datums)
            self._runouts = list(runouts(self._profile, self._datums))
        cut = () if subject.is_blank else self._placed
        self._keyways = [(one, hole) for one in cut for hole in one.profile.subject.body.keyways]
        self._crossings = [one.place(z) for one in self._placed if (z := one.profile.crossing_point) is not None]
        self._end_view = EndView(self._profile, self._datums)

    @property
    def extent(self) -> complex:
        """The width and height of the bare views, in mm on the part."""
        length, radius = self._profile.extent.real, self._profile.extent.imag
        return complex(
            np.ptp([0.0, length, *np.real(self._crossings)]) + 2 * radius * self._end_view.is_needed, 2 * radius
        )

    @property
    def span(self) -> float:
        """The size along which the dimensions are spread, in mm on the part."""
        return max(self._profile.extent.real, 2 * self._profile.extent.imag)

    @property
    def count(self) -> int:
        """How many dimensions the views have."""
        return sum(map(len, self._sizes)) + len(self._end_view.sizes)

    @property
    def between_levels(self) -> float:
        """The mean distance between the levels that have a length, in mm on the part."""
        return self._profile.extent.real / len(self._sizes.lengths)

    @property
    def datum_axis(self) -> str:
        return self._datums.axis

    def at(self, scale: float) -> list[Mark]:
        """Draw the views, with the section's origin at 0."""
        section = self._section(scale)
        if not self._end_view.is_needed:
            return section.marks
        end = self._end_view.drawn_at(scale)
        is_third_angle = self._subject.design["drawing"]["projection"] == "third"
        if self._end_view.is_from_back == is_third_angle:
            shift = (section.bounds[0] - end.bounds[1]).real - _BETWEEN_VIEWS
        else:
            shift = (section.bounds[1] - end.bounds[0]).real + _BETWEEN_VIEWS
        return [*section.marks, *moved(end.marks, shift)]

    def _section(self, scale: float) -> Canvas:
        profile, sizes = self._profile, self._sizes
        canvas = Canvas("SECTION", scale, self._subject.units)
        draw_section(canvas, profile)
        lengths = self._under(sizes.lengths)
        for number, size in enumerate(sizes.diameters, 1):
            # The letter of a datum in the bore must leave a way out for the diameters round it.
            around = sizes.diameters[number:] if size.datum and self._datums.seats == [self._first.bore] else []
            canvas.reserve(lengths + _beside(around, _BESIDE / scale))
            dimension(canvas, [size])
        for number, size in enumerate(sizes.details, 1):
            canvas.reserve(lengths + _arms(sizes.details[number:], _BESIDE / scale))
            dimension(canvas, [size])
        canvas.reserve(lengths)
        frame(canvas, self._runouts)
        for placed in self._placed:
            self._name_splines(canvas, placed)
        for crossing in self._crossings:
            label(canvas, [crossing], "Crossing point")
        for number, size in enumerate(sizes.lengths, 1):
            canvas.reserve(self._under(sizes.lengths[number:]))
            dimension(canvas, [size])
        canvas.reserve([])
        for number, (placed, hole) in enumerate(self._keyways, 1):
            self._place_keyway(canvas, placed, hole, f"KEYWAY{number}")
        return canvas

    def _under(self, lengths: list[Size]) -> list[Stretch]:
        """List the extension lines of some lengths, and the lines on which the keyways are cut."""
        far = 1j * _FAR * self.span
        feet = {place for size in lengths for place in (size.start, size.end) if size.side < 0}
        middles = [one.place(hole.z + one.profile.subject.part.lift).real for one, hole in self._keyways]
        return [*((foot, foot - far) for foot in feet), *((middle, middle + far) for middle in middles)]

    def _name_splines(self, canvas: Canvas, placed: Placed) -> None:
        profile = placed.profile
        for side in [] if self._subject.is_blank else filter(is_cylinder, profile.body):
            step = profile.step_of(side)
            figures = profile.subject.figures if side == profile.bore else step.figures if step else {}
            if "spline" in figures:
                places = [half.at(np.array([0.5, 0.2, 0.8])) for half in map(placed.side, (side, mirrored(side)))]
                name = next(name for name, spline in self._subject.splines.items() if spline is figures["spline"])
                label(canvas, np.concatenate(places).tolist(), name)

    def _place_keyway(self, canvas: Canvas, placed: Placed, hole: CrossHole, name: str) -> None:
        """Draw the section through a keyway's middle over the shaft, on the line of its cut."""
        z = hole.z + placed.profile.subject.part.lift
        radius = next(step for step in placed.profile.steps if step.spans(z)).radius_at(z)
        removed = self._keyway_section(Canvas(name, canvas.scale, canvas.units), hole, radius)
        low, high = removed.bounds
        foot = canvas.scale * placed.place(complex(z, radius))

        def stand(distance: float) -> Stand:
            centre = foot + 1j * (distance - low.imag)
            cut = Line([foot - 1j * canvas.scale * (radius - hole.start), centre + 1j * low.imag], Layer.CENTRE)
            return Stand(
                [*moved(removed.marks, centre), cut], [polygon(centre + corners_of(low - 1 - 1j, high + 1 + 1j))]
            )

        canvas.place((distance, partial(stand, distance)) for distance in distances(canvas, 4.0))

    def _keyway_section(self, canvas: Canvas, hole: CrossHole, radius: float) -> Canvas:
        scale = canvas.scale
        floor = complex(hole.diameter / 2, hole.start)
        mouth = complex(floor.real, np.sqrt(radius**2 - floor.real**2))
        left_floor, left_mouth = -floor.conjugate(), -mouth.conjugate()
        shaft = Side(left_mouth, mouth, TAU - 2 * float(np.arcsin(floor.real / radius)))
        sides = [shaft, Side(mouth, floor), Side(floor, left_floor), Side(left_floor, left_mouth)]
        metal = shapely.Point(0, 0).buffer(scale * radius, 32) - polygon(
            scale * corners_of(left_floor, floor + 2j * radius)
        )
        outline = metal.convex_hull
        if bore := self._profile.bore:
            loop = [Outline.from_circle(0.0, bore.start.imag), *self._profile.shaped_bore][-1]
            inside = [turned_up(side) for side in loop.sides]
            metal -= polygon(scale * places_along(inside))
            sides += inside
        arm = scale * radius + _OVERRUN
        centre_lines = [Line([-arm * way, arm * way], Layer.CENTRE) for way in (1, 1j)]
        canvas.draw_part([Hatch(metal), *(drawn(side, scale) for side in sides), *centre_lines], outline)
        width = Size(Kind.LINEAR, left_mouth, mouth, side=1)
        dimension(canvas, [width, Size(Kind.LINEAR, -1j * radius, floor, 1j, side=-1)])
        return canvas

"""The views of a rack, or of the bar that it is cut from: one of its side, and one onto its teeth."""

from collections.abc import Callable, Iterator
from functools import cached_property

import numpy as np

from gear3d.blanks.body import End
from gear3d.blanks.outline import Side
from gear3d.drawings.canvas import Canvas
from gear3d.drawings.datums import tolerance_at
from gear3d.drawings.dimensions import dimension
from gear3d.drawings.frames import FLAT, PARALLEL, SQUARE
from gear3d.drawings.leaders import Tolerance, frame
from gear3d.drawings.linework import joined, visible
from gear3d.drawings.marks import Layer, Line, Mark, corners_of, drawn, moved, polygon
from gear3d.drawings.sizes import Kind, Size, times
from gear3d.drawings.subject import Subject
from gear3d.numerics import Array
from gear3d.tolerances import LIMIT

_ONTO_TEETH = np.array([[1, 0, 0], [0, 0, -1], [0, 1, 0]])  # a camera: right, up, toward the eye
_BETWEEN_VIEWS = 8.0  # mm of paper, as is the next
_OVERRUN = 3.0  # of a centre line


class RackViews:
    datum_axis = "A"

    def __init__(self, subject: Subject) -> None:
        self._subject = subject
        points = subject.mesh.vertices
        left, back, _ = points.min(axis=0)
        right, top, self._width = points.max(axis=0).tolist()
        self._low, self._high = complex(left, back), complex(right, top)
        self._groove = None if subject.is_blank else subject.body.groove
        self._holes = [] if subject.is_blank else [loop.sides[0] for loop in subject.body.openings]

    @property
    def extent(self) -> complex:
        """The width and height of the bare views, in mm on the part."""
        return self._high - self._low + 1j * self._width

    @property
    def span(self) -> float:
        return max(self.extent.real, self.extent.imag)

    @property
    def count(self) -> int:
        """How many dimensions the main view has."""
        return len(list(self._side_sizes()))

    @property
    def between_levels(self) -> float:
        """The mean distance between the heights that are dimensioned, in mm on the part."""
        return (self._high - self._low).imag / 3

    @cached_property
    def _lines(self) -> list[Array]:
        """The ends (n, 2) of the lines of the side view, and of the other."""
        subject = self._subject
        if not subject.is_blank:
            return [visible(subject.mesh, subject.edges, eye) for eye in (np.eye(3), _ONTO_TEETH)]
        boxes = [corners_of(self._low, self._high), corners_of(self._low.real - 1j * self._width, self._high.real)]
        return [np.column_stack([corners[:-1], corners[1:]]) for corners in boxes]

    def at(self, scale: float) -> list[Mark]:
        """Draw the views, with the side view's origin at 0."""
        side, top = self._side_view(scale), self._top_view(scale)
        if self._subject.design["drawing"]["projection"] == "third":
            shift = (side.bounds[1] - top.bounds[0]).imag + _BETWEEN_VIEWS
        else:
            shift = (side.bounds[0] - top.bounds[1]).imag - _BETWEEN_VIEWS
        return [*side.marks, *moved(top.marks, 1j * shift)]

    def _tolerance(self, is_close: bool) -> float:
        return tolerance_at(self._subject, self.extent.real, is_close)

    def _side_view(self, scale: float) -> Canvas:
        canvas = Canvas("SIDE", scale, self._subject.units)
        low, high = self._low, self._high
        marks: list[Mark] = [*joined(scale * self._lines[0], Layer.OUTLINE)]
        if not self._subject.is_blank:
            marks.append(Line([scale * low.real - _OVERRUN, scale * high.real + _OVERRUN], Layer.CENTRE))
        for hole in self._holes:
            arm = scale * hole.radius + _OVERRUN / 2
            marks.append(drawn(hole, scale))
            marks += [Line(scale * hole.centre + arm * np.array([-way, way]), Layer.CENTRE) for way in (1, 1j)]
        canvas.draw_part(marks, polygon(scale * corners_of(low, high)))
        dimension(canvas, self._side_sizes())
        back = Side(low, complex(high.real, low.imag))
        tolerances = [Tolerance([back], FLAT, self._tolerance(True), [], "A")]
        if self._subject.is_blank:
            tolerances.append(
                Tolerance([Side(high, complex(low.real, high.imag))], PARALLEL, self._tolerance(False), ["A"])
            )
        frame(canvas, tolerances)
        return canvas

    def _top_view(self, scale: float) -> Canvas:
        canvas = Canvas("TOP", scale, self._subject.units)
        near, far = (complex(self._end(z, np.min), -z) for z in (self._width, 0.0))
        outline = polygon(scale * corners_of(complex(self._low.real, -self._width), self._high.real))
        canvas.draw_part(joined(scale * self._lines[1], Layer.TEETH), outline)
        sizes = [Size(Kind.LINEAR, near, far, 1j, side=1)]
        if self._groove:
            first, last = sorted((self._end_of(side) for side in self._groove.sides), key=lambda end: -end.imag)
            right = complex(self._end(0.0, np.max))
            sizes += [Size(Kind.LINEAR, last, first, 1j, side=-1), Size(Kind.LINEAR, first, right, 1j, side=-1)]
        dimension(canvas, sizes)
        squareness = tolerance_at(self._subject, (self._high - self._low).imag, False)
        frame(canvas, [Tolerance([Side(complex(self._end(0.0, np.max)), far)], SQUARE, squareness, ["A"], "B")])
        return canvas

    def _end_of(self, wall: End) -> complex:
        """Return the right end of a groove's wall, in the view onto the teeth."""
        return complex(wall.points[:, 0].max(), -wall.z)

    def _end(self, z: float, pick: Callable[[Array], float]) -> float:
        """Return the x of one end of the back, on one flat side. A helix slants the ends."""
        if self._subject.is_blank:
            return float(pick(np.array([self._low.real, self._high.real])))
        x, y, heights = self._subject.mesh.vertices.T
        return float(pick(x[(np.abs(heights - z) < LIMIT) & (y < self._low.imag + LIMIT)]))

    def _side_sizes(self) -> Iterator[Size]:
        """The length is that of the nearer side, and the holes are placed from its end."""
        left, right = (complex(self._end(self._width, pick), self._low.imag) for pick in (np.min, np.max))
        if self._holes:
            first, last = self._holes[0], self._holes[-1]
            yield Size(Kind.LINEAR, left, first.centre, side=-1)
            for second in self._holes[1:2]:
                yield Size(Kind.LINEAR, first.centre, second.centre, prefix=times(len(self._holes) - 1), side=-1)
            yield Size(Kind.LINEAR, right, last.centre, 1j, side=-1)
        yield Size(Kind.LINEAR, left, right, side=-1)
        if self._subject.is_blank:
            yield Size(Kind.LINEAR, right, self._high, 1j, side=-1)
            return
        x, y, _ = self._subject.mesh.vertices.T
        tip = complex(x[y > self._high.imag - LIMIT].min(), self._high.imag)
        if self._groove:
            yield Size(Kind.LINEAR, left, complex(left.real, self._groove.floor), 1j, side=1, suffix=" to groove")
        yield Size(Kind.LINEAR, right, complex(right.real), 1j, side=-1, suffix=" to pitch line")
        yield Size(Kind.LINEAR, left, tip, 1j, side=1)
        if self._holes:
            prefix = times(len(self._holes)) + "Ø"
            yield Size(Kind.CIRCLE, last.centre, last.start, prefix=prefix, suffix=" through", sweep=np.pi)

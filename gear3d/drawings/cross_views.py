"""The views of a differential's cross: its plan, with +X to the right, and its boss seen along the first arm."""

from collections.abc import Iterator

import numpy as np
import shapely

from gear3d.blanks.outline import Outline, Side
from gear3d.drawings.canvas import Canvas
from gear3d.drawings.dimensions import dimension
from gear3d.drawings.marks import Arc, Layer, Line, Mark, corners_of, drawn, moved, polygon
from gear3d.drawings.sizes import Kind, Size, times
from gear3d.drawings.subject import Subject
from gear3d.tolerances import LIMIT
from gear3d.trains.plain_part import PlainPart

_BETWEEN_VIEWS = 10.0  # mm of paper, as is the next
_OVERRUN = 3.0  # of a centre line


class CrossViews:
    datum_axis = ""

    def __init__(self, subject: Subject) -> None:
        assert isinstance(subject.part, PlainPart)
        self._subject = subject
        self._arms = subject.part.arms
        self._boss = next((loop for loop in subject.body.loops if isinstance(loop, Outline)), None)
        radius = self._arms[0].diameter / 2
        self._arm_corners = [
            np.exp(1j * arm.angle) * corners_of(complex(arm.start, -radius), complex(arm.reach, radius))
            for arm in self._arms
        ]

    @property
    def extent(self) -> complex:
        """The width and height of the bare views, in mm on the part."""
        corners = np.concatenate(self._arm_corners)
        return complex(np.ptp(corners.real) + 2 * self._subject.part.lift, np.ptp(corners.imag))

    @property
    def span(self) -> float:
        return 2 * self._arms[0].reach

    @property
    def count(self) -> int:
        return len(list(self._plan_sizes()))

    @property
    def between_levels(self) -> float:
        return self._arms[0].diameter / 4

    def at(self, scale: float) -> list[Mark]:
        """Draw the views, with the plan's origin at 0."""
        plan = self._plan(scale)
        if not self._boss:
            return plan.marks
        end = self._end_view(scale, self._boss)
        if self._subject.design["drawing"]["projection"] == "third":
            shift = (plan.bounds[1] - end.bounds[0]).real + _BETWEEN_VIEWS
        else:
            shift = (plan.bounds[0] - end.bounds[1]).real - _BETWEEN_VIEWS
        return [*plan.marks, *moved(end.marks, shift)]

    def _plan(self, scale: float) -> Canvas:
        canvas = Canvas("PLAN", scale, self._subject.units)
        marks: list[Mark] = [Line(scale * corners, Layer.OUTLINE) for corners in self._arm_corners]
        areas = [polygon(scale * corners) for corners in self._arm_corners]
        if self._boss:
            marks += [drawn(side, scale) for side in self._boss.sides]
            areas.append(polygon(scale * np.array(self._boss.corners)))
        for arm in self._arms:
            ends = np.array([min(scale * arm.start, 0) - _OVERRUN, scale * arm.reach + _OVERRUN])
            marks.append(Line(np.exp(1j * arm.angle) * ends, Layer.CENTRE))
        canvas.draw_part(marks, shapely.union_all([area.buffer(LIMIT) for area in areas]))
        dimension(canvas, self._plan_sizes())
        return canvas

    def _plan_sizes(self) -> Iterator[Size]:
        first, *others = self._arms
        edge = complex(first.reach, first.diameter / 2)
        yield Size(Kind.LINEAR, edge.conjugate(), edge, 1j, prefix=f"{times(len(self._arms))}Ø", side=-1)
        if self._boss:
            corner = self._boss.corners[0]
            prefix = "Hex " if len(self._arms) == 3 else "Square "
            yield Size(Kind.LINEAR, -corner.conjugate(), corner, prefix=prefix, side=1)
        if len(self._arms) == 3:
            yield Size(Kind.LINEAR, 0j, edge.conjugate(), prefix=times(3), side=-1)
            yield Size(Kind.ANGLE, first.reach, first.reach * np.exp(1j * others[0].angle), prefix=times(3))
        else:
            yield Size(Kind.LINEAR, -edge, edge.conjugate(), suffix=" both ways" if others[1:] else "", side=-1)

    def _end_view(self, scale: float, boss: Outline) -> Canvas:
        """Draw it from +X. Its thickness then runs across the paper."""
        canvas = Canvas("END", scale, self._subject.units)
        radius = self._arms[0].diameter / 2
        heights = np.unique(np.imag(boss.corners).round(6))
        high = complex(self._subject.part.lift, heights[-1])
        outline = polygon(scale * corners_of(-high, high))
        marks: list[Mark] = [
            Line(scale * corners_of(-high, high), Layer.OUTLINE),
            Arc(0j, scale * radius, Layer.OUTLINE),
        ]
        marks += [drawn(Side(complex(-high.real, y), complex(high.real, y)), scale) for y in heights[1:-1] if y]
        areas = [outline]
        for arm in self._arms[1:]:
            # An arm shows beyond the boss. Its end is seen as a line, or from behind as half an ellipse.
            if (rise := arm.reach * np.sin(arm.angle)) and abs(rise) > high.imag:
                way = np.sign(rise)
                turns = np.linspace(0, np.pi, 33)
                end = radius * np.cos(turns) + 1j * (rise + way * radius * abs(np.cos(arm.angle)) * np.sin(turns))
                places = scale * np.array([radius + 1j * way * high.imag, *end, -radius + 1j * way * high.imag])
                marks.append(Line(places, Layer.OUTLINE))
                areas.append(polygon(places))
        whole = shapely.union_all([area.buffer(LIMIT) for area in areas])
        _, _, right, top = whole.bounds
        marks += [Line([-end, end], Layer.CENTRE) for end in (right + _OVERRUN, 1j * (top + _OVERRUN))]
        canvas.draw_part(marks, whole)
        dimension(canvas, [Size(Kind.LINEAR, -high, high.conjugate(), side=-1)])
        return canvas

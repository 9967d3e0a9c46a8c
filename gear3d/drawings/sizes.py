"""A size that a drawing gives. Its points are on the part, in mm, as right + i·up in its view."""

from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import Any

import numpy as np

from gear3d.blanks.outline import Side
from gear3d.views.units import Units

_ALONG_ARC = 0.35  # of an arc, on each side of its middle: where a leader may point


class Kind(Enum):
    LINEAR = auto()  # between its two points, in the direction `along`
    RADIUS = auto()  # from the centre at `start`, to the arc at `end`
    CIRCLE = auto()  # likewise, but it gives the diameter
    ANGLE = auto()  # at `vertex`, between the lines through its two points


def figure(length: float, units: Units) -> str:
    """Write a length without the zeros at its end. Inches keep three places."""
    text = units.length(length)
    return text.removesuffix("0") if units.is_inch else text.rstrip("0").rstrip(".")


def degrees(angle: float) -> str:
    """Write an angle that is given in radians."""
    return f"{np.degrees(angle):.3f}".rstrip("0").rstrip(".") + "°"


def times(count: int) -> str:
    """Write what stands before a size that several features have."""
    return f"{count} × " if count > 1 else ""


@dataclass(frozen=True)
class Size:
    kind: Kind
    start: complex
    end: complex
    along: complex = 1  # it points right, or straight up
    vertex: complex = 0j

    # What is written
    prefix: str = ""
    suffix: str = ""
    limits: tuple[float, ...] = ()  # the least and the greatest size, if it has a fit
    remark: str = ""  # under the figure, where there are no limits
    is_reference: bool = False  # it follows from other sizes, or another place gives it
    datum: str = ""  # the letter of the datum that its axis is

    # Where it may stand
    slides: tuple[complex, complex] = (0j, 0j)  # how far each point may move, along the face that it is on
    sweep: float = 0.0  # how far the end of a radius may turn either way, along its arc
    side: int = 0  # of its points, on which a linear one stands: -1 is under them, and 0 is either
    stays: bool = False  # on or close to its own face, where it might be taken for a neighbour's
    normal: complex = 0j  # of a chamfer, into the air: a leader from there gives its size
    elsewhere: "Size | None" = None  # the same size between other points, which is the second choice
    mirrors: bool = False  # it is as true on the other side of the axis

    @property
    def value(self) -> float:
        """The size that the dimension states: a length in mm, or an angle in radians."""
        if self.kind is Kind.ANGLE:
            return abs(float(np.angle((self.end - self.vertex) / (self.start - self.vertex))))
        if self.kind is Kind.LINEAR:
            return abs(((self.end - self.start) / self.along).real)
        return abs(self.end - self.start) * (2 if self.kind is Kind.CIRCLE else 1)

    def worded(self, number: str) -> str:
        """Put the rest of the first line round its number."""
        words = f"{self.prefix}{number}{self.suffix}"
        return f"({words})" if self.is_reference else words

    def number(self, units: Units) -> str:
        return degrees(self.value) if self.kind is Kind.ANGLE else figure(self.value, units)

    def lines(self, units: Units) -> list[str]:
        """Return the text over the dimension line, and any that stands under it."""
        under = " / ".join(map(units.length, reversed(self.limits))) or self.remark
        return [self.worded(self.number(units)), *filter(None, [under])]

    def with_mirror(self) -> list["Size"]:
        """List the places where it may be given."""
        if not self.mirrors:
            return [self]
        start, end, vertex, *slides = (place.conjugate() for place in (self.start, self.end, self.vertex, *self.slides))
        mirror = replace(self, start=start, end=end, vertex=vertex, slides=(slides[0], slides[1]))
        return [self, replace(mirror, along=self.along.conjugate(), side=-self.side, normal=self.normal.conjugate())]


def diameter(radius: float, first: float, last: float, prefix: str = "Ø") -> Size:
    """Return the diameter of a cylinder that lies along the axis, between two x."""
    slide = complex(last - first)
    return Size(Kind.LINEAR, complex(first, -radius), complex(first, radius), 1j, prefix=prefix, slides=(slide, slide))


def between(start: Side, end: Side, **more: Any) -> Size:
    """Return the distance along the axis between two flat faces. A point stands for a face of no width."""
    return Size(Kind.LINEAR, start.start, end.start, slides=(start.end - start.start, end.end - end.start), **more)


def radius_of(arc: Side, from_centre: bool, prefix: str = "R", **more: Any) -> Size:
    """Return an arc's radius. Its leader comes from the side of its centre, or from the other."""
    sweep = abs(arc.sweep) * _ALONG_ARC * (-1 if from_centre else 1)
    return Size(Kind.RADIUS, arc.centre, complex(arc.at(np.array(0.5))), prefix=prefix, sweep=sweep, **more)


def point(place: complex) -> Side:
    return Side(place, place)

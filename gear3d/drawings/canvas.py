"""One view while it is being annotated. Places are mm of paper, from the part's origin.

Each dimension or frame offers many ways to stand, and the best one is taken. Text never touches other text, a line or
the hatching. What is only untidy, such as a crossing, has a cost, which counts as so many mm of distance.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely

from gear3d.drawings.marks import (
    Arc,
    Arrowhead,
    Dimension,
    Hatch,
    Layer,
    Line,
    Mark,
    Origin,
    Text,
    lines_of,
    polygon,
    simple,
    xy,
)
from gear3d.errors import OurFault
from gear3d.views.units import Units

_CROSSING = 5.0
_BROKEN_FOR_TEXT = 120.0
_ARROW_IN_TEXT = 500.0  # or an angle's arc
_IN_THE_WAY = 80.0  # of an extension line that is still to come
_TEXT_ON_PART = 60.0
_EACH_MM_ON_PART = 0.5  # of a line
_EACH_MM_ON_METAL = 1.0
_EACH_MM_WITHIN = 2.0  # of an extension line, where it might be taken for an edge
_EACH_MM_BESIDE_EDGE = 2.0  # of other lines, close to a dimension line
_EACH_MM_ALONG_LEADER = 8.0  # of other lines, which would seem to join it
_EACH_MM_WIDER = 0.35  # by which text widens the view
_LANE = 2.0  # from a dimension line, to the side of the strip that no parallel one's may share
_CLOSE = 0.9
_CLEAR = 6.0
_TOUCHING = 0.1  # a line that passes another by no more only ends on it


class Stand(NamedTuple):
    """One way for an annotation to stand."""

    marks: Sequence[Mark]
    boxes: Sequence[shapely.Geometry] = ()  # the room that it needs to itself, beside that of its text
    line: tuple[complex, complex] | None = None  # the ends of a straight dimension line
    extensions: Sequence[Line] = ()
    is_at_home_inside: bool = False  # it may lie within the part's outline
    leader: Line | None = None
    keeps_clear: bool = False  # its dimension line must not come near the part

    def beside_line(self, width: float) -> shapely.Geometry:
        """Return the strip that reaches some way to both sides of its dimension line."""
        assert self.line
        start, end = self.line
        return polygon(np.array([start, end, end, start]) + 1j * width * self.along * np.array([1, 1, -1, -1]))

    @property
    def along(self) -> complex:
        assert self.line
        return complex(np.round(np.exp(1j * np.angle(self.line[1] - self.line[0])), 6))


Offer = tuple[float, Callable[[], Stand | None]]
"""A stand's own cost, and what makes it. That gives None if its text would touch its own lines."""


class Canvas:
    def __init__(self, name: str, scale: float, units: Units) -> None:
        self.scale = scale
        self.units = units
        self.marks: list[Mark] = [Origin(name, 0j)]
        self._outline: shapely.Geometry = shapely.Polygon()
        self._core: shapely.Geometry = shapely.Polygon()  # all of it but its edge
        self._metal: shapely.Geometry = shapely.Polygon()
        self._edges: shapely.Geometry = shapely.LineString()
        self._ink: list[shapely.Geometry] = []
        self._strokes: list[shapely.Geometry] = []  # of the annotations
        self._boxes: list[shapely.Geometry] = []
        self._lanes: dict[complex, list[shapely.Geometry]] = {}
        self._reserved: list[shapely.Geometry] = []
        self._width = [0.0, 0.0]  # its left and right ends, before what is being placed

    def draw_part(
        self, marks: Sequence[Mark], outline: shapely.Geometry, busy: Iterable[shapely.Geometry] = ()
    ) -> None:
        """Draw the part, which lies within an outline. `busy` areas are kept as clear as the hatching."""
        self.marks += marks
        inked = simple(marks)
        areas = [*(mark.shape for mark in inked if isinstance(mark, Hatch)), *busy]
        lines = [mark for mark in inked if not isinstance(mark, Hatch)]
        self._outline = outline
        self._core = outline.buffer(-_TOUCHING)
        self._metal = shapely.union_all(areas)
        self._edges = shapely.MultiLineString([line.shape for line in lines if line.layer is Layer.OUTLINE])
        self._ink += [*areas, *(line.shape for line in lines)]
        shapely.prepare([self._outline, self._core, self._metal, self._edges])

    def reserve(self, lines: Iterable[tuple[complex, complex]]) -> None:
        """Keep text, where it can be, off lines that are still to be drawn. Their ends are in mm on the part."""
        self._reserved = [shapely.linestrings(self.scale * xy(ends)) for ends in lines]

    @property
    def bounds(self) -> tuple[complex, complex]:
        """The lower left and upper right corners of all that is drawn."""
        left, bottom, right, top = shapely.total_bounds(self._ink)
        return complex(left, bottom), complex(right, top)

    def place(self, offers: Iterable[Offer]) -> None:
        """Draw the stand that costs least. Some must lie beyond the `bounds`, where there is always room."""
        ink = shapely.STRtree(self._ink)
        self._width = [corner.real for corner in self.bounds]
        least = np.inf
        best = None
        for cost, make in sorted(offers, key=lambda offer: offer[0]):
            if cost >= least:
                break
            stand = make()
            cost += self._untidiness(stand, ink, least - cost) if stand else np.inf
            if cost < least:
                least, best = cost, stand
        if best is None:
            raise OurFault("a dimension found no place on the drawing")
        self._add(best)

    def _untidiness(self, stand: Stand, ink: shapely.STRtree, enough: float) -> float:
        """Return what a stand costs here. The count stops once it is `enough`."""
        if stand.line:
            others = self._lanes.get(stand.along, [])
            if shapely.intersects(stand.beside_line(_LANE), others).any():
                return np.inf
            if shapely.intersects(stand.beside_line(_TOUCHING), self._boxes).any():
                return np.inf
            if stand.keeps_clear and self._outline.intersects(stand.beside_line(_CLEAR)):
                return np.inf
        boxes = _boxes_of(stand)
        if ink.query(boxes, "intersects").size:
            return np.inf
        cost = _IN_THE_WAY * _count(shapely.intersects, boxes, self._reserved)
        cost += _EACH_MM_WIDER * self._widening(boxes)
        if not stand.is_at_home_inside:
            cost += _TEXT_ON_PART * _count(shapely.intersects, [self._outline], boxes)
        if cost >= enough:
            return cost

        strokes = _strokes_of(stand)
        cost += _BROKEN_FOR_TEXT * _count(shapely.intersects, strokes, self._boxes)
        tips = [mark.shape for mark in simple(stand.marks) if isinstance(mark, Arrowhead | Arc)]
        cost += _ARROW_IN_TEXT * _count(shapely.intersects, tips, self._boxes)
        cost += _CROSSING * _count(shapely.crosses, strokes, self._strokes)
        if cost >= enough:
            return cost

        cost += _EACH_MM_ON_METAL * _length_within(self._metal, strokes)
        if not stand.is_at_home_inside:
            cost += _EACH_MM_ON_PART * _length_within(self._outline, strokes)
            cost += _EACH_MM_WITHIN * _length_within(self._core, [line.shape for line in stand.extensions])
        arcs = [mark.shape.buffer(_LANE, 1) for mark in simple(stand.marks) if isinstance(mark, Arc)]
        if arcs and not stand.boxes:  # an angle's, which might be taken for the part's own circle
            cost += _EACH_MM_BESIDE_EDGE * _length_within(self._outline.boundary, arcs, 3 * _LANE)
        if stand.line:
            beside = _length_within(stand.beside_line(_CLOSE), [self._edges, *self._strokes], 3 * _CLOSE)
            cost += _EACH_MM_BESIDE_EDGE * beside
        elif stand.leader:
            along = _length_within(stand.leader.shape.buffer(_CLOSE, 1), self._strokes, 3 * _CLOSE)
            cost += _EACH_MM_ALONG_LEADER * along
        return cost

    def _widening(self, boxes: list[shapely.Geometry]) -> float:
        left, _, right, _ = shapely.total_bounds(boxes)
        return max(self._width[0] - left, 0) + max(right - self._width[1], 0)

    def _add(self, stand: Stand) -> None:
        stand = stand._replace(marks=[piece for mark in stand.marks for piece in self._broken(mark)])
        self.marks += stand.marks
        self._boxes += _boxes_of(stand)
        self._strokes += _strokes_of(stand)
        self._ink += [*_boxes_of(stand), *(mark.shape for mark in simple(stand.marks))]
        if stand.line:
            self._lanes.setdefault(stand.along, []).append(stand.beside_line(_LANE))

    def _broken(self, mark: Mark) -> Sequence[Mark]:
        """Leave a gap in a line where it would pass through earlier text."""
        if isinstance(mark, Dimension):
            return [replace(mark, marks=tuple(simple(piece for one in mark.marks for piece in self._broken(one))))]
        if isinstance(mark, Origin | Text | Hatch):
            return [mark]
        met = [box for box in self._boxes if box.intersects(mark.shape)]
        return lines_of(mark.shape.difference(shapely.union_all(met)), mark.layer) if met else [mark]


def _boxes_of(stand: Stand) -> list[shapely.Geometry]:
    return [*stand.boxes, *(mark.shape for mark in simple(stand.marks) if isinstance(mark, Text))]


def _strokes_of(stand: Stand) -> list[shapely.Geometry]:
    """List a stand's lines, each a little short of its ends."""
    strokes = []
    for mark in simple(stand.marks):
        if not isinstance(mark, Text | Hatch | Arrowhead):
            places = np.array(mark.places)
            places[[0, -1]] += _TOUCHING * np.exp(1j * np.angle(places[[1, -2]] - places[[0, -1]]))
            strokes.append(shapely.linestrings(xy(places)))
    return strokes


def _count(meets: Callable[..., np.ndarray], some: list[shapely.Geometry], others: list[shapely.Geometry]) -> int:
    """Count those of the others that any of some shapes meets."""
    return int(meets(np.array(some, object)[:, None], np.array(others, object)).any(axis=0).sum())


def _length_within(shape: shapely.Geometry, others: list[shapely.Geometry], least: float = 0.0) -> float:
    """Add up the lengths that a shape has in common with others, but for pieces under `least`."""
    met = np.array(others, object)[shapely.intersects(shape, np.array(others, object))]
    lengths = shapely.length(shapely.get_parts(shapely.intersection(shape, met)))
    return float(lengths[lengths > least].sum())

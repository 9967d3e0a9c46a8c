"""What points at a part without measuring it: a tolerance's frame, a datum, a few words. Lengths are mm of paper."""

from collections.abc import Iterable, Iterator
from functools import partial
from itertools import product
from typing import NamedTuple

import numpy as np
import shapely

from gear3d.blanks.outline import Side
from gear3d.drawings.canvas import Canvas, Offer, Stand
from gear3d.drawings.dimensions import distances
from gear3d.drawings.frames import HEIGHT, datum_marks, frame_marks, frame_width
from gear3d.drawings.lettering import FIGURES, width_of
from gear3d.drawings.marks import Arrowhead, Layer, Line, Simple, Text

_SHELF = 3.0
_GAP = 0.8  # between the part and an extension line
_OVERRUN = 1.5
_EXTENSIONS = (5.0, 11.0, 18.0, 28.0, 40.0)


class Tolerance(NamedTuple):
    """A tolerance of form or position, of the face that can be pointed at in some places."""

    faces: list[Side]  # straight, in mm on the part, with the air to their right
    symbol: str
    value: float  # mm
    datums: list[str]
    datum: str = ""  # the letter of the face itself
    extends: bool = False  # the frame may point at an extension line of the face


def frame(canvas: Canvas, tolerances: Iterable[Tolerance]) -> None:
    for tolerance in tolerances:
        canvas.place(_frame_offers(canvas, tolerance))


def _frame_offers(canvas: Canvas, tolerance: Tolerance) -> Iterator[Offer]:
    cells = [canvas.units.length(tolerance.value), *tolerance.datums]
    for face in tolerance.faces:
        start, end = canvas.scale * face.start, canvas.scale * face.end
        tips: list[tuple[float, complex, complex | None]] = [
            (4 * abs(share - 0.5), start + share * (end - start), None) for share in (0.5, 0.25, 0.75, 0.1, 0.9)
        ]
        for (corner, way), beyond in product(((start, -1), (end, 1)), _EXTENSIONS if tolerance.extends else ()):
            tips.append((2 + 0.5 * beyond, corner + way * beyond * face.heading(0), corner))
        away = -1j * face.heading(0)
        ways = (1, -1) if abs(away.real) < abs(away.imag) else (int(np.sign(away.real)),)
        for (cost, tip, edge), length, way in product(tips, distances(canvas, 6.0), ways):
            yield cost + 0.7 * length, partial(_frame, tolerance, cells, tip, edge, length * away, way)


def _frame(
    tolerance: Tolerance, cells: list[str], tip: complex, edge: complex | None, leader: complex, way: int
) -> Stand:
    """Draw a frame whose leader meets a face squarely, or meets the extension line from its `edge`."""
    layer = Layer.TOLERANCES
    at_frame = tip + leader + way * _SHELF
    left = at_frame if way > 0 else at_frame - frame_width(cells)
    marks, room = frame_marks(tolerance.symbol, cells, left)
    rooms = [room]
    line = Line([tip, tip + leader, at_frame], layer)
    marks += [line, Arrowhead.at(tip, -leader / abs(leader), layer)]
    if edge is not None:
        heading = (tip - edge) / abs(tip - edge)
        marks.append(Line([edge + _GAP * heading, tip + _OVERRUN * heading], layer))
    if tolerance.datum:
        outward = 1j * np.copysign(1, at_frame.imag)
        symbol, room = datum_marks(tolerance.datum, left + frame_width(cells) / 2 + outward * HEIGHT / 2, outward)
        marks += symbol
        rooms = [shapely.union_all([*rooms, room]).convex_hull]
    return Stand(marks, rooms, leader=line)


def label(canvas: Canvas, places: list[complex], words: str) -> None:
    """Name something on the part, with a leader to one of some places on it."""
    directions = np.exp(1j * np.radians([55, 125, -55, -125, 30, 150, -30, -150]))
    canvas.place(
        (0.7 * length, partial(_label, canvas.scale * place, length * away, words))
        for length, place, away in product(distances(canvas, 7.0), places, directions)
    )


def _label(tip: complex, leader: complex, words: str) -> Stand:
    way = np.copysign(1, leader.real)
    knee = tip + leader
    width = width_of(words, FIGURES)
    line = Line([tip, knee, knee + way * (width + _OVERRUN)], Layer.NOTES)
    marks: list[Simple] = [
        line,
        Arrowhead.at(tip, -leader / abs(leader), Layer.NOTES),
        Text(knee + way * (width / 2 + _OVERRUN) + 0.95j * FIGURES, words, Layer.NOTES),
    ]
    return Stand(marks, leader=line)

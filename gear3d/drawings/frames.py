"""The symbols of ISO 1101: a datum's letter, and the frame of a tolerance. Lengths are mm of paper."""

import numpy as np
import shapely

from gear3d.drawings.lettering import FIGURES, width_of
from gear3d.drawings.marks import Arrowhead, Layer, Line, Simple, Text, corners_of, polygon

HEIGHT = 2 * FIGURES  # of a frame
RUNOUT, PARALLEL, SQUARE, FLAT = "runout", "parallelism", "perpendicularity", "flatness"
_LAYER = Layer.TOLERANCES
_TRIANGLE = 2.2
STALK = 4.5  # from a datum's feature to its letter's box
_PADDING = 1.2
_AROUND = 0.8  # the clear room round a box
_STROKES = {
    RUNOUT: [[-0.9 - 1.6j, 0.9 + 1.6j]],
    PARALLEL: [[-1.5 - 1.5j, 1.5j], [-1.5j, 1.5 + 1.5j]],
    SQUARE: [[-1.5 - 1.4j, 1.5 - 1.4j], [-1.4j, 1.5j]],
    FLAT: [[-1.8 - 1j, 0.7 - 1j, 1.8 + 1j, -0.7 + 1j, -1.8 - 1j]],
}


def _room(low: complex, high: complex) -> shapely.Polygon:
    return polygon(corners_of(low - _AROUND * (1 + 1j), high + _AROUND * (1 + 1j)))


def datum_marks(
    letter: str, foot: complex, away: complex, stalk: float = STALK
) -> tuple[list[Simple], shapely.Polygon]:
    """Draw a datum's triangle on a place, and its letter in a box. Return the marks, and the box's room."""
    middle = foot + away * (stalk + HEIGHT / 2 / max(abs(away.real), abs(away.imag)))
    half = HEIGHT / 2 * (1 + 1j)
    marks: list[Simple] = [
        Arrowhead(foot + _TRIANGLE * away * np.array([0.6j, 1, -0.6j, 0.6j]), _LAYER),
        Line([foot, foot + stalk * away], _LAYER),
        Line(corners_of(middle - half, middle + half), _LAYER),
        Text(middle, letter, _LAYER),
    ]
    return marks, _room(middle - half, middle + half)


def frame_width(cells: list[str]) -> float:
    return HEIGHT + sum(width_of(words, FIGURES) + 2 * _PADDING for words in cells)


def frame_marks(symbol: str, cells: list[str], left: complex) -> tuple[list[Simple], shapely.Polygon]:
    """Draw a frame from the middle of its left side. Return the marks, and the room that it needs."""
    up = 0.5j * HEIGHT
    right = left + frame_width(cells)
    marks: list[Simple] = [Line(corners_of(left - up, right + up), _LAYER)]
    marks += [Line(left + HEIGHT / 2 + np.array(stroke), _LAYER) for stroke in _STROKES[symbol]]
    if symbol == RUNOUT:
        tip = _STROKES[RUNOUT][0][1]
        marks.append(Arrowhead.at(left + HEIGHT / 2 + tip, tip / abs(tip), _LAYER))
    wall = left + HEIGHT
    for words in cells:
        marks += [Line([wall - up, wall + up], _LAYER), Text(wall + _PADDING, words, _LAYER, align=0)]
        wall += width_of(words, FIGURES) + 2 * _PADDING
    return marks, _room(left - up, right + up)

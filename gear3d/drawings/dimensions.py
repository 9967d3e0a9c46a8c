"""Draw a size as a dimension, in the best place that a canvas has left. Lengths are mm of paper."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import product
from typing import NamedTuple

import numpy as np

from gear3d.drawings.canvas import Canvas, Offer, Stand
from gear3d.drawings.frames import STALK, datum_marks
from gear3d.drawings.lettering import FIGURES, width_of
from gear3d.drawings.marks import ARROW, Arc, Arrowhead, Dimension, Layer, Line, Mark, Simple, Text, corners_of
from gear3d.drawings.sizes import Kind, Size
from gear3d.numerics import Array
from gear3d.tolerances import LIMIT

_LAYER = Layer.DIMENSIONS
_GAP = 0.8  # between the part and an extension line
_OVERRUN = 1.5  # of an extension line, past the dimension line
_ROW = 3.5  # dimension lines stand at multiples of this, so that they line up
_FIRST_ROW = 6.0  # the least, from the points
_RISE = 0.95 * FIGURES  # from a dimension line to the middle of its text
_LEAST_FOR_ARROWS = 2.6 * ARROW  # a shorter dimension has them outside
_LEAST_TO_STAND_ON = 3.0  # of a face, for a dimension line to end on it
_BEYOND = 20.0  # all that is drawn: a dimension there has room
_EACH_MM_AWAY = 0.6  # the cost of an extension line
_EACH_MM_ASTRAY = 2.5  # and of one for a size that should stay
_TEXT_OUTSIDE = 6.0  # of a figure beyond its arrows
_OTHER_HALF = 3.0
_ANGLE_AMONG_LENGTHS = 50.0  # which stand under the part
_OFF_CENTRE = 60.0  # of a bore's diameter, in a view along the axis
_MOST_FROM_ARC = 6  # to an angle's text
_SHELF = 1.5  # of a leader, before its text


class _Place(NamedTuple):
    """Where a linear dimension stands. A *row* counts square to its line."""

    feet: Array  # the rows (2,) from which its extension lines start
    row: float
    shift: float  # of its text, from the middle
    stalk: float  # to the letter of its datum


def dimension(canvas: Canvas, sizes: Iterable[Size], inside: bool = False) -> None:
    """Draw some sizes in their order. With `inside`, linear ones are as welcome within the part's outline."""
    for given in sizes:
        offers: list[Offer] = []
        for number, size in enumerate([*given.with_mirror(), *filter(None, [given.elsewhere])]):
            if size.kind is Kind.ANGLE:
                found = _angle_offers(canvas, size)
            elif size.kind is not Kind.LINEAR:
                found = _radial_offers(canvas, size)
            else:
                found = _chamfer_offers(canvas, size) if size.normal else _linear_offers(canvas, size, inside)
            is_among_lengths = size.kind is Kind.ANGLE and size.vertex.imag < 0
            extra = _ANGLE_AMONG_LENGTHS if is_among_lengths else _OTHER_HALF * number
            offers += [(cost + extra, make) for cost, make in found]
        canvas.place(offers)


def distances(canvas: Canvas, least: float) -> Array:
    """Return distances (n,) that grow ever faster, until one leads from anywhere on a view to far beyond it."""
    low, high = canvas.bounds
    return least + 3 * (np.geomspace(1, abs(high - low) / 3 + _BEYOND, 16) - 1) + 1.5 * np.arange(16)


def _texts(lines: list[str], middle: complex, along: complex) -> list[Text]:
    """Write one line over a place on a dimension line, and any second one under it."""
    rises = (_RISE, -_RISE)
    return [Text(middle + 1j * along * up, words, _LAYER, along=along) for words, up in zip(lines, rises, strict=False)]


def _width(lines: list[str]) -> float:
    return max(width_of(words, FIGURES) for words in lines)


def _linear_offers(canvas: Canvas, size: Size, inside: bool) -> Iterator[Offer]:
    """Offer each row for the dimension line, and each place for the text on it."""
    scale = canvas.scale
    if ((size.end - size.start) / size.along).real < 0:
        size = replace(size, start=size.end, end=size.start, slides=size.slides[::-1])
    stretches = np.sort(scale * (np.add([[size.start], [size.end]], np.outer(size.slides, [0, 1])) / size.along).imag)
    across = (corners_of(*canvas.bounds) / size.along).imag
    rows = _ROW * np.arange((across.min() - _BEYOND) // _ROW, (across.max() + _BEYOND) // _ROW + 1)
    rows = rows[np.abs(rows[:, None] - rows[:, None].clip(*stretches.T)).min(axis=1) >= _FIRST_ROW]
    if size.side:
        rows = rows[size.side * rows > (size.side * stretches).max()]
    on_faces = [] if size.side else _rows_on_faces(stretches)

    is_through_centre = inside and abs(size.start + size.end) < LIMIT and size.prefix == "Ø"
    lines = size.lines(canvas.units)
    shifts = _text_shifts(scale * size.value, _width(lines), bool(size.datum))
    for number, row in enumerate([*on_faces, *rows]):
        feet = np.clip(row, *stretches.T)
        is_on_face = number < len(on_faces)
        cost = 0.2 * number if is_on_face else 0.0
        cost += (_EACH_MM_ASTRAY if size.stays else _EACH_MM_AWAY) * np.abs(feet - row).mean()
        cost += _OFF_CENTRE * (is_through_centre and not is_on_face)
        for (shift_cost, shift), longer in product(shifts, (0, 4, 9, 15) if size.datum and is_on_face else (0,)):
            place = _Place(feet, row, shift, STALK + longer)
            yield cost + shift_cost + longer, partial(_linear, size, scale, lines, place, inside or is_on_face)


def _rows_on_faces(stretches: Array) -> list[float]:
    """List the rows in which a dimension line ends on a face. `stretches` (2, 2) has the rows that each face spans."""
    if np.allclose(*stretches) and np.ptp(stretches) < _LEAST_TO_STAND_ON:  # as in a groove
        return [stretches.mean()]
    return [
        low + share * (high - low)
        for low, high in np.unique(stretches, axis=0)
        for share in (0.5, 0.35, 0.65, 0.2, 0.8, 0.1, 0.9)
        if min(share, 1 - share) * (high - low) >= _LEAST_TO_STAND_ON / 2
    ]


def _text_shifts(length: float, width: float, has_datum: bool) -> list[tuple[float, float]]:
    """List how far text may stand from the middle of a dimension line, each with its cost."""
    spare = (length - width) / 2 - ARROW / 2
    aside = (0.0, width / 2 + 2, (spare + width / 2 + 2) / 2, spare - ARROW)
    shifts = [(1.0 * number, way * one) for number, one in enumerate(aside) for way in (-1, 1) if 0 <= one <= spare]
    for beyond, way in product((0, 4, 9, 14, 20, 28, 40), (1,) if has_datum else (1, -1)):
        shifts.append((_TEXT_OUTSIDE + 0.7 * beyond - 0.5 * way, way * ((length + width) / 2 + ARROW + 1 + beyond)))
    return list(dict.fromkeys(shifts))


def _linear(size: Size, scale: float, lines: list[str], place: _Place, inside: bool) -> Stand:
    feet, row, shift, stalk = place
    along = size.along
    first, last = (scale * (point / along).real for point in (size.start, size.end))
    extensions = []
    for end, foot in zip((first, last), feet, strict=True):
        if abs(row - foot) > _GAP:
            way = np.sign(row - foot)
            extensions.append(Line(along * (end + 1j * np.array([foot + way * _GAP, row + way * _OVERRUN])), _LAYER))

    outward = 1 if last - first >= _LEAST_FOR_ARROWS else -1
    tails = 0.0 if outward > 0 else 1.6 * ARROW
    middle = (first + last) / 2 + shift
    low = min(first - tails, middle - _width(lines) / 2)
    high = max(last + tails, middle + _width(lines) / 2)
    marks: list[Simple] = [*extensions, Line(along * (np.array([low, high]) + 1j * row), _LAYER)]
    marks.append(Arrowhead.at(along * complex(last, row), outward * along, _LAYER))
    if outward > 0 or not size.datum:  # else the datum's triangle takes its place
        marks.append(Arrowhead.at(along * complex(first, row), -outward * along, _LAYER))
    marks += _texts(lines, along * complex(middle, row), along)

    on_part = replace(size, start=along * complex(first, feet[0]) / scale, end=along * complex(last, feet[1]) / scale)
    shown: list[Mark] = [Dimension(on_part, 0j, along * complex(first, row), tuple(marks))]
    boxes = []
    if size.datum:
        symbol, box = datum_marks(size.datum, along * complex(first, row), -along, stalk)
        shown += symbol
        boxes.append(box)
    is_length = size.side < 0 and along == 1 and not inside
    # Two dimensions may meet at their arrows, but not at their tails.
    low += _GAP if low == first else -ARROW
    high -= _GAP if high == last else -ARROW
    return Stand(
        shown, boxes, (along * complex(low, row), along * complex(high, row)), extensions, inside, keeps_clear=is_length
    )


def _radial_offers(canvas: Canvas, size: Size) -> Iterator[Offer]:
    """Offer leaders that point at an arc along its radii. One with a negative `sweep` comes from the centre's side."""
    lines = size.lines(canvas.units)
    from_side = -1 if size.sweep < 0 else 1
    for share, length in product(np.linspace(-1, 1, 17 if abs(size.sweep) > 1 else 5), distances(canvas, 6.0)):
        turned = replace(size, end=size.start + (size.end - size.start) * np.exp(1j * share * size.sweep))
        away = from_side * (turned.end - turned.start) / abs(turned.end - turned.start)
        slant = 8 * abs(abs(away.real) - abs(away.imag))  # a leader that is level or upright looks like an edge
        yield 0.7 * length + slant, partial(_on_leader, turned, lines, canvas.scale * turned.end, away, length)


def _chamfer_offers(canvas: Canvas, size: Size) -> Iterator[Offer]:
    lines = size.lines(canvas.units)
    tip = canvas.scale * (size.start + size.end) / 2
    for turn, length in product(np.linspace(-0.6, 0.6, 5), distances(canvas, 6.0)):
        yield (
            0.7 * length + 8 * abs(turn),
            partial(_on_leader, size, lines, tip, size.normal * np.exp(1j * turn), length),
        )


def _on_leader(size: Size, lines: list[str], tip: complex, away: complex, length: float) -> Stand:
    knee = tip + length * away
    way = np.copysign(1, away.real)
    leader = Line([tip, knee, knee + way * (_SHELF + _width(lines))], _LAYER)
    texts = _texts(lines, knee + way * (_SHELF + _width(lines) / 2), 1)
    return Stand([Dimension(size, 0j, knee, (leader, Arrowhead.at(tip, -away, _LAYER), *texts))], leader=leader)


def _angle_offers(canvas: Canvas, size: Size) -> Iterator[Offer]:
    if ((size.end - size.vertex) / (size.start - size.vertex)).imag < 0:  # so that it runs anticlockwise
        size = replace(size, start=size.end, end=size.start)
    lines = size.lines(canvas.units)
    inner = canvas.scale * abs(size.start - size.vertex)
    for radius, aside in product([10.0, 12.0, *distances(canvas, 14.0)], (0, -1, 1)):
        yield (
            0.5 * radius + _TEXT_OUTSIDE * abs(aside),
            partial(_angle, size, canvas.scale, lines, inner + radius, aside),
        )


def _angle(size: Size, scale: float, lines: list[str], radius: float, aside: int) -> Stand | None:
    """Draw an angle with its text outside the middle of the arc; or before it or after it, if `aside` is -1 or 1."""
    vertex = scale * size.vertex
    rays = [(point - size.vertex) / abs(point - size.vertex) for point in (size.start, size.end)]
    inner = scale * abs(size.start - size.vertex) + _GAP
    marks: list[Simple] = [Line(vertex + ray * np.array([inner, radius + _OVERRUN]), _LAYER) for ray in rays]
    outward = 1 if radius * size.value >= _LEAST_FOR_ARROWS else -1
    tails = 0.0 if outward > 0 else 1.6 * ARROW / radius
    marks.append(Arc(vertex, radius, _LAYER, float(np.angle(rays[0])) - tails, size.value + 2 * tails))
    for ray, way in zip(rays, (-outward, outward), strict=True):
        along_arc = way * 1j * ray * np.exp(-0.5j * way * ARROW / radius)
        marks.append(Arrowhead.at(vertex + radius * ray, along_arc, _LAYER))

    middle = rays[0] * np.exp(0.5j * size.value)
    foot, out = vertex + radius * middle, middle
    if aside:
        ray = rays[aside > 0]
        foot, out = vertex + radius * ray * np.exp(1j * aside * tails), aside * 1j * ray
    half = complex(_width(lines) / 2 + 1, 0.9 * FIGURES * len(lines) + 0.5)
    centre = foot + out / max(abs(out.real) / half.real, abs(out.imag) / half.imag)
    tops = _RISE * (len(lines) - 1 - 2 * np.arange(len(lines)))
    for further in range(_MOST_FROM_ARC):  # until it is clear of its own lines
        places = centre + further * out + 0.9j * tops
        texts = [Text(place, words, _LAYER) for words, place in zip(lines, places, strict=True)]
        if not any(text.shape.intersects(mark.shape) for text in texts for mark in marks):
            return Stand([Dimension(size, 0j, vertex + radius * middle, (*marks, *texts))])
    return None

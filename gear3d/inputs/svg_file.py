"""The lines and arcs of an SVG, as it looks on a screen. Its Y runs down, and ours runs up."""

import io
import re
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from gear3d.errors import Refusal
from gear3d.inputs.strokes import MOST_STROKES, Drawing, Stroke, through
from gear3d.inputs.text import read_text
from gear3d.numerics import Array, plan
from gear3d.tolerances import FLATTENED, SAME_SHARE

_MOST_BYTES = 50_000_000
_PIXELS_PER_INCH = 96  # by the standard
_TRUE_SIZE = re.compile(r"(mm|cm|in|pt|pc)\s*$")
_STEPS = 2 ** np.arange(2, 12)  # along a curve, tried in turn
_SEGMENTS_OF_BOX = 6  # a move, four lines and a close
_WHOLE_PAGE = 0.99  # of its width and its height


def _placed(points: Any, matrix: Any) -> Array:
    """Return points (n, 2) as places (n,), by a matrix of svgelements that gives mm."""
    x, y = np.asarray(points, float).T
    return plan(np.column_stack([matrix.a * x + matrix.c * y + matrix.e, -(matrix.b * x + matrix.d * y + matrix.f)]))


def _flattened(curve: Any, matrix: Any) -> Array:
    """Return places (n,) along a Bézier curve or an arc, whose chords lie within `FLATTENED` of it."""
    for steps in _STEPS:
        places = _placed(curve.npoint(np.linspace(0, 1, 2 * steps + 1)), matrix)
        ends = places[::2]
        if np.abs(places[1::2] - (ends[:-1] + ends[1:]) / 2).max() < FLATTENED:
            break
    return ends


def _is_circular(arc: Any, matrix: Any) -> bool:
    """Tell whether an arc is part of a circle, and stays so under a matrix."""
    x_axis = complex(matrix.a, matrix.b)
    y_axis = complex(matrix.c, matrix.d)
    return bool(abs(arc.rx - arc.ry) < SAME_SHARE * arc.rx and abs((y_axis / x_axis) ** 2 + 1) < SAME_SHARE)


def _strokes(shape: Any, matrix: Any) -> Iterator[Stroke]:
    """Yield a shape's lines and arcs. Points are transformed, since svgelements cannot skew an arc."""
    import svgelements

    for segment in shape.segments(transformed=False):
        if isinstance(segment, svgelements.Move):
            continue
        if isinstance(segment, svgelements.Linear):
            yield from through(_placed([tuple(segment.start), tuple(segment.end)], matrix).tolist())
        elif isinstance(segment, svgelements.Arc) and _is_circular(segment, matrix):
            start, middle, end = _placed(segment.npoint([0, 0.5, 1]), matrix).tolist()
            half_sweep = float(-segment.sweep / 2 * np.sign(matrix.determinant))
            yield from (Stroke(start, middle, half_sweep), Stroke(middle, end, half_sweep))
        else:
            yield from through(_flattened(segment, matrix).tolist())


def _is_drawn(element: Any, page: Any) -> bool:
    """Tell whether an element is a shape that is seen, and is not the page's background."""
    import svgelements

    if not isinstance(element, svgelements.Shape) or element.values.get("visibility") in ("hidden", "collapse"):
        return False
    if element.values.get("opacity") == "0":
        return False
    segments = element.segments()
    is_box = len(segments) <= _SEGMENTS_OF_BOX and not any(isinstance(part, svgelements.Curve) for part in segments)
    if not is_box:
        return True
    left, top, right, bottom = element.bbox() or (0, 0, 0, 0)
    return bool(right - left < _WHOLE_PAGE * page.width or bottom - top < _WHOLE_PAGE * page.height)


def _drawing(page: Any, name: str) -> Drawing:
    """Return what a page draws, about the origin of its own coordinates."""
    from svgelements import Length, Matrix

    pixel = 1 / Length("1mm").value(ppi=_PIXELS_PER_INCH)  # in mm
    view = Matrix(page.viewbox_transform)  # from the file's own coordinates to the page's pixels
    from_pixels = Matrix.translate(-view.e, -view.f) * Matrix.scale(pixel)
    strokes: list[Stroke] = []
    for element in page.elements():
        if _is_drawn(element, page) and len(strokes) <= MOST_STROKES:
            strokes += _strokes(element, element.transform * from_pixels)
    (middle,) = _placed([(page.width / 2, page.height / 2)], from_pixels).tolist()
    has_true_size = _TRUE_SIZE.search(str(page.values.get("width", "")))
    return Drawing(name, strokes, view.a * pixel, middle, in_pixels=not has_true_size)


def _page(text: str) -> Any:
    from svgelements import SVG

    parse = partial(SVG.parse, reify=False, ppi=_PIXELS_PER_INCH, on_error="raise")
    page = parse(io.StringIO(text))
    if page.viewbox is not None and "height" not in page.values:  # or svgelements would take its height as pixels
        return parse(io.StringIO(text), height=page.width * page.viewbox.height / page.viewbox.width)
    return page


def read_svg(path: Path) -> Drawing:
    """Read the shapes that an SVG shows. Text and images have none."""
    text = read_text(path, _MOST_BYTES).strip()
    try:
        with np.errstate(all="raise", under="ignore"):
            return _drawing(_page(text), path.name)
    except Exception as error:  # svgelements raises many kinds on a damaged file
        cause = str(error) or "a shape has faulty numbers"
        raise Refusal(f"{path.name}: this is no sound SVG ({cause:.80}). Export it again") from None

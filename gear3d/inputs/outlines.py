"""Outlines from an SVG, a DXF or a CSV. Places are x + iy, in mm, as seen from +Z."""

import logging
from collections.abc import Iterable, Iterator
from itertools import combinations, islice
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from gear3d.errors import Refusal
from gear3d.inputs.axis import axis_of
from gear3d.inputs.dxf_curves import ellipse_points, polyline_pieces, spline_points
from gear3d.inputs.dxf_file import open_dxf
from gear3d.inputs.series import resolution
from gear3d.inputs.strokes import (
    MOST_STROKES,
    Drawing,
    Stroke,
    backward,
    chains,
    is_closed,
    points_of,
    through,
    without_repeats,
)
from gear3d.inputs.svg_file import read_svg
from gear3d.inputs.tables import read_numbers
from gear3d.inputs.units import LENGTHS
from gear3d.numerics import TAU, plan
from gear3d.tolerances import FLATTENED, STRAIGHT

MOST_SIDES = 5000  # of a bore
_WIDEST = 1e6  # mm
_WIDEST_ARC = 270  # degrees: a wider one is halved, since a whole circle has no chord
_NOT_READ = (".dwg", ".svgz", ".ai", ".eps", ".step", ".stp", ".pdf", ".png", ".jpg")
_UNHEARD = logging.NullHandler()  # or ezdxf prints each thing that it mends
_GUIDES = ("CENTER", "DASHDOT", "PHANTOM", "ACAD_ISO04", "ACAD_ISO08")  # how the line types of centre lines begin


def is_table(path: Path) -> bool:
    return path.suffix.lower() not in (".dxf", ".svg")


def _from_table(path: Path, unit: float) -> Drawing:
    table = read_numbers(path)
    if table.index("radius", "r") is not None and table.index("x") is None:
        raise Refusal(f"{table.source} gives radii. Give each point as x and y")
    x, y = table.indices(("x",), ("y",))
    if x is None or y is None:
        raise Refusal(f"{table.source} has one column. Give two, headed x and y")
    values = table.values[:, [x, y]]
    sizes = table.sizes([x, y], unit)
    corners = plan(values * sizes).tolist()
    own_unit = float(sizes[0])
    return Drawing(path.name, through([*corners, corners[0]]), own_unit, rounding=resolution(values) * own_unit)


def _drawn(document: Any, entities: Iterable[Any], centre_lines: list[Any]) -> Iterator[Any]:
    """Yield the entities that are seen, with blocks and polylines taken apart. Centre lines go into that list."""
    for entity in entities:
        layer_name = entity.dxf.get("layer", "0")
        line_type = entity.dxf.get("linetype", "BYLAYER").upper()
        if layer_name in document.layers:
            layer = document.layers.get(layer_name)
            if layer.is_off() or layer.is_frozen():
                continue
            line_type = layer.dxf.linetype.upper() if line_type == "BYLAYER" else line_type
        if entity.dxf.get("invisible", 0):
            continue
        if line_type.startswith(_GUIDES):
            centre_lines.append(entity)
        elif entity.dxftype() == "INSERT":
            yield from _drawn(document, entity.virtual_entities(), centre_lines)
        elif entity.dxftype() in ("LWPOLYLINE", "POLYLINE"):
            yield from polyline_pieces(entity)
        else:
            yield entity


def _strokes(entity: Any, unit: float) -> list[Stroke]:
    """Return an entity's lines and arcs. Text, dimensions and hatching have none."""

    def places(points: Iterable[Any]) -> list[complex]:
        return [unit * complex(point.x, point.y) for point in points]

    kind = entity.dxftype()
    keys = entity.dxf
    if kind == "LINE":
        return through(places([keys.start, keys.end]))
    if kind in ("SPLINE", "ELLIPSE"):
        points = (spline_points if kind == "SPLINE" else ellipse_points)(entity, FLATTENED / unit)
        return through(places(islice(points, 2 * MOST_STROKES)))
    if kind not in ("ARC", "CIRCLE"):
        return []
    start, end = (keys.start_angle, keys.end_angle) if kind == "ARC" else (0.0, 0.0)
    degrees = (end - start) % 360 or 360
    parts = 2 if degrees > _WIDEST_ARC else 1
    corners = places(entity.vertices(start + degrees * np.linspace(0, 1, parts + 1)))
    # A mirrored arc is stored as seen from below.
    sweep = float(np.copysign(degrees / 360 * TAU / parts, keys.extrusion.z))
    return [stroke._replace(sweep=sweep) for stroke in through(corners)]


def _marks(entities: list[Any], centre_lines: list[Any], unit: float) -> tuple[complex, ...]:
    """Return the places that a DXF marks with a point, or where two of its centre lines cross."""
    points = [tuple(entity.dxf.location.vec2) for entity in entities if entity.dxftype() == "POINT"]
    ends = [(line.dxf.start.vec2, line.dxf.end.vec2) for line in centre_lines if line.dxftype() == "LINE"]
    lines = [shapely.LineString(map(tuple, pair)) for pair in ends]
    points += [(first & second).coords[0] for first, second in combinations(lines, 2) if first.crosses(second)]
    return tuple(unit * complex(*point) for point in points)


def _from_dxf(path: Path, unit: float) -> Drawing:
    from ezdxf import units

    sizes = {units.IN: LENGTHS["inch"], units.MM: LENGTHS["mm"], units.CM: LENGTHS["cm"]}
    logging.getLogger("ezdxf").addHandler(_UNHEARD)
    try:
        with np.errstate(all="raise", under="ignore"):
            document = open_dxf(path)
            if document.units:
                unit = sizes.get(document.units, 0.0)
            if unit:
                centre_lines: list[Any] = []
                entities = list(_drawn(document, document.modelspace(), centre_lines))
                strokes = [stroke for entity in entities for stroke in _strokes(entity, unit)]
                return Drawing(path.name, strokes, unit, marks=_marks(entities, centre_lines, unit))
            name = units.unit_name(document.units).lower()
    except Refusal:
        raise
    except Exception as error:  # ezdxf raises many kinds on a damaged file, as it loads and as it is asked
        raise Refusal(f"{path.name}: this is no sound DXF ({error!s:.80}). Export it again") from None
    raise Refusal(f"{path.name}: its unit is {name}, which may only be a default. Save it in millimetres or inches")


def read_drawing(path: Path, unit: float) -> Drawing:
    """Read a file's lines and arcs. `unit` is the size in mm of that of a DXF or a table which names none."""
    suffix = path.suffix.lower()
    if suffix in _NOT_READ:
        raise Refusal(f"{path.name}: gear3d reads an outline from an SVG, a DXF or a CSV. Export it as one of those")
    drawing = read_svg(path) if suffix == ".svg" else (_from_dxf if suffix == ".dxf" else _from_table)(path, unit)
    if not (np.abs(np.array(drawing.strokes, complex).view(float)) < _WIDEST).all():
        raise Refusal(
            f"{path.name}: a point lies over a kilometre from the origin, or is no number. Draw it round (0, 0)"
        )
    return drawing


def chains_of(drawing: Drawing, most: int) -> list[list[Stroke]]:
    """Join a drawing's strokes, of which it may have so many at `most`, into outlines and stray lines."""
    strokes = without_repeats([stroke for stroke in drawing.strokes if abs(stroke.end - stroke.start) > FLATTENED])
    if not 2 <= len(strokes) <= most:
        count = len(strokes) if len(strokes) < 2 else f"over {most}"
        raise Refusal(
            f"{drawing.name}: it has {count} lines and arcs. Draw one outline of 2 to {most}, in a visible, solid line"
        )
    return chains(strokes)


def _about_axis(loop: list[Stroke], drawing: Drawing) -> list[Stroke]:
    """Move a bore that was drawn on an SVG's page, so that its axis is the origin."""
    if drawing.in_pixels:
        raise Refusal(
            f"{drawing.name}: its size is in pixels, which programs take differently. Save it in mm or inches"
        )
    axis, _ = axis_of(points_of(loop), drawing)
    return [Stroke(stroke.start - axis, stroke.end - axis, stroke.sweep) for stroke in loop]


def read_outline(path: Path, unit: float) -> list[Stroke]:
    """Read a bore's outline, anticlockwise. `unit` is the size in mm of that of a file which names none."""
    drawing = read_drawing(path, unit)
    loop, *others = chains_of(drawing, MOST_SIDES)
    if not is_closed(loop):
        raise Refusal(
            f"{path.name}: the outline is open at {drawing.at(loop[-1].end)}. Close it, and remove any stray line"
        )
    if others:
        raise Refusal(
            f"{path.name}: it holds more than one outline, or a stray line, as at {drawing.at(others[0][0].start)}. "
            "Keep only the bore's"
        )
    if drawing.page_middle is not None:
        loop = _about_axis(loop, drawing)
    if sum(stroke.area for stroke in loop) < 0:
        loop = backward(loop)
    return [stroke if abs(stroke.sweep) > STRAIGHT else stroke._replace(sweep=0.0) for stroke in loop]

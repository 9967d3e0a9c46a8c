"""A pitch curve that was drawn: one closed outline, which each ray from its axis crosses once."""

import re
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import shapely

from gear3d.errors import Refusal
from gear3d.inputs.axis import AxisFrom, axis_of, centre_of_circle, encloses
from gear3d.inputs.outlines import chains_of, is_table, read_drawing
from gear3d.inputs.strokes import MOST_STROKES, Drawing, Stroke, is_closed, points_of
from gear3d.numerics import Array
from gear3d.tolerances import FLATTENED, SLIP_OF_PEN

_FEWEST_POINTS = 8
_WIDEST_GAP = 2.5  # of a table's longest step: a last row that is further from the first leaves the curve open
_ROUNDINGS_ASIDE = 2  # how far rounding may move one point from the next, in their last digit

# What makes a corner. Points that are far apart turn by more at each, and still stand for a smooth curve.
_CORNER = 15  # degrees
_CORNER_OF_POLYGON = 50
_LOOK_AHEAD = (1 / 300, 1 / 24)  # of the curve's length: the least and the most over which its direction is taken
_ROUNDINGS_AHEAD = 25  # between those, in the points' last digit

_STEPS_ON_STRAIGHTS = 600  # in the length of the whole curve


@dataclass(frozen=True, eq=False)
class DrawnCurve:
    """The points of a pitch curve, and the drawing that they came from."""

    points: Array  # x + iy (n,) in mm, from the axis. They run anticlockwise, and the first is not repeated
    drawing: Drawing
    axis: complex  # in the drawing
    axis_from: AxisFrom

    @property
    def sides(self) -> Array:
        """The steps (n,) from each point to the next."""
        return np.roll(self.points, -1) - self.points

    @property
    def length(self) -> float:
        return float(np.abs(self.sides).sum())

    @property
    def slack(self) -> float:
        """How far a point may stray by rounding alone, in mm."""
        return max(_ROUNDINGS_ASIDE * self.drawing.rounding, SLIP_OF_PEN * self.length)

    def where(self, point: complex) -> str:
        """Write a point in the drawing's own coordinates, and as an angle about the axis."""
        degrees = round(float(np.degrees(np.angle(point)))) % 360
        return f"{self.drawing.at(complex(point) + self.axis)}, {degrees}° anticlockwise from +X"

    def refusal(self, fault: str, point: complex, remedy: str) -> Refusal:
        return Refusal(f"{self.drawing.name}: {fault} at {self.where(point)}. {remedy}")


def _from_table(drawing: Drawing) -> DrawnCurve:
    """Take a table's rows in their order."""
    points = np.array([stroke.start for stroke in drawing.strokes])
    steps = np.abs(np.roll(points, -1) - points)
    curve = DrawnCurve(points[steps > 0], drawing, 0j, AxisFrom.ORIGIN)
    if len(curve.points) < 3:
        raise Refusal(f"{drawing.name}: it has too few points. Give {_FEWEST_POINTS} or more, as x and y")
    if steps[-1] > max(_WIDEST_GAP * steps[:-1].max(), curve.slack):
        remedy = "Carry it on to its first point; or, if a straight side closes it, repeat that point"
        raise curve.refusal("the curve is open", points[-1], remedy)
    return curve


def _extent(chain: list[Stroke]) -> float:
    points = np.append(points_of(chain), chain[-1].end)
    return float(np.ptp(points.real) + np.ptp(points.imag))


def _from_drawing(drawing: Drawing) -> DrawnCurve:
    """Take a drawing's largest outline. Any other must be a circle round the axis."""
    outline, *others = sorted(chains_of(drawing, MOST_STROKES), key=_extent, reverse=True)
    points = points_of(outline)
    marks = [points_of(chain) for chain in others]
    centres = [centre_of_circle(mark) if encloses(points, mark) else None for mark in marks]
    marked = next((centre for centre in centres if centre is not None), None)
    axis, axis_from = axis_of(points, drawing) if marked is None else (marked, AxisFrom.CIRCLE)
    curve = DrawnCurve(points - axis, drawing, axis, axis_from)

    # A drawing program shows no gap where the ends miss only by their rounding.
    if not is_closed(outline) and abs(outline[-1].end - outline[0].start) > curve.slack:
        raise curve.refusal("the curve is open", outline[-1].end - axis, "Join its ends, and remove any stray line")
    for mark, centre in zip(marks, centres, strict=True):
        if centre is None or abs(centre - axis) > curve.slack:
            remedy = "Keep only the pitch curve, and perhaps a circle round its axis"
            raise curve.refusal("there is a second outline, or a stray line,", mark[0] - axis, remedy)
    return curve


def _require_no_crossing(curve: DrawnCurve) -> None:
    closed = np.append(curve.points, curve.points[0])
    line = shapely.LineString(np.column_stack([closed.real, closed.imag])).simplify(
        curve.slack, preserve_topology=False
    )
    if len(line.coords) < 4:
        raise curve.refusal("the curve is only a line", curve.points[0], "Draw a closed outline round the axis")
    if crossing := re.search(r"intersection\[(\S+) (\S+)\]", shapely.is_valid_reason(shapely.Polygon(line))):
        place = complex(float(crossing[1]), float(crossing[2]))
        raise curve.refusal("the curve crosses itself", place, "Draw one loop, with its points in order")


def _anticlockwise(curve: DrawnCurve) -> DrawnCurve:
    """Turn a curve to run anticlockwise. Refuse it unless it goes steadily round its axis."""
    nearest = curve.points[np.abs(curve.points).argmin()]
    if not encloses(curve.points, 0j) or abs(nearest) <= curve.slack:
        fault = f"the curve does not go round its axis, {curve.drawing.at(curve.axis)}. It comes nearest"
        mark = "" if curve.drawing.rounding else ", or mark the axis with a small circle"
        raise curve.refusal(fault, nearest, f"Move it so that the axis lies inside{mark}")
    if np.angle(np.roll(curve.points, -1) / curve.points).sum() < 0:
        curve = replace(curve, points=curve.points[::-1])

    twice_round = np.tile(curve.points, 2)
    angles = np.unwrap(np.angle(twice_round))
    furthest = np.maximum.accumulate(angles)
    fallen_back = (furthest - angles) * np.abs(twice_round)
    if fallen_back.max() > curve.slack:
        turning_point = twice_round[angles[: fallen_back.argmax()].argmax()]
        remedy = "Each ray from the axis must cross it once: ease the curve there, or move the axis"
        raise curve.refusal("seen from the axis, the curve doubles back", turning_point, remedy)
    return curve


def _require_no_corner(curve: DrawnCurve) -> None:
    steps = np.abs(curve.sides)
    along = np.cumsum(steps) - steps
    ahead = np.clip(_ROUNDINGS_AHEAD * curve.drawing.rounding, *np.multiply(_LOOK_AHEAD, curve.length))

    def turns(reach: float) -> Array:
        before, after = (np.interp(along + way * reach, along, curve.points, period=curve.length) for way in (-1, 1))
        return np.degrees(np.angle((after - curve.points) * np.conj(curve.points - before)))

    # An arc turns twice as far over twice the reach, and a corner no further.
    corners = np.abs(2 * turns(ahead) - turns(2 * ahead))
    is_polygon = np.minimum(steps, np.roll(steps, 1)) > _LOOK_AHEAD[0] * curve.length
    corners = np.where(is_polygon, np.degrees(np.abs(np.angle(curve.sides / np.roll(curve.sides, 1)))), corners)
    excess = corners - np.where(is_polygon, _CORNER_OF_POLYGON, _CORNER)
    if excess.max() > 0:
        worst = excess.argmax()
        remedy = "No teeth can roll round a corner: round it off, to a radius of several modules"
        if is_polygon[worst]:
            remedy += "; or, if the curve is smooth, give more points"
        raise curve.refusal(f"the curve has a corner of {min(corners[worst], 180):.0f}°", curve.points[worst], remedy)


def _curvature(first: Array, middle: Array, last: Array) -> Array:
    """Return the size of the curvature (n,) through three points, each (n,)."""
    turn = np.angle((last - middle) * np.conj(middle - first))
    return 2 * np.abs(turn) / (np.abs(last - middle) + np.abs(middle - first))


def _leaves_bend(points: Array, reach: float) -> Array:
    """Tell whether the side from each point (n,) to the next runs straight out of a bend.

    It is then over twice as long as the steps before it, and the curvature falls to under half where it begins.
    Those steps are taken at least `reach` long.
    """
    following = np.roll(points, -1)
    steps = np.abs(following - points)
    along = np.cumsum(steps) - steps
    behind = np.searchsorted(along, (along - reach) % steps.sum(), side="right") - 1
    before = points[behind]
    is_long = steps > 2 * np.abs(points - before)
    return is_long & (_curvature(before, points, following) < _curvature(before[behind], before, points) / 2)


def _with_straights(curve: DrawnCurve) -> DrawnCurve:
    """Add points along each side that is a straight line, and no chord of a curve."""
    sides = curve.sides
    steps = np.abs(sides)
    reach = np.sqrt(curve.length * max(curve.drawing.rounding, FLATTENED))  # over less, rounding hides the curvature
    leads_to_bend = np.roll(_leaves_bend(curve.points[::-1], reach)[::-1], -1)
    follows_bend = _leaves_bend(curve.points, reach)
    counts = np.where(follows_bend | leads_to_bend, np.ceil(_STEPS_ON_STRAIGHTS * steps / curve.length), 1).astype(int)
    shares = np.concatenate([np.arange(count) / count for count in counts])
    return replace(curve, points=np.repeat(curve.points, counts) + shares * np.repeat(sides, counts))


def read_drawn_curve(path: Path, unit: float) -> DrawnCurve:
    """Read a pitch curve. `unit` is the size in mm of that of a DXF or a table which names none."""
    drawing = read_drawing(path, unit)
    curve = _from_table(drawing) if is_table(path) else _from_drawing(drawing)
    _require_no_crossing(curve)
    curve = _anticlockwise(curve)
    _require_no_corner(curve)
    return _with_straights(curve)

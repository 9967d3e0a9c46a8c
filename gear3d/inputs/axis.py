"""Where the axis lies in a drawing. Places are x + iy, in mm."""

from enum import StrEnum

import numpy as np
import shapely

from gear3d.inputs.strokes import Drawing
from gear3d.numerics import Array

_OUT_OF_ROUND = 0.02  # of its radius: Bézier curves and short lines that stand for a circle keep within this


class AxisFrom(StrEnum):
    """What may give the axis. The first of these that lies inside the outline does."""

    CIRCLE = "circle"
    ORIGIN = "origin"
    PAGE = "page"  # its middle; only in an SVG
    CENTROID = "centroid"  # likewise


def _polygon(corners: Array) -> shapely.Polygon:
    closed = np.append(corners, [corners[0]] * 3)  # so that even two corners make a ring
    return shapely.Polygon(np.column_stack([closed.real, closed.imag]))


def _centroid(corners: Array) -> complex:
    return complex(*_polygon(corners).centroid.coords[0])


def encloses(corners: Array, places: Array | complex) -> bool:
    """Tell whether all of some places lie inside the polygon of corners (n,)."""
    return bool(np.all(shapely.contains_xy(_polygon(corners), np.real(places), np.imag(places))))


def centre_of_circle(corners: Array) -> complex | None:
    """Return the centre of the polygon of corners (n,), if it stands for a circle."""
    centre = _centroid(corners)
    middles = (corners + np.roll(corners, 1)) / 2
    radii = np.abs(np.append(corners, middles) - centre)
    return centre if np.ptp(radii) < _OUT_OF_ROUND * radii.max() else None


def axis_of(corners: Array, drawing: Drawing) -> tuple[complex, AxisFrom]:
    """Return the axis of an outline with corners (n,), where no circle marks it."""
    if drawing.page_middle is None or encloses(corners, 0j):
        return 0j, AxisFrom.ORIGIN
    if encloses(corners, drawing.page_middle):
        return drawing.page_middle, AxisFrom.PAGE
    return _centroid(corners), AxisFrom.CENTROID

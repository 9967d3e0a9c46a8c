"""Measured points at toe and heel, where a flank meets the end face of its tooth. Points have the shape (n, 3)."""

import numpy as np

from gear3d.blanks.blank import Blank
from gear3d.numerics import Array
from gear3d.tolerances import LIMIT

AT_END = 0.025  # modules: a point this near an end face may lie on it
_WIDEST_BAND = 0.1  # modules: the same, in the roughest scan
DEEP = 0.25  # modules inside the teeth
_FEWEST = 10  # points that show an end face


def from_ends(blank: Blank, points: Array) -> Array:
    """How far (n,) each lies within the nearer of toe and heel."""
    return (0.5 - np.abs(blank.across(points) - 0.5)) * blank.width


def onto_ends(blank: Blank, points: Array) -> Array:
    """With any that a file's rounding has put just past toe or heel brought back onto it."""
    inside, cone, points = from_ends(blank, points), blank.cone, points.copy()
    past = (inside < 0) & (inside > -LIMIT)
    sections = blank.section(blank.across(points[past]).clip(0, 1))
    points[past] = cone.point(cone.around(points[past]), sections, cone.height(points[past]))
    return points


def near_end_faces(blank: Blank, points: Array, distances: Array, scatter: float) -> Array:
    """Whether (n,) each may lie on an end face. `distances` (n,) are from the teeth, and `scatter` is the scan's.

    A blank that was turned short has its end face inside the drawn teeth. It shows as points that are deep within
    them, and all in one section.
    """
    inside, at_toe = from_ends(blank, points), blank.across(points) < 0.5
    band = np.clip(scatter, AT_END * blank.module, _WIDEST_BAND * blank.module)
    deep, near = distances < -DEEP * blank.module, inside < band
    deep[deep] = blank.pitch.height(points[deep]) > blank.root(blank.across(points[deep]).clip(0, 1))
    for own in (at_toe, ~at_toe):
        if len(depths := inside[own & deep]) >= _FEWEST:
            face = np.median(depths)
            if np.median(np.abs(depths - face)) < band and face < blank.module:
                near |= own & (inside < face + band)
    return near

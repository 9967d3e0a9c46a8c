"""The views of a rack on its drawing: one onto its teeth, and one of its side. Places are x + iy."""

from typing import Any

import numpy as np

from gear3d.numerics import Array
from gear3d.solids.mesh import Mesh
from gear3d.tolerances import LIMIT
from gear3d.views.linework import Edges, visible
from gear3d.views.paper import Paper, size_text

_ONTO_TEETH = np.array([[1, 0, 0], [0, 0, -1], [0, 1, 0]])  # a camera: right, up, toward the eye
_GAP = 15.0  # mm of paper, between the views
_STEP = 7.0  # between two dimensions


def rack_views(
    paper: Paper,
    mesh: Mesh,
    edges: Edges,
    figures: dict[str, Any],
    holes: dict[str, Any] | None,
    top: complex,
    scale: float,
) -> None:
    """Draw and dimension both views, down from the upper left corner `top`."""
    points = mesh.vertices
    left, back, _ = points.min(axis=0)
    length, height, width = np.ptp(points, axis=0)
    side_top = top - 1j * (scale * width + _GAP)
    origin = side_top - scale * complex(left, back + height)  # of the rack's frame, in the view of its side
    paper.line(top + scale * (visible(mesh, edges, _ONTO_TEETH) - left), "teeth")
    paper.line(origin + scale * visible(mesh, edges, np.eye(3)), "teeth")
    for upper, size in ((top, width), (side_top, height)):
        lower = upper - 1j * scale * size
        paper.dimension(lower - _STEP, upper - _STEP, size_text(size), (lower, upper))

    pitch_line = origin + scale * np.array([left, left + length]) + np.array([-3, 3])
    paper.line(pitch_line, "centre")
    right_end = origin + scale * complex(left + length, back)
    _upward(paper, right_end, 2 if holes else 1, figures["height"], scale)

    # A helix slants the ends. The length is that of the nearer side, and the holes count from between both sides.
    far_end, near_end = (_left_end(points, z) for z in (0.0, width))
    _along(paper, origin + scale * complex(near_end, back), 2 if holes else 1, figures["length"], scale)
    if holes:
        _upward(paper, right_end, 1, figures["holes_from_back"], scale)
        _holes(paper, origin + scale * complex((far_end + near_end) / 2, back), figures, holes, scale)


def _left_end(points: Array, z: float) -> float:
    """Return the least x of the points (n, 3) on one flat side."""
    return float(points[np.abs(points[:, 2] - z) < LIMIT, 0].min())


def _along(paper: Paper, foot: complex, row: int, size: float, scale: float) -> None:
    """Dimension a size to the right of a place on the back, in some row under the view."""
    start = foot - 1j * _STEP * row
    paper.dimension(start, start + scale * size, size_text(size), (foot, foot + scale * size))


def _upward(paper: Paper, foot: complex, column: int, size: float, scale: float) -> None:
    """Dimension a size up from the back, in some column to the right of the view."""
    start = foot + _STEP * column
    rise = 1j * scale * size
    paper.dimension(start, start + rise, size_text(size), (foot, foot + rise))


def _holes(paper: Paper, end: complex, figures: dict[str, Any], holes: dict[str, Any], scale: float) -> None:
    """Mark and dimension the holes, which count from the place `end` on the back."""
    spacing = figures.get("hole_spacing", 0.0)
    feet = end + scale * (figures["first_hole"] + spacing * np.arange(holes["count"]))
    centres = feet + 1j * scale * figures["holes_from_back"]
    arm = scale * holes["diameter"] / 2 + 1.5
    paper.line(np.add.outer(centres, [-1j * arm, 1j * arm]), "centre")
    paper.line(centres[[0, -1]] + np.array([-arm, arm]), "centre")
    _along(paper, end, 1, figures["first_hole"], scale)
    if spacing:
        _along(paper, feet[0], 1, spacing, scale)

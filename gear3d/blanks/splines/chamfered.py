"""The end of a spline that has a chamfer: which of its outline lies on the level face, and which on the cone.

Seen from the end, a shallow chamfer leaves a face on each tooth. One that passes the root leaves one face all round:

        .----.                        .----.
       / cone \\                      /      \\
      /--------\\ rim             ___/  cone  \\___
  ___/   level  \\___             ---------------- rim
                                      level

The solid and the mesh are both made from this, with no boolean. Places are x + iy.
"""

from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from gear3d.blanks.body import Body, SplineChamfer
from gear3d.blanks.outline import Outline, Side
from gear3d.numerics import Array, raised
from gear3d.tolerances import PATCH, SAME_POINT


class Piece(NamedTuple):
    """A side of the outline, or as much of one as lies on one face."""

    side: Side
    number: int  # of the whole side
    first: float  # the fractions of that at which it begins and ends
    last: float
    is_on_cone: bool

    @property
    def is_land(self) -> bool:
        """Whether it is an arc about the axis: a tip or a root."""
        return bool(self.side.sweep) and abs(self.side.centre) < SAME_POINT


class ChamferedEnd:
    """One end of a spline, in the frame of the teeth. Its cone meets its level face in a circle, the *rim*."""

    def __init__(self, loop: Outline, chamfer: SplineChamfer) -> None:
        self.loop = loop
        self.begins_at_rim = abs(chamfer.before.imag - loop.z) < SAME_POINT  # as the profile runs
        self.on_tips = chamfer.after if self.begins_at_rim else chamfer.before
        radii = np.abs(loop.corners)
        nearest = float(radii[np.abs(radii - chamfer.rim).argmin()])
        is_at_corner = abs(nearest - chamfer.rim) < PATCH and abs(nearest - loop.turned) > SAME_POINT
        self.rim = nearest if is_at_corner else chamfer.rim  # or it would leave a sliver of a side
        self.passes_root = not loop.inner - SAME_POINT < self.rim < loop.reach + SAME_POINT

    @property
    def slope(self) -> tuple[complex, complex]:
        """The ends of the cone's axial section, as r + iz, in the order of the profile."""
        rim = complex(self.rim, self.loop.z)
        return (rim, self.on_tips) if self.begins_at_rim else (self.on_tips, rim)

    def _up_cone(self, places: Array) -> Array:
        """Return how far places (...) lie from the rim toward the tips, as a share."""
        return (np.abs(places) - self.rim) / (self.on_tips.real - self.rim)

    def points(self, places: Array) -> Array:
        """Return the points (n, 3) of the end at some places (n,)."""
        return raised(places, self.loop.z + (self.on_tips.imag - self.loop.z) * np.maximum(self._up_cone(places), 0))

    def _cuts(self, side: Side) -> list[float]:
        """Return the fractions that divide a side: its ends, and any where it crosses the rim."""

        def outside(fraction: float) -> float:
            return float(np.abs(side.at(np.array(fraction)))) - self.rim

        least, most = sorted((outside(0.0), outside(1.0)))
        return [0.0, brentq(outside, 0.0, 1.0), 1.0] if least < -SAME_POINT and most > SAME_POINT else [0.0, 1.0]

    @cached_property
    def pieces(self) -> list[Piece]:
        """All of the outline, in order. A cone that runs all round has its seam in the middle of the first tip."""
        sides = self.loop.sides
        cuts = [self._cuts(side) for side in sides[: len(sides) // self.loop.teeth]] * self.loop.teeth
        if self.passes_root:
            cuts[0] = [0.0, 0.5, 1.0]
        pieces = []
        for number, side in enumerate(sides):
            for first, last in pairwise(cuts[number]):
                start, middle, end = side.at(np.array([first, (first + last) / 2, last])).tolist()
                is_on_cone = self._up_cone(middle) > 0 and abs(abs(middle) - self.rim) > SAME_POINT / 10
                part = Side(start, end, side.sweep * (last - first), side.centre)
                pieces.append(Piece(part, number, first, last, bool(is_on_cone)))
        return pieces

    @cached_property
    def runs(self) -> list[list[int]]:
        """The numbers of the pieces along each face of the cone, anticlockwise."""
        count = len(self.pieces)
        if self.passes_root:
            return [[*range(1, count), 0]]
        level = [number for number, piece in enumerate(self.pieces) if not piece.is_on_cone]
        gaps = pairwise([*level, level[0] + count])
        return [[number % count for number in range(before + 1, after)] for before, after in gaps if after > before + 1]


def chamfered_ends(body: Body) -> dict[Outline, ChamferedEnd]:
    """Return the ends of a body's splines that have chamfers, by their loops."""
    splines = [loop for loop in body.loops if isinstance(loop, Outline) and loop.teeth]
    return {
        loop: ChamferedEnd(loop, chamfer)
        for loop in splines
        for chamfer in body.spline_chamfers
        if abs(complex(loop.turned, loop.z) - chamfer.corner) < SAME_POINT
    }

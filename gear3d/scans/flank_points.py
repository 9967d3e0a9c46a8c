"""Measured points in the coordinates of a flank, and a rough fit to them."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from gear3d.blanks.blank import Blank
from gear3d.numerics import TAU, Array, plan, wrap
from gear3d.scans.sampling import shuffled_indices
from gear3d.scans.series import HIGHEST_UP, FittedFlank, basis, flank_coordinates, orders, padded, point_at
from gear3d.tolerances import SCAN_RESOLUTION, SCAN_RIDGE

FEWEST_POINTS = 20
"""Fewer points do not carry a flank."""

CORE_POINTS = 3000
"""So many points are enough to find a flank."""

DENSE = 400
"""About so many points on a flank part a CMM's probed grid from a scanner's point cloud."""

ABOVE_FILLETS = 0.33
"""The `up` above which no fillet reaches."""

MID_CORE = 0.6
"""The `up` of about the middle of what lies above that."""

NEAR_FLANK = 0.12
"""Modules: a point that is further from a rough fit is not on that flank."""

_REWEIGHTINGS = 12
_RIDGE_GROWTH = 100.0  # from one order to the next, so that a few rows of points set only the low orders
_CAUCHY_SCALE = 3  # times the median residual: a point so far off has half the weight


@dataclass(frozen=True, eq=False)
class FlankPoints:
    """Points on the teeth. Each array has the shape (n,)."""

    v: Array
    up: Array
    angle: Array  # round the axis
    radius: Array

    def __getitem__(self, index: Array | slice) -> "FlankPoints":
        if isinstance(index, np.ndarray) and index.dtype == bool:  # a ragged mask is slow to apply four times
            index = np.flatnonzero(index)
        return FlankPoints(self.v[index], self.up[index], self.angle[index], self.radius[index])

    def __len__(self) -> int:
        return len(self.v)

    @classmethod
    def on_one_tooth(cls, flank: FittedFlank, points: Array, teeth: int) -> "FlankPoints":
        """Turn points (n, 3) of any of so many teeth by whole pitches, to lie beside one flank."""
        v, up = flank_coordinates(flank.blank, points)
        xy = plan(points)
        flank_angles = flank.angle(v, np.clip(up, 0.0, HIGHEST_UP))
        return cls(v, up, flank_angles + wrap(np.angle(xy) - flank_angles, TAU / teeth), np.abs(xy))

    def turned(self, angle: float) -> "FlankPoints":
        return replace(self, angle=self.angle + angle)

    def points(self, blank: Blank) -> Array:
        """Return them as x, y, z (n, 3)."""
        return point_at(blank, self.angle, self.v, self.up)

    @property
    def core(self) -> "FlankPoints":
        """A sample of the points that lie above any fillet."""
        above = self[self.up > ABOVE_FILLETS]
        return above[shuffled_indices(len(above), CORE_POINTS)]


class RoughFit(NamedTuple):
    """A series of a low order through some points."""

    order: int
    coefficients: Array  # (terms,)
    residuals: Array  # (n,): mm round the axis

    def angle(self, v: Array, up: Array) -> Array:
        """Return the angles (n,) at places (n,)."""
        return basis(v, up, self.order) @ self.coefficients

    def flank(self, blank: Blank, facing: int) -> FittedFlank:
        return FittedFlank(blank, padded(self.coefficients, self.order), facing)


def rough_fit(points: FlankPoints, order: int) -> RoughFit:
    """Fit a series that stray points hardly move, by reweighted least squares with Cauchy's weights.

    Their scale follows the residuals down from round to round, which the fixed one of a library's loss would not.
    """
    rows = basis(points.v, points.up, order)
    ridge = np.diag(len(points) * SCAN_RIDGE * _RIDGE_GROWTH ** orders(order))
    weights = np.ones(len(points))
    for _ in range(_REWEIGHTINGS):
        weighted = rows.T * weights
        coefficients = np.linalg.solve(weighted @ rows + ridge, weighted @ points.angle)
        residuals = (points.angle - rows @ coefficients) * points.radius
        scale = _CAUCHY_SCALE * np.median(np.abs(residuals)) + SCAN_RESOLUTION
        weights = 1 / (1 + (residuals / scale) ** 2)
    return RoughFit(order, coefficients, residuals)

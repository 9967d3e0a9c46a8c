"""The rack that a non-circular pinion drives. Its axis stands still, so the rack moves at the speed of its radius."""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import BSpline, make_interp_spline

from gear3d.kinematics.rolling import Lobed, Wavy
from gear3d.numerics import Array

_PER_PITCH = 40  # samples


@dataclass(frozen=True, eq=False)
class RackPitchCurve:
    """In the rack's frame, the pinion's axis starts at x = 0, and lies its mean pitch radius above y = 0."""

    curve: Wavy
    angle: BSpline  # the pinion's, of the length rolled
    travel: BSpline  # of the pinion's angle
    lowest: float  # the least y of the curve

    @classmethod
    def from_pinion(cls, pinion: Lobed, start: float, end: float, pitch: float) -> "RackPitchCurve":
        """Between two lengths rolled."""
        rolled: Array = np.linspace(start, end, int(_PER_PITCH * (end - start) / pitch))
        points = pinion.frame(-rolled)[0]
        angles, radii = -np.unwrap(np.angle(points)), np.abs(points)
        angles -= 2 * np.pi * np.round(np.interp(0.0, rolled, angles) / (2 * np.pi))
        travel = make_interp_spline(angles, radii, k=5).antiderivative()
        travel = BSpline(travel.t, travel.c - travel(0.0), travel.k)
        curve = Wavy(rolled, 1j * (pinion.mean_radius - radii) - travel(angles), 0.0, 0)
        return cls(curve, make_interp_spline(rolled, angles, k=3), travel, float(pinion.mean_radius - radii.max()))

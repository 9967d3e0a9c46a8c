"""A round pin of a pin wheel, as the tool that cuts a cycloidal disc.

        pin                      The pins' pitch circle rolls round the disc's. A pin cuts where the line from its
         o                       centre to the pole leaves it, so each point of the disc belongs to one angle
        /                        between the pin and the pole: 0 in the root, and 180° at the tip.
+---+--*  the pole
|   the disc's centre
the wheel's centre
"""

from dataclasses import dataclass

import numpy as np

from gear3d.blanks.stack import Helix
from gear3d.kinematics.motion import ToolPoints
from gear3d.names import Facing, Role
from gear3d.numerics import TAU, Array, plan, raised
from gear3d.tools.tool import CuttingSurface


@dataclass(frozen=True)
class Pin:
    """One side of a pin that stands on +X of its wheel. Lengths are mm."""

    facing: Facing  # of the wall that it cuts
    radius: float
    circle: float  # the radius on which its centre lies
    pitch_radius: float  # the wheel's
    helix: Helix

    def _cutting(self, u: Array, w: Array) -> ToolPoints:
        """Return the points (..., 3) that cut when the pole is u half turns from the pin. `w` runs across the face."""
        to_pole = -self.facing * np.pi * u
        normal = self.pitch_radius * np.exp(1j * to_pole) - self.circle
        normal = normal / np.abs(normal)
        points = raised(self.circle + self.radius * normal, self.helix.z(w))
        return ToolPoints(points, raised(normal, 0.0), times=self.pitch_radius * to_pole)

    def surfaces(self) -> list[CuttingSurface]:
        """List its one surface, which cuts a whole flank from root to tip."""
        return [CuttingSurface(Role.FLANK, self._cutting)]


@dataclass(frozen=True)
class PinSolid:
    """The pins of a wheel for the proof, as the disc sees them. Time is the direction in which a pin is seen.

    Its centre runs round a circle, and `pins` times as fast round the eccentricity.
    """

    radius: float
    circle: float
    eccentricity: float
    pins: int
    first_root: float  # the angle at which a pin comes nearest to the disc's centre

    def window(self, points: Array) -> tuple[Array, Array]:
        """Return the direction of each point (n, 3), and a lobe to either side."""
        return np.angle(plan(points)) - self.first_root, np.full(len(points), TAU / (self.pins - 1))

    def distance(self, points: Array, t: Array) -> Array:
        """Return the distances of points (n, 3) of the disc from the pin, at times (any, n); negative inside."""
        centre = self.circle * np.exp(1j * t) - self.eccentricity * np.exp(1j * self.pins * t)
        return np.abs(plan(points) - centre * np.exp(1j * self.first_root)) - self.radius

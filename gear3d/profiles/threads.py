"""The flank of a worm's thread in its axial section, for each form of DIN 3975.

That section is a rack, as `racks.py` draws one: X runs along the axis from the middle of a slot, and Y from the pitch
cylinder. Each flank here is an `Arc` whose u is about its height in mm, and not a fraction.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from gear3d.errors import NoFlank
from gear3d.kinematics.meshing import cutter_angles, turn
from gear3d.kinematics.se3 import hat, twist
from gear3d.numerics import Array, involute, lerp, newton, plan, vector
from gear3d.profiles.racks import Arc, RackPoints, straight
from gear3d.tolerances import EXACT, ROUNDING


@dataclass(frozen=True)
class Thread:
    """Of a right hand; a left one has the same section. Lengths are mm and angles radians."""

    form: str
    radius: float  # of the pitch cylinder
    advance: float  # along the axis, for each radian
    pressure_angle: float  # normal
    grinding_radius: float  # for ZK

    @property
    def lead_angle(self) -> float:
        return float(np.arctan(self.advance / self.radius))

    @property
    def base_radius(self) -> float:
        """Of ZI."""
        return float(self.advance / np.tan(np.arccos(np.cos(self.lead_angle) * np.cos(self.pressure_angle))))

    def flank(self, half_slot: float) -> Arc:
        """With the slot so wide on the pitch cylinder."""
        if self.form == "ZA":
            return straight(half_slot, 0.0, np.arctan(np.tan(self.pressure_angle) / np.cos(self.lead_angle)), 0.0, 1.0)
        if self.form == "ZI":
            return self._involute(half_slot)
        cut = self._turned if self.form == "ZN" else self._ground

        def misses(half_tool: Array, height: Array) -> list[Array]:
            point = cut(half_tool * half_slot)(height * half_slot).point
            return [point.real / half_slot - 1, point.imag / half_slot]

        (half_tool, _), done = newton(misses, [np.cos(self.lead_angle), 0.0])
        if not done:
            raise NoFlank(f"no tool cuts the form {self.form} at this lead angle", "Use a larger worm_diameter")
        return cut(half_tool * half_slot)

    def _involute(self, half_slot: float) -> Arc:
        base = self.base_radius

        def arc(height: Array) -> RackPoints:
            radius = np.maximum(self.radius + height, base * (1 + ROUNDING))
            pressure = np.arccos(base / radius)
            x = half_slot + self.advance * (involute(pressure) - involute(np.arccos(base / self.radius)))
            normal = 1j * self.advance * np.tan(pressure) / radius - 1
            return RackPoints.from_normals(x + 1j * (radius - self.radius), normal / np.abs(normal))

        return arc

    def _blade(self, half_tool: Array, height: Array) -> tuple[Array, Array]:
        """Points (..., 3) of a straight edge in the normal plane of the slot on +X, and its normal (3,) there."""
        cos, sin = np.cos(self.lead_angle), np.sin(self.lead_angle)
        aside, lean = half_tool + height * np.tan(self.pressure_angle), self.pressure_angle
        return vector(self.radius + height, -aside * sin, aside * cos), vector(
            np.sin(lean), np.cos(lean) * sin, -np.cos(lean) * cos
        )

    def _screwed_home(self, points: Array, normals: Array) -> RackPoints:
        """Points and normals (..., 3) of the flank, each moved along its helix into the axial section."""
        xy = plan(points)
        normal = normals[..., 2] + 1j * (plan(normals) * np.abs(xy) / xy).real
        place = points[..., 2] - self.advance * np.angle(xy) + 1j * (np.abs(xy) - self.radius)
        return RackPoints.from_normals(place, normal / np.abs(normal))

    def _turned(self, half_tool: Array) -> Arc:
        """The flank holds the edge itself, and the helix through each of its points."""

        def arc(height: Array) -> RackPoints:
            points, normal = self._blade(half_tool, height)
            helix, square = vector(-points[..., 1], points[..., 0], self.advance), self._along_slot
            return self._screwed_home(points, normal - square * (helix @ normal / (helix @ square))[..., None])

        return arc

    @property
    def _along_slot(self) -> Array:
        return vector(0.0, np.cos(self.lead_angle), np.sin(self.lead_angle))

    def _ground(self, half_tool: Array) -> Arc:
        """The edge is spun about an axis in that plane, and the flank is the envelope of the cone."""
        _, cos, sin = self._along_slot
        axis = twist((0, -sin, cos), (self.radius + self.grinding_radius, 0, 0))
        screw = np.array([0, 0, 1, 0, 0, self.advance])

        def arc(height: Array) -> RackPoints:
            points, normals = np.broadcast_arrays(*self._blade(half_tool, height))
            plus, minus, _ = cutter_angles(points, normals, axis, screw)
            return self._screwed_home(
                *turn(hat(axis), np.where(np.abs(plus) < np.abs(minus), plus, minus), points, normals)
            )

        return arc


def rounded(flank: Arc, level: float, radius: float) -> tuple[Callable[[Array], RackPoints], float]:
    """The round from a root or a tip at Y = `level` to the flank; and the flank's u where the two meet."""
    side = 1.0 if level < 0 else -1.0  # the round's centre lies in the slot, or in the thread

    def centre(u: float) -> complex:
        point, normal, _ = flank(np.array(u))
        return complex(point + side * radius * normal)

    reach = abs(level) + radius

    def short(u: float) -> float:
        return centre(u).imag - level - side * radius

    low, high = level - reach, level + reach
    if short(low) * short(high) > 0:  # a ground flank turns back, and may do so before or after that level
        places = np.linspace(0.0, level - side * reach, 60)
        beyond = [u for u in places if short(u) * short(0.0) < 0]
        if not beyond:
            raise NoFlank(
                "the tool that grinds the thread undercuts it, so the flank ends short of its depth",
                "Use a smaller grinding_diameter, or a larger worm_diameter or pressure angle",
            )
        low, high = sorted((0.0, beyond[0]))
    junction = brentq(short, low, high, xtol=EXACT)
    middle, last = centre(junction), np.angle(flank(np.array(junction)).normal)

    def round_(u: Array) -> RackPoints:
        normal = np.exp(1j * lerp(np.pi / 2, last, u))
        return RackPoints.from_normals(middle - side * radius * normal, normal)

    return round_, float(junction)

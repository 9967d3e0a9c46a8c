"""Shifted involutes on skew axes. They mesh on working cylinders, whose helix angles add up to the shaft angle."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gear3d.errors import NoFlank
from gear3d.numerics import Array, Real, involute, newton


class CrossedMesh(NamedTuple):
    gear_helix: float  # on its reference cylinder
    shifts: float  # their sum, in modules
    distance: float
    gear_radius: float  # of its working cylinder


@dataclass(frozen=True)
class CrossedInvolutes:
    """In mm and radians. The gear's helix angle is negative if it is of the other hand."""

    teeth: tuple[int, int]
    module: float
    pressure_angle: float  # normal
    shaft_angle: float
    pinion_helix: float

    def _working(self, gear_helix: Real, working: Real) -> tuple[Array, Array, Array, Array]:
        """At a normal working pressure angle: the shaft angle, the shifts' sum, the distance, the gear's radius."""
        shaft_angle, gain, radii = np.array(0.0), np.array(0.0), []
        for teeth, helix in zip(self.teeth, (self.pinion_helix, gear_helix), strict=True):
            base_helix = np.arcsin(np.sin(helix) * np.cos(self.pressure_angle))
            reference, own = (
                np.arcsin(np.clip(np.sin(a) / np.cos(base_helix), 0, 0.999)) for a in (self.pressure_angle, working)
            )
            shaft_angle = shaft_angle + np.arcsin(np.clip(np.sin(base_helix) / np.cos(working), -1, 1))
            gain = gain + teeth * (involute(own) - involute(reference))
            radii.append(teeth * self.module / 2 / np.cos(helix) * np.cos(reference) / np.cos(own))
        return shaft_angle, gain / (2 * np.tan(self.pressure_angle)), radii[0] + radii[1], radii[1]

    def mesh(self, shifts: float, distance: float | None) -> CrossedMesh:
        """At a centre distance; or if that is None, with shifts of this sum."""

        def misses(gear_helix: Array, working: Array) -> list[Array]:
            shaft_angle, total, apart, _ = self._working(gear_helix, working)
            return [shaft_angle - self.shaft_angle, (apart - distance) / self.module if distance else total - shifts]

        (helix, working), done = newton(misses, [self.shaft_angle - self.pinion_helix, self.pressure_angle], reach=0.05)
        if not done or working < 0.1:
            key = "centre_distance" if distance else "profile.profile_shift"
            raise NoFlank(f"{key}: it leaves no working pressure angle", "Bring it nearer to that of unshifted teeth")
        return CrossedMesh(float(helix), *map(float, self._working(helix, working)[1:]))

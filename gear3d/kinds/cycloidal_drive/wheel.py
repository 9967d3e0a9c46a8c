"""The geometry of a pin wheel and its disc, in closed form. Lengths are mm, and places are x + iy.

The wheel's centre is the origin and the disc's lies on +X, as does the pole. A pin is known by its angle from there.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.optimize import brentq

from gear3d.numerics import TAU, Array

_POINTS_UP_FLANK = 2000


def least_convex_radius(pins: int, circle: float, eccentricity: float) -> float:
    """Return the least radius of curvature of the path of a pin's centre. A larger pin undercuts the disc."""
    k = eccentricity * pins / circle
    if k > (pins - 2) / (2 * pins - 1):
        return float(circle * np.sqrt(27 * (pins - 1) * (1 - k * k) / (pins + 1) ** 3))
    return circle * (1 + k) ** 2 / (1 + pins * k)  # at the tip


@dataclass(frozen=True)
class PinWheel:
    """Pins on a circle, and a disc of one lobe fewer that has some backlash and radial clearance among them.

    The disc is cut for pins that are larger by the `equidistant`, on a circle that is smaller by the `radial_shift`.

    >>> wheel = PinWheel(pins=20, circle=40.0, radius=3.0, eccentricity=1.2, backlash=0.1, clearance=0.05)
    >>> wheel.shortening, round(wheel.equidistant, 3), round(wheel.tip_radius, 3)
    (0.6, 0.05, 38.15)
    """

    pins: int
    circle: float  # the radius on which the pins' centres lie
    radius: float  # of a pin
    eccentricity: float
    backlash: float  # on the wheel's pitch circle
    clearance: float  # from a pin to the disc's root, and to its tip

    @property
    def lobes(self) -> int:
        return self.pins - 1

    @property
    def pitch_radius(self) -> float:
        """The wheel's. It is also the longest lever that the force at a pin has about the wheel's centre."""
        return self.eccentricity * self.pins

    @property
    def shortening(self) -> float:
        """K, the pitch radius as a share of the pins' circle. At 1 the path of a pin has cusps."""
        return self.pitch_radius / self.circle

    @property
    def root_radius(self) -> float:
        return self.circle - self.eccentricity - self.radius - self.clearance

    @property
    def tip_radius(self) -> float:
        return self.circle + self.eccentricity - self.radius - self.clearance

    def _backlash_at(self, shift: float) -> float:
        """Find the backlash of a disc that has this radial shift, and the wheel's clearance.

        Seen from the disc, a pin's centre runs along a path. It touches once it is turned onto the curve that keeps a
        pin's radius from the flank. The least angle between those two, at any one radius, is the free turn.
        """
        angles = np.linspace(0, np.pi, _POINTS_UP_FLANK)
        cutter = (self.circle - shift) * np.exp(1j * angles)
        to_pole = self.pitch_radius - cutter
        touching = cutter + (self.clearance - shift) * to_pole / np.abs(to_pole) - self.eccentricity
        cosines = (self.circle**2 + self.eccentricity**2 - np.abs(touching) ** 2) / (
            2 * self.circle * self.eccentricity
        )
        on_path = np.arccos(cosines.clip(-1, 1))
        ahead = np.angle(touching / (self.circle * np.exp(1j * on_path) - self.eccentricity))
        apart = (angles - on_path) * self.pins / self.lobes - ahead  # the disc turns that much faster than the wheel
        return float(2 * self.eccentricity * self.lobes * apart[np.abs(cosines) < 1].min(initial=np.inf))

    @property
    def _shifts(self) -> tuple[float, float]:
        """The radial shifts that give the most backlash and the least.

        Beyond the first, which is Guan's, roots and tips would touch before the flanks. The second keeps the pins that
        cut the disc at over half their size, and well short of cusps.
        """
        cosine = np.sqrt(1 - self.shortening**2)
        outward = min(self.clearance * cosine / (1 - cosine), self.radius / 2)
        return -float(outward), min(self.radius, self.circle - self.pitch_radius) / 2

    @property
    def backlashes(self) -> tuple[float, float]:
        """The least and the most backlash that go with this clearance."""
        most, least = map(self._backlash_at, self._shifts)
        return max(least, 0.0), most

    @cached_property
    def radial_shift(self) -> float:
        if not self.clearance:
            return 0.0
        return float(brentq(lambda shift: self._backlash_at(shift) - self.backlash, *self._shifts))

    @property
    def equidistant(self) -> float:
        return self.clearance - self.radial_shift

    def fillet_centre(self, wall_radius: float, fillet_radius: float) -> complex:
        """Return the centre of the fillet between the ring's wall and the pin on +X, on that one's side toward +Y."""
        from_axis = wall_radius - fillet_radius
        cosine = (from_axis**2 + self.circle**2 - (self.radius + fillet_radius) ** 2) / (2 * from_axis * self.circle)
        return complex(from_axis * np.exp(1j * np.arccos(np.clip(cosine, -1, 1))))

    def pin_angles(self, steps: int) -> Array:
        """Return each pin's angle from the pole (step, pin), at some steps through a pitch."""
        return TAU / self.pins * np.add.outer(np.arange(steps) / steps, np.arange(self.pins))

    def to_pole(self, angles: Array) -> Array:
        """Return the way (...) from the centres of pins at angles (...) to the pole. They push the disc along it."""
        return self.pitch_radius - self.circle * np.exp(1j * angles)

    def levers(self, angles: Array) -> Array:
        """Return the levers (...) about the disc's centre. They are positive for the pins between 0 and 180°."""
        return -self.eccentricity * self.lobes * np.sin(np.angle(self.to_pole(angles)))

    def gaps(self, angles: Array) -> Array:
        """Return the gaps (...) between the pins and the disc, in the middle of its backlash."""
        cosines = -np.cos(np.angle(self.to_pole(angles)) - angles)  # between the normal and the pin's radius
        return self.equidistant + self.radial_shift * cosines

    def flank_curvatures(self, angles: Array) -> Array:
        """Return the disc's curvature (...) where it faces the pins; positive where it is convex."""
        k = self.shortening
        bend = 1 + self.pins * k * k - k * (self.pins + 1) * np.cos(angles)
        of_path = bend * self.circle**2 / np.abs(self.to_pole(angles)) ** 3
        return of_path / (1 - self.radius * of_path)

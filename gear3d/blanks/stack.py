"""The blank of a gear on parallel axes: a stack of sections between z = 0 and the top face."""

from dataclasses import dataclass

import numpy as np

from gear3d.blanks.blank import Blank, Taper
from gear3d.blanks.pitch import Prism
from gear3d.kinematics.rolling import PitchCurve
from gear3d.names import Hand
from gear3d.numerics import Array, Real


def stack(curve: PitchCurve, width: float, tip: float, root: float, module: float) -> Blank:
    """Make a blank whose tips and root keep their heights above the pitch curve, in mm, all along the face."""
    toe, heel = (-width, 0.0) if curve.outward > 0 else (0.0, width)
    return Blank(Prism(curve), toe, heel, Taper(tip, tip), Taper(root, root), module)


@dataclass(frozen=True)
class Helix:
    """How far the teeth of a stack are set along the pitch curve in each section."""

    blank: Blank
    slope: float  # positive for a right hand
    herringbone: bool = False
    mate_width: float = 0.0  # where that differs from its own; a herringbone's apex lies where the mate's does

    @property
    def hand(self) -> Hand:
        return Hand(int(np.sign(self.slope)))

    def z(self, v: Real) -> Array:
        """Return the z (...) of the sections at v (...)."""
        return self.blank.cone.meridian(self.blank.section(v), 0.0)[1]

    def shift(self, z: Array) -> Array:
        """Return how far (...) the teeth are set along the pitch curve at heights z (...), in mm."""
        from_middle = z - self.blank.width / 2
        if self.herringbone:
            return self.slope * ((self.mate_width or self.blank.width) / 4 - np.abs(from_middle))
        return self.slope * from_middle

    @property
    def advance(self) -> float:
        """How far the teeth run along the pitch curve, in mm: over the face, or over half of a herringbone's."""
        return abs(self.slope) * self.blank.width / (2 if self.herringbone else 1)

    def bands(self, chamfer: float) -> tuple[float, ...]:
        """Return the v of both ends, of a herringbone's middle, and of the top of a chamfer on z = 0."""
        creases = {0.0, 1.0}
        if self.herringbone:
            creases.add(0.5)
        if chamfer:
            creases.add(abs(float(self.z(0.0)) - chamfer) / self.blank.width)
        return tuple(sorted(creases))

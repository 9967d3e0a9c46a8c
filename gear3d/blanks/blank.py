"""The toothed zone of a member. Places across its face are v, from 0 at the toe to 1 at the heel."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gear3d.blanks.pitch import Cone, PitchSurface
from gear3d.numerics import Array, Real, lerp
from gear3d.tolerances import ROUNDING

_DEPTH_SAMPLES = 17  # across the face

Height = Callable[[Real], Array]
"""The height of a tip or a root above the pitch surface, in mm at each v.

A crease in it must be one of the slots' `bands`.
"""


@dataclass(frozen=True)
class Taper:
    """A height that changes evenly across the face.

    >>> float(Taper(toe=2.0, heel=3.0)(0.5))
    2.5
    """

    toe: float
    heel: float

    @classmethod
    def through(cls, height: Height) -> "Taper":
        """Return the taper that runs straight between the ends of any other height."""
        return cls(float(height(0.0)), float(height(1.0)))

    def __call__(self, v: Real) -> Array:
        """The heights (...) at v (...)."""
        return lerp(self.toe, self.heel, v)

    def raised(self, amount: float) -> "Taper":
        return Taper(self.toe + amount, self.heel + amount)


@dataclass(frozen=True)
class _Offset:
    height: Height
    amount: float

    def __call__(self, v: Real) -> Array:
        return self.height(v) + self.amount


def offset(height: Height, amount: float) -> Height:
    """Return a height that lies `amount` above another, all along the face."""
    return _Offset(height, amount)


@dataclass(frozen=True, eq=False)
class Blank:
    """The zone between two sections of a pitch surface, and between the heights of root and tip."""

    pitch: PitchSurface
    toe: float
    heel: float
    tip: Height
    root: Height  # as drawn: the real root is whatever the tool leaves
    module: float  # the size of a tooth, which scales the tolerances
    groove: float = 0.0  # the width of a herringbone's, in mid-face. The teeth are generated right through it

    @property
    def cone(self) -> Cone:
        """The pitch surface, where that is one of revolution."""
        return self.pitch.revolved

    @property
    def width(self) -> float:
        return self.heel - self.toe

    @cached_property
    def depth(self) -> float:
        """The greatest whole depth of the teeth, from tip to root, in mm."""
        v = np.linspace(0, 1, _DEPTH_SAMPLES)
        return float(np.max(self.tip(v) - self.root(v)))

    def section(self, v: Real) -> Array:
        """The pitch surface's sections (...) at v (...)."""
        return lerp(self.toe, self.heel, v)

    def across(self, points: Array) -> Array:
        """The v (...) of points (..., 3)."""
        return (self.pitch.section(points) - self.toe) / self.width

    @property
    def half_groove(self) -> float:
        """How far the groove reaches in v, either way from mid-face."""
        return self.groove / self.width / 2

    def in_groove(self, v: Array) -> Array:
        """Tell which sections v (...) the groove leaves no teeth in."""
        return np.abs(v - 0.5) < self.half_groove - ROUNDING

    def beside_groove(self, v: Array) -> Array:
        """Move those of some sections v (...) that lie in the groove to its nearer side."""
        return np.where(self.in_groove(v), 0.5 + np.copysign(self.half_groove, v - 0.5), v)

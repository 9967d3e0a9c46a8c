"""The sizes of a spline, whatever its standard. Lengths are mm, and angles radians.

A bore's space has the shape of a shaft's tooth, so one *width* serves for both, and runs from minor to major diameter.
"""

from dataclasses import dataclass, replace

import numpy as np

from gear3d.numerics import involute

Limits = tuple[float, float]


@dataclass(frozen=True)
class Sizes:
    """One spline, on a shaft or in a bore."""

    designation: str
    is_external: bool
    teeth: int
    module: float | None  # None for straight sides
    pressure_angle: float
    nominal_diameter: float  # by which a drawing may call it
    major: float
    minor: float
    width: float  # a shaft's tooth thickness, or a bore's space width: along the pitch circle, or across straight sides
    form: float = 0.0  # the diameter to which the involute must run, toward the root
    is_form_standard: bool = True  # else it is our own choice, and is not reported
    root_radius: float = 0.0  # the most that the fillets may have
    tip_form: float = 0.0  # the diameter from which a shaft's tips are chamfered, if they are
    limits: Limits | None = None  # of the actual width
    effective_limits: Limits | None = None
    root_limits: Limits | None = None  # of the root's diameter
    usual_pin: float = 0.0  # the standard's, if it has a rule

    @property
    def outward(self) -> int:
        """The way from the root to the tips: 1 on a shaft, and -1 in a bore."""
        return 1 if self.is_external else -1

    @property
    def root(self) -> float:
        return self.minor if self.is_external else self.major

    @property
    def tip(self) -> float:
        return self.major if self.is_external else self.minor

    @property
    def pitch_diameter(self) -> float:
        return self.teeth * (self.module or 0.0)

    @property
    def base_radius(self) -> float:
        return float(self.pitch_diameter * np.cos(self.pressure_angle) / 2)

    @property
    def base_half_angle(self) -> float:
        """Half of the angle that the width takes on the base circle."""
        return float(self.width / self.pitch_diameter + involute(self.pressure_angle))

    def roll_at(self, radius: float) -> float:
        """Return the angle through which the involute has unwound at a radius; 0 within the base circle."""
        return float(np.sqrt(max((radius / self.base_radius) ** 2 - 1, 0.0)))

    def half_angle_at(self, radius: float) -> float:
        """Return half of the angle that the width takes at a radius. Within the base circle a flank is radial."""
        if not self.module:
            return float(np.arcsin(min(self.width / (2 * radius), 1.0)))
        roll = self.roll_at(radius)
        return float(self.base_half_angle - roll + np.arctan(roll))

    def with_allowance(self, allowance: float) -> "Sizes":
        """Return it with every surface moved into the metal by half of an allowance."""
        on_diameter = -self.outward * allowance
        on_width = float(on_diameter / np.cos(self.pressure_angle))
        return replace(
            self,
            major=self.major + on_diameter,
            minor=self.minor + on_diameter,
            form=self.form and self.form + on_diameter,
            tip_form=self.tip_form and self.tip_form + on_diameter,
            width=self.width + on_width,
            limits=_shifted(self.limits, on_width),
            effective_limits=_shifted(self.effective_limits, on_width),
            root_limits=_shifted(self.root_limits, on_diameter),
        )


def ordered(first: float, second: float) -> Limits:
    return float(min(first, second)), float(max(first, second))


def _shifted(limits: Limits | None, amount: float) -> Limits | None:
    return limits and (limits[0] + amount, limits[1] + amount)

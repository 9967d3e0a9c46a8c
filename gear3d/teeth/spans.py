"""Span, and size over pins and balls, of involute teeth. The formulas are those of ISO 21771.

A ring's slot is gauged as an external gear's tooth is. A *half angle* is half of what that takes up of the base circle.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from gear3d.errors import Unsound
from gear3d.names import BACK, FORWARD, Facing
from gear3d.numerics import TAU, Array, Real, involute, plan
from gear3d.teeth.calipers import profile
from gear3d.teeth.surface import ToothSurface
from gear3d.tolerances import ROUNDING

_PINS = np.linspace(1.2, 3.0, 37)  # modules: the sizes that are tried, each rounded to two digits
_POINTS_UP_FLANK = 33
_NEWTON_STEPS = 8  # to invert the involute function


@dataclass(frozen=True)
class Involute:
    """The closed forms of an involute gear. Each takes the half angle `half`, and works on arrays too."""

    teeth: int
    base_radius: float
    base_helix: float  # radians
    outward: int  # -1 for a ring

    @classmethod
    def from_pitch(cls, teeth: int, radius: float, pressure: float, helix: float, outward: int) -> "Involute":
        """Take the transverse pressure angle and the helix angle on the pitch circle, in radians."""
        base_helix = float(np.arctan(np.tan(helix) * np.cos(pressure)))
        return cls(teeth, radius * np.cos(pressure), base_helix, outward)

    @property
    def moment_arm(self) -> float:
        """How far a flank moves along its normal for each radian."""
        return self.base_radius * np.cos(self.base_helix)

    def span(self, half: Real, count: Real) -> Any:
        """Return the span over `count` teeth, which is also called the base tangent length."""
        return self.moment_arm * (2 * half + (count - 1) * TAU / self.teeth)

    def span_touches(self, width: Real) -> Array:
        """Return the radius at which jaws touch that are `width` apart."""
        return np.hypot(self.base_radius, width * np.cos(self.base_helix) / 2)

    def _pin_angle(self, half: Real, pin: Real) -> Array:
        """Return the pressure angle at a pin's centre; NaN for one that would sink under the base circle."""
        half_pitch = np.pi / self.teeth if self.outward > 0 else 0.0
        wanted_involute = half + self.outward * pin / (2 * self.moment_arm) - half_pitch
        wanted_involute = np.where(wanted_involute > ROUNDING, wanted_involute, np.nan)
        # Both first guesses lie above the answer, from where Newton's method cannot overshoot.
        angle = np.minimum(np.cbrt(3 * wanted_involute), np.arctan(wanted_involute + np.pi / 2))
        for _ in range(_NEWTON_STEPS):
            angle = angle - (involute(angle) - wanted_involute) / np.tan(angle) ** 2
        return angle

    def pin_centre(self, half: Real, pin: Real) -> Array:
        """Return the radius at which the centre of a pin or a ball lies."""
        return self.base_radius / np.cos(self._pin_angle(half, pin))

    def pin_touches(self, half: Real, pin: Real) -> Array:
        """Return the radius at which a pin or a ball touches; NaN if that is on no involute."""
        roll_to_centre = self.base_radius * np.tan(self._pin_angle(half, pin))
        roll_to_flank = roll_to_centre - self.outward * pin / 2 * np.cos(self.base_helix)
        return np.where(roll_to_flank > 0, np.hypot(self.base_radius, roll_to_flank), np.nan)

    def opposite(self, balls: bool) -> float:
        """Return the share of their circle's diameter by which two pins or balls lie apart.

        On an odd count of helical teeth there are three pins, which the anvils hold to the whole diameter.
        """
        are_two = balls or not self.base_helix
        return float(np.cos(np.pi / (2 * self.teeth))) if self.teeth % 2 and are_two else 1.0

    def over(self, half: Real, pin: Real, balls: bool) -> Any:
        """Return the size over two pins or balls; or between them, in a ring."""
        return 2 * self.pin_centre(half, pin) * self.opposite(balls) + self.outward * pin

    def over_thinned(self, size: float, pin: float, balls: bool, thinning: float) -> float:
        """Return what a size over pins or balls becomes when the teeth lose `thinning` along their flanks' normals."""
        centre = (size - self.outward * pin) / (2 * self.opposite(balls))
        half_pitch = np.pi / self.teeth if self.outward > 0 else 0.0
        half = involute(np.arccos(self.base_radius / centre)) + half_pitch - self.outward * pin / (2 * self.moment_arm)
        return float(self.over(half - self.outward * thinning / (2 * self.moment_arm), pin, balls))


class Gauging(NamedTuple):
    """What the user measures with; None leaves the choice to us."""

    span_teeth: int | None = None
    pin: float | None = None
    ball: float | None = None


@dataclass(frozen=True, eq=False)
class Gauged:
    """Involute teeth as built, in one section."""

    involute: Involute
    radii: Array  # rising, where both flanks are; shape (n,)
    halves: Array  # the half angle at each, which relief makes differ
    module: float
    tip: float  # a radius
    root: float  # likewise
    width: float  # of the face, as far as the helix runs one way

    @classmethod
    def from_patches(
        cls, surface: ToothSurface, v: float, shape: Involute, module: float, tip: float, root: float, width: float
    ) -> "Gauged":
        """Measure the half angles in the section v."""
        back_radii, back_angles = _base_angles(surface, BACK, v, shape)
        forward_radii, forward_angles = _base_angles(surface, FORWARD, v, shape)
        lowest = max(back_radii[0], forward_radii[0])
        highest = min(back_radii[-1], forward_radii[-1])
        radii = np.linspace(lowest, highest, _POINTS_UP_FLANK)
        back = np.interp(radii, back_radii, back_angles)
        forward = np.interp(radii, forward_radii, forward_angles)
        whole_angles = forward - back if shape.outward > 0 else back + surface.period - forward
        return cls(shape, radii, whole_angles % TAU / 2, module, tip, root, width)

    def _half_at(self, radius: Array) -> Array:
        return np.interp(radius, self.radii, self.halves)

    def _best(self, touches: Array, usable: Array) -> int | None:
        """Choose, among some radii (n,) at which gauges touch, the usable one nearest to a module under the tips."""
        on_flank = usable & (touches > self.radii[0]) & (touches < self.radii[-1])
        off_best = np.abs(touches - (self.tip - self.involute.outward * self.module))
        return int(np.argmin(np.where(on_flank, off_best, np.inf))) if on_flank.any() else None

    def span(self, given: int | None) -> dict[str, Any] | None:
        """Return the span over a `given` count of teeth, or over the best; None if no jaws can take one."""
        shape = self.involute
        counts = np.array([given]) if given else np.arange(1, shape.teeth // 2 + 1)
        touches = shape.span_touches(shape.span(np.median(self.halves), counts))
        widths = shape.span(self._half_at(touches), counts)
        fits_on_face = widths * np.sin(shape.base_helix) < self.width
        best = self._best(touches, fits_on_face | bool(given))
        if best is not None:
            return {"teeth": int(counts[best]), "width": float(widths[best])}
        if given:
            usual = self.span(None)
            raise _off_flanks(f"span.teeth: jaws over {given} teeth", "span.teeth", usual and usual["teeth"])
        return None

    def over(self, given: float | None, balls: bool) -> dict[str, Any] | None:
        """Return the size over pins or balls of a `given` diameter, or the best; None if none rises over the tips."""
        shape = self.involute
        pins = np.array([given] if given else [float(f"{size:.2g}") for size in self.module * _PINS])
        touches = shape.pin_touches(np.median(self.halves), pins)
        halves = self._half_at(touches)
        centres = shape.pin_centre(halves, pins)
        clears_root = shape.outward * (centres - self.root) > pins / 2
        rises_over_tips = shape.outward * (centres - self.tip) + pins / 2 > 0
        best = self._best(touches, clears_root & (rises_over_tips | bool(given)))
        if best is not None:
            return {"diameter": float(pins[best]), "size": float(shape.over(halves[best], pins[best], balls))}
        if given:
            key = "over_balls.diameter" if balls else "over_pins.diameter"
            usual = self.over(None, balls)
            raise _off_flanks(f"{key}: one of {given:g} mm", key, usual and usual["diameter"])
        return None

    def figures(self, gauging: Gauging) -> dict[str, Any]:
        """Return the figures for the report. No straight pin lies in a helical ring."""
        takes_pins = self.involute.outward > 0 or not self.involute.base_helix
        return {
            "base_diameter": 2 * float(self.involute.base_radius),
            "span": self.span(gauging.span_teeth),
            "over_pins": self.over(gauging.pin, balls=False) if takes_pins else None,
            "over_balls": self.over(gauging.ball or gauging.pin, balls=True),
        }


def _base_angles(surface: ToothSurface, facing: Facing, v: float, shape: Involute) -> tuple[Array, Array]:
    """Return rising radii (n,) of a flank, and the angle at which the involute through each leaves the base circle."""
    _, points = profile(surface, facing, v, _POINTS_UP_FLANK)
    xy = plan(points[0])[:: shape.outward]
    radii = np.abs(xy)
    pressure_angles = np.arccos(np.minimum(shape.base_radius / radii, 1))
    return radii, np.unwrap(np.angle(xy)) + facing * shape.outward * involute(pressure_angles)


def _off_flanks(gauge: str, key: str, usual: Any) -> Unsound:
    """Word the refusal of a gauge that the user named. `usual` is the value that we would choose, if any."""
    hints = {key: usual} if usual else None
    return Unsound(f"{gauge} would not rest on the flanks", "Check it, and measure again", hints)

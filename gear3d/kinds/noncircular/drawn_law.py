"""The smooth pitch radius that follows a drawn curve.

It is a Fourier series in the angle about the axis. Ripples much shorter than a tooth are damped, since the flanks
follow the curvature; longer ones only as far as the rounding of the points can explain them.
"""

from dataclasses import dataclass
from functools import cached_property
from math import gcd
from pathlib import Path
from typing import Any

import numpy as np

from gear3d.designs.design import file_unit
from gear3d.designs.noncircular import Noncircular
from gear3d.designs.table import names_file
from gear3d.errors import Unsound, about
from gear3d.inputs.axis import AxisFrom
from gear3d.inputs.drawn_curve import DrawnCurve, read_drawn_curve
from gear3d.names import PINION
from gear3d.numerics import TAU, Array
from gear3d.severity import Note

# The damping halves the harmonic at its cut-off, and falls with the eighth power below that.
_CUT_OFF = 1.5  # waves in a pitch
_CUT_OFFS = (24, 64)  # waves in a turn: the least and the most, whatever the teeth
_LOWEST_CUT_OFF = 3  # for rounded points
_CUT_OFFS_TRIED = 24
_HARMONICS = 2.5  # of the cut-off: higher ones are damped to nothing
_POWER = 4
_MOST_FITTED = 1200  # points
_SCATTER = 1 / np.sqrt(12)  # of the last digit: the root mean square that rounding leaves
_MOST_ROUNDED = 1.0  # of the last digit: the most that it explains at any one point

# Departures from the drawing, in modules.
_NOTICEABLE = 0.025
_MOST_DEPARTURE = 0.25

_AXES = {AxisFrom.PAGE: "the middle of the page", AxisFrom.CENTROID: "the centroid of the curve"}


@dataclass(frozen=True, eq=False)
class SmoothedCurve:
    """A drawn curve, and the series that follows it. Lengths are mm, at the size of the drawing."""

    drawn: DrawnCurve
    module: float  # roughly
    harmonics: Array  # (k,): waves in a turn
    amplitudes: Array  # (k,), complex

    def _polar(self, angles: Array, order: int = 0) -> Array:
        """Return the radius, or a derivative of it, at angles (...) about the axis."""
        waves = np.exp(1j * np.multiply.outer(angles, self.harmonics))
        return (waves @ (self.amplitudes * (1j * self.harmonics) ** order)).real

    def radius(self, t: Array) -> Array:
        """Return the pitch radius at the pinion's angles (...). Turning by t brings the point at -t round to +X."""
        return self._polar(-t)

    def gaps(self, points: Array) -> Array:
        """Return how far points (n,) near the smooth curve lie from it."""
        angles = np.angle(points)
        radii = self._polar(angles)
        return np.abs(np.abs(points) - radii) * radii / np.hypot(radii, self._polar(angles, 1))

    @cached_property
    def _gaps(self) -> Array:
        return self.gaps(self.drawn.points)

    @property
    def departure(self) -> float:
        """The most that a point of the drawing lies from the smooth curve."""
        return float(self._gaps.max())

    @property
    def where_furthest(self) -> str:
        return self.drawn.where(self.drawn.points[self._gaps.argmax()])

    def as_json(self, scale: float) -> dict[str, Any]:
        """Return the report's section, for a pair that is `scale` times the drawing."""
        axis = self.drawn.drawing.own(self.drawn.axis)
        return {
            "axis": [axis.real + 0.0, axis.imag + 0.0],
            "axis_from": self.drawn.axis_from.value,
            "scale": scale,
            "departure": scale * self.departure,
        }

    def warnings(self, scale: float) -> list[str]:
        """Tell what was assumed of the drawing, and where the pair departs from it."""
        drawn = self.drawn
        drawing = drawn.drawing
        warnings: list[str] = []
        if drawn.axis_from in _AXES:
            warnings.append(
                f"{drawing.name} marks no axis, so that is taken as {_AXES[drawn.axis_from]}, "
                f"{drawing.at(drawn.axis)}. To put it elsewhere, draw a small circle round it."
            )
        if drawn.axis_from == AxisFrom.ORIGIN and min(map(abs, drawing.marks), default=0.0) > drawn.slack:
            warnings.append(
                f"The axis is taken as the origin of {drawing.name}, and not its point or centre lines at "
                f"{drawing.at(drawing.marks[0])}. To put it there, draw a small circle round it."
            )
        if drawing.in_pixels and scale == 1:
            warnings.append(
                f"{drawing.name} gives its size in pixels, which are taken as 96 to the inch; some programs mean 72. "
                "Save it in mm or inches, or give module."
            )
        if self.departure > _NOTICEABLE * self.module:
            warnings.append(
                f"The pitch curve was smoothed, and lies up to {scale * self.departure:.3f} mm from {drawing.name}, at "
                f"{self.where_furthest}. Draw it more gently there, or with more digits."
            )
        bow = self.gaps(drawn.points + drawn.sides / 2).max()
        if bow > self.departure + _NOTICEABLE * self.module:
            warnings.append(
                Note(
                    f"The {len(drawn.points)} points of {drawing.name} are joined by a smooth curve, which bows up to "
                    f"{scale * bow:.3f} mm from the straight lines between them."
                )
            )
        return warnings


def _fitted_points(drawn: DrawnCurve) -> tuple[Array, Array]:
    """Return the points (n,) to fit, thinned where they crowd; and the share (n,) of the curve that each stands for."""
    along = np.cumsum(np.abs(np.roll(drawn.sides, 1))) / drawn.length
    _, kept = np.unique(np.floor(_MOST_FITTED * along), return_index=True)
    steps = np.diff(along[kept], append=along[0] + 1)
    return drawn.points[kept], (steps + np.roll(steps, 1)) / 2


def _smoothed(drawn: DrawnCurve, pitches: float, repeats: int) -> SmoothedCurve:
    """Fit a series that `repeats` so often in a turn, for a pinion that has so many `pitches` in one."""
    points, shares = _fitted_points(drawn)
    highest = float(np.clip(_CUT_OFF * pitches, *_CUT_OFFS))
    harmonics = np.arange(0, _HARMONICS * highest, repeats)
    module = drawn.length / pitches / np.pi

    # With each harmonic scaled by its damping, one decomposition serves every cut-off.
    scales = np.maximum(harmonics, 0.5) ** -_POWER
    waves = scales * np.exp(1j * np.outer(np.angle(points), harmonics))
    weights = np.sqrt(2 * shares)
    left, sizes, right = np.linalg.svd(weights[:, None] * np.hstack([waves.real, -waves.imag]), full_matrices=False)
    components = left.T @ (weights * np.abs(points))

    def damped(cut_off: float) -> SmoothedCurve:
        real, imaginary = np.split(right.T @ (components * sizes / (sizes**2 + cut_off ** (-2 * _POWER))), 2)
        return SmoothedCurve(drawn, module, harmonics, scales * (real + 1j * imaginary))

    rounding = drawn.drawing.rounding
    scatter = _SCATTER * rounding * (1 + np.sqrt(2 / len(points)))  # so few points may show more, by chance
    curve = damped(highest)
    for cut_off in np.geomspace(highest, _LOWEST_CUT_OFF, _CUT_OFFS_TRIED)[1:]:
        smoother = damped(cut_off)
        gaps = smoother.gaps(points)
        if gaps.max() > _MOST_ROUNDED * rounding or np.sqrt(shares @ gaps**2) > scatter:
            break
        curve = smoother
    return curve


def _repeating(curve: SmoothedCurve, teeth: tuple[int, int]) -> SmoothedCurve:
    """Fit a curve again so that it repeats as the teeth do, or refuse one that was not drawn so."""
    pinion_teeth, gear_teeth = teeth
    repeats = pinion_teeth // gcd(*teeth)
    if repeats == 1:
        return curve
    repeating = _smoothed(curve.drawn, pinion_teeth, repeats)
    if repeating.departure > min(curve.departure + 2 * _NOTICEABLE * curve.module, _MOST_DEPARTURE * curve.module):
        raise Unsound(
            f"{curve.drawn.drawing.name}: with {pinion_teeth} and {gear_teeth} teeth, the curve must repeat every "
            f"{360 / repeats:.4g}° about its axis. It misses that by {repeating.departure:.3f} mm at "
            f"{repeating.where_furthest}",
            "Give the gear as many teeth as the pinion, or a multiple of that",
            {"teeth": [pinion_teeth, pinion_teeth * max(round(gear_teeth / pinion_teeth), 1)]},
        )
    return repeating


def drawn_curve_of(design: Noncircular) -> SmoothedCurve | None:
    """Read and smooth the curve in the file that `motion.pitch_curve` names; None if it names none."""
    motion = design.motion
    if not names_file(motion.pitch_curve):
        return None
    with about("motion.pitch_curve"):
        drawn = read_drawn_curve(Path(motion.pitch_curve or ""), file_unit(design))
        sweep = np.radians(motion.sweep) if motion.sweep else TAU
        curve = _smoothed(drawn, design.teeth[PINION] * TAU / sweep, repeats=1)
        if curve.departure > _MOST_DEPARTURE * curve.module:
            raise Unsound(
                f"{drawn.drawing.name}: the curve bends too sharply, or is too rough, at {curve.where_furthest}. "
                f"A smooth one would miss it by {curve.departure:.3f} mm",
                "Draw it more gently there",
            )
        return curve if motion.sweep else _repeating(curve, design.teeth)

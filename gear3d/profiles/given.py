"""The points and formulas of a `[profile]`, read and smoothed. The layout and the proof both take them from here."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from scipy.interpolate import make_interp_spline
from scipy.optimize import brentq

from gear3d.designs.profile import Curve, Profile, source_of
from gear3d.designs.table import changed
from gear3d.errors import Refusal
from gear3d.inputs.formula import Formula
from gear3d.inputs.series import resolution, series
from gear3d.inputs.tables import read_numbers
from gear3d.numerics import TAU, Array, lerp, plan, subdivided
from gear3d.profiles import constructions, racks
from gear3d.tolerances import LAST_DIGIT, ROUNDING, SAME_POINT

CURVES = ("pinion_flank", "gear_flank", "line_of_action")
_SAMPLES = 401
_RADIAL = 0.01  # radians: such a flank cannot go on past the pitch circle, so it passes that only by rounding
_NEARLY = 0.02  # modules: a flank that ends so near to the pitch circle is taken to end on it


def other_profile(profile: Profile) -> Profile:
    """That of teeth which have the `other_flank` on both sides."""
    assert profile.other_flank is not None
    return Profile.model_construct(**dict(profile.other_flank), addendum_factor=profile.addendum_factor)


def _given_points(profile: Profile, unit: float) -> tuple[Array, float]:
    """The points (n, 2) that the profile gives, as they were written, and the size of their unit in mm."""
    given = getattr(profile, source_of(profile))
    if not isinstance(given, str):
        return np.array(given) / unit, unit
    table = read_numbers(Path(given))
    x, y = table.indices(("x", "u"), ("y", "height"))
    if x is None or y is None:
        raise Refusal(f"{table.source} has one column. Give two, headed x and y")
    sizes = table.sizes([x, y], unit)
    return table.values[:, [x, y]] * (sizes / sizes[0]), float(sizes[0])


def given_curve(profile: Profile, pitch: float, unit: float) -> Array:
    """Many points x + iy, in mm, of a smooth flank or line of action that follows the given ones to the last digit."""
    if isinstance(given := getattr(profile, source_of(profile)), Curve):
        u = np.linspace(0, 1, _SAMPLES)
        return Formula(given.x, "x", "u")(u=u) + 1j * Formula(given.y, "y", "u")(u=u)
    written, scale = _given_points(profile, unit)
    points, rounding = plan(written), 0.75 * resolution(written)
    if len(points) < 7 or not (steps := np.abs(np.diff(points))).all():
        raise Refusal("give 7 points or more, in order, and none twice in a row")
    closed = abs(points[0] - points[-1]) * scale < ROUNDING * pitch
    # Their numbers are the better parameter if the points were computed, and their distances if they were picked.
    for t in (np.arange(len(points), dtype=float), np.append(0, np.cumsum(steps))):
        curve, misses = series(t, points, rounding, t[-1] if closed else None)
        if misses.max() <= rounding:
            return curve(np.linspace(0, t[-1], _SAMPLES)) * scale
    return constructions.curve_through(points)(subdivided(np.arange(len(points)), max(1, 400 // len(points)))) * scale


def given_height(profile: Profile, module: float) -> racks.Graph:
    """In mm: a periodic spline through the points (u, height) of a rack."""
    points = _given_points(profile, 1.0)[0] * [1, module]
    points = points[np.argsort(points[:, 0])]
    if abs(np.ptp(points[:, 0]) - 1) < ROUNDING:
        if abs(points[-1, 1] - points[0, 1]) > SAME_POINT * np.ptp(points[:, 1]):
            raise Refusal("the first and the last point are a pitch apart, but not of one height. Mend one")
        points = points[:-1]
    if len(points) < 6 or not 0.5 < np.ptp(points[:, 0]) < 1 or np.diff(points[:, 0]).min() < ROUNDING:
        raise Refusal("give 6 or more points at different u, over one pitch: u runs from 0 to 1")
    u, height = np.append(points, points[:1] + np.array([1, 0]), axis=0).T
    spline = make_interp_spline(u, height, k=5, bc_type="periodic")
    between_samples = 1 - np.cos(TAU / 2 / len(points))  # what a sine's crest may hide between two points
    if np.ptp(spline(subdivided(u, 8))) > (1.05 + between_samples) * np.ptp(height):
        raise Refusal(
            "a smooth curve through the points overshoots them, as at a corner. Round the corners with more points"
        )
    return spline


def as_read(profile: Profile, module: float, stretch: float, unit: float) -> dict[str, Any]:
    """Any points that are given, smoothed, for the proof."""
    if profile.other_flank:
        first = as_read(changed(profile, other_flank=None), module, stretch, unit)
        return first | {"other_flank": as_read(other_profile(profile), module, stretch, unit)}
    if source_of(profile) == "points":
        return {"height": given_height(profile, module)}
    if source_of(profile) in CURVES:
        return {"curve": given_curve(profile, np.pi * module * stretch, unit)}
    return {}


def from_pitch_circle(flank: Array, radius: float, module: float) -> Callable[[Array, int], Array] | None:
    """A flank x + iy (n,) that lies on one side of its pitch circle and ends on it; None for any other.

    It gives points, or their derivative, at u (...), which runs from 0 on that circle to 1.
    """
    heights = np.abs(np.abs(flank[[0, -1]]) - radius)
    if heights.min() > _NEARLY * module or heights.max() < 5 * _NEARLY * module:
        return None
    curve, last = constructions.curve_through(flank[:: 1 if heights[0] < heights[1] else -1]), len(flank) - 1
    outward, near = np.sign(abs(curve(last)) - radius), np.linspace(0.1, -0.1, 401) * last
    is_radial = abs(np.sin(np.angle(curve(0, 1) / curve(0)))) < _RADIAL
    if outward * (radius - abs(curve(0))) > ROUNDING * radius and not is_radial:
        return None  # it crosses, however little, and so is a whole flank as it stands
    above = outward * (np.abs(curve(near)) - radius)
    if above.min() < 0:
        inside = int(np.argmax(above < 0))
        start = brentq(lambda x: abs(curve(x)) - radius, near[inside], near[max(inside - 1, 0)], xtol=LAST_DIGIT)
    else:  # an epicycloid only just gets there, in a cusp
        start = near[max(int(np.argmin(above)) - 1, 0)]
    return lambda u, order: curve(lerp(start, last, u), order)

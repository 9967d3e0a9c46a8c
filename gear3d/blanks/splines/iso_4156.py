"""Involute splines by ISO 4156-1, with their fits and tolerances. Lengths are mm."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gear3d.blanks.splines.sizes import Sizes, ordered
from gear3d.designs.spline import Spline
from gear3d.errors import Refusal


class _Profile(NamedTuple):
    """The proportions of the teeth for one pressure angle and form of root, in modules."""

    major: float  # of the shaft, over the pitch diameter
    root: float  # either root diameter, from the pitch diameter
    form_height: float  # hs
    root_radius: float


class _Class(NamedTuple):
    """A multiple of the tolerance units; then a factor and a constant for each deviation, in µm."""

    units: float
    pitch: tuple[float, float]
    profile: tuple[float, float]
    lead: tuple[float, float]


_PROFILES = {
    (30.0, "flat"): _Profile(1.0, 1.5, 0.6, 0.2),
    (30.0, "fillet"): _Profile(1.0, 1.8, 0.6, 0.4),
    (37.5, "fillet"): _Profile(0.9, 1.4, 0.55, 0.3),
    (45.0, "fillet"): _Profile(0.8, 1.2, 0.5, 0.25),
}
_CLASSES = {
    4: _Class(10, (2.5, 6.3), (1.6, 10), (0.8, 4)),
    5: _Class(16, (3.55, 9), (2.5, 16), (1.0, 5)),
    6: _Class(25, (5.0, 12.5), (4.0, 25), (1.25, 6.3)),
    7: _Class(40, (7.1, 18), (6.3, 40), (2.0, 10)),
}
# A shaft's fundamental deviation in µm, up to each pitch diameter.
_UP_TO = (3, 6, 10, 18, 30, 50, 80, 120, 180, 250)
_DEVIATIONS = {
    "d": (-20, -30, -40, -50, -65, -80, -100, -120, -145, -170),
    "e": (-14, -20, -25, -32, -40, -50, -60, -72, -85, -100),
    "f": (-6, -10, -13, -16, -20, -25, -30, -36, -43, -50),
}
_SHARE_OF_TOLERANCE = {"h": 0.0, "js": 0.5, "k": 1.0}  # the other fits
_FORM_CLEARANCE = 0.1  # modules
_LARGE = 500


def _tolerance_unit(size: float) -> float:
    """Return it in µm."""
    return 0.004 * size + 2.1 if size > _LARGE else 0.45 * size ** (1 / 3) + size / 1000


def _total_tolerance(grade: int, module: float, diameter: float) -> float:
    """Return T + λ."""
    return _CLASSES[grade].units * (_tolerance_unit(diameter) + 4 * _tolerance_unit(np.pi * module / 2)) / 1000


def _deviation_allowance(grade: int, module: float, diameter: float, length: float) -> float:
    """Return λ, by which the errors of pitch, profile and lead make a tooth seem thicker than it is."""
    _, *rules = _CLASSES[grade]
    sizes = (np.sqrt(np.pi * diameter / 2), module + 0.0125 * diameter, np.sqrt(length))
    deviations = [factor * size + constant for (factor, constant), size in zip(rules, sizes, strict=True)]
    return 0.6 * float(np.linalg.norm(deviations)) / 1000


def _fundamental_deviation(fit: str, grade: int | None, module: float, diameter: float) -> float:
    """Return a shaft's es."""
    if fit in _DEVIATIONS:
        if diameter > _UP_TO[-1]:
            raise Refusal(f"fit: {fit} is known here up to a pitch diameter of 250 mm. Remove it, and give limits")
        return _DEVIATIONS[fit][int(np.searchsorted(_UP_TO, diameter))] / 1000
    if fit not in _SHARE_OF_TOLERANCE:
        raise Refusal(f"fit: {fit!r:.20} is not a shaft's fit by ISO 4156. Use d, e, f, h, js or k")
    if fit == "h":
        return 0.0
    if not grade:
        raise Refusal(f"fit: {fit} depends on the class. Give that too, as in 5{fit}")
    return float(np.ceil(1000 * _SHARE_OF_TOLERANCE[fit] * _total_tolerance(grade, module, diameter))) / 1000


def iso_4156(table: Spline, module: float, degrees: float, is_external: bool) -> Sizes:
    """Work out the sizes. Each diameter has its most metal, and so has the width if there is no class."""
    root_form = table.root or ("flat" if degrees == 30 else "fillet")
    if (degrees, root_form) not in _PROFILES:
        raise Refusal(f"root: ISO 4156 has no flat root at {degrees:g}°. Remove it")
    grade = table.tolerance_class
    if grade and grade not in _CLASSES:
        raise Refusal(f"tolerance_class: ISO 4156 has no class {grade}. Use 4 to 7")
    fit = table.fit or ("h" if is_external else "H")
    if not is_external and fit != "H":
        raise Refusal(f"fit: {fit!r:.20} is not a bore's fit by ISO 4156. Use H, and give the shaft the play")

    profile = _PROFILES[degrees, root_form]
    angle = float(np.radians(degrees))
    diameter = module * table.teeth
    clearance = _FORM_CLEARANCE * module
    deviation = _fundamental_deviation(fit, grade, module, diameter) if is_external else 0.0
    on_diameter = float(deviation / np.tan(angle))
    basic_major = diameter + profile.major * module
    along_action = diameter / 2 * np.sin(angle) - (profile.form_height * module - on_diameter / 2) / np.sin(angle)
    shaft_form = float(2 * np.hypot(diameter / 2 * np.cos(angle), max(along_action, 0.0)))
    if is_external:
        major, minor = basic_major + min(on_diameter, 0.0), diameter - profile.root * module + on_diameter
    else:
        major, minor = diameter + profile.root * module, shaft_form + 2 * clearance

    words = [f"{table.teeth}z", f"{module:.5g}m", f"{degrees:g}"]
    if degrees == 30:
        words[-1] += "P" if root_form == "flat" else "R"
    if grade or table.fit:
        words.append(f"{grade or ''}{fit}")
    sizes = Sizes(
        designation=f"{'EXT' if is_external else 'INT'} {' x '.join(words)} ISO 4156",
        is_external=is_external,
        teeth=table.teeth,
        module=module,
        pressure_angle=angle,
        nominal_diameter=basic_major,
        major=major,
        minor=minor,
        width=np.pi * module / 2 + deviation,
        form=shaft_form if is_external else basic_major + 2 * clearance,
        root_radius=profile.root_radius * module,
    )
    return _with_limits(sizes, grade, module, table.engaged_length or diameter / 2) if grade else sizes


def _with_limits(sizes: Sizes, grade: int, module: float, length: float) -> Sizes:
    """Add the limits of a class. They all run into the metal, from the effective width that has the most."""
    total = sizes.outward * _total_tolerance(grade, module, sizes.pitch_diameter)
    allowance = sizes.outward * _deviation_allowance(grade, module, sizes.pitch_diameter, length)
    if abs(allowance) >= abs(total):
        raise Refusal(f"engaged_length: class {grade} leaves no tolerance over {length:g} mm. Use a coarser class")
    deeper = (
        sizes.outward * _total_tolerance(max(_CLASSES), module, sizes.pitch_diameter) / np.tan(sizes.pressure_angle)
    )
    return replace(
        sizes,
        limits=ordered(sizes.width - allowance, sizes.width - total),
        effective_limits=ordered(sizes.width, sizes.width - total + allowance),
        root_limits=ordered(sizes.root, sizes.root - deeper),
    )

"""Hold a spline's outline, and what the report says of it, to its keys. Places are x + iy."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from gear3d.blanks.body import Cap, greatest_radius
from gear3d.blanks.outline import Outline, Side
from gear3d.checks.body_faces import Wall, off_size
from gear3d.checks.proved_body import distance_to_side
from gear3d.checks.spec import Fault, Keys
from gear3d.checks.spline_sizes import Wanted
from gear3d.numerics import TAU, Array
from gear3d.tolerances import SAME_POINT

_ALONG_SIDE = np.linspace(0, 1, 6)


def _beyond_flank(spline: Wanted, places: Array) -> Array:
    """Measure how far places (...) lie outside the flanks of a shaft's nearest tooth, or a bore's nearest space."""
    pitch = TAU / spline.teeth
    aside = np.abs((np.angle(places) + pitch / 2) % pitch - pitch / 2)
    radii = np.abs(places)
    if not spline.module:
        return radii * np.sin(aside) - spline.width / 2
    diameter = spline.module * spline.teeth
    base = diameter * np.cos(spline.angle) / 2
    local = np.arccos(np.minimum(base / radii, 1.0))  # within the base circle the flank is radial
    half_angle = spline.width / diameter + np.tan(spline.angle) - spline.angle - np.tan(local) + local
    return np.minimum(radii, base) * (aside - half_angle)


def _off_outline(spline: Wanted, places: Array) -> float:
    """Each side (side, n) is a land or a flank. Or it is a fillet, which adds metal, or a chamfer, which takes some."""
    radii = np.abs(places)
    beyond = _beyond_flank(spline, places)
    over_major = radii - spline.major / 2
    under_minor = spline.minor / 2 - radii
    off = [np.abs(beyond), np.maximum(np.abs(over_major), beyond), np.maximum(np.abs(under_minor), -beyond)]
    if spline.is_shaft:
        off.append(np.maximum(radii - spline.form / 2, -beyond))
    if corner_from := spline.chamfered_from if spline.is_shaft else spline.form:
        off.append(np.maximum(corner_from / 2 - radii, beyond))
    return float(max(np.max(off, axis=-1).min(axis=0).max(), over_major.max(), under_minor.max()))


def _off_pins(spline: Wanted, sides: list[Side], pin: float, size: float) -> float:
    """Put a pin where a size over or between two has it, and measure how far it is from touching both flanks."""
    between_centres = size - pin if spline.is_shaft else size + pin
    apart = TAU / spline.teeth * (spline.teeth // 2)
    angle = np.pi / spline.teeth if spline.is_shaft else 0.0
    centre = between_centres / (2 * np.sin(apart / 2)) * np.exp(1j * angle)
    near = [side for side in sides if abs(np.angle(side.start / centre)) < TAU / spline.teeth]
    return abs(min(float(distance_to_side(side, np.array(centre))) for side in near) - pin / 2)


def _report_faults(spline: Wanted, outline: Outline, reported: Keys) -> Iterator[tuple[str, Any]]:
    width, pins = ("thickness", "over_pins") if spline.is_shaft else ("space_width", "between_pins")
    for name, size in (("major_diameter", spline.major), ("minor_diameter", spline.minor), (width, spline.width)):
        yield name, reported[name] - size
    if reported["form_diameter"]:
        yield "form_diameter", reported["form_diameter"] - spline.form
    yield "limits", np.subtract(reported[f"{width}_limits"] or 0.0, spline.limits or 0.0)
    if not (pin := reported["pin_diameter"]):
        return
    yield pins, _off_pins(spline, outline.sides, pin, reported[pins])
    # At a limit, a pin's centre lies its radius off the flank of that width.
    for limit, size in zip(spline.limits or (), reported[f"{pins}_limits"] or (), strict=False):
        outward = 1 if spline.is_shaft else -1
        radius = (size - outward * pin) / (2 * np.sin(np.pi / spline.teeth * (spline.teeth // 2)))
        centre = radius * np.exp(1j * np.pi / spline.teeth * spline.is_shaft)
        yield f"{pins}_limits", _beyond_flank(spline._replace(width=limit), centre) - outward * pin / 2


def spline_faults(what: str, wall: Wall, spline: Wanted, reported: Keys | None) -> Iterator[Fault]:
    """Check a wall against the spline that its keys give. Its outline must run once round all of the teeth."""
    outline = wall.lower
    if not (reported and wall.is_straight and outline.is_external == spline.is_shaft and not outline.is_circle):
        yield Fault(np.inf, what)
        return
    places = np.array([side.at(_ALONG_SIDE) for side in outline.sides])
    yield Fault(_off_outline(spline, places), what)
    yield off_size(f"major diameter of the {what}", 2 * np.abs(places).max(), spline.major)
    yield off_size(f"minor diameter of the {what}", 2 * np.abs(places).min(), spline.minor)
    is_outer = np.abs(outline.corners) > (spline.major + spline.minor) / 4
    yield off_size(
        f"count of teeth of the {what}", np.count_nonzero(is_outer != np.roll(is_outer, 1)) / 2, spline.teeth
    )
    for name, off in _report_faults(spline, outline, reported):
        yield Fault(float(np.abs(off).max()), f"reported {name} of the {what}")


def run_out_fault(caps: list[Cap]) -> Fault:
    """A cutter must pass both ends of a shaft's spline: so each is a face of its own, with nothing above the root."""
    for cap in caps:
        ends_on_it = any(isinstance(hole, Outline) and hole.is_external for hole in cap.holes)
        is_its_end = isinstance(cap.outer, Outline) and cap.outer.is_external
        if ends_on_it or (is_its_end and any(greatest_radius(hole) > cap.room[1] - SAME_POINT for hole in cap.holes)):
            return Fault(np.inf, "spline's run-out")
    return Fault(0.0, "spline's run-out")

"""Sets the thickness of involute teeth as it is given, or from a span, or from a size over pins or balls."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gear3d.designs.cylindrical import Cylinder, Cylindrical, measured, tables
from gear3d.designs.design import USUAL_BACKLASH, module_of
from gear3d.designs.table import changed
from gear3d.errors import Unsound, about
from gear3d.kinds.cylindrical.basic_racks import reference_distance
from gear3d.kinds.members import require_backlash
from gear3d.kinds.stacks import RackCut, stretch_of
from gear3d.names import PairMember
from gear3d.numerics import TAU, involute
from gear3d.teeth.spans import Gauging
from gear3d.tolerances import LIMIT

_MOST_SHIFT = 1.2  # modules: teeth that differ by more than this shift would make them are other teeth
_TELLING_SHIFT = 0.1  # modules: teeth that differ by more than this were probably shifted
_MISCOUNTED = 0.4  # modules: a span this near that over another count of teeth was taken over those


class MeasuredTeeth(NamedTuple):
    """A design with the backlash that its measured teeth leave, and its members at that thickness."""

    design: Cylindrical
    members: dict[str, RackCut]
    warnings: list[str]


def gauging(table: Cylinder) -> Gauging:
    """Read how a member is to be measured: over how many teeth, and with which pins or balls."""
    pin, ball = (given.diameter if given else None for given in (table.over_pins, table.over_balls))
    return Gauging(table.span.teeth if table.span else None, pin, ball)


def _measured_half_angle(table: Cylinder, member: RackCut) -> float:
    """Solve the formulas of `teeth/spans.py` for their half angle on the base circle; NaN if there is none."""
    shape = member.involute
    if table.span and table.span.width:
        return (table.span.width / shape.moment_arm - (table.span.teeth - 1) * TAU / shape.teeth) / 2
    pins = next(given for given in (table.over_pins, table.over_balls) if given and given.size)
    between_centres = (pins.size or 0.0) - shape.outward * pins.diameter
    centre_radius = between_centres / (2 * shape.opposite(pins is table.over_balls))
    if centre_radius <= shape.base_radius:
        return np.nan
    angle_at_centre = np.arccos(shape.base_radius / centre_radius)
    half_angle = involute(angle_at_centre) - shape.outward * pins.diameter / (2 * shape.moment_arm)
    return float(half_angle + (np.pi / shape.teeth if shape.outward > 0 else 0.0))


def _as_shift(member: RackCut, widening: float) -> float:
    """Find the profile shift that changes the thickness as much as a widening of the slots does."""
    return -widening / (2 * member.stack.module * np.tan(member.pressure_angle))


def normal_thickness(member: RackCut, shift: float, widening: float) -> float:
    """Return the normal thickness of a tooth on the reference circle, with a profile shift and slots so much wider."""
    nominal = member.rack.pitch / 2 + 2 * shift * member.stack.module * np.tan(member.pressure_angle)
    return float((nominal - widening) / stretch_of(member.stack))


def widening_for(tooth_thickness: float, member: RackCut, shift: float) -> float:
    """Find how much wider than the profile shift makes them the slots must be, to leave a normal tooth thickness."""
    nominal = normal_thickness(member, shift, 0.0)
    widening = (nominal - tooth_thickness) * stretch_of(member.stack)
    if abs(_as_shift(member, widening)) > _MOST_SHIFT:
        raise Unsound(
            f"tooth_thickness is far from the {nominal:.3f} mm of standard teeth",
            "Give the normal circular thickness on the reference diameter",
            {"tooth_thickness": round(normal_thickness(member, shift, member.widening), 4)},
        )
    return widening


def _widening(table: Cylinder, member: RackCut, shift: float) -> float:
    """Find how much wider the measured slots are than the profile shift makes them, along the pitch circle."""
    if table.tooth_thickness:
        return widening_for(table.tooth_thickness, member, shift)
    circle = member.circle
    gain = 2 * circle.outward * shift * member.stack.module * np.tan(member.pressure_angle)
    nominal_half_angle = (member.rack.pitch / 2 + gain) / (2 * circle.radius) + involute(member.pressure_angle)
    widening = 2 * circle.radius * circle.outward * (nominal_half_angle - _measured_half_angle(table, member))
    if not abs(_as_shift(member, widening)) <= _MOST_SHIFT:
        raise _implausible_size(table, member, nominal_half_angle)
    return float(widening)


def _implausible_size(table: Cylinder, member: RackCut, nominal_half_angle: float) -> Unsound:
    """Explain a measured size that these teeth cannot have."""
    shape = member.involute
    (key,) = measured(table)
    span = table.span
    if span and span.width:
        nominal_size = shape.span(nominal_half_angle, span.teeth)
        base_pitch = shape.moment_arm * TAU / shape.teeth
        count = span.teeth + round((span.width - nominal_size) / base_pitch)
        if count > 0 and abs(shape.span(nominal_half_angle, count) - span.width) < _MISCOUNTED * member.stack.module:
            return Unsound(
                f"span.width is that over {count} teeth; over {span.teeth} it would be {nominal_size:.3f} mm",
                "Count them again",
                {"span.teeth": count},
            )
    else:
        pins = getattr(table, key.partition(".")[0])
        nominal_size = shape.over(nominal_half_angle, pins.diameter, pins is table.over_balls)
    if not np.isfinite(nominal_size):
        return Unsound(f"{key}: a pin or ball of that diameter would not rest on the flanks", "Check its diameter")
    return Unsound(
        f"{key} is far from the {nominal_size:.3f} mm of standard teeth",
        "Check the module, the pressure angle, and what it was measured over",
        {key: round(float(nominal_size), 4)},
    )


def with_thickness(given: Cylindrical, design: Cylindrical, members: dict[str, RackCut]) -> MeasuredTeeth:
    """Apply the measured sizes. A member that has none gives up the rest of a `given` backlash, or else its half."""
    likely_shifts = list(design.profile.profile_shift or (0.0, 0.0))
    widenings = {}
    warnings = []
    for name, table in tables(design).items():
        if not measured(table):
            continue
        index = PairMember[name.upper()]
        with about(name):
            widenings[name] = _widening(table, members[name], likely_shifts[index])
        extra_shift = _as_shift(members[name], widenings[name] - members[name].widening)
        if abs(extra_shift) > _TELLING_SHIFT:
            likely_shifts[index] = round(float(likely_shifts[index] + extra_shift), 3)
            warnings.append(
                f"The {name}'s teeth are as thick as a profile shift of about {likely_shifts[index]:.1f} makes them. "
                "If that is how it was made, give it as profile.profile_shift, which also moves tips and root. "
                "Or it has another pressure angle."
            )
    if not widenings:
        return MeasuredTeeth(design, members, [])
    if len(tables(design)) == 1:
        return MeasuredTeeth(changed(design, backlash=None), _widened(members, widenings | {"rack": 0.0}), warnings)

    # Widenings lie on the reference circles, and the backlash on the working ones.
    to_working = (design.centre_distance or 0.0) / reference_distance(design)
    for name in tables(design).keys() - widenings.keys():
        rest = (design.backlash or 0.0) / to_working - sum(widenings.values())
        widenings[name] = members[name].widening if given.backlash is None else rest
    backlash = to_working * sum(widenings.values())
    if backlash < -LIMIT / 2:
        hints: dict[str, object] = {"backlash": USUAL_BACKLASH * module_of(design)}
        if warnings and not given.centre_distance:
            hints = {"profile_shift": likely_shifts}
        raise Unsound(
            f"the measured teeth are too thick for this centre distance: they lack {-backlash:.3f} mm of backlash",
            "Give the profile shift or the centre distance that they were made for",
            hints,
        )
    backlash = max(backlash, 0.0)
    if design.pinion.tooth_thickness or design.gear.tooth_thickness:
        require_backlash(given, backlash)
    widenings["rack"] = backlash / to_working / 2
    return MeasuredTeeth(changed(design, backlash=backlash), _widened(members, widenings), warnings)


def _widened(members: dict[str, RackCut], widenings: dict[str, float]) -> dict[str, RackCut]:
    return {name: replace(member, widening=widenings.get(name, member.widening)) for name, member in members.items()}

"""The defaults that are tried in turn when a cylindrical design is refused with its usual ones."""

from bisect import bisect_left
from contextlib import suppress

from gear3d.designs.cylindrical import Cylindrical, counts
from gear3d.designs.design import module_of
from gear3d.designs.profile import rack_name
from gear3d.designs.table import changed, filled
from gear3d.errors import NoFlank
from gear3d.kinds.cylindrical.basic_racks import pinions_free_rack
from gear3d.kinds.cylindrical.free_racks import USUAL_PRESSURE_ANGLE, with_usual_keys
from gear3d.kinds.cylindrical.layout import lay_out
from gear3d.kinds.cylindrical.standard_sizes import with_module
from gear3d.kinds.shallower import closes_slots, shallower
from gear3d.kinds.stacks import SHARP_EDGE, USUAL_CLEARANCE, with_more_room

# A shaper nearer than this to the ring's teeth may trim its tips. A low pressure angle needs twice as many.
SHAPER_SPARE_TEETH = 10
_LOWER_ADDENDA = (0.8, 0.6, 0.45, 0.3, 0.2, 0.12)  # modules


def with_deeper_roots(design: Cylindrical) -> list[Cylindrical]:
    """List designs with a sharper tool and more clearance, for tips that strike the mate's fillets."""
    return with_more_room(design, design.profile, module_of(with_module(design)))


def with_lower_teeth(design: Cylindrical) -> list[Cylindrical]:
    """List designs with lower teeth: for a ring whose shaper comes to a point, or a given flank that leans too far."""
    profile = design.profile
    if rack_name(profile) == "involute" and design.internal and closes_slots(lay_out, design):
        return [changed(design, profile=other) for other in shallower(profile)]
    if rack_name(profile) in ("involute", "cycloidal") or profile.addendum_factor or _is_wave(design):
        return []
    lower_profiles = [
        filled(profile, addendum_factor=addendum, clearance_factor=round(USUAL_CLEARANCE * addendum, 3))
        for addendum in _LOWER_ADDENDA
    ]
    return [changed(design, profile=lower) for lower in lower_profiles]


def with_larger_shaper(design: Cylindrical) -> list[Cylindrical]:
    """List designs whose ring is cut by a shaper of more teeth than the pinion, since its tips are wider.

    First comes the smallest shaper whose tips take a round, then the largest, and then that with lower teeth.
    """
    if not design.internal or design.gear.shaper_teeth or rack_name(design.profile) != "involute":
        return []
    pinion_teeth, ring_teeth = counts(design)
    is_low_angle = (design.profile.pressure_angle or USUAL_PRESSURE_ANGLE) < USUAL_PRESSURE_ANGLE
    most_teeth = ring_teeth - SHAPER_SPARE_TEETH * (2 if is_low_angle else 1)
    trials = [
        changed(design, gear=changed(design.gear, shaper_teeth=teeth))
        for teeth in range(pinion_teeth + 1, most_teeth + 1)
    ]
    if not trials:
        return []
    rounded_profile = filled(design.profile, edge_radius=SHARP_EDGE * module_of(with_module(design)))

    def takes_round(trial: Cylindrical) -> bool:
        return not closes_slots(lay_out, changed(trial, profile=rounded_profile))

    *smaller, largest = trials
    first = bisect_left(smaller, True, key=takes_round)
    lower = [changed(largest, profile=profile) for profile in shallower(design.profile)]
    return [*smaller[first : first + 1], largest, *lower]


def _is_wave(design: Cylindrical) -> bool:
    design = with_module(design)
    profile = with_usual_keys(design.profile, min(counts(design)), module_of(design))
    with suppress(NoFlank):
        return pinions_free_rack(design, profile).wave
    return False

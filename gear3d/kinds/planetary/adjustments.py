"""The keys of a planetary set that may mend a fault."""

from collections.abc import Iterator

from gear3d.designs.body import steps_of
from gear3d.designs.design import module_of
from gear3d.designs.planetary import Planetary
from gear3d.errors import AtLeast, BadTeeth, Collision, Unsound
from gear3d.kinds.adjustments import Adjustment, body_adjustments

_WIDE_TOLERANCE = 0.1
_LOW_ADDENDUM = 0.7  # modules
_USUAL_ANGLE = 20.0
_SHARP_EDGE = 0.1  # modules


def _against_no_teeth(design: Planetary) -> Iterator[Adjustment]:
    """Widen the search for a ratio's teeth."""
    yield Adjustment("ratio_tolerance", design.ratio_tolerance, _WIDE_TOLERANCE)
    yield Adjustment("planets", design.planets, min(design.planets, 2))


def _against_bad_teeth(design: Planetary) -> Iterator[Adjustment]:
    profile = design.profile
    yield Adjustment("profile.addendum_factor", profile.addendum_factor, min(profile.addendum_factor, _LOW_ADDENDUM))
    yield Adjustment("profile.pressure_angle", profile.pressure_angle, _USUAL_ANGLE)
    yield Adjustment("profile.edge_radius", profile.edge_radius, _SHARP_EDGE * module_of(design))


def _against_collision(design: Planetary) -> Iterator[Adjustment]:
    """Move the carrier out of the way of the sun's hub or shaft, or bore it for those."""
    yield from (Adjustment("carrier.side", None, side) for side in ("front", "back") if side != design.carrier.side)
    stems = [design.sun.hub, *steps_of(design.sun.shaft).values(), *steps_of(design.sun.front_shaft).values()]
    if widest := max((stem.diameter for stem in stems if stem), default=0.0):
        yield Adjustment("carrier.bore", None, AtLeast(widest + module_of(design) / 2))


def adjustments(design: Planetary, fault: Unsound) -> list[Adjustment]:
    """List the adjustments against a fault, the likeliest first."""
    if isinstance(fault, BadTeeth):
        return list(_against_bad_teeth(design))
    if isinstance(fault, Collision):
        of_carrier = _against_collision(design) if "carrier" in fault.between else ()
        return [*of_carrier, *body_adjustments(design, fault, ("sun", "planet"))]
    return list(_against_no_teeth(design)) if design.teeth is None else []

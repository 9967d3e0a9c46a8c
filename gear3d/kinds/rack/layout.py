"""Lays out a rack alone, and lists the keys that may mend its teeth."""

from gear3d.blanks.fittings import Fittings
from gear3d.designs.design import Crowning, backlash_of, module_of
from gear3d.designs.profile import Profile
from gear3d.designs.rack import Rack
from gear3d.designs.table import changed, dumped
from gear3d.errors import Unsound, about
from gear3d.kinds.adjustments import Adjustment, profile_keys, tooth_adjustments
from gear3d.kinds.cylindrical.members import RackBar
from gear3d.kinds.default_warnings import sharper_tool
from gear3d.kinds.kind import Layout
from gear3d.kinds.stacks import (
    USUAL_EDGE,
    ParallelMember,
    RackAndTip,
    checked_width,
    involute_rack,
    stretch_of,
    usual_edge_radius,
)
from gear3d.kinematics.rolling import Line
from gear3d.names import RACK, Hand
from gear3d.tools.rounding import common_radius


def lay_out(given: Rack) -> Layout:
    """Fill in a rack's keys, and plan it."""
    module = module_of(given)
    design = changed(given, backlash=backlash_of(given), face_width=checked_width(given.face_width, module))
    bar = _bar(design)

    profile = design.profile
    within_clearance = usual_edge_radius([bar], profile.clearance_factor * module)
    radius = common_radius({RACK: bar.slots}, profile.edge_radius, within_clearance)
    warnings = sharper_tool(profile.edge_radius, radius, USUAL_EDGE * module, within_clearance)
    with about(RACK):
        plan = bar.plan(radius)
    face_width = given.face_width or bar.stack.width
    keys = dumped(changed(design, face_width=face_width, profile=changed(profile, edge_radius=radius)))
    return Layout(keys, {RACK: plan}, None, warnings)


def _bar(design: Rack) -> RackBar:
    """Make the rack, evenly about X = 0."""
    module = module_of(design)
    profile = design.profile
    with about(RACK):
        width = checked_width(design.rack.face_width or design.face_width, module)
    hand = Hand.from_label(design.hand)
    stack = ParallelMember(module, width, design.helix_angle, hand, design.herringbone, Fittings(), Crowning())
    stack = stack.with_groove(design.groove)
    rack = involute_rack(module, profile.pressure_angle, profile.addendum_factor, 0.0, stretch_of(design))
    tip, depth = RackAndTip(rack, rack.crest).tip_and_depth(profile.clearance_factor * module)
    first_slot = -rack.pitch * design.teeth / 2
    widening = backlash_of(design) / 2
    return RackBar(stack, design.teeth, Line(), rack, tip, depth, widening, first_slot, design.rack, joins=True)


def adjustments(design: Rack, fault: Unsound) -> list[Adjustment]:
    """List the adjustments against a fault, the likeliest first."""
    module = module_of(design)
    return tooth_adjustments(design, module, fault, profile_keys(Profile(**dict(design.profile)), design.teeth, module))

"""What the keys of a crossed helical pair specify.

The gear's helix angle and its working diameter are the report's. Were they wrong, the pair would not have its backlash.
"""

from dataclasses import replace

import numpy as np

from gear3d.checks.axes import skew_axes_fault
from gear3d.checks.spec import Claim, Keys, Specs
from gear3d.kinds.cylindrical.spec import Rolled, generated_top, nominal_thickness, tip_and_depth
from gear3d.kinds.cylindrical.spec_racks import RackSpec, free_rack, involute_rack
from gear3d.kinematics.rolling import Circle
from gear3d.names import GEAR, PINION, PairMember
from gear3d.numerics import Array

_OTHER_HAND = {"left": "right", "right": "left"}


def _involute_racks(claim: Claim, stretches: Array, radii: Array) -> list[tuple[RackSpec, float]]:
    """Find each member's rack and the height of its tips, which give way to keep the clearance."""
    keys = claim.keys
    profile = keys["profile"]
    racks = [
        involute_rack(keys["module"], profile["pressure_angle"], profile["addendum_factor"], shift, stretch)
        for shift, stretch in zip(profile["profile_shift"], stretches, strict=True)
    ]
    shortening = max(sum(profile["profile_shift"]) * keys["module"] + radii.sum() - keys["centre_distance"], 0.0)
    return [(rack, rack.crest - shortening) for rack in racks]


def _free_racks(claim: Claim, stretches: Array, radii: Array) -> list[tuple[RackSpec, float]]:
    """Find each member's rack and the height of its tips, for any profile but the plain involute."""
    keys = claim.keys
    drawn_stretch = stretches[PINION if keys["profile"]["gear_flank"] is None else GEAR]
    drawn = free_rack(replace(claim, keys={**keys, "internal": False}), drawn_stretch, keys["teeth"])
    complement = drawn.complement(np.pi * keys["module"] * drawn_stretch, False)
    racks = []
    for member, drawn_rack in zip(PairMember, (drawn, complement), strict=True):
        scale = stretches[member] / drawn_stretch
        rack = replace(drawn_rack, left=drawn_rack.left.stretched(scale), right=drawn_rack.right.stretched(scale))
        tip = rack.crest if rack.wave else min(rack.crest, generated_top(rack, Circle(radii[member])))
        racks.append((rack, tip))
    return racks


def _normal_widenings(keys: Keys, total: float) -> list[float]:
    """Share the `total` widening of the slots: evenly, unless a `tooth_thickness` fixes a member's."""
    known = {
        member: nominal_thickness(keys, keys["profile"]["profile_shift"][member]) - thickness
        for member in PairMember
        if (thickness := keys[member.label]["tooth_thickness"])
    }
    rest = total - sum(known.values()) if known else total / 2
    return [known.get(member, rest) for member in PairMember]


def specify(claim: Claim) -> Specs:
    """State what both members must be, and where their axes must lie."""
    keys = claim.keys
    profile = keys["profile"]
    module = keys["module"]
    helices = (keys["helix_angle"], claim.figures["gear"]["helix_angle"])
    stretches = 1 / np.cos(np.radians(helices))
    radii = np.array(keys["teeth"]) * module * stretches / 2
    is_involute = profile["pressure_angle"] and not profile["other_flank"]
    racks = _involute_racks(claim, stretches, radii) if is_involute else _free_racks(claim, stretches, radii)
    total_widening = keys["backlash"] / claim.figures["gear"]["working_diameter"] * keys["teeth"][GEAR] * module
    widenings = _normal_widenings(keys, total_widening)
    # `Rolled` gives a gear the other hand than the keys have, so a gear of the pinion's hand is told the other.
    hands_are_alike = keys["helix_angle"] <= keys["shaft_angle"]
    hands = (keys["hand"], _OTHER_HAND[keys["hand"]] if hands_are_alike else keys["hand"])
    widths = (keys["pinion"]["face_width"] or keys["face_width"], keys["gear"]["face_width"] or keys["face_width"])

    specs = {}
    for member, (rack, tip) in zip(PairMember, racks, strict=True):
        rolled = Rolled(
            member.label,
            keys["teeth"][member],
            Circle(radii[member]),
            rack,
            *tip_and_depth(rack, tip, profile["clearance_factor"] * module),
            edge_radius=profile["edge_radius"] or 0.0,
            widening=widenings[member] * stretches[member],
        )
        member_keys = {"helix_angle": helices[member], "hand": hands[member], "face_width": widths[member]}
        specs[member.label] = rolled.spec({**keys, **member_keys})
    return Specs(specs, skew_axes_fault(claim, keys["shaft_angle"], widths))

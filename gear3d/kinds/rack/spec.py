"""What the keys of a rack alone specify, for the proof."""

from gear3d.checks.spec import Claim, Specs
from gear3d.kinds.cylindrical.spec import Rolled, stretch_of, tip_and_depth
from gear3d.kinds.cylindrical.spec_racks import involute_rack
from gear3d.kinematics.rolling import Line
from gear3d.names import RACK


def specify(claim: Claim) -> Specs:
    """State what the rack must be. It gives up half of the backlash."""
    keys = claim.keys
    profile = keys["profile"]
    rack = involute_rack(keys["module"], profile["pressure_angle"], profile["addendum_factor"], 0.0, stretch_of(keys))
    tip, depth = tip_and_depth(rack, rack.crest, profile["clearance_factor"] * keys["module"])
    rolled = Rolled(RACK, keys["teeth"], Line(), rack, tip, depth, profile["edge_radius"], keys["backlash"] / 2)
    own_width = keys[RACK]["face_width"] or keys["face_width"]
    return Specs({RACK: rolled.spec({**keys, "face_width": own_width})}, None)

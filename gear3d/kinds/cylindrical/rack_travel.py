"""Put a rack into mesh with the round gear that drives it."""

import numpy as np

from gear3d.kinds.stacks import RackCut
from gear3d.kinematics.assembly import EvenTravel, RackTravel
from gear3d.numerics import TAU

_IN_MESH = np.linspace(-1.5, 1.5, 25)  # pitches from the pitch point, at which a tooth is checked


def rack_travel(pinion: RackCut, rack: RackCut, shift: float, side: float) -> RackTravel:
    """Stand a rack on one `side` of its pinion, as near to its own middle as the teeth allow.

    `side` is an angle from +X. `shift` is the pinion's profile shift in mm, by which the rack stands further off.
    """
    radius = pinion.circle.radius
    pitch = pinion.rack.pitch
    # Both are lengths along the pitch line, in mid-face, from the point where the two roll.
    pinion_tooth = pinion.slot_middle + pitch / 2 + _lead(pinion) - side * radius
    rack_slot = -rack.slot_middle - _lead(rack)
    start = (pinion_tooth - rack_slot + pitch / 2) % pitch - pitch / 2

    rack_teeth = rack_slot - pitch * (np.arange(rack.teeth) + 0.5)
    passing = (pitch * _IN_MESH - rack_teeth[:, None] - start) / radius
    return RackTravel(EvenTravel(radius, start), radius + shift, passing, backlash=0.0, side=side % TAU)


def _lead(member: RackCut) -> float:
    """Return how far the helix sets the teeth along the pitch curve in mid-face. Only a herringbone's does."""
    return float(member.helix.shift(np.array(member.stack.width / 2)))

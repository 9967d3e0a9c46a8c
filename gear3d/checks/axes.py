"""Hold the places of the axes, and a constant ratio, to the keys."""

import numpy as np

from gear3d.checks.spec import Claim, Fault
from gear3d.numerics import cross, length


def axes_fault(claim: Claim, shaft_angle: float, distance: float, rise: float = 0.0) -> Fault:
    """Hold the axes and a constant ratio to the keys.

    `distance` is the shortest between the axes. An angle counts at the gear's pitch circle. On parallel axes, the
    gear's frame lies `rise` above the pinion's.
    """
    pinion, gear = claim.assembly.frames
    pinion_teeth, gear_teeth = claim.keys["teeth"]
    radius = claim.keys["module"] * gear_teeth / 2
    between_origins = gear[:3, 3] - pinion[:3, 3]
    common_normal = cross(pinion[:3, 2], gear[:3, 2])
    errors = {
        "shaft angle": radius
        * (np.arctan2(length(common_normal), pinion[:3, 2] @ gear[:3, 2]) - np.radians(shaft_angle)),
        "ratio": radius * (abs(claim.assembly.law(np.array(1.0))) - pinion_teeth / gear_teeth),
    }
    if shaft_angle:
        errors["offset"] = abs(between_origins @ common_normal) / length(common_normal) - abs(distance)
    else:
        errors["centre distance"] = length(between_origins[:2]) - distance
        errors["middle of the face"] = between_origins[2] - rise
    return max(Fault(abs(float(size)), what) for what, size in errors.items())


def skew_axes_fault(claim: Claim, shaft_angle: float, widths: tuple[float, float]) -> Fault:
    """Do as `axes_fault`, for members that stand on z = 0 and must pass each other in mid-face."""
    pinion, gear = (frame @ [0, 0, width / 2, 1] for frame, width in zip(claim.assembly.frames, widths, strict=True))
    aside = max(abs((pinion - gear) @ frame[:, 2]) for frame in claim.assembly.frames)
    return max(axes_fault(claim, shaft_angle, claim.keys["centre_distance"]), Fault(float(aside), "middle of the face"))

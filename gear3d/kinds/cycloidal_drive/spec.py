"""What the keys of a disc and its ring specify. The proof reads them here afresh."""

from functools import partial

import numpy as np

from gear3d.blanks.blank import Blank
from gear3d.blanks.stack import stack
from gear3d.checks.axes import axes_fault
from gear3d.checks.spec import Claim, Keys, Samples, Spec, Specs, below, cut_by, swept
from gear3d.kinds.cylindrical.spec import stack_spec
from gear3d.kinematics.rolling import Circle
from gear3d.names import Role
from gear3d.numerics import TAU, Array, plan, wrap
from gear3d.tools.pin import PinSolid


def _blank(keys: Keys, width: float, tip_radius: float, root_radius: float) -> Blank:
    size = min(keys["module"], keys["pin_diameter"] / 4)
    outward = 1 if tip_radius > root_radius else -1
    return stack(Circle(tip_radius, outward), width, 0.0, -abs(tip_radius - root_radius), size)


def _disc(keys: Keys, radial_shift: float) -> Spec:
    """Specify the disc. Its radial shift was searched for: the proof of the mesh measures the backlash it gives."""
    lobes, pins = keys["teeth"]
    eccentricity = keys["module"] / 2
    middle = (keys["pin_circle"] - keys["pin_diameter"]) / 2 - keys["radial_clearance"]
    blank = _blank(keys, keys["face_width"], middle + eccentricity, middle - eccentricity)
    circle = keys["pin_circle"] / 2 - radial_shift
    cutter = PinSolid(circle - middle, circle, eccentricity, pins, np.pi / lobes if keys["opposite"] else 0.0)
    wall = cut_by(swept(cutter, ripples=1), blank)
    return stack_spec(keys, "pinion", lobes, blank, (wall, wall))


def _depth_in_pin(keys: Keys, samples: Samples) -> Array:
    """Return how far the samples (n,) lie inside the nearest pin."""
    pins = keys["teeth"][1]
    centres = keys["pin_circle"] / 2 * np.exp(1j * TAU * np.arange(pins) / pins)
    return keys["pin_diameter"] / 2 - np.abs(np.subtract.outer(plan(samples.points), centres)).min(axis=1)


def _depth_in_fillet(keys: Keys, samples: Samples) -> Array:
    """Return how far the samples (n,) lie under the fillet between a pin and the wall."""
    radius = keys["gear"]["fillet_radius"]
    pins = keys["teeth"][1]
    circle = keys["pin_circle"] / 2
    from_axis = keys["gear"]["root_diameter"] / 2 - radius
    from_pin = keys["pin_diameter"] / 2 + radius
    x = (from_axis**2 - from_pin**2 + circle**2) / (2 * circle)
    centre = complex(x, np.sqrt(from_axis**2 - x**2))
    places = plan(samples.points)
    places = np.abs(places) * np.exp(1j * np.abs(wrap(np.angle(places), TAU / pins)))  # by the first pin, toward +Y
    return np.abs(places - centre) - radius


def _ring(keys: Keys) -> Spec:
    table = keys["gear"]
    tip_radius = (keys["pin_circle"] - keys["pin_diameter"]) / 2
    blank = _blank(keys, table["face_width"], tip_radius, table["root_diameter"] / 2)
    wall = cut_by(partial(_depth_in_pin, keys), blank)
    wall |= {Role.FILLET: partial(_depth_in_fillet, keys), Role.ROOT: below(blank, blank.root)}
    return stack_spec(keys, "gear", keys["teeth"][1], blank, (wall, wall))


def specify(claim: Claim) -> Specs:
    """Say from the keys alone what the disc and the ring must be, and where their axes must lie."""
    keys = claim.keys
    axes = axes_fault(claim, 0.0, keys["module"] / 2, rise=-keys["level"])
    return Specs({"pinion": _disc(keys, claim.inputs["radial_shift"]), "gear": _ring(keys)}, axes)


def _height_over_pocket(keys: Keys, samples: Samples) -> Array:
    """Return how far the samples (n,) lie outside the nearest pocket."""
    return -_depth_in_pin({**keys, "pin_diameter": keys["pocket_diameter"]}, samples)


def specify_pockets(claim: Claim) -> Specs:
    """Say from the keys alone what the ring for loose pins must be."""
    keys = claim.keys
    table = keys["gear"]
    bottom = (keys["pin_circle"] + keys["pocket_diameter"]) / 2
    blank = _blank(keys, table["face_width"], table["root_diameter"] / 2, bottom)
    wall = cut_by(partial(_height_over_pocket, keys), blank)
    return Specs({"gear": stack_spec(keys, "gear", keys["teeth"][1], blank, (wall, wall))}, None)

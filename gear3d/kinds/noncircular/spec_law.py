"""Hold the motion of a non-circular pair, and of its rack, to `[motion]`."""

from functools import partial

import numpy as np

from gear3d.checks.spec import Claim, Fault
from gear3d.designs.table import names_file
from gear3d.inputs.formula import Formula
from gear3d.kinds.cylindrical.spec import rise_of_gear
from gear3d.kinds.noncircular.spec_drawn import drawn_curve_fault
from gear3d.names import PINION
from gear3d.numerics import Array, cross, length, plan, wrap
from gear3d.tolerances import LAW_CLOSES, NUDGE

_SHARES_OF_CYCLE = np.linspace(0.013, 0.983, 97)  # off any grid that the law was fitted on
_STEP = 10 * NUDGE  # of a cycle, for a central difference


def _formula(claim: Claim, key: str, t: Array) -> Array:
    return Formula(claim.keys["motion"][key], f"motion.{key}", "t")(t=t)


def _crossing_axes(claim: Claim, t: Array, ratio: Array) -> tuple[list[Array], Array]:
    """Return the errors of a bevel's axes in mm, and the pinion's pitch radius at the heel; each (n,), at times t."""
    pinion, gear = claim.assembly.poses(t)
    cone_distance = claim.figures["pinion"]["cone_distance"]
    pinion_axis = pinion[:, :3, 2]
    gear_axis = gear[:, :3, 2]
    between_apexes = length(gear[:, :3, 3] - pinion[:, :3, 3])
    shaft_angle = np.arctan2(length(cross(pinion_axis, gear_axis)), np.sum(pinion_axis * gear_axis, axis=1))
    errors = [between_apexes, cone_distance * (shaft_angle - np.radians(claim.keys["shaft_angle"]))]
    instant_axis = pinion_axis + ratio[:, None] * gear_axis
    return errors, cone_distance * length(cross(instant_axis, pinion_axis)) / length(instant_axis)


def _parallel_axes(claim: Claim, t: Array, ratio: Array) -> tuple[list[Array], Array]:
    """Return the errors of the gear's place in mm, and the pinion's pitch radius; each (n,), at times t."""
    pinion, gear = claim.assembly.poses(t)
    between_origins = gear[:, :3, 3] - pinion[:, :3, 3]
    distance = length(between_origins[:, :2])
    table = claim.inputs["motion_table"]
    errors = []
    if table and table.centre_distance:
        errors.append(distance - table.centre_distance(t))
    if claim.keys["motion"]["centre_distance"] is not None:
        errors.append(distance - _formula(claim, "centre_distance", t))
    if not errors:  # it must then be constant
        errors.append(distance - distance[0])
    errors.append(between_origins[:, 2] - rise_of_gear(claim.keys))
    return errors, distance * ratio / (1 - ratio if claim.keys["internal"] else 1 + ratio)


def _motion_error(claim: Claim, t: Array, gear_angle: Array, ratio: Array, pitch_radius: Array) -> Array:
    """Return how far the motion is from the key that gives it, in mm at the pitch curves. Arrays are (n,)."""
    motion = claim.keys["motion"]
    table = claim.inputs["motion_table"]
    gear_radius = claim.inputs["pitch_curves"]["gear"].mean_radius
    if motion["gear_angle"] or table:
        wanted = table.gear_angle if table else partial(_formula, claim, "gear_angle")
        angle_error = np.abs(gear_angle - wanted(t) + wanted(np.zeros(1)))
        return np.maximum(angle_error - LAW_CLOSES, 0) * gear_radius
    if motion["ratio"] is not None:
        ratio_error = np.abs(ratio - _formula(claim, "ratio", t))
        return np.maximum(ratio_error - LAW_CLOSES / claim.assembly.cycle, 0) * gear_radius
    if motion["pitch_curve"]:
        return pitch_radius - _formula(claim, "pitch_curve", t)

    # On parallel axes, the pitch radius at this ratio must be some one multiple of the ellipse's.
    ellipse = 1 / (1 - motion["ellipse"]["eccentricity"] * np.cos(motion["ellipse"]["lobes"][PINION] * t))
    multiples = ratio / (1 - ratio if claim.keys["internal"] else 1 + ratio) / ellipse
    return (multiples / multiples.mean() - 1) * pitch_radius


def _rack_error(claim: Claim) -> float:
    """Return how far the rack's pitch curve is from rolling on the pinion's, in mm.

    At each angle of the pinion they must meet on the X axis, at the same length along both.
    """
    curves = claim.inputs["pitch_curves"]
    rolled = _SHARES_OF_CYCLE * float(claim.inputs["law"].rolled(claim.assembly.cycle))
    on_pinion = curves["pinion"].frame(-rolled)[0]
    on_rack = curves["rack"].frame(rolled)[0]
    t = -np.unwrap(np.angle(on_pinion))
    poses = claim.inputs["rack_travel"].pose(t - t[0] + wrap(t[0]))
    placed = plan(poses[:, :3, 0]) * on_rack + plan(poses[:, :3, 3])
    return float(np.abs(placed - np.abs(on_pinion)).max())


def _gear_motion(claim: Claim, t: Array) -> tuple[Array, Array]:
    """Return the gear's angle, and its speed over the pinion's; each (n,), at times t."""
    law = claim.assembly.law
    step = _STEP * claim.assembly.cycle
    sense = 1 if claim.keys["internal"] else -1
    return sense * law(t), sense * (law(t + step) - law(t - step)) / (2 * step)


def _axes(claim: Claim, t: Array, ratio: Array) -> tuple[list[Array], Array]:
    return (_crossing_axes if claim.keys["shaft_angle"] else _parallel_axes)(claim, t, ratio)


def _pitch_points(claim: Claim, t: Array) -> Array:
    """Return the pitch points x + iy (n,) at times t, in the pinion's own frame."""
    _, ratio = _gear_motion(claim, t)
    _, pitch_radius = _axes(claim, t, ratio)
    pinion, gear = claim.assembly.poses(t)
    gear_from_pinion = np.linalg.solve(pinion, gear)
    if claim.keys["shaft_angle"]:  # the gear's axis points away from its teeth, toward the apex
        toward_mesh = -plan(gear_from_pinion[:, :3, 2])
    else:
        toward_mesh = plan(gear_from_pinion[:, :3, 3]) * (-1 if claim.keys["internal"] else 1)
    return pitch_radius * toward_mesh / np.abs(toward_mesh)


def law_fault(claim: Claim) -> Fault:
    """Return the most that the axes, the motion or a rack's travel is off, in mm at the pitch curves."""
    t = _SHARES_OF_CYCLE * claim.assembly.cycle
    gear_angle, ratio = _gear_motion(claim, t)
    errors, pitch_radius = _axes(claim, t, ratio)
    is_drawn = names_file(claim.keys["motion"]["pitch_curve"])
    if not is_drawn:
        errors.append(_motion_error(claim, t, gear_angle, ratio, pitch_radius))
    fault = Fault(float(np.abs(errors).max()), "law of motion")
    if is_drawn:
        fault = max(fault, drawn_curve_fault(claim, partial(_pitch_points, claim)))
    return max(fault, Fault(_rack_error(claim), "rack's travel")) if claim.keys["rack_teeth"] else fault

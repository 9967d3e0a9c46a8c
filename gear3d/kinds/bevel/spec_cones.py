"""Hold the pitch cones of curved bevels and hypoids, and the pinion's blank, to what ISO 23509 says of them.

The layout uses the standard's closed formulas. Here the cones are set against each other in space instead.
"""

from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from gear3d.blanks.blank import Blank
from gear3d.checks.spec import Claim, Fault
from gear3d.kinematics.se3 import inverse, rotate, transform
from gear3d.names import GEAR, HEEL, PINION, TOE
from gear3d.numerics import Array, cross, plan, vector
from gear3d.tolerances import LAST_DIGIT, LIMIT

_TINY_MODULE = 0.5  # mm: under it, method 3 need not round the pinion's face up to whole millimetres


class _TangentCone(NamedTuple):
    """The cone about the pinion's axis that touches a cone of the gear, at the gear's mean cone distance."""

    point: Array  # where they touch, (3,), in the pinion's frame
    angle: float  # of the pinion's cone
    between_generators: float  # the angle between the two cones' generators, in the plane that touches both
    round_gear: float  # how far the point lies round the gear's axis from the pinion's axis


def _tangent_cone(claim: Claim, gear: Blank, tilt: float) -> _TangentCone:
    """Find the pinion's cone that touches the gear's cone which lies at the angle `tilt` to its pitch cone.

    Two cones touch where their common normal meets both axes.
    """
    to_pinion = inverse(claim.assembly.frames[PINION]) @ claim.assembly.frames[GEAR]
    mean_distance = claim.sections["iso_23509"]["Rm2"]
    gear_angle = gear.cone.angle + tilt

    def on_gear_cone(around: float) -> tuple[Array, Array, Array]:
        """Return the point, the cone's normal and its generator, in the pinion's frame."""
        radial = vector(np.cos(around), np.sin(around), 0.0)
        normal = np.cos(gear_angle) * radial + vector(0.0, 0.0, np.sin(gear_angle))
        generator = np.sin(gear_angle) * radial - vector(0.0, 0.0, np.cos(gear_angle))
        point = transform(to_pinion, gear.cone.point(around, mean_distance, 0.0))
        return point, rotate(to_pinion, normal), rotate(to_pinion, generator)

    def moment_about_pinion_axis(around: float) -> float:
        point, normal, _ = on_gear_cone(around)
        return float(cross(point, normal)[2])

    pinion_side = float(np.angle(-plan(to_pinion[2, :3])))
    around = brentq(moment_about_pinion_axis, pinion_side - np.pi / 2, pinion_side + np.pi / 2, xtol=LAST_DIGIT)
    point, normal, generator = on_gear_cone(around)
    outward = plan(point) / abs(plan(point))
    return _TangentCone(
        point=point,
        angle=float(np.arctan2(-normal[2], -(plan(normal) / outward).real)),
        between_generators=float(np.arcsin(abs((plan(generator) / outward).imag))),
        round_gear=around - pinion_side,
    )


def _working_depth(claim: Claim, pinion: Blank, gear: Blank) -> float:
    """Return the sum of the two addenda at the mean point, in mm."""
    iso = claim.sections["iso_23509"]
    pinion_addendum = pinion.tip((iso["Rm1"] - pinion.toe) / pinion.width)
    gear_addendum = gear.tip((iso["Rm2"] - gear.toe) / gear.width)
    return float(pinion_addendum + gear_addendum)


def _pinion_reaches(claim: Claim, pinion: Blank, gear: Blank, offset_angle: float, face: _TangentCone) -> Array:
    """Return the lengths from the pinion's mean point to its toe (negative) and its heel, in mm, shape (2,).

    A hypoid's pinion lies askew on the gear's face, so it must be longer. Each method has its own rule for that.
    """
    keys = claim.keys
    iso = claim.sections["iso_23509"]
    gear_ends = np.array([gear.toe, gear.heel])
    gear_reaches = gear_ends - iso["Rm2"]
    cos, sin = np.cos(offset_angle), np.sin(offset_angle)

    if keys["iso_method"] == 1:
        ratio = keys["teeth"][GEAR] / keys["teeth"][PINION]
        gear_cos = np.cos(gear.cone.angle)
        auxiliary_angle = np.arctan(sin * gear_cos / (ratio * np.cos(pinion.cone.angle) + gear_cos * cos))
        reaches = gear_reaches * np.cos(auxiliary_angle) / np.cos(offset_angle - auxiliary_angle)
        axial_increment = _working_depth(claim, pinion, gear) * abs(np.sin(face.round_gear)) * (1 - 1 / ratio)
        increment = axial_increment * np.cos(face.angle - pinion.cone.angle) / np.cos(face.angle)
        return reaches + np.array([-increment, increment])
    if keys["iso_method"] == 2:
        return gear_reaches * (1 + np.tan(offset_angle) ** 2)
    if keys["iso_method"] == 3:
        offset_in_pitch_plane = iso["Rm2"] * sin
        reaches = np.sqrt(np.maximum(gear_ends**2 - offset_in_pitch_plane**2, 0)) - iso["Rm2"] * cos
        width = reaches[HEEL] - reaches[TOE] + 3 * iso["m_mn"] * abs(np.tan(offset_angle))
        if keys["module"] >= _TINY_MODULE or abs(pinion.width - width) > LIMIT:
            width = int(width + 1)
        return reaches.mean() + np.array([-width, width]) / 2
    return gear_reaches


def _limit_pressure_angle(distances: Array, pitch_angles: Array, spiral_angles: Array, offset_angle: float) -> float:
    """Return a hypoid's limit pressure angle in radians. The arrays have the shape (2,), for (pinion, gear).

    tan α_lim = tan δ₁ tan δ₂ (R₂ sin β₂ - R₁ sin β₁) / ((R₁ tan δ₁ + R₂ tan δ₂) cos ζ)
    """
    tangents = np.tan(pitch_angles)
    along_tooth = distances * np.sin(spiral_angles)
    slope = np.prod(tangents) * (along_tooth[GEAR] - along_tooth[PINION]) / (distances @ tangents)
    return np.arctan(slope / np.cos(offset_angle))


def cone_faults(claim: Claim, pinion: Blank, gear: Blank, spiral_angles: Array) -> list[Fault]:
    """Compare the reported pitch cones, and the pinion's blank, with those that the gear's blank and the axes give.

    `spiral_angles` (2,) are the pinion's and the gear's, in radians. An angle counts over the face width.
    """
    keys = claim.keys
    iso = claim.sections["iso_23509"]
    width = gear.width

    # The pinion's tips face the gear's root, and its root the gear's tips.
    pitch = _tangent_cone(claim, gear, 0.0)
    face = _tangent_cone(claim, gear, np.arctan2(gear.root(1.0) - gear.root(0.0), width))
    root = _tangent_cone(claim, gear, np.arctan2(gear.tip(1.0) - gear.tip(0.0), width))
    offset_angle = np.copysign(pitch.between_generators, keys["offset"])

    distances = np.array([iso["Rm1"], iso["Rm2"]])
    pitch_angles = np.array([pinion.cone.angle, gear.cone.angle])
    normal_modules = 2 * distances * np.sin(pitch_angles) * np.cos(spiral_angles) / keys["teeth"]
    limit_angle = _limit_pressure_angle(distances, pitch_angles, spiral_angles, offset_angle) if keys["offset"] else 0.0
    reaches = _pinion_reaches(claim, pinion, gear, offset_angle, face)
    if own_width := keys["pinion"]["face_width"]:
        reaches = np.array([reaches.sum() - own_width, reaches.sum() + own_width]) / 2
    errors = {
        "pinion's pitch cone": pinion.cone.height(pitch.point),
        "pinion's pitch angle": width * (pinion.cone.angle - pitch.angle),
        "pinion's mean cone distance": pinion.cone.section(pitch.point) - iso["Rm1"],
        "spiral angle": width * (spiral_angles[PINION] - spiral_angles[GEAR] - offset_angle),
        "normal module": np.abs(normal_modules - iso["m_mn"]).max(),
        "limit pressure angle": width * (np.radians(iso["alpha_lim"]) - limit_angle),
        "pinion's toe": pinion.toe - iso["Rm1"] - reaches[TOE],
        "pinion's heel": pinion.heel - iso["Rm1"] - reaches[HEEL],
        "pinion's face angle": pinion.tip(1.0) - pinion.tip(0.0) - pinion.width * np.tan(face.angle - pitch.angle),
        "pinion's root angle": pinion.root(1.0) - pinion.root(0.0) - pinion.width * np.tan(root.angle - pitch.angle),
    }
    if not keys["offset"]:
        errors["mean cone distance"] = (gear.toe + gear.heel) / 2 - iso["Rm2"]
    return [Fault(abs(float(error)), what) for what, error in errors.items()]

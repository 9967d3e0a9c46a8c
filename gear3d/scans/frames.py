"""Frames of a scan. A frame (4, 4) takes the scan's points to where the gear's axis is Z.

An axis has four degrees of freedom. A correction of a frame lists them as (tilt about X, tilt about Y, shift along X,
shift along Y).
"""

import numpy as np

from gear3d.kinematics.se3 import exp
from gear3d.numerics import Array, cross, plan, unit

_STEEP = 0.35  # of a unit normal: one that points further round the axis is on a flank


def frame_on(point: Array, direction: Array) -> Array:
    """Return a frame whose Z axis passes through a point (3,) in a direction (3,)."""
    z_axis = unit(direction)
    x_axis = unit(cross(np.eye(3)[np.argmin(np.abs(z_axis))], z_axis))
    frame = np.eye(4)
    frame[:3, :3] = x_axis, cross(z_axis, x_axis), z_axis
    frame[:3, 3] = -frame[:3, :3] @ point
    return frame


def corrected(frame: Array, correction: Array) -> Array:
    """Apply a correction, the first four of some values, to a frame."""
    tilt_x, tilt_y, shift_x, shift_y = correction[:4]
    return exp(np.array([tilt_x, tilt_y, 0.0, shift_x, shift_y, 0.0])) @ frame


def correction_jacobian(points: Array, normals: Array) -> Array:
    """Return how far (n, 4) each term of a correction moves points (n, 3) along their normals (n, 3)."""
    return np.column_stack([cross(points, normals)[:, :2], normals[:, :2]])


def moment_arms(points: Array, normals: Array) -> Array:
    """Return how far (...) a turn of one radian about Z moves points (..., 3) along their normals (..., 3)."""
    return points[..., 0] * normals[..., 1] - points[..., 1] * normals[..., 0]


def faces_round_axis(points: Array, normals: Array) -> Array:
    """Tell which (...) of some points (..., 3) have normals that point round Z, as those of flanks do."""
    return np.abs(moment_arms(points, normals)) > _STEEP * np.abs(plan(points))


def lifted(points: Array, lift: float) -> Array:
    """Move points (..., 3) along Z."""
    return points + np.array([0.0, 0.0, lift])

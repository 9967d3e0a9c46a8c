"""The group of rigid motions. A twist is (ω, v), shape (..., 6); a motion is a matrix, shape (..., 4, 4).

Every function broadcasts over leading axes. Angles are radians.
"""

import numpy as np
from numpy.typing import ArrayLike

from gear3d.numerics import Array, Real, cross, length, times, unit

_SMALL_ANGLE = 1e-2  # under this, (θ - sin θ)/θ³ loses its digits, and its series stands in

UPSIDE_DOWN = np.diag([1.0, -1.0, -1.0, 1.0])
"""Half a turn about X."""


def twist(direction: ArrayLike, point: ArrayLike = (0, 0, 0)) -> Array:
    """Return the unit rotation (..., 6) about the line through `point` along `direction`, each (..., 3).

    >>> twist((0, 0, 2), point=(60, 0, 0)).tolist()
    [0.0, 0.0, 1.0, 0.0, -60.0, 0.0]
    """
    axis = np.asarray(direction, dtype=float)
    if np.any(length(axis) == 0):
        raise ValueError("an axis needs a direction that is not zero")
    omega, through = np.broadcast_arrays(unit(axis), np.asarray(point, dtype=float))
    return np.concatenate([omega, cross(through, omega)], axis=-1)


def _skew(omega: Array) -> Array:
    """Return the matrix (..., 3, 3) of the cross product with ω (..., 3)."""
    out = np.zeros((*omega.shape, 3))
    out[..., [2, 0, 1], [1, 2, 0]] = omega
    out[..., [1, 2, 0], [2, 0, 1]] = -omega
    return out


def hat(xi: ArrayLike) -> Array:
    """Return a twist (..., 6) as a matrix (..., 4, 4). Its product with a point (x, y, z, 1) is that point's velocity.

    >>> (hat(twist((0, 0, 1))) @ [20, 0, 0, 1]).tolist()
    [0.0, 20.0, 0.0, 0.0]
    """
    xi = np.asarray(xi, dtype=float)
    out = np.zeros((*xi.shape[:-1], 4, 4))
    out[..., :3, :3] = _skew(xi[..., :3])
    out[..., :3, 3] = xi[..., 3:]
    return out


def vee(matrix: ArrayLike) -> Array:
    """Return the twist (..., 6) of a matrix (..., 4, 4). It is the inverse of `hat`.

    >>> vee(hat([1, 2, 3, 4, 5, 6])).tolist()
    [1.0, 2.0, 3.0, 4.0, 5.0, 6.0]
    """
    return np.asarray(matrix, dtype=float)[..., [2, 0, 1, 0, 1, 2], [1, 2, 0, 3, 3, 3]]


def exp(xi: ArrayLike, t: ArrayLike = 1.0) -> Array:
    """Return the motion exp(t ξ), shape (..., 4, 4), of a twist (..., 6) at times (...): a turn, a screw or a slide.

    With X = hat(t ξ) and θ = |t ω|, it is I + X + (1 - cos θ)/θ² X² + (θ - sin θ)/θ³ X³.

    >>> from math import pi
    >>> half_turn = exp(twist((0, 0, 1), point=(60, 0, 0)), pi)
    >>> print(f"{transform(half_turn, (20, 0, 0))[0]:.3f}")
    100.000
    """
    scaled = np.asarray(xi, dtype=float) * np.asarray(t, dtype=float)[..., None]
    x = hat(scaled)
    angle = length(scaled[..., :3])[..., None, None]
    large_angle = np.maximum(angle, _SMALL_ANGLE)
    series = 1 / 6 - angle**2 / 120 + angle**4 / 5040
    of_cube = np.where(angle < _SMALL_ANGLE, series, (large_angle - np.sin(large_angle)) / large_angle**3)
    of_square = np.sinc(angle / (2 * np.pi)) ** 2 / 2
    square = x @ x
    return np.eye(4) + x + of_square * square + of_cube * (square @ x)


def turn_terms(axis: ArrayLike) -> Array:
    """Return I, K and K², shape (3, 4, 4), for a unit rotation (6,). A turn by t is I + sin t K + (1 - cos t) K²."""
    k = hat(axis)
    return np.array([np.eye(4), k, k @ k])


def turn_products(angles: Array) -> Array:
    """Return the products (9, n) of the weights 1, sin t and 1 - cos t of two turns, from both angles (2, ...).

    A motion through both turns is linear in them. The second turn's weight changes fastest.
    """
    weights = np.ones((3, *angles.shape))
    weights[1] = np.sin(angles)
    weights[2] = 1 - np.cos(angles)
    return (weights[:, None, 0] * weights[:, 1]).reshape(9, -1)


def inverse(motion: ArrayLike) -> Array:
    """Return the motion (..., 4, 4) that undoes a motion (..., 4, 4).

    >>> slide = exp([0, 0, 0, 5, 0, 0])
    >>> transform(inverse(slide), (5, 1, 2)).tolist()
    [0.0, 1.0, 2.0]
    """
    motion = np.asarray(motion, dtype=float)
    out = motion.copy()
    out[..., :3, :3] = np.swapaxes(motion[..., :3, :3], -1, -2)
    out[..., :3, 3:] = -out[..., :3, :3] @ motion[..., :3, 3:]
    return out


def transform(motion: ArrayLike, points: ArrayLike) -> Array:
    """Move points (..., 3) by a motion (..., 4, 4).

    >>> slide = exp([0, 0, 0, 5, 0, 0])
    >>> transform(slide, [(0, 0, 0), (1, 2, 3)]).tolist()
    [[5.0, 0.0, 0.0], [6.0, 2.0, 3.0]]
    """
    motion = np.asarray(motion, dtype=float)
    return rotate(motion, np.asarray(points, dtype=float)) + motion[..., :3, 3]


def rotate(motion: Array, directions: Array) -> Array:
    """Turn directions (..., 3) by a motion (..., 4, 4)."""
    if motion.ndim == 2:
        return times(directions, motion[:3, :3].T)
    return np.einsum("...ij,...j->...i", motion[..., :3, :3], directions)


def _identities(shape: tuple[int, ...]) -> Array:
    """Return identity matrices, shape (..., 4, 4)."""
    out = np.zeros((*shape, 16))
    out[..., ::5] = 1
    return out.reshape(*shape, 4, 4)


def translation(x: Real = 0.0, y: Real = 0.0, z: Real = 0.0) -> Array:
    """Return the motion (..., 4, 4) by distances (...)."""
    out = _identities(np.broadcast(x, y, z).shape)
    out[..., 0, 3], out[..., 1, 3], out[..., 2, 3] = x, y, z
    return out


def about_z(angle: Real) -> Array:
    """Return the motion (..., 4, 4) that turns about Z by angles (...)."""
    out = _identities(np.shape(angle))
    out[..., 0, 0] = out[..., 1, 1] = np.cos(angle)
    out[..., 1, 0] = np.sin(angle)
    out[..., 0, 1] = -out[..., 1, 0]
    return out


def _blocks(diagonal: Array, lower: Array) -> Array:
    """Return [[diagonal, 0], [lower, diagonal]], shape (..., 6, 6), from two blocks (..., 3, 3)."""
    out = np.zeros((*diagonal.shape[:-2], 6, 6))
    out[..., :3, :3] = out[..., 3:, 3:] = diagonal
    out[..., 3:, :3] = lower
    return out


def Ad(motion: ArrayLike) -> Array:
    """Return the matrix (..., 6, 6) that carries twists along with a motion (..., 4, 4): hat(Ad(g) ξ) = g hat(ξ) g⁻¹.

    The Z axis, slid 60 mm along X, is the axis through (60, 0, 0):

    >>> slide = exp([0, 0, 0, 60, 0, 0])
    >>> (Ad(slide) @ twist((0, 0, 1))).tolist()
    [0.0, 0.0, 1.0, 0.0, -60.0, 0.0]
    """
    motion = np.asarray(motion, dtype=float)
    return _blocks(motion[..., :3, :3], _skew(motion[..., :3, 3]) @ motion[..., :3, :3])


def ad(xi: ArrayLike) -> Array:
    """Return the matrix (..., 6, 6) of the bracket with a twist (..., 6): hat(ad(ξ) η) = [hat(ξ), hat(η)].

    The bracket of the turns about X and Y is the turn about Z:

    >>> (ad(twist((1, 0, 0))) @ twist((0, 1, 0))).tolist()
    [0.0, 0.0, 1.0, 0.0, 0.0, 0.0]
    """
    xi = np.asarray(xi, dtype=float)
    return _blocks(_skew(xi[..., :3]), _skew(xi[..., 3:]))


def body_velocity(first: ArrayLike, second: ArrayLike, ratio: ArrayLike, t: ArrayLike) -> Array:
    """Return the twist of body 1 relative to body 2, in body 1: ξ1 - μ Ad(exp(-t ξ1)) ξ2.

    The twists and the result are (..., 6); the ratio μ and the time are (...).

    Two spur gears turn against each other about their pitch point:

    >>> pinion, gear = twist((0, 0, 1)), twist((0, 0, 1), point=(60, 0, 0))
    >>> velocity = body_velocity(pinion, gear, ratio=-0.5, t=0.0)
    >>> velocity.tolist() == (1.5 * twist((0, 0, 1), point=(20, 0, 0))).tolist()
    True
    """
    carried = np.einsum("...ij,...j->...i", Ad(inverse(exp(first, t))), np.asarray(second, dtype=float))
    return np.asarray(first, dtype=float) - np.asarray(ratio, dtype=float)[..., None] * carried

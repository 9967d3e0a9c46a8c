"""The group of rigid motions. A twist is (ω, v), shape (..., 6); a motion is a matrix, shape (..., 4, 4).

Every function broadcasts over leading axes. Angles are radians.
"""

import numpy as np
from numpy.typing import ArrayLike

from gear3d.numerics import Array, Real, cross, length, times, unit


def twist(direction: ArrayLike, point: ArrayLike = (0, 0, 0)) -> Array:
    """The unit rotation (..., 6) about the line through `point` along `direction`, each (..., 3)."""
    axis = np.asarray(direction, dtype=float)
    if np.any(length(axis) == 0):
        raise ValueError("an axis needs a direction that is not zero")
    omega, through = np.broadcast_arrays(unit(axis), np.asarray(point, dtype=float))
    return np.concatenate([omega, cross(through, omega)], axis=-1)


def _skew(omega: Array) -> Array:
    """The matrix (..., 3, 3) of the cross product with ω (..., 3)."""
    out = np.zeros((*omega.shape, 3))
    out[..., [2, 0, 1], [1, 2, 0]] = omega
    out[..., [1, 2, 0], [2, 0, 1]] = -omega
    return out


def hat(xi: ArrayLike) -> Array:
    """The twist (..., 6) as a matrix (..., 4, 4)."""
    xi = np.asarray(xi, dtype=float)
    out = np.zeros((*xi.shape[:-1], 4, 4))
    out[..., :3, :3], out[..., :3, 3] = _skew(xi[..., :3]), xi[..., 3:]
    return out


def vee(matrix: ArrayLike) -> Array:
    """The inverse of `hat`: from a matrix (..., 4, 4) to its twist (..., 6)."""
    return np.asarray(matrix, dtype=float)[..., [2, 0, 1, 0, 1, 2], [1, 2, 0, 3, 3, 3]]


def exp(xi: ArrayLike, t: ArrayLike = 1.0) -> Array:
    """The motion exp(t ξ), shape (..., 4, 4), of any twist (..., 6) at times (...): rotation, screw or translation.

    With X = hat(t ξ) and θ = |t ω|, it is I + X + (1 - cos θ)/θ² X² + (θ - sin θ)/θ³ X³.
    """
    scaled = np.asarray(xi, dtype=float) * np.asarray(t, dtype=float)[..., None]
    x = hat(scaled)
    angle = length(scaled[..., :3])[..., None, None]
    safe = np.maximum(angle, 1e-2)
    # Near zero the quotient loses its digits, so its series stands in.
    cubic = np.where(angle < 1e-2, 1 / 6 - angle**2 / 120 + angle**4 / 5040, (safe - np.sin(safe)) / safe**3)
    square = x @ x
    return np.eye(4) + x + np.sinc(angle / (2 * np.pi)) ** 2 / 2 * square + cubic * (square @ x)


def turn_terms(axis: ArrayLike) -> Array:
    """Rodrigues: a turn by t about a unit rotation (6,) is I + sin t K + (1 - cos t) K². Those three, (3, 4, 4)."""
    k = hat(axis)
    return np.array([np.eye(4), k, k @ k])


def turn_products(angles: Array) -> Array:
    """A motion through two turns is linear in the nine products of their weights 1, sin t and 1 - cos t.

    From both angles (2, ...) to those products (9, n), in which the second turn's weight changes fastest.
    """
    weights = np.ones((3, *angles.shape))
    weights[1], weights[2] = np.sin(angles), 1 - np.cos(angles)
    return (weights[:, None, 0] * weights[:, 1]).reshape(9, -1)


def inverse(motion: ArrayLike) -> Array:
    """The motion (..., 4, 4) that undoes a motion (..., 4, 4)."""
    motion = np.asarray(motion, dtype=float)
    out = motion.copy()
    out[..., :3, :3] = np.swapaxes(motion[..., :3, :3], -1, -2)
    out[..., :3, 3:] = -out[..., :3, :3] @ motion[..., :3, 3:]
    return out


def transform(motion: ArrayLike, points: ArrayLike) -> Array:
    """Move points, shape (..., 3)."""
    motion = np.asarray(motion, dtype=float)
    return rotate(motion, np.asarray(points, dtype=float)) + motion[..., :3, 3]


def rotate(motion: Array, directions: Array) -> Array:
    """Move directions, shape (..., 3)."""
    if motion.ndim == 2:
        return times(directions, motion[:3, :3].T)
    return np.einsum("...ij,...j->...i", motion[..., :3, :3], directions)


def _identities(shape: tuple[int, ...]) -> Array:
    """Shape (..., 4, 4)."""
    out = np.zeros((*shape, 16))
    out[..., ::5] = 1
    return out.reshape(*shape, 4, 4)


def translation(x: Real = 0.0, y: Real = 0.0, z: Real = 0.0) -> Array:
    """The motion (..., 4, 4) by distances (...)."""
    out = _identities(np.broadcast(x, y, z).shape)
    out[..., 0, 3], out[..., 1, 3], out[..., 2, 3] = x, y, z
    return out


def about_z(angle: Real) -> Array:
    """The motion (..., 4, 4) that turns about Z by angles (...)."""
    out = _identities(np.shape(angle))
    out[..., 0, 0] = out[..., 1, 1] = np.cos(angle)
    out[..., 1, 0] = np.sin(angle)
    out[..., 0, 1] = -out[..., 1, 0]
    return out


def _blocks(diagonal: Array, lower: Array) -> Array:
    """[[diagonal, 0], [lower, diagonal]], shape (..., 6, 6), from two blocks (..., 3, 3)."""
    out = np.zeros((*diagonal.shape[:-2], 6, 6))
    out[..., :3, :3] = out[..., 3:, 3:] = diagonal
    out[..., 3:, :3] = lower
    return out


def Ad(motion: ArrayLike) -> Array:
    """The matrix (..., 6, 6) that carries twists along with a motion (..., 4, 4): hat(Ad(g) ξ) = g hat(ξ) g⁻¹."""
    motion = np.asarray(motion, dtype=float)
    return _blocks(motion[..., :3, :3], _skew(motion[..., :3, 3]) @ motion[..., :3, :3])


def ad(xi: ArrayLike) -> Array:
    """The matrix (..., 6, 6) of the bracket with a twist (..., 6): hat(ad(ξ) η) = [hat(ξ), hat(η)]."""
    xi = np.asarray(xi, dtype=float)
    return _blocks(_skew(xi[..., :3]), _skew(xi[..., 3:]))


def body_velocity(first: ArrayLike, second: ArrayLike, ratio: ArrayLike, t: ArrayLike) -> Array:
    """The twist of body 1 relative to body 2, in body 1: ξ1 - μ Ad(exp(-t ξ1)) ξ2.

    The twists and the result are (..., 6); the ratio μ and the time are (...).
    """
    carried = np.einsum("...ij,...j->...i", Ad(inverse(exp(first, t))), np.asarray(second, dtype=float))
    return np.asarray(first, dtype=float) - np.asarray(ratio, dtype=float)[..., None] * carried

"""The equation of meshing, <n, ω × p + v> = 0, solved in closed form.

A point and its normal make a line with the coordinates (p × n, n). The equation says that this line is
reciprocal to the relative twist, and so it is linear in the cosine and sine of whichever angle is unknown.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.polynomial import polynomial
from numpy.typing import ArrayLike

from gear3d.kinematics.se3 import ad, hat, turn_products, turn_terms
from gear3d.numerics import Array, Real, cross, dot, length, times, wrap
from gear3d.tolerances import ROUNDING, TINY


class Surface(NamedTuple):
    """Points and unit normals, shape (..., 3). Where `touches` is false, they belong to no envelope."""

    points: Array
    normals: Array
    touches: Array = np.array(True)


class Contact(NamedTuple):
    """Both solutions, for the branches +1 and -1. Where `touches` is false, both give the nearest miss.

    Each has the shape (...), for points (..., 3).
    """

    plus: Array
    minus: Array
    touches: Array


def _root(a: Array, b: Array, c: Array, branch: Real, near: float) -> tuple[Array, Array]:
    """Solve a cos t + b sin t = c, each (...), on a branch and within half a turn of `near`; and whether one can."""
    size = np.hypot(a, b)
    half = np.arccos(np.minimum(np.maximum(c / np.maximum(size, TINY), -1), 1))
    return wrap(np.arctan2(b, a) - near + branch * half) + near, np.maximum(np.abs(c), TINY) <= size


def _roots(a: Array, b: Array, c: Array, near: float) -> Contact:
    """The same on both branches."""
    (plus, minus), touches = _root(a, b, c, np.reshape([1, -1], (2, *[1] * a.ndim)), near)
    return Contact(plus, minus, touches)


def _lines(points: ArrayLike, normals: ArrayLike) -> Array:
    """The coordinates (p × n, n), shape (..., 6), of the lines through points along normals, each (..., 3)."""
    points, normals = np.broadcast_arrays(np.asarray(points, dtype=float), np.asarray(normals, dtype=float))
    return np.concatenate([cross(points, normals), normals], axis=-1)


def _columns(points: ArrayLike, normals: ArrayLike) -> tuple[Array, Array, tuple[int, ...]]:
    """Points and normals (..., 3) as columns: (4, n) with a last row of ones, and (3, n). Also the shape (...)."""
    shape = np.broadcast(points, normals).shape[:-1]
    rows = np.ones((7, *shape))
    across = rows.transpose(*range(1, rows.ndim), 0)
    across[..., :3], across[..., 4:] = points, normals
    rows = rows.reshape(7, -1)
    return rows[:4], rows[4:], shape


def _harmonics(axis: Array, other: Array) -> Array:
    """(a, b, c) such that Ad(exp(-t axis)) other = c - a cos t - b sin t.

    `axis` is (6,), `other` (..., 6), and the result (3, ..., 6).
    """
    bracket = ad(axis)
    once = other @ bracket.T
    twice = once @ bracket.T
    return np.array([twice, once, other + twice])


def _rotation(xi: ArrayLike) -> Array:
    """The twist (6,) as an array, if it is a unit rotation: |ω| = 1 and <ω, v> = 0."""
    xi = np.asarray(xi, dtype=float)
    if xi.shape != (6,) or abs(length(xi[:3]) - 1) > ROUNDING or abs(xi[:3] @ xi[3:]) > ROUNDING * (1 + length(xi[3:])):
        raise ValueError("an axis must be one unit rotation twist: make it with twist(direction, point)")
    return xi


def turn(axis: Array, angle: Real, points: Array, normals: Array) -> tuple[Array, Array]:
    """Turn points and normals (..., 3), each by its own angle (...), about a unit rotation (4, 4) from `hat`."""
    skew = axis[:3, :3].T.copy()
    sin = np.sin(angle)[..., None]
    versine = (1 - np.cos(angle))[..., None]
    speed = times(points, skew) + axis[:3, 3]
    swing = times(normals, skew)
    return points + sin * speed + versine * times(speed, skew), normals + sin * swing + versine * times(swing, skew)


@dataclass(frozen=True, eq=False)
class Gearing:
    """Body 1 turns by t about `first` while body 2 turns by `ratio · t` about `second`.

    The axes may be parallel, crossing or skew. Both bodies share one frame at t = 0.
    `modified_roll = (c2, c3, ...)` makes body 2's angle `ratio · (t - c2 t² - c3 t³ - ...)`.
    """

    first: Array  # a unit rotation twist, shape (6,)
    second: Array  # likewise
    ratio: float
    modified_roll: tuple[float, ...] = ()

    @cached_property
    def _twists(self) -> Array:
        """Four twists, as the rows (12, 4) of their matrices. A normal's products with their velocities at its point
        are a, b, c and d. At even roll, the point touches when a cos t + b sin t = c - d."""
        first = _rotation(self.first)
        return hat(np.vstack([self.ratio * _harmonics(first, _rotation(self.second)), first]))[:, :3].reshape(12, 4)

    @cached_property
    def _motions(self) -> Array:
        """(12, 9): the top rows of body 1's pose in body 2, from the `turn_products` of both angles."""
        return (turn_terms(self.second) @ turn_terms(self.first)[:, None])[..., :3, :].reshape(9, 12).T

    def _terms(self, points: Array, normals: Array) -> Array:
        """a, b, c and d, shape (4, n), for points (4, n) and normals (3, n) from `_columns`."""
        return np.einsum("tkn,kn->tn", (self._twists @ points).reshape(4, 3, -1), normals)

    @cached_property
    def _roll(self) -> Array:
        """The coefficients (n,) of t - c2 t² - c3 t³ - ..., from the constant up."""
        return np.array([0.0, 1.0, *(-c for c in self.modified_roll)])

    def contact(self, points: ArrayLike, normals: ArrayLike, near: float = 0.0) -> Contact:
        """When the points (..., 3) of body 1, with their normals, touch the envelope, within half a turn of `near`."""
        points, normals, shape = _columns(points, normals)
        a, b, c, d = self._terms(points, normals).reshape(4, *shape)
        found = _roots(a, b, c - d, near)
        if not any(self.modified_roll):
            return found
        # The speed of roll now depends on t. Newton's method takes it from the answer for even roll.
        even = np.array([found.plus, found.minus])
        t = even
        rate = polynomial.polyder(self._roll)
        for _ in range(12):
            cos = np.cos(t)
            sin = np.sin(t)
            speed = polynomial.polyval(t, rate)
            wave = a * cos + b * sin - c
            slope = speed * (b * cos - a * sin) + polynomial.polyval(t, polynomial.polyder(rate)) * wave
            step = np.clip((speed * wave + d) / np.where(slope == 0, TINY, slope), -0.3, 0.3)
            t = t - step
        nearer = np.argmin(np.abs(even - near), axis=0)
        plus, minus = t
        return Contact(plus, minus, np.abs(np.choose(nearer, step)) < ROUNDING)

    def branch(self, point: ArrayLike, normal: ArrayLike, near: float = 0.0) -> int:
        """The branch on which a point (3,) touches nearest to the time `near`. It holds over a whole flank."""
        found = self.contact(point, normal, near)
        return 1 if np.abs(found.plus - near).sum() <= np.abs(found.minus - near).sum() else -1

    def envelope(self, points: ArrayLike, normals: ArrayLike, branch: int, near: float = 0.0) -> Surface:
        """The conjugate surface, in body 2. Its normals are body 1's, carried to the moment of contact.

        Points and normals are (..., 3), both given and returned.
        """
        places, directions, shape = _columns(points, normals)
        if any(self.modified_roll):
            found = self.contact(places[:3].T, directions.T, near)
            t, touches = (found.plus if branch > 0 else found.minus), found.touches
            roll = polynomial.polyval(t, self._roll)
        else:
            a, b, c, d = self._terms(places, directions)
            t, touches = _root(a, b, c - d, 1 if branch > 0 else -1, near)
            roll = t
        poses = (self._motions @ turn_products(np.array([t, -self.ratio * roll]))).reshape(3, 4, -1)
        moved, turned = np.einsum("ijn,jn->in", poses, places), np.einsum("ijn,jn->in", poses[:, :3], directions)
        return Surface(moved.T.reshape(*shape, 3), turned.T.reshape(*shape, 3), touches.reshape(shape))


def cutter_angles(points: ArrayLike, normals: ArrayLike, axis: ArrayLike, velocity: ArrayLike) -> Contact:
    """How far to turn each point of a surface of revolution about its `axis` for it to touch the envelope.

    `velocity` is the cutter's body velocity at the instant in question, under any motion at all.
    Points and normals are (..., 3), `axis` is (6,), and `velocity` (..., 6).
    """
    a, b, c = _harmonics(_rotation(axis), np.asarray(velocity, dtype=float))
    lines = _lines(points, normals)
    return _roots(dot(lines, a), dot(lines, b), dot(lines, c), 0.0)

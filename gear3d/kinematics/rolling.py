"""Parallel axes, where two pitch curves roll on each other. Places in the plane are x + iy.

The equation of meshing is here Willis's law: a point touches when its normal passes through the pole.
Lengths s, places and directions all broadcast to one shape (...), which is also that of each result.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.interpolate import PPoly, make_interp_spline

from gear3d.numerics import TAU, Array, Real, wrap
from gear3d.tolerances import NEWTON_DONE, ROLL_DONE, ROUNDING, TINY


class PitchCurve:
    """A curve by its length s, anticlockwise. At each s, a local x runs along it and y toward the tips."""

    outward = 1  # -1 for an internal gear, whose tips point in
    length = 1e9  # of one turn

    def frame(self, s: Real) -> tuple[Array, Array]:
        """The points and the unit tangents, each (...), at lengths (...)."""
        raise NotImplementedError

    def _mirrored(self, xy: Array) -> Array:
        return np.conj(xy) if self.outward > 0 else xy

    def place(self, s: Real, local: Array, direction: Array) -> tuple[Array, Array]:
        """Local points and directions (...) at lengths (...), in the member's frame."""
        point, tangent = self.frame(s)
        return point + tangent * self._mirrored(local), tangent * self._mirrored(direction)

    def local(self, s: Real, place: Array, direction: Array | complex = 1.0) -> tuple[Array, Array]:
        """The inverse of `place`, with the same shapes."""
        point, tangent = self.frame(s)
        return self._mirrored((place - point) / tangent), self._mirrored(direction / tangent)

    def step(self, place: Array, direction: Array, distance: Real) -> tuple[Array, Array]:
        """Where one gets by going straight on from places (...), and the direction there."""
        return place + distance * direction, direction

    def apart(self, place: Array, other: Array) -> Array:
        return np.abs(place - other)

    def pole(self, place: Array, normal: Array, near: Array) -> Array:
        """The s (...) at which the normals of places (...) cross the curve, sought from `near` (...)."""
        s = near
        for _ in range(30):
            offset, direction = self.local(s, place, normal)
            step = offset.real - offset.imag * direction.real / np.where(direction.imag == 0, TINY, direction.imag)
            s = s + np.clip(step, -self.length / 24, self.length / 24)
            if np.abs(step).max() < ROLL_DONE:
                break
        return s

    def foot(self, place: Array) -> tuple[Array, Array]:
        """For places (...): the s of the nearest point of the curve, and the height above it, each (...)."""
        raise NotImplementedError


class Line(PitchCurve):
    """A rack's, along X with its tips toward +Y."""

    def frame(self, s: Real) -> tuple[Array, Array]:
        return -np.asarray(s, dtype=complex), np.array(-1 + 0j)

    def foot(self, place: Array) -> tuple[Array, Array]:
        return -place.real, place.imag


@dataclass(frozen=True, eq=False)
class Circle(PitchCurve):
    radius: float
    outward: int = 1

    @property
    def length(self) -> float:  # type: ignore[override]
        return TAU * self.radius

    def frame(self, s: Real) -> tuple[Array, Array]:
        spoke = np.exp(1j / self.radius * np.asarray(s))
        return self.radius * spoke, 1j * spoke

    def poles(self, place: Array, normal: Array) -> tuple[Array, Array, Array]:
        """The angles at which a normal leaves and enters the circle, and whether it meets it at all; each (...)."""
        aside = (place / normal).imag / self.radius
        lean = np.arcsin(np.clip(aside, -1, 1))
        return np.angle(normal) + lean, np.angle(normal) + np.pi - lean, np.abs(aside) <= 1 + ROUNDING

    def pole(self, place: Array, normal: Array, near: Array) -> Array:
        leaving, _, _ = self.poles(place, self.outward * normal)
        return near + wrap(self.radius * leaving - near, self.length)

    def foot(self, place: Array) -> tuple[Array, Array]:
        return self.radius * np.angle(place), self.outward * (np.abs(place) - self.radius)


class Lobed(PitchCurve):
    """Through sampled points x + iy at the lengths `s`, both (n,).

    It repeats `repeats` times in a turn, every `period`; or it is open, with none.
    """

    def __init__(self, s: Array, points: Array, period: float, repeats: int, outward: int = 1) -> None:
        order, self.outward = np.argsort(s), outward
        self.lengths, self.places = s[order], points[order]
        self._period, self._repeats = period, repeats
        self.length = period * repeats if repeats else 2 * float(np.ptp(s))
        spline = make_interp_spline(self.lengths, self.places, k=5)
        knots = np.unique(spline.t)
        # The sixth and seventh derivatives are zero. Asked for them, SciPy 1.15 and 1.16 write out of bounds.
        slopes = np.zeros((8, len(knots) - 1), complex)
        slopes[:6] = [spline(knots[:-1], order) for order in range(6)]
        factorials = np.array([120, 24, 6, 2, 1, 1])[:, None, None]
        terms = np.stack([slopes[i : i + 6][::-1] for i in range(3)], axis=-1) / factorials
        # The curve with one derivative, and with two. SciPy evaluates pairs of reals faster than complex numbers.
        self._jets = {order: PPoly(terms[..., : order + 1].copy().view(float), knots) for order in (1, 2)}

    def jet(self, s: Real, order: int = 2) -> Array:
        """The point and its first one or two derivatives, (..., order + 1), at lengths (...)."""
        if not self._repeats:
            return self._jets[order](np.clip(s, self.lengths[0], self.lengths[-1])).view(complex)
        turns = np.floor((s - self._start) / self._period)
        jet = self._jets[order](s - turns * self._period).view(complex)
        return jet if self._repeats == 1 else jet * np.exp(1j * TAU / self._repeats * turns)[..., None]

    @cached_property
    def _start(self) -> float:
        return float(self.lengths[0] + self.lengths[-1] - self._period) / 2

    def frame(self, s: Real) -> tuple[Array, Array]:
        jet = self.jet(s, 1)
        return jet[..., 0], jet[..., 1]

    @cached_property
    def curvatures(self) -> Array:
        """At the samples, shape (n,); negative where the curve is concave toward the tips."""
        jet = self._jets[2](self.lengths).view(complex)
        return self.outward * (jet[..., 2] / jet[..., 1]).imag

    @cached_property
    def steepest(self) -> float:
        """The most that the curve moves along its own normal, for each radian that it is turned about its axis."""
        points, tangents = self.frame(self.lengths)
        return float(np.abs((points / tangents).real).max())

    @cached_property
    def mean_radius(self) -> float:
        """That of the circle that rolls the same length in the same angle."""
        angles, lengths = self._polar
        return float(np.ptp(lengths) / np.ptp(angles))

    @cached_property
    def _polar(self) -> tuple[Array, Array]:
        """A table of the angle about the axis, and of the length s there; both (m,)."""
        s = np.linspace(0, self.length, 1 + 200 * self._repeats) if self._repeats else self.lengths
        return np.unwrap(np.angle(self.frame(s)[0])), s

    def near_foot(self, place: Array) -> Array:
        """About the s (...) of the feet of places (...)."""
        angles, lengths = self._polar
        middle = (angles[0] + angles[-1]) / 2
        angle = middle + wrap(np.angle(place) - middle)
        if self._repeats or np.ptp(angles) < TAU:
            return np.interp(angle, angles, lengths)
        # An open curve that laps itself has two points at an angle. The middle lap counts, if a tooth could reach it.
        laps = np.interp(np.add.outer([0, -TAU, TAU], angle), angles, lengths)
        distances, spare = np.abs(self.frame(laps)[0] - place), (np.ptp(lengths) - self._period) / 2
        return np.take_along_axis(laps, np.where(distances[0] < spare / 4, 0, distances.argmin(axis=0))[None], 0)[0]

    def foot(self, place: Array) -> tuple[Array, Array]:
        s = self.near_foot(place)
        for _ in range(30):
            jet = self.jet(s)
            point, tangent, bend = jet[..., 0], jet[..., 1], jet[..., 2]
            offset = (place - point) / tangent
            curvature = (bend / tangent).imag
            step = offset.real / np.maximum(1 - offset.imag * curvature, 0.3)
            s = s + step
            if np.abs(step).max(initial=0.0) < NEWTON_DONE:
                break
        return s, -self.outward * offset.imag


class Wavy(Lobed):
    """A rack's whose travel varies. Like a `Line` it runs toward -X, with its tips toward +Y."""

    def near_foot(self, place: Array) -> Array:
        return np.interp(-place.real, -self.places.real, self.lengths)

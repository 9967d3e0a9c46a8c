"""The edges of the teeth as lines, arcs and splines, and their pcurves.

A pcurve is an edge's path in the parameters of a face that it bounds. It keeps step with the edge's own parameter.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np
from OCP.Geom import Geom_Circle, Geom_Line
from OCP.gp import gp_Ax2, gp_Dir, gp_Pnt
from scipy.interpolate import BSpline, make_interp_spline

from gear3d.numerics import Array, cross, dot, length, lerp, spin, subdivided
from gear3d.solids import topology
from gear3d.solids.topology import KernelKnots
from gear3d.teeth.surface import DEGREE, Knots
from gear3d.tolerances import KERNEL

_PROBES = 4  # from each node of a spline to the next
_PROBES_ON_CHORD = 12  # on a spline of the first degree, whose nodes are its ends
_MARGIN = 1.5  # on the widest gap at the probes, for those between them


class Line(NamedTuple):
    """A straight line, whose parameter is the length from its start."""

    start: Array
    heading: Array

    def parameters(self, points: Array) -> Array:
        """The parameters (n,) nearest to points (n, 3)."""
        return (points - self.start) @ self.heading

    def points(self, parameters: Array) -> Array:
        return self.start + parameters[:, None] * self.heading

    def curve(self) -> Geom_Line:
        return Geom_Line(gp_Pnt(*self.start.tolist()), gp_Dir(*self.heading.tolist()))


class Arc(NamedTuple):
    """An arc, whose parameter is the angle anticlockwise round its axis. That is π in its middle, far from the seam."""

    centre: Array
    axis: Array
    to_middle: Array  # from the centre

    def parameters(self, points: Array) -> Array:
        """The parameters (n,) nearest to points (n, 3)."""
        spokes = points - self.centre
        return np.pi + np.arctan2(spokes @ cross(self.axis, self.to_middle), spokes @ self.to_middle)

    def points(self, parameters: Array) -> Array:
        angles = parameters[:, None]
        return self.centre - np.cos(angles) * self.to_middle - np.sin(angles) * cross(self.axis, self.to_middle)

    def curve(self) -> Geom_Circle:
        axes = gp_Ax2(gp_Pnt(*self.centre), gp_Dir(*self.axis), gp_Dir(*-self.to_middle))
        return Geom_Circle(axes, float(length(self.to_middle)))


class Laid(NamedTuple):
    """An edge on a face."""

    pcurve: Any  # None on a plane, where the kernel works it out
    tolerance: float  # covers how far the edge lies from it


def covering(gaps: Array) -> float:
    """The tolerance that covers an edge whose gaps (n,) were measured at its probes."""
    return _MARGIN * float(np.abs(gaps).max()) + KERNEL


@lru_cache(maxsize=64)
def _probing(knots: tuple[float, ...], degree: int) -> tuple[Array, Array, Array]:
    """A spline's probes, the matrix from its poles to its values there, and that from its nodes back to its poles."""
    steps = _PROBES if degree > 1 else _PROBES_ON_CHORD
    probes = subdivided(Knots(np.array(knots), degree).nodes, steps)
    to_probes = BSpline.construct_fast(np.array(knots), np.eye(len(knots) - degree - 1), degree)(probes)
    return probes, to_probes, np.linalg.inv(to_probes[::steps])


@dataclass(frozen=True, eq=False)
class Course:
    """The curve of one edge: the side of a patch, or the line or arc that stands for it."""

    poles: Array  # (n, 3), of the patch's side
    knots: Knots
    form: Line | Arc | None

    @property
    def is_chord(self) -> bool:
        """Whether the patch's side is itself a line, as along a spur tooth. Then it needs no probing."""
        return len(self.poles) == 2 and isinstance(self.form, Line)

    @cached_property
    def _probing(self) -> tuple[Array, Array, Array]:
        return _probing(tuple(self.knots.values.tolist()), self.knots.degree)

    @cached_property
    def _parameters(self) -> Array:
        """The edge's own parameter at each probe; shape (n,)."""
        probes, to_probes, _ = self._probing
        return self.form.parameters(to_probes @ self.poles) if self.form else probes

    @cached_property
    def points(self) -> Array:
        """The edge at each probe; shape (n, 3)."""
        _, to_probes, _ = self._probing
        return self.form.points(self._parameters) if self.form else to_probes @ self.poles

    @property
    def ends(self) -> list[float]:
        """The edge's first and last parameter."""
        if self.is_chord:
            return [0.0, math.dist(*self.poles.tolist())]
        parameters = self._parameters if self.form else self.knots.values
        return [float(parameters[0]), float(parameters[-1])]

    @property
    def off_vertices(self) -> float:
        """How far the edge's ends lie from the corners of the patch."""
        if self.is_chord or not self.form:
            return 0.0
        return float(length(self.points[[0, -1]] - self.poles[[0, -1]]).max())

    def turned(self, angle: float) -> "Course":
        """The same course, turned about Z."""
        form = self.form and type(self.form)(*spin(np.array(self.form), angle))
        return Course(spin(self.poles, angle), self.knots, form)

    def curve(self) -> Any:
        """Make the kernel's curve."""
        if self.form:
            return self.form.curve()
        return topology.spline_3d(self.poles, KernelKnots.from_array(self.knots.values, self.knots.degree))

    def laid(self, places: Array, to_space: Callable[[Array], Array]) -> Laid:
        """Lay the edge on a face, in whose parameters it has the places (n, 2) at its probes.

        `to_space` takes such places to points (n, 3).
        """
        parameters = self._parameters
        first, last = self.ends

        def tolerance(fitted: Array) -> float:
            return covering(length(to_space(fitted) - self.points))

        if self.form or self.knots.degree == 1:
            straight = tolerance(lerp(places[0], places[-1], (parameters[:, None] - first) / (last - first)))
            if straight < 2 * tolerance(places):  # no curve would do much better
                return Laid(topology.straight_2d(places[0], places[-1], first, last), straight)
            spline = make_interp_spline(parameters[::2], places[::2], DEGREE)
            pcurve = topology.spline_2d(spline.c, KernelKnots.from_array(spline.t, DEGREE))
            return Laid(pcurve, tolerance(spline(parameters)))
        _, to_probes, to_poles = self._probing
        poles = to_poles @ places[::_PROBES]
        pcurve = topology.spline_2d(poles, KernelKnots.from_array(self.knots.values, self.knots.degree))
        return Laid(pcurve, tolerance(to_probes @ poles))

    def on_patch(self, origin: tuple[float, float], heading: tuple[float, float]) -> Laid:
        """Lay the edge on a patch whose side it is. In the patch's parameters, that side is a line along one axis."""
        if not self.form:
            return Laid(topology.line_2d(origin, heading), KERNEL)
        probes, _, _ = self._probing
        places = origin + probes[:, None] * heading
        if self.is_chord:
            return Laid(topology.straight_2d(places[0], places[-1], *self.ends), KERNEL)
        side = self.knots.spline(self.poles)
        return self.laid(places, lambda fitted: side(dot(fitted, np.array(heading))))

    def keeps_step(self, tolerance: float) -> bool:
        """Whether a pcurve on its patch can follow the line or arc. None can, if the patch's side comes to a halt."""
        if self.is_chord or not self.form:
            return True
        return bool((np.diff(self._parameters) > 0).all()) and self.on_patch((0, 0), (1, 0)).tolerance <= tolerance

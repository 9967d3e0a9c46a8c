"""Cylinders, cones and planes round an axis along Z, and the pcurves of edges on them.

A pcurve is an edge's course in the parameters of a face that it bounds. A *place* is r + iz.
"""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from OCP.Geom import Geom_ConicalSurface, Geom_CylindricalSurface, Geom_Plane
from OCP.Geom2d import Geom2d_BSplineCurve, Geom2d_Line
from OCP.gp import gp_Ax3, gp_Dir, gp_Dir2d, gp_Pnt, gp_Pnt2d, gp_Vec2d
from OCP.TopoDS import TopoDS_Face
from scipy.interpolate import BSpline

from gear3d.numerics import Array, length, plan, subdivided, vector
from gear3d.solids import topology
from gear3d.solids.topology import KernelKnots
from gear3d.teeth.surface import Knots
from gear3d.tolerances import EXACT, KERNEL, ROUNDING

_PROBES = 4  # from each node of a spline to the next


class LaidEdge(NamedTuple):
    """A spline edge on a surface of revolution."""

    pcurve: Geom2d_BSplineCurve
    tolerance: float  # covers how far that lies from the edge
    last_angle: float  # round the axis, counted on past a whole turn


@lru_cache(maxsize=64)
def _probing(knots: tuple[float, ...], degree: int) -> tuple[Array, Array]:
    """The matrices from a spline's poles to its values at the probes, and from those at its nodes back to its poles."""
    probes = subdivided(Knots(np.array(knots), degree).nodes, _PROBES)
    to_probes = BSpline.construct_fast(np.array(knots), np.eye(len(knots) - degree - 1), degree)(probes)
    return to_probes, np.linalg.inv(to_probes[::_PROBES])


class Revolved:
    """The surface on which a place moves along the line `start` → `end`, about a centre.

    With r to the right and z up, the material lies to the right of that line.
    """

    def __init__(self, start: complex, end: complex, centre: complex = 0j) -> None:
        heading = (end - start) / abs(end - start)
        self.is_level = abs(heading.imag) < ROUNDING
        # STEP knows only cones that widen along their axis.
        self.sense = -1 if heading.real * heading.imag < -EXACT and not self.is_level else 1
        self.origin = start
        self.heading = heading * np.sign(heading.imag) * self.sense
        # Whether the surface's own normal points into the material, as it does in a bore.
        self.inward = heading.real < 0 if self.is_level else heading.imag > 0
        axes = gp_Ax3(gp_Pnt(centre.real, centre.imag, start.imag), gp_Dir(0, 0, self.sense), gp_Dir(1, 0, 0))
        cone_angle = float(np.arctan2(abs(heading.real), abs(heading.imag)))
        if self.is_level:
            self.surface = Geom_Plane(axes)
        elif cone_angle < ROUNDING:
            self.surface = Geom_CylindricalSurface(axes, start.real)
        else:
            self.surface = Geom_ConicalSurface(axes, cone_angle, start.real)

    def parameters(self, angle: Array, place: Array) -> Array:
        """The parameters (..., 2) at angles (...) round the centre and places (...), which broadcast."""
        if self.is_level:
            return np.stack([place.real * np.cos(angle), place.real * np.sin(angle)], axis=-1)
        along = ((place - self.origin) / self.heading).real
        return vector(self.sense * angle, along, 0.0)[..., :2]

    def points(self, parameters: Array) -> Array:
        """The points (..., 3) at parameters (..., 2), with x and y taken from the centre."""
        if self.is_level:
            return vector(parameters[..., 0], parameters[..., 1], self.origin.imag)
        angle = self.sense * parameters[..., 0]
        place = self.origin + self.heading * parameters[..., 1]
        return vector(place.real * np.cos(angle), place.real * np.sin(angle), place.imag)

    def line(self, start: Array, end: Array, first: float = 0.0) -> Geom2d_Line:
        """The straight pcurve toward `end` (2,) that is at `start` (2,) when its parameter is `first`."""
        heading = (end - start) / np.hypot(*(end - start))
        return Geom2d_Line(gp_Pnt2d(*(start - first * heading)), gp_Dir2d(*heading))

    def laid(self, poles: Array, knots: Knots, near: float) -> LaidEdge:
        """The pcurve of a curve in space with poles (n, 3), through the same parameters.

        It begins within half a turn of `near`.
        """
        to_probes, to_poles = _probing(tuple(knots.values.tolist()), knots.degree)
        points = to_probes @ poles
        xy = plan(points)
        angles = near + np.angle(xy / np.append(np.exp(1j * near), xy[:-1])).cumsum()[::_PROBES]
        flat = to_poles @ self.parameters(angles, np.abs(xy[::_PROBES]) + 1j * points[::_PROBES, 2])
        tolerance = 1.5 * length(self.points(to_probes @ flat) - points).max() + KERNEL
        return LaidEdge(
            topology.spline_2d(flat, KernelKnots.from_array(knots.values, knots.degree)), tolerance, angles[-1]
        )

    def turned(self, pcurve: Geom2d_BSplineCurve, angle: float) -> Any:
        """The pcurve of the same edge, turned about the axis."""
        if self.is_level:
            return pcurve.Rotated(gp_Pnt2d(0, 0), angle)
        return pcurve.Translated(gp_Vec2d(self.sense * angle, 0.0))

    def bounded(self, face: TopoDS_Face, edges: list[Any], clockwise: bool = False) -> TopoDS_Face:
        """Close a face with edges that run anticlockwise from outside. Its loops run `clockwise` round the centre."""
        if self.inward != clockwise:
            topology.add_boundary(face, topology.backward(edges))
            return face.Reversed()
        topology.add_boundary(face, edges)
        return face

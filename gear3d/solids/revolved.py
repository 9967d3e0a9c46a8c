"""Cylinders, cones and planes round an axis, and the pcurves of edges on them.

A *place* is r + iz, in the frame whose Z is that axis.
"""

from typing import Any

import numpy as np
from OCP.Geom import Geom_ConicalSurface, Geom_CylindricalSurface, Geom_Plane
from OCP.Geom2d import Geom2d_Line
from OCP.gp import gp_Ax3, gp_Dir, gp_Pnt, gp_Pnt2d, gp_Vec2d

from gear3d.numerics import TAU, Array, plan, vector
from gear3d.solids import topology
from gear3d.solids.courses import Course, Laid
from gear3d.tolerances import EXACT, ROUNDING


class Revolved:
    """The surface on which a place moves along the line `start` → `end`, round the Z of a frame (4, 4).

    With r to the right and z up, the material lies to the right of that line.
    """

    def __init__(self, start: complex, end: complex, frame: Array) -> None:
        self.frame = frame
        heading = (end - start) / abs(end - start)
        self.is_level = abs(heading.imag) < ROUNDING
        # STEP knows only cones that widen along their axis.
        self.sense = -1 if heading.real * heading.imag < -EXACT and not self.is_level else 1
        self.origin = start
        self.heading = heading * np.sign(heading.imag) * self.sense
        # Whether the surface's own normal points into the material, as it does in a bore.
        self.inward = heading.real < 0 if self.is_level else heading.imag > 0
        x, _, z, centre = frame[:3].T
        axes = gp_Ax3(gp_Pnt(*(centre + start.imag * z)), gp_Dir(*(self.sense * z)), gp_Dir(*x))
        cone_angle = float(np.arctan2(abs(heading.real), abs(heading.imag)))
        if self.is_level:
            self.surface = Geom_Plane(axes)
        elif cone_angle < ROUNDING:
            self.surface = Geom_CylindricalSurface(axes, start.real)
        else:
            self.surface = Geom_ConicalSurface(axes, cone_angle, start.real)

    def parameters(self, angle: Array, place: Array) -> Array:
        """The parameters (..., 2) at angles (...) round the axis and places (...), which broadcast."""
        if self.is_level:
            return np.stack([place.real * np.cos(angle), place.real * np.sin(angle)], axis=-1)
        along = ((place - self.origin) / self.heading).real
        return vector(self.sense * angle, along, 0.0)[..., :2]

    def points(self, parameters: Array) -> Array:
        """The points (..., 3) at parameters (..., 2)."""
        if self.is_level:
            local = vector(parameters[..., 0], parameters[..., 1], self.origin.imag)
        else:
            angle = self.sense * parameters[..., 0]
            place = self.origin + self.heading * parameters[..., 1]
            local = vector(place.real * np.cos(angle), place.real * np.sin(angle), place.imag)
        return local @ self.frame[:3, :3].T + self.frame[:3, 3]

    def line(self, start: Array, end: Array, first: float = 0.0) -> Geom2d_Line:
        """The straight pcurve toward `end` (2,) that is at `start` (2,) when its parameter is `first`."""
        heading = (end - start) / np.hypot(*(end - start))
        return topology.line_2d(start - first * heading, heading)

    def polar(self, points: Array, near: float) -> tuple[Array, Array]:
        """The angles (n,) and places (n,) of a path (n, 3). The angles count on, from within half a turn of `near`."""
        local = (points - self.frame[:3, 3]) @ self.frame[:3, :3]
        xy = plan(local)
        return near + np.angle(xy / np.append(np.exp(1j * near), xy[:-1])).cumsum(), np.abs(xy) + 1j * local[:, 2]

    def laid(self, course: Course, middle: float = np.pi) -> Laid:
        """Lay an edge on the surface, on the turn that brings its own middle nearest to the angle `middle`."""
        angles, places = self.polar(course.points, middle)
        angles -= TAU * round(((angles[0] + angles[-1]) / 2 - middle) / TAU)
        return course.laid(self.parameters(angles, places), self.points)

    def turned(self, pcurve: Any, angle: float) -> Any:
        """The pcurve of the same edge, turned about the axis."""
        if self.is_level:
            return pcurve.Rotated(gp_Pnt2d(0, 0), angle)
        return pcurve.Translated(gp_Vec2d(self.sense * angle, 0.0))

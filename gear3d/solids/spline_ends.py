"""The edges and faces of a spline's chamfer. A flank meets its cone in a curve, which is given as one polynomial."""

from math import comb
from typing import NamedTuple

import numpy as np
from OCP.gp import gp_Pnt
from OCP.TopoDS import TopoDS_Edge, TopoDS_Face, TopoDS_Vertex

from gear3d.blanks.outline import Side
from gear3d.blanks.splines.chamfered import ChamferedEnd
from gear3d.numerics import TAU, Array, length, plan
from gear3d.solids import topology
from gear3d.solids.revolved import Revolved
from gear3d.solids.topology import BUILDER, Chain, KernelKnots
from gear3d.tolerances import KERNEL

_DEGREE = 6
_NODES = (1 - np.cos(np.pi * np.arange(_DEGREE + 1) / _DEGREE)) / 2
_BETWEEN_NODES = (_NODES[1:] + _NODES[:-1]) / 2
_KNOTS = np.repeat([0.0, 1.0], _DEGREE + 1)
_SAFETY = 4  # a tolerance is so many times the greatest error between the nodes


def _bernstein(fractions: Array) -> Array:
    """The weights (n, pole) of a Bézier curve's poles at fractions (n,)."""
    return np.array(
        [[comb(_DEGREE, k) * t**k * (1 - t) ** (_DEGREE - k) for k in range(_DEGREE + 1)] for t in fractions]
    )


_TO_POLES = np.linalg.inv(_bernstein(_NODES))
_TO_BETWEEN = _bernstein(_BETWEEN_NODES) @ _TO_POLES


class _Edge(NamedTuple):
    edge: TopoDS_Edge
    side: Side  # as it is seen from the end
    points: Array  # (node, 3)
    is_level: bool
    tolerance: float = KERNEL

    def lay(self, revolved: Revolved, face: TopoDS_Face, near: float) -> float:
        """Give it a pcurve on a face, from within half a turn of an angle. Return the angle at which it ends."""
        angles, places = revolved.polar(self.points, near)
        parameters = revolved.parameters(angles, places)
        if self.is_level:
            pcurve = revolved.line(parameters[0], parameters[-1], topology.first_parameter(self.side))
        else:
            pcurve = topology.spline_2d(_TO_POLES @ parameters, KernelKnots.from_array(_KNOTS, _DEGREE))
        BUILDER.UpdateEdge(self.edge, pcurve, face, self.tolerance)
        return float(angles[-1])


class SplineEnd:
    """A chamfered end, lifted along Z. The spline's walls, the level face and the cone share its edges."""

    def __init__(self, end: ChamferedEnd, lift: float) -> None:
        self._end = end
        self._lift = np.array([0.0, 0.0, lift])
        pieces = end.pieces
        starts = self._points(np.array([piece.side.start for piece in pieces]))
        self._vertices = [topology.make_vertex(gp_Pnt(*point)) for point in starts]
        self._edges = []
        self._of_sides: list[list[_Edge]] = [[] for _ in end.loop.sides]
        for piece, start, stop in zip(pieces, self._vertices, [*self._vertices[1:], self._vertices[0]], strict=True):
            make = self._sloping if piece.is_on_cone and not piece.is_land else self._level
            self._edges.append(make(piece.side, start, stop))
            self._of_sides[piece.number].append(self._edges[-1])
        at_corners = [number for number, piece in enumerate(pieces) if not piece.first]
        self.corners: Array = starts[at_corners]  # (side, 3)

        # The level face runs along the rim wherever the outline lies on the cone.
        rims = {run[0]: self._rim(run) for run in end.runs}
        self.faces = [self._cone_face(run, rims[run[0]]) for run in end.runs]
        level = {number: self._edges[number] for number, piece in enumerate(pieces) if not piece.is_on_cone} | rims
        self.chain = Chain([level[number].edge for number in sorted(level)], [self._vertices[n] for n in at_corners])

    def _points(self, places: Array) -> Array:
        return self._end.points(places) + self._lift

    def _level(self, side: Side, start: TopoDS_Vertex, stop: TopoDS_Vertex) -> _Edge:
        points = self._points(side.at(_NODES))
        return _Edge(topology.level_edge(side, points[0, 2], start, stop), side, points, is_level=True)

    def _sloping(self, side: Side, start: TopoDS_Vertex, stop: TopoDS_Vertex) -> _Edge:
        points = self._points(side.at(_NODES))
        curve = topology.spline_3d(_TO_POLES @ points, KernelKnots.from_array(_KNOTS, _DEGREE))
        edge = topology.make_edge(curve, start, stop, 0.0, 1.0)

        # Its pcurve on the cone follows the angle about Z, and so has an error of its own.
        wanted = self._points(side.at(_BETWEEN_NODES))
        off_angle = _TO_BETWEEN @ np.angle(plan(points) / side.start) - np.angle(plan(wanted) / side.start)
        error = length(_TO_BETWEEN @ points - wanted).max() + abs(side.start) * np.abs(off_angle).max()
        tolerance = max(KERNEL, _SAFETY * float(error))
        BUILDER.UpdateEdge(edge, tolerance)
        for vertex in (start, stop):
            BUILDER.UpdateVertex(vertex, tolerance)
        return _Edge(edge, side, points, False, tolerance)

    def _rim(self, run: list[int]) -> _Edge:
        """Make the rim beside some pieces."""
        start = self._edges[run[0]].side.start
        if self._end.passes_root:
            start *= self._end.rim / abs(start)
            vertex = topology.make_vertex(gp_Pnt(*self._points(np.array([start]))[0]))
            return self._level(Side(start, start, TAU), vertex, vertex)
        stop = self._edges[run[-1]].side.end
        vertices = self._vertices[run[0]], self._vertices[(run[-1] + 1) % len(self._vertices)]
        return self._level(Side(start, stop, float(np.angle(stop / start))), *vertices)

    def _cone_face(self, run: list[int], rim: _Edge) -> TopoDS_Face:
        before, after = (place + 1j * self._lift[2] for place in self._end.slope)
        revolved = Revolved(before, after, np.eye(4))
        face = topology.make_face(revolved.surface)
        first_angle = angle = rim.side.angles[0]
        rim.lay(revolved, face, first_angle)
        for number in run:
            angle = self._edges[number].lay(revolved, face, angle)

        # As in any band, the later loop runs anticlockwise round the face.
        order = 1 if self._end.begins_at_rim else -1
        start, stop = ([rim.edge], [self._edges[number].edge for number in run])[::order]
        if not self._end.passes_root:
            return topology.bounded(face, [*stop, *topology.backward(start)], revolved.inward)
        points = np.array([rim.points[0], self._edges[run[0]].points[0]][::order])
        vertices = [topology.first_vertex(rim.edge), self._vertices[run[0]]][::order]
        seam = topology.straight_edge(points[0], points[1], vertices[0], vertices[1])
        places = np.abs(plan(points)) + 1j * points[:, 2]
        lines = [revolved.line(*revolved.parameters(np.array(u), places)) for u in (first_angle, first_angle + TAU)]
        BUILDER.UpdateEdge(seam, *lines[:: -1 if revolved.inward else 1], face, KERNEL)
        return topology.bounded(face, [seam, *stop, seam.Reversed(), *topology.backward(start)], revolved.inward)

    def edges_of(self, number: int) -> list[TopoDS_Edge]:
        """Return the edges along one side of the outline."""
        return [edge.edge for edge in self._of_sides[number]]

    def lay(self, number: int, revolved: Revolved, face: TopoDS_Face, angle: float) -> None:
        """Lay those edges on their side's cylinder, where it begins at an angle."""
        for edge in self._of_sides[number]:
            angle = edge.lay(revolved, face, angle)

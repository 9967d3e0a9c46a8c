"""The CAD kernel's vertices, edges, faces and splines, made from plain arrays."""

from collections import Counter
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from OCP.BRep import BRep_Builder
from OCP.Geom import Geom_BSplineCurve, Geom_BSplineSurface, Geom_Circle, Geom_Line
from OCP.Geom2d import Geom2d_BSplineCurve, Geom2d_Line
from OCP.gp import gp_Ax2, gp_Dir, gp_Dir2d, gp_Pnt, gp_Pnt2d
from OCP.TColgp import TColgp_Array1OfPnt, TColgp_Array1OfPnt2d, TColgp_Array2OfPnt
from OCP.TColStd import TColStd_Array1OfInteger, TColStd_Array1OfReal
from OCP.TopAbs import TopAbs_REVERSED
from OCP.TopExp import TopExp
from OCP.TopoDS import TopoDS_Edge, TopoDS_Face, TopoDS_Shell, TopoDS_Solid, TopoDS_Vertex, TopoDS_Wire

from gear3d.blanks.outline import Side
from gear3d.numerics import TAU, Array, length, raised
from gear3d.tolerances import EXACT, KERNEL

UP = gp_Dir(0, 0, 1)
BUILDER = BRep_Builder()


class Chain(NamedTuple):
    """A loop's edges, anticlockwise, and the vertex at the start of each."""

    edges: list[TopoDS_Edge]
    vertices: list[TopoDS_Vertex]


class KernelKnots(NamedTuple):
    """A knot vector as the kernel takes it."""

    values: TColStd_Array1OfReal
    multiplicities: TColStd_Array1OfInteger
    degree: int

    @classmethod
    def from_array(cls, knots: Array, degree: int) -> "KernelKnots":
        """Convert knots (n,), in which a multiple knot is repeated."""
        return _kernel_knots(tuple(knots.tolist()), degree)


@lru_cache(maxsize=256)
def _kernel_knots(knots: tuple[float, ...], degree: int) -> KernelKnots:
    """The kernel copies them into each spline, so all teeth can share one set."""
    counts = Counter(knots)
    values = TColStd_Array1OfReal(1, len(counts))
    multiplicities = TColStd_Array1OfInteger(1, len(counts))
    for i, (knot, count) in enumerate(counts.items(), 1):
        values.SetValue(i, knot)
        multiplicities.SetValue(i, count)
    return KernelKnots(values, multiplicities, degree)


def spline_2d(poles: Array, knots: KernelKnots) -> Geom2d_BSplineCurve:
    """A curve in a face's parameters, from poles (n, 2)."""
    array = TColgp_Array1OfPnt2d(1, len(poles))
    for i, (x, y) in enumerate(poles.tolist(), 1):
        array.SetValue(i, gp_Pnt2d(x, y))
    return Geom2d_BSplineCurve(array, knots.values, knots.multiplicities, knots.degree)


def line_2d(origin: Any, heading: Any) -> Geom2d_Line:
    """A line in a face's parameters, from a place (2,) along a unit vector (2,)."""
    return Geom2d_Line(gp_Pnt2d(*origin), gp_Dir2d(*heading))


def straight_2d(start: Array, end: Array, first: float, last: float) -> Geom2d_Line | Geom2d_BSplineCurve:
    """The straight pcurve that is at `start` (2,) at the parameter `first`, and at `end` (2,) at `last`."""
    speed = (end - start) / (last - first)
    if abs(np.hypot(*speed) - 1) < EXACT:  # a line has no other speed
        return line_2d(start - first * speed, speed)
    return spline_2d(np.array([start, end]), _kernel_knots((first, first, last, last), 1))


def spline_3d(poles: Array, knots: KernelKnots) -> Geom_BSplineCurve:
    """A curve in space, from poles (n, 3)."""
    array, point = TColgp_Array1OfPnt(1, len(poles)), gp_Pnt()  # the array copies it, so one point serves
    for i, (x, y, z) in enumerate(poles.tolist(), 1):
        point.SetCoord(x, y, z)
        array.SetValue(i, point)
    return Geom_BSplineCurve(array, knots.values, knots.multiplicities, knots.degree)


def spline_surface(poles: Array, first: KernelKnots, second: KernelKnots) -> Geom_BSplineSurface:
    """Make a spline surface from poles (m, n, 3), with m along the first parameter and n along the second."""
    rows, columns, _ = poles.shape
    array, point = TColgp_Array2OfPnt(1, rows, 1, columns), gp_Pnt()  # the array copies it, so one point serves
    for i, row in enumerate(poles.tolist(), 1):
        for j, (x, y, z) in enumerate(row, 1):
            point.SetCoord(x, y, z)
            array.SetValue(i, j, point)
    return Geom_BSplineSurface(
        array, first.values, second.values, first.multiplicities, second.multiplicities, first.degree, second.degree
    )


def make_vertex(point: gp_Pnt, tolerance: float = KERNEL) -> TopoDS_Vertex:
    vertex = TopoDS_Vertex()
    BUILDER.MakeVertex(vertex, point, tolerance)
    return vertex


def make_edge(curve: Any, start: TopoDS_Vertex, end: TopoDS_Vertex, first: float, last: float) -> TopoDS_Edge:
    """The curve between its parameters `first` and `last`."""
    edge = TopoDS_Edge()
    BUILDER.MakeEdge(edge, curve, KERNEL)
    BUILDER.Add(edge, start)  # a vertex is made forward
    BUILDER.Add(edge, end.Oriented(TopAbs_REVERSED))
    BUILDER.Range(edge, first, last)
    return edge


def straight_edge(start: Array, end: Array, start_vertex: TopoDS_Vertex, end_vertex: TopoDS_Vertex) -> TopoDS_Edge:
    """Make an edge from the point `start` (3,) to the point `end` (3,)."""
    line = Geom_Line(gp_Pnt(*start), gp_Dir(*(end - start)))
    return make_edge(line, start_vertex, end_vertex, 0.0, float(length(end - start)))


def first_parameter(arc: Side) -> float:
    """Return the parameter at which a side's edge starts. A clockwise arc lies on a circle seen from below."""
    return float(np.sign(arc.sweep) * arc.angles[0] % TAU)


def level_edge(side: Side, z: float, start: TopoDS_Vertex, end: TopoDS_Vertex) -> TopoDS_Edge:
    """Make the edge of a line or an arc, at the height z."""
    if not side.sweep:
        first, last = raised(np.array([side.start, side.end]), z)
        return straight_edge(first, last, start, end)
    axes = gp_Ax2(gp_Pnt(side.centre.real, side.centre.imag, z), gp_Dir(0, 0, np.sign(side.sweep)), gp_Dir(1, 0, 0))
    angle = first_parameter(side)
    return make_edge(Geom_Circle(axes, side.radius), start, end, angle, angle + abs(side.sweep))


def first_vertex(edge: TopoDS_Edge) -> TopoDS_Vertex:
    return TopExp.FirstVertex_s(edge)


def backward(edges: list[Any]) -> list[Any]:
    """The same path, run the other way."""
    return [edge.Reversed() for edge in reversed(edges)]


def make_face(surface: Any) -> TopoDS_Face:
    """Make a face that has no boundary yet."""
    face = TopoDS_Face()
    BUILDER.MakeFace(face, surface, KERNEL)
    return face


def add_boundary(face: TopoDS_Face, edges: list[Any]) -> None:
    wire = TopoDS_Wire()
    BUILDER.MakeWire(wire)
    for edge in edges:
        BUILDER.Add(wire, edge)
    wire.Closed(True)
    BUILDER.Add(face, wire)


def bounded(face: TopoDS_Face, edges: list[Any], inward: bool) -> TopoDS_Face:
    """Close a face with edges that run anticlockwise from outside. Its surface's own normal may point `inward`."""
    add_boundary(face, backward(edges) if inward else edges)
    return face.Reversed() if inward else face


def enclosed_by(faces: list[TopoDS_Face]) -> TopoDS_Solid:
    """The faces must share their edges already."""
    shell = TopoDS_Shell()
    BUILDER.MakeShell(shell)
    for face in faces:
        BUILDER.Add(shell, face)
    shell.Closed(True)
    solid = TopoDS_Solid()
    BUILDER.MakeSolid(solid)
    BUILDER.Add(solid, shell)
    return solid

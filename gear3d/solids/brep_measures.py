"""Measure a solid on its own faces. The kernel's own volume takes five to ten times as long as writing the STEP.

By the divergence theorem, the volume is the flux of the field (x, y, 0) / 2 through the faces. Each edge, and each
patch, is taken as the polynomial through a few of its points, which Lobatto's rule integrates.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from cadquery import Solid
from OCP.BRep import BRep_Tool
from OCP.BRepAdaptor import BRepAdaptor_Curve2d, BRepAdaptor_Surface
from OCP.GeomAbs import GeomAbs_SurfaceType
from OCP.gp import gp_Pnt, gp_Vec
from OCP.TopAbs import TopAbs_EDGE, TopAbs_FACE, TopAbs_REVERSED, TopAbs_VERTEX
from OCP.TopExp import TopExp_Explorer
from OCP.TopoDS import TopoDS, TopoDS_Face

from gear3d.numerics import Array, cross, dot
from gear3d.solids.measures import Measures
from gear3d.tolerances import ROUNDING


class _Lobatto:
    """Lobatto's rule between 0 and 1. Its points include both ends, so neighbouring faces meet without a gap."""

    def __init__(self, count: int) -> None:
        legendre = np.polynomial.Legendre.basis(count - 1, domain=[0, 1])
        self.places = np.array([0.0, *legendre.deriv().roots(), 1.0])
        self.weights = 1 / (count * (count - 1) * legendre(self.places) ** 2)
        powers = np.vander(self.places, increasing=True)
        slopes = np.column_stack([np.zeros(count), powers[:, :-1] * np.arange(1, count)])
        self.to_powers = np.linalg.inv(powers)  # from values at the places, to the polynomial's coefficients
        self.to_slopes = slopes @ self.to_powers  # and to its slopes at the places

    def between(self, first: float, last: float) -> list[float]:
        return (first + (last - first) * self.places).tolist()


_STRAIGHT = _Lobatto(3)
_CURVED = _Lobatto(5)
_PROFILE = _Lobatto(7)
_RIGHT_ROUND = _Lobatto(11)
_MOST_EDGES_OF_PIN = 8  # a face with more has teeth, and is round the axis


def _parts(shape: Any, kind: Any) -> Iterator[Any]:
    """A shape's faces, edges or vertices, each as it is oriented in that shape."""
    explorer = TopExp_Explorer(shape, kind)
    while explorer.More():
        yield explorer.Current()
        explorer.Next()


def _patch_flux(face: TopoDS_Face, surface: BRepAdaptor_Surface) -> tuple[float, Array]:
    """The flux through a whole spline patch, whose v runs along the tooth's profile; and some of its points (n, 3)."""
    lengthwise = _STRAIGHT if surface.UDegree() == 1 else _CURVED
    along_u = lengthwise.between(surface.FirstUParameter(), surface.LastUParameter())
    along_v = _PROFILE.between(surface.FirstVParameter(), surface.LastVParameter())
    points = np.array([[surface.Value(u, v).Coord() for v in along_v] for u in along_u])
    normals = cross(np.tensordot(lengthwise.to_slopes, points, 1), _PROFILE.to_slopes @ points)
    flux = lengthwise.weights @ dot(points[..., :2], normals[..., :2]) @ _PROFILE.weights / 2
    return -flux if face.Orientation() == TopAbs_REVERSED else flux, points[1, 1::2]


def _rule_for(edges: list[Any]) -> _Lobatto:
    """Choose the rule for a face. A whole circle needs more points, where it is off the axis as a pin's is."""
    goes_right_round = len(edges) <= _MOST_EDGES_OF_PIN and any(map(BRep_Tool.IsClosed_s, edges))
    return _RIGHT_ROUND if goes_right_round else _CURVED


def _boundary(face: TopoDS_Face, edges: list[Any], rule: _Lobatto) -> Array:
    """Lobatto's points (edge, place, 2) on each edge of a face, in the face's parameters, and as the edge runs."""
    places = []
    for edge in edges:
        pcurve = BRepAdaptor_Curve2d(TopoDS.Edge(edge), face)
        ends = [pcurve.FirstParameter(), pcurve.LastParameter()]
        if edge.Orientation() == TopAbs_REVERSED:
            ends.reverse()
        places.append([pcurve.Value(t).Coord() for t in rule.between(*ends)])
    return np.array(places)


def _integrand(surface: BRepAdaptor_Surface, u: float, v: float) -> float:
    """The flux for each unit of the surface's parameters."""
    point = gp_Pnt()
    along_u = gp_Vec()
    along_v = gp_Vec()
    surface.D1(u, v, point, along_u, along_v)
    normal = along_u.Crossed(along_v)
    return (point.X() * normal.X() + point.Y() * normal.Y()) / 2


def _trimmed_flux(face: TopoDS_Face, surface: BRepAdaptor_Surface) -> tuple[float, Array]:
    """The flux through a plane, a cylinder, a cone or a torus; and some points (n, 3) of its boundary.

    By Green's theorem, the integral of f over a face is that of -g du round its boundary, where g is the integral of f
    along v. On these surfaces f is so smooth that the polynomial through a few values gives g everywhere.
    """
    edges = list(_parts(face, TopAbs_EDGE))
    rule = _rule_for(edges)
    boundary = _boundary(face, edges, rule)
    first = boundary.min(axis=(0, 1))
    last = boundary.max(axis=(0, 1))
    along_u = rule.between(first[0], last[0])
    along_v = _CURVED.between(first[1], last[1])
    values = np.array([[_integrand(surface, u, v) for v in along_v] for u in along_u])
    f = rule.to_powers @ values @ _CURVED.to_powers.T  # its coefficients, with u and v each running from 0 to 1
    u, v = np.moveaxis((boundary - first) / (last - first), -1, 0)
    powers_of_u = np.arange(len(along_u))
    powers_of_v = np.arange(1, len(along_v) + 1)
    g = dot(u[..., None] ** powers_of_u @ f, v[..., None] ** powers_of_v / powers_of_v)
    flux = -np.prod(last - first) * np.sum(g * (u @ rule.to_slopes.T) @ rule.weights)
    return flux, np.array([surface.Value(*place).Coord() for place in boundary[:, len(along_u) // 2].tolist()])


def _is_level(surface: BRepAdaptor_Surface) -> bool:
    is_plane = surface.GetType() == GeomAbs_SurfaceType.GeomAbs_Plane
    return is_plane and abs(surface.Plane().Axis().Direction().Z()) > 1 - ROUNDING


def _flux(face: TopoDS_Face) -> tuple[float, Array]:
    """The flux through a face; and some of its points (n, 3)."""
    surface = BRepAdaptor_Surface(face, False)
    if surface.GetType() == GeomAbs_SurfaceType.GeomAbs_BSplineSurface:
        return _patch_flux(face, surface)
    if not _is_level(surface):
        return _trimmed_flux(face, surface)
    vertex = BRep_Tool.Pnt_s(TopoDS.Vertex(next(_parts(face, TopAbs_VERTEX))))
    return 0.0, np.array([[vertex.X(), vertex.Y(), surface.Plane().Location().Z()]])


def measure_solid(solid: Solid) -> Measures:
    fluxes, points = zip(*(_flux(TopoDS.Face(face)) for face in _parts(solid.wrapped, TopAbs_FACE)), strict=True)
    vertices = [vertex.toTuple() for vertex in solid.Vertices()]
    closed = all(BRep_Tool.IsClosed_s(shell.wrapped) for shell in solid.Shells())
    return Measures(np.array(vertices), np.vstack(points), len(fluxes), float(sum(fluxes)), closed)

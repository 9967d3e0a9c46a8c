"""The teeth as faces of a solid: those of one period, repeated round the axis and joined on shared edges."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from OCP.Geom import Geom_Plane
from OCP.gp import gp_Ax1, gp_Dir, gp_Pnt, gp_Trsf
from OCP.TopoDS import TopoDS_Edge, TopoDS_Face, TopoDS_Vertex

from gear3d.blanks.body import HerringboneGroove
from gear3d.names import HEEL, TOE
from gear3d.numerics import plan, subdivided
from gear3d.solids import topology
from gear3d.solids.courses import Course
from gear3d.solids.period import EdgeName, Face, Period
from gear3d.solids.topology import BUILDER, UP, Chain
from gear3d.teeth.grooving import Gap, parted
from gear3d.teeth.surface import Knots, ToothSurface

_WOUND_PER_FACE = np.pi  # at most; a top land's width may add nearly as much again

_Vertices = dict[tuple[int, int], list[TopoDS_Vertex]]


class OpenEnd(NamedTuple):
    """The loop that the teeth leave open at the toe, at the heel, or beside a groove."""

    chain: Chain
    courses: list[Course]  # of its first period


def _unwound(surface: ToothSurface) -> ToothSurface:
    """The same surface, creased so that no face runs right round the axis.

    The kernel cannot tell which turn of such a face a point lies on, so its distances and booleans go wrong there.
    The new creases lie on knots, where the fit has no error.
    """
    if surface.winding < _WOUND_PER_FACE:
        return surface
    spline = surface.v.spline(surface.poles.swapaxes(0, 1))
    knots = np.unique(surface.v.values)
    angles = np.unwrap(np.angle(plan(surface.grid(surface.tips()[0, :1], subdivided(knots, 2))[0])))
    steps = np.abs(np.diff(angles)).reshape(-1, 2).sum(axis=1)
    wound = 0.0
    for knot, step in zip(knots, steps, strict=False):
        if knot in surface.v.creases:
            wound = 0.0
        elif wound + step > _WOUND_PER_FACE:
            spline = spline.insert_knot(knot, spline.k - 1)
            wound = 0.0
        wound += step
    return replace(surface, poles=spline.c.swapaxes(0, 1), v=Knots(spline.t, spline.k))


def _vertices(period: Period, count: int, turns: list[gp_Trsf]) -> _Vertices:
    """Each vertex in every period, by its piece and its crease. Its tolerance covers the ends of its edges."""
    of_edges: dict[EdgeName, float] = defaultdict(float)
    for face in period.faces:
        for edge, _, laid in face.sides:
            own = edge if edge.piece < count else edge._replace(piece=0, last_piece=0)
            of_edges[own] = max(of_edges[own], laid.tolerance)
    tolerances: dict[tuple[int, int], float] = defaultdict(float)
    for edge, tolerance in of_edges.items():
        at_ends = tolerance + period.courses[edge].off_vertices
        for vertex in (edge[:2], (edge.last_piece % count, edge.last_crease)):
            tolerances[vertex] = max(tolerances[vertex], at_ends)
    vertices = {}
    for vertex, tolerance in tolerances.items():
        point = gp_Pnt(*period.corner(*vertex))
        vertices[vertex] = [topology.make_vertex(point.Transformed(turn), tolerance) for turn in turns]
    return vertices | {(count, crease): _next(row) for (piece, crease), row in vertices.items() if piece == 0}


def _next(row: list[Any]) -> list[Any]:
    """For each period, what the next one has."""
    return [*row[1:], row[0]]


def _faces(face: Face, edges: dict[EdgeName, list[TopoDS_Edge]], turns: list[gp_Trsf]) -> list[TopoDS_Face]:
    """Make one face in every period. Its surface turns with it, so the same pcurves serve."""
    sides = [(edges[edge], is_reversed, *laid) for edge, is_reversed, laid in face.sides]
    copies = []
    for copy, turn in enumerate(turns):
        made = topology.make_face(face.surface.Transformed(turn) if copy else face.surface)
        boundary = []
        for row, is_reversed, pcurve, tolerance in sides:
            if pcurve is None:
                BUILDER.UpdateEdge(row[copy], tolerance)
            else:
                BUILDER.UpdateEdge(row[copy], pcurve, made, tolerance)
            boundary.append(row[copy].Reversed() if is_reversed else row[copy])
        copies.append(topology.bounded(made, boundary, face.inward))
    return copies


def _in_turn(rows: list[list[Any]]) -> list[Any]:
    """From a row of copies for each thing, to all the things of one period after another."""
    return [thing for things in zip(*rows, strict=True) for thing in things]


def _flat_floor(
    period: Period, gap: Gap, edges: dict[EdgeName, list[TopoDS_Edge]], vertices: _Vertices
) -> tuple[TopoDS_Face, list[TopoDS_Edge]]:
    """Make the floor of a rack's groove. Also return its two long edges, which run the way that the teeth do."""
    creases = list(map(period.crease_at, gap.sections))
    ends = (gap.bridging.stop, gap.bridging.start)
    along = []
    for crease in creases:
        start, end = (np.array(period.corner(piece, crease)) for piece in ends)
        along.append(topology.straight_edge(start, end, *(vertices[piece, crease][0] for piece in ends)))
    first_end, last_end = ([edges[name][0] for name in period.lengthwise(piece, *creases)] for piece in ends)
    face = topology.make_face(Geom_Plane(gp_Pnt(*period.corner(ends[0], creases[0])), gp_Dir(0, 1, 0)))
    topology.add_boundary(face, [*first_end, along[1], *topology.backward(last_end), along[0].Reversed()])
    return face, along


def tooth_faces(
    surface: ToothSurface, module: float, groove: HerringboneGroove | None = None
) -> tuple[list[TopoDS_Face], dict[float, OpenEnd]]:
    """Every face of the teeth, and by their v the loops that they leave open: at toe and heel, and beside a groove."""
    surface, gap = parted(_unwound(surface), groove)
    period = Period(surface, module, gap)
    count = len(surface.pieces)
    turns = [gp_Trsf() for _ in range(surface.repeats)]
    for copy, turn in enumerate(turns[1:], 1):
        turn.SetRotation(gp_Ax1(gp_Pnt(), UP), copy * surface.period)

    vertices = _vertices(period, count, turns)
    edges = {}
    for name, course in period.courses.items():
        curve = period.curve(name)
        curves = [curve, *(curve.Transformed(turn) for turn in turns[1:])]
        first, last = course.ends
        copies = zip(curves, vertices[name[:2]], vertices[name[2:]], strict=True)
        edges[name] = [topology.make_edge(turned, start, end, first, last) for turned, start, end in copies]
        if name.last_piece == 0:
            edges[name._replace(piece=count, last_piece=count)] = _next(edges[name])

    def open_end(v: float, pieces: Iterable[int]) -> OpenEnd:
        crease = period.crease_at(v)
        names = [EdgeName(piece, crease, piece + 1, crease) for piece in pieces]
        chain = Chain(_in_turn([edges[name] for name in names]), _in_turn([vertices[name[:2]] for name in names]))
        return OpenEnd(chain, [period.courses[name] for name in names])

    faces = _in_turn([_faces(face, edges, turns) for face in period.faces])
    ends = {float(v): open_end(v, range(count)) for v in (TOE, HEEL)}
    if gap and groove:
        taken = [*range(gap.bridging.stop, count), *range(gap.bridging.start)]
        ends |= {v: open_end(v, taken) for v in groove.sections}
        if gap.bridging:
            floor, along = _flat_floor(period, gap, edges, vertices)
            faces.append(floor)
            for v, edge in zip(groove.sections, along, strict=True):
                ends[v].chain.edges.append(edge.Reversed())
    return faces, ends

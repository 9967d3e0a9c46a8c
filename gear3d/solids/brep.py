"""One solid from faces joined on shared edges. No healing pass touches it, and no boolean touches a tooth."""

from collections.abc import Callable, Mapping
from functools import cache

import numpy as np
from cadquery import Location, Plane, Solid, Workplane
from OCP.Geom import Geom_Circle, Geom_Plane, Geom_SphericalSurface, Geom_ToroidalSurface
from OCP.gp import gp_Ax2, gp_Ax3, gp_Dir, gp_Pnt
from OCP.TopoDS import TopoDS_Edge, TopoDS_Face

from gear3d.blanks.body import Band, Body, Cap, CrossHole, End, Loop, Round
from gear3d.blanks.compound import CompoundBody
from gear3d.blanks.groove import groove_faces
from gear3d.blanks.outline import Outline, Side
from gear3d.blanks.splines.chamfered import chamfered_ends
from gear3d.errors import OurFault, Refusal
from gear3d.kinematics.se3 import translation
from gear3d.names import TOE
from gear3d.numerics import TAU, Array, dot, plan, raised, unit
from gear3d.solids import topology
from gear3d.solids.revolved import Revolved
from gear3d.solids.spline_ends import SplineEnd
from gear3d.solids.toothfaces import tooth_faces
from gear3d.solids.topology import BUILDER, Chain
from gear3d.teeth.surface import ToothSurface
from gear3d.tolerances import KERNEL, SAME_POINT

_SPIKE = -0.9  # the cosine of a turn between two poles that is nearly straight back


class _Assembler:
    """Gathers the faces. Each loop's edges are made once, so the faces on either side share them."""

    def __init__(self, surface: ToothSurface | None, body: Body, module: float) -> None:
        self.lift = body.lift
        self.faces: list[TopoDS_Face] = []
        if surface is not None:
            self.surface = surface.lifted(body.lift)
            self.faces, self._ends = tooth_faces(self.surface, module, body.groove)
        self._chamfered = {loop: SplineEnd(end, body.lift) for loop, end in chamfered_ends(body).items()}
        self.faces += [face for end in self._chamfered.values() for face in end.faces]
        self.chain: Callable[[Loop], Chain] = cache(self._chain)
        self._corners: Callable[[Loop], Array] = cache(self._corners_of)

    def _end_poles(self, end: End) -> Array:
        """The poles (n, 3) of one period of the teeth's edge."""
        return self.surface.poles[:, 0] if end.v == TOE else self.surface.poles[:, -1]

    def _corners_of(self, loop: Loop) -> Array:
        """Return a loop's corners (n, 3). Like a circle, the teeth's edge has one: where it begins."""
        if isinstance(loop, End):
            return self._end_poles(loop)[:1]
        if loop in self._chamfered:
            return self._chamfered[loop].corners
        return raised(loop.centre + np.array(loop.corners), loop.z + self.lift)

    def _chain(self, loop: Loop) -> Chain:
        if isinstance(loop, End):
            return self._ends[loop.v].chain
        if loop in self._chamfered:
            return self._chamfered[loop].chain
        vertices = [topology.make_vertex(gp_Pnt(*point)) for point in self._corners(loop)]
        ends = zip(loop.sides, vertices, [*vertices[1:], vertices[0]], strict=True)
        return Chain([topology.level_edge(side, loop.z + self.lift, start, end) for side, start, end in ends], vertices)

    def _round_side(self, band: Band, number: int, rails: tuple[TopoDS_Edge, TopoDS_Edge]) -> list[TopoDS_Edge]:
        """Return the edges round the face on one side of a band, anticlockwise."""
        start, end = (
            self._chamfered[loop].edges_of(number) if loop in self._chamfered else [self.chain(loop).edges[number]]
            for loop in band
        )
        return [rails[0], *end, rails[1].Reversed(), *topology.backward(start)]

    def add_body(self, body: Body, borrowed: Mapping[Cap, list[TopoDS_Edge]] | None = None) -> None:
        """Add all the faces of a body. A cap may have a further hole, whose edges are `borrowed` from another body."""
        groove_bands, groove_caps = groove_faces(body.groove)
        for band in body.bands + groove_bands:
            self.band(band)
        for face in body.rounds:
            self.round(face)
        for cap in body.caps + groove_caps:
            self.cap(cap, (borrowed or {}).get(cap))

    def cap(self, cap: Cap, borrowed: list[TopoDS_Edge] | None = None) -> None:
        """Add a flat face of the body."""
        face = topology.make_face(Geom_Plane(gp_Pnt(0, 0, cap.z + self.lift), gp_Dir(0, 0, 1 if cap.up else -1)))
        # Seen from outside, the outer loop runs anticlockwise and the holes clockwise.
        outer = self.chain(cap.outer).edges
        topology.add_boundary(face, outer if cap.up else topology.backward(outer))
        for edges in filter(None, [*(self.chain(hole).edges for hole in cap.holes), borrowed]):
            topology.add_boundary(face, topology.backward(edges) if cap.up else edges)
        self.faces.append(face)

    def band(self, band: Band) -> None:
        """Add the faces between two loops, one for each side. A rail joins each corner to that of the other loop."""
        start = self.chain(band.start)
        end = self.chain(band.end)
        start_corners = self._corners(band.start)
        end_corners = self._corners(band.end)
        rails = list(map(topology.straight_edge, start_corners, end_corners, start.vertices, end.vertices))
        outline = next(loop for loop in band if isinstance(loop, Outline))
        for number, side in enumerate(outline.sides):
            following = (number + 1) % len(rails)
            if side.sweep:
                self.faces.append(self._round_face(band, side, number, (rails[number], rails[following])))
                continue
            corner = start_corners[number]
            normal = np.cross(end_corners[number] - corner, start_corners[following] - corner)
            face = topology.make_face(Geom_Plane(gp_Pnt(*corner), gp_Dir(*normal)))
            topology.add_boundary(face, self._round_side(band, number, (rails[number], rails[following])))
            self.faces.append(face)

    def _round_face(self, band: Band, arc: Side, number: int, rails: tuple[TopoDS_Edge, TopoDS_Edge]) -> TopoDS_Face:
        """The cylinder or cone on one side of a band."""
        arc_starts = [self._corners(loop)[number] for loop in band]
        places = np.array([abs(plan(point) - arc.centre) + 1j * point[2] for point in arc_starts])
        revolved = Revolved(places[0], places[1], translation(arc.centre.real, arc.centre.imag))
        face = topology.make_face(revolved.surface)
        # The face's corners where the arcs begin and where they end, each (loop, 2).
        last_heights = np.array([corners[(number + 1) % len(corners), 2] for corners in map(self._corners, band)])
        ends = np.array([places, places.real + 1j * last_heights])  # they differ under a spline's chamfer
        first_corners, last_corners = revolved.parameters(np.array(arc.angles)[:, None], ends)
        for loop, first, last in zip(band, first_corners, last_corners, strict=True):
            if isinstance(loop, End):
                self._end_pcurves(loop, revolved, face, arc.angles[0])
                continue
            if loop in self._chamfered:
                self._chamfered[loop].lay(number, revolved, face, arc.angles[0])
                continue
            loop_side = loop.sides[number]
            BUILDER.UpdateEdge(
                self.chain(loop).edges[number],
                revolved.line(first, last, topology.first_parameter(loop_side)),
                face,
                KERNEL,
            )

        first_line = revolved.line(*first_corners)
        last_line = revolved.line(*last_corners)
        start_edges = self.chain(band.start).edges
        end_edges = self.chain(band.end).edges
        if arc.sweep == TAU:  # the face goes right round, and meets itself on a seam that has two pcurves
            seam = rails[0]
            pcurves = (last_line, first_line) if revolved.inward else (first_line, last_line)
            BUILDER.UpdateEdge(seam, *pcurves, face, KERNEL)
            edges = [seam, *end_edges, seam.Reversed(), *topology.backward(start_edges)]
            return topology.bounded(face, edges, revolved.inward)
        BUILDER.UpdateEdge(rails[0], first_line, face, KERNEL)
        BUILDER.UpdateEdge(rails[1], last_line, face, KERNEL)
        return topology.bounded(face, self._round_side(band, number, rails), revolved.inward != (arc.sweep < 0))

    def round(self, face: Round) -> None:
        """Add a torus or a sphere. Its parameters are the angles about Z, and about the centre of its arc."""
        arc = face.arc
        centre = arc.centre + 1j * self.lift
        axes = gp_Ax3(gp_Pnt(0, 0, centre.imag), topology.UP, gp_Dir(1, 0, 0))
        is_sphere = abs(centre.real) < SAME_POINT
        surface = (
            Geom_SphericalSurface(axes, arc.radius)
            if is_sphere
            else Geom_ToroidalSurface(axes, centre.real, arc.radius)
        )
        shell = topology.make_face(surface)

        first_u = face.start.sides[0].angles[0]
        first_v = float(np.angle(arc.start - arc.centre))
        start = self.chain(face.start)
        end = self.chain(face.end)
        for chain, v in ((start, first_v), (end, first_v + arc.sweep)):
            BUILDER.UpdateEdge(chain.edges[0], topology.line_2d((0.0, v), (1.0, 0.0)), shell, KERNEL)

        # The seam is the arc itself. Its parameter counts from its start.
        outward = np.array([np.cos(first_u), np.sin(first_u), 0.0])
        up = np.array([0.0, 0.0, 1.0])
        sense = float(np.sign(arc.sweep))
        to_start = np.cos(first_v) * outward + np.sin(first_v) * up
        seam_axes = gp_Ax2(
            gp_Pnt(*(centre.real * outward + centre.imag * up)),
            gp_Dir(*(sense * np.cross(outward, up))),
            gp_Dir(*to_start),
        )
        seam = topology.make_edge(
            Geom_Circle(seam_axes, arc.radius), start.vertices[0], end.vertices[0], 0.0, abs(arc.sweep)
        )
        first_line, last_line = (topology.line_2d((u, first_v), (0.0, sense)) for u in (first_u, first_u + TAU))
        inward = arc.sweep > 0  # in a fillet, the torus's own normal points into the metal
        BUILDER.UpdateEdge(seam, *((last_line, first_line) if inward else (first_line, last_line)), shell, KERNEL)
        edges = [seam, *end.edges, seam.Reversed(), *topology.backward(start.edges)]
        self.faces.append(topology.bounded(shell, edges, inward))

    def _end_pcurves(self, end: End, revolved: Revolved, face: TopoDS_Face, angle: float) -> None:
        """Lay the teeth's edges on the end cone, from its seam at an angle."""
        chain, courses = self._ends[end.v]
        count = len(courses)
        tolerances = []
        for piece, course in enumerate(courses):
            angles, _ = revolved.polar(course.points, angle)
            pcurve, tolerance = revolved.laid(course, (angles[0] + angles[-1]) / 2)
            angle = angles[-1]
            tolerances.append(tolerance + course.off_vertices)
            for copy, edge in enumerate(chain.edges[piece::count]):
                BUILDER.UpdateEdge(edge, revolved.turned(pcurve, copy * self.surface.period), face, tolerance)
        for number, vertex in enumerate(chain.vertices):
            BUILDER.UpdateVertex(vertex, max(tolerances[number % count], tolerances[number % count - 1]))


def _cutter(hole: CrossHole, lift: float) -> Solid:
    """Make the room that a drill or an end mill takes."""
    plane = Workplane("YZ", origin=(hole.start, 0, hole.z + lift))
    outline = (
        plane.slot2D(hole.travel + hole.diameter, hole.diameter, 90) if hole.travel else plane.circle(hole.diameter / 2)
    )
    return outline.extrude(hole.reach - hole.start).solids().val()


def _with_cuts(solid: Solid, body: Body, seat: Location | None = None) -> Solid:
    """Cut the cross holes. They meet no tooth, so the kernel leaves those faces alone."""
    tools = [_cutter(hole, body.lift).moved(seat or Location()) for hole in body.cross_holes]
    if not tools:
        return solid
    solids = solid.cut(*tools).Solids()
    if len(solids) != 1 or not solids[0].isValid():
        if not solid.isValid():
            raise OurFault("the solid is not closed, or not valid, before it is drilled or milled")
        keys = [hole.key for hole in body.cross_holes]
        raise Refusal(
            f"{' or '.join(keys)}: the kernel cannot make a cut that just touches an edge. Change it by 0.05 mm"
        )
    return solids[0]


def _doubles_back(surface: ToothSurface) -> bool:
    """Whether the teeth's edge may have a spike, at toe or heel. A spline turns no more sharply than its poles do."""
    steps = unit(np.diff(surface.poles[:, [0, -1]], axis=0))
    return bool(dot(steps[1:], steps[:-1]).min() < _SPIKE)


def make_solid(surface: ToothSurface | None, body: Body, module: float) -> Solid:
    """Join the faces of any teeth and the body's into one solid, with its back face on z = 0."""
    assembler = _Assembler(surface, body, module)
    assembler.add_body(body)
    return _with_cuts(_enclosed(assembler.faces, surface), body)


def make_compound_solid(
    surfaces: tuple[ToothSurface, ToothSurface], body: CompoundBody, modules: tuple[float, float]
) -> Solid:
    """Join the faces of both gears into one solid. The upper's are made in its own frame, and then moved."""
    lower, upper = map(_Assembler, surfaces, (body.lower, body.upper), modules)
    lower.add_body(body.lower)
    x, _, z, origin = map(tuple, (translation(z=body.lower.lift) @ body.seat)[:3].T)
    seat = Location(Plane(origin, x, z))
    borrowed = {}
    for cap, loop in body.borrowed.items():
        edges = [edge.Moved(seat.wrapped.Inverted()) for edge in lower.chain(loop).edges]
        borrowed[cap] = edges if z[2] > 0 else topology.backward(edges)
    upper.add_body(body.upper, borrowed)
    solid = _enclosed([*lower.faces, *(face.Moved(seat.wrapped) for face in upper.faces)], *surfaces)
    return _with_cuts(_with_cuts(solid, body.lower), body.upper, seat)


def _enclosed(faces: list[TopoDS_Face], *surfaces: ToothSurface | None) -> Solid:
    solid = Solid(topology.enclosed_by(faces))
    if any(map(_doubles_back, filter(None, surfaces))) and not solid.isValid():  # a slow check, and so kept for those
        raise Refusal(
            "an edge of the teeth runs back on itself by a few microns, which STEP cannot hold. "
            "Use a smaller chamfer or less crowning, or --format stl"
        )
    return solid


def make_turned(section: list[Side]) -> Solid:
    """Revolve half an axial section into a solid. The places of its sides are r + iz."""
    half = Workplane("XZ").moveTo(section[0].start.real, section[0].start.imag)
    for side in section:
        middle, end = ((place.real, place.imag) for place in side.at(np.array([0.5, 1.0])).tolist())
        half = half.threePointArc(middle, end) if side.sweep else half.lineTo(*end)
    return half.close().revolve(360, (0, 0), (0, 1)).solids().val()

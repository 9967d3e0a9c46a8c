"""A mesh straight from the patches. Faces share their vertices' indices, so it is watertight by construction."""

from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from gear3d.blanks.body import Band, Body, Cap, End, HerringboneGroove, Loop, Round
from gear3d.blanks.compound import CompoundBody
from gear3d.blanks.groove import groove_faces
from gear3d.blanks.outline import Outline
from gear3d.blanks.pitch import Cone
from gear3d.blanks.splines.chamfered import ChamferedEnd, chamfered_ends
from gear3d.errors import OurFault, Refusal
from gear3d.kinematics.se3 import inverse, transform
from gear3d.names import HEEL, TOE
from gear3d.numerics import TAU, Array, dot, plan, raised, spin, unit
from gear3d.solids.grid import Grid, choose_grid
from gear3d.solids.mesh_cuts import facets, with_cuts
from gear3d.solids.spline_end_mesh import end_mesh
from gear3d.solids.strips import strip_triangles
from gear3d.teeth.grooving import Gap, parted
from gear3d.teeth.surface import ToothSurface

MOST_TRIANGLES = 20_000_000
_SHARE_ON_BODY = 0.45  # of the tolerance, for the chords of the body's outlines
_LEAST_ON_CIRCLE = 12  # chords
_LEAST_ON_ROUND = 3
_STRETCH = 1000  # of one period of an end cone, laid flat, against its height


class Mesh(NamedTuple):
    """A closed triangle mesh."""

    vertices: Array  # (n, 3)
    faces: Array  # (triangles, 3)
    patches: Array  # (triangles,): a number that each shares with those on the same face of the solid

    def shaded(self) -> tuple[Array, Array, Array]:
        """Vertices (m, 3), normals (m, 3) and faces (triangles, 3) to draw: smooth in a face, split at its edges."""
        count = len(self.vertices)
        # A vertex gets a copy for each patch that it lies on.
        copies, faces = np.unique(self.faces + count * self.patches[:, None], return_inverse=True)
        faces = faces.reshape(-1, 3)
        corners = self.vertices[self.faces]
        _, flat_normals = facets(self.vertices, self.faces)
        # Each triangle counts toward a vertex's normal by its angle there.
        sides = unit(np.roll(corners, -1, axis=1) - corners)
        angles = np.arccos(np.clip(-dot(sides, np.roll(sides, 1, axis=1)), -1, 1))
        sums = [np.bincount(faces.ravel(), (angles * component[:, None]).ravel()) for component in flat_normals.T]
        return self.vertices[copies % count], unit(np.column_stack(sums)), faces


class _Polygon(NamedTuple):
    """A loop's vertices, anticlockwise."""

    indices: Array  # (n,)
    points: Array  # (n, 3)
    fractions: Array  # (n,): how far round an outline each one is, counted in sides. Empty for the teeth's edge

    def reversed(self) -> "_Polygon":
        return _Polygon(self.indices[::-1], self.points[::-1], self.fractions[::-1])

    def middles(self, sides: int) -> Array:
        """How far round the middle of each step is, (n,)."""
        return (self.fractions + np.append(self.fractions[1:], sides)) / 2

    def steps_to(self, apexes: Array) -> Array:
        """The triangles (n, 3) that the steps make with the vertices `apexes` (n,)."""
        return np.column_stack([apexes, self.indices, np.roll(self.indices, -1)])


def _tooth_triangles(indices: Array, rising: Array) -> Array:
    """Triangles (2 m (n - 1), 3) on vertices (m, n) that close round the member, by the diagonals (m, n - 1)."""
    following = np.roll(indices, -1, axis=0)
    toe = indices[:, :-1]
    heel = indices[:, 1:]
    next_toe = following[:, :-1]
    next_heel = following[:, 1:]
    first = [toe, heel, np.where(rising, next_heel, next_toe)]
    second = [next_heel, next_toe, np.where(rising, toe, heel)]
    return np.stack(first + second, axis=-1).reshape(-1, 3)


def _tooth_patches(surface: ToothSurface, grid: Grid) -> Array:
    """A number for each of those triangles (triangles,), which tells its piece and its band."""
    first_pieces = len(surface.pieces) * np.arange(surface.repeats)[:, None]
    pieces = (grid.u[:-1].astype(int) + first_pieces).reshape(-1, 1)
    bands = np.searchsorted(surface.v.creases, grid.v[:-1], "right")
    return np.repeat(pieces * len(surface.v.creases) + bands, 2)


def _between_outlines(start: _Polygon, end: _Polygon, sides: int) -> tuple[Array, Array]:
    """Join two outlines. Each step along one makes a triangle with the vertex that the other has reached.

    Return the triangles (n, 3), and the side (n,) that each lies on.
    """
    start_middles = start.middles(sides)
    end_middles = end.middles(sides)
    # Where two steps are level, that of `start` goes first.
    reached_on_start = np.searchsorted(start_middles, end_middles, "right") % len(start_middles)
    reached_on_end = np.searchsorted(end_middles, start_middles, "left") % len(end_middles)
    along_end = end.steps_to(start.indices[reached_on_start])
    along_start = start.steps_to(end.indices[reached_on_end])[:, ::-1]
    return np.concatenate([along_end, along_start]), np.append(end.fractions, start.fractions).astype(int)


def _is_on_axis(loop: Loop) -> bool:
    """Tell whether a loop is a circle about the axis."""
    return isinstance(loop, Outline) and loop.is_circle and not loop.centre


class _Mesher:
    """Gathers the triangles. Each loop's vertices are made once, so the faces on either side share them."""

    def __init__(self, surface: ToothSurface | None, cone: Cone | None, body: Body, tolerance: float) -> None:
        self.tolerance = tolerance
        self.repeats = 1
        self.vertices: list[Array] = []
        self.faces: list[Array] = []
        self.patches: list[Array] = []
        if surface is not None and cone is not None:
            self._begin_with_teeth(surface, cone, body)
        self._just_outside = {
            hole: cap.outer
            for cap in body.caps
            for hole in cap.holes
            if _is_on_axis(hole) and _is_on_axis(cap.outer) and cap.room[1] - cap.room[0] < tolerance
        }
        self.polygon = cache(self._polygon)
        self._borrowed: dict[Cap, _Polygon] = {}
        self._chamfered = {loop: self._spline_chamfer(end) for loop, end in chamfered_ends(body).items()}

    def _begin_with_teeth(self, surface: ToothSurface, cone: Cone, body: Body) -> None:
        surface, gap = parted(surface, body.groove)
        self.surface = surface
        self.repeats = surface.repeats
        self.cone = cone
        tolerance = self.tolerance
        grid = choose_grid(surface, tolerance, abs(np.sin(cone.angle)))
        if 2 * grid.rising.size * surface.repeats > MOST_TRIANGLES:
            raise Refusal(f"--tolerance: {tolerance:g} mm needs over {MOST_TRIANGLES:,} triangles. Use a larger one")
        turns = surface.period * np.arange(surface.repeats)
        points = spin(grid.points[:-1], turns[:, None, None]).reshape(-1, len(grid.v), 3)
        indices = np.arange(points.size // 3).reshape(points.shape[:2])
        self.vertices = [points.reshape(-1, 3)]
        self.faces = [_tooth_triangles(indices, np.tile(grid.rising, (surface.repeats, 1)))]
        self.patches = [_tooth_patches(surface, grid)]
        self._ends = {float(v): _Polygon(indices[:, -v], points[:, -v], np.empty(0)) for v in (TOE, HEEL)}
        if gap and body.groove:
            self._open_groove(gap, body.groove, grid, indices)

    def _spline_chamfer(self, end: ChamferedEnd) -> tuple[_Polygon, _Polygon]:
        """Add the cone. Return the edge of the spline's walls, and that of the level face."""
        mesh = end_mesh(end, self._steps(end.loop), _SHARE_ON_BODY * self.tolerance)
        indices = sum(map(len, self.vertices)) + np.arange(len(mesh.points))
        self.vertices.append(mesh.points)
        self._add(indices[mesh.triangles])
        count = len(mesh.fractions)
        of_walls = _Polygon(indices[:count], mesh.points[:count], mesh.fractions)
        return of_walls, _Polygon(indices[mesh.level], mesh.points[mesh.level], np.empty(0))

    def _on_level(self, loop: Loop) -> _Polygon:
        return self._chamfered[loop][1] if loop in self._chamfered else self.polygon(loop)

    def _open_groove(self, gap: Gap, groove: HerringboneGroove, grid: Grid, indices: Array) -> None:
        """Take out the teeth's triangles in a groove, and give a rack its floor. `indices` is (along u, along v)."""
        pieces = np.tile(grid.u[:-1].astype(int), self.surface.repeats)
        is_taken = np.repeat(gap.takes(pieces[:, None], (grid.v[:-1] + grid.v[1:]) / 2), 2)
        self.faces[0] = self.faces[0][~is_taken]
        self.patches[0] = self.patches[0][~is_taken]
        first, last = np.searchsorted(grid.v, gap.sections)
        if gap.bridging:  # the edges run from the floor at one end, along the teeth, to the floor at the other
            start, stop = np.searchsorted(grid.u, [gap.bridging.start, gap.bridging.stop])
            indices = np.concatenate([indices[stop:], indices[: start + 1]])
            both_ways = _tooth_triangles(indices[[0, -1], first : last + 1], np.ones((2, last - first), bool))
            self._add(both_ways[: len(both_ways) // 2])
        for v, edge in zip(groove.sections, indices.T[[first, last]], strict=True):
            self._ends[v] = _Polygon(edge, self.vertices[0][edge], np.empty(0))

    def _polygon(self, loop: Loop) -> _Polygon:
        if isinstance(loop, End):
            return self._ends[loop.v]
        if loop in self._chamfered:
            return self._chamfered[loop][0]
        steps = self._steps(loop)
        xy, fractions = loop.polygon(steps)
        indices = sum(map(len, self.vertices)) + np.arange(len(xy))
        points = raised(xy, loop.z)
        self.vertices.append(points)
        return _Polygon(indices, points, fractions)

    def _steps(self, loop: Outline) -> list[int]:
        """Count the chords of each side."""
        if isinstance(outer := self._just_outside.get(loop), Outline):  # or the two polygons would cross
            return self._steps(outer)
        steps = loop.steps(_SHARE_ON_BODY * self.tolerance)
        # A small arc is not drawn as coarsely as it might be.
        steps = [
            max(count, int(np.ceil(_LEAST_ON_CIRCLE * abs(sweep) / TAU)))
            for count, sweep in zip(steps, loop.sweeps, strict=True)
        ]
        if _is_on_axis(loop):  # it may border the teeth, and must repeat as they do
            steps[0] += -steps[0] % self.repeats
        return steps

    def _add(self, faces: Array, sides: Array | int = 0) -> None:
        """Add the body's triangles (n, 3). Those of each of an outline's `sides` (n,) make a patch."""
        self.faces.append(faces)
        # The body's patches count down from zero, clear of the teeth's.
        last = self.patches[-1].min(initial=0) if self.patches else 0
        self.patches.append(np.full(len(faces), last - 1) - sides)

    def add_body(self, body: Body) -> None:
        """Add all the faces of a body."""
        groove_bands, groove_caps = groove_faces(body.groove)
        for band in body.bands + groove_bands:
            self.band(band)
        for face in body.rounds:
            self.round(face)
        for cap in body.caps + groove_caps:
            self.cap(cap)

    def borrow(self, cap: Cap, points: Array) -> Array:
        """Give a cap a further hole, whose vertices (n, 3) run anticlockwise. Return their indices (n,)."""
        indices = sum(map(len, self.vertices)) + np.arange(len(points))
        self.vertices.append(points)
        self._borrowed[cap] = _Polygon(indices, points, np.empty(0))
        return indices

    def gathered(self) -> Mesh:
        return Mesh(*map(np.concatenate, (self.vertices, self.faces, self.patches)))

    def cap(self, cap: Cap) -> None:
        """Add a flat face of the body."""
        from manifold3d import triangulate

        loops = [self._on_level(cap.outer), *(self._on_level(hole).reversed() for hole in cap.holes)]
        if cap in self._borrowed:
            loops.append(self._borrowed[cap].reversed())
        triangles = triangulate([np.ascontiguousarray(loop.points[:, :2]) for loop in loops], allow_convex=False)
        if not cap.up:
            triangles = triangles[:, ::-1]
        self._add(np.concatenate([loop.indices for loop in loops])[triangles])

    def band(self, band: Band) -> None:
        """Add the wall between two loops."""
        start = self.polygon(band.start)
        end = self.polygon(band.end)
        if isinstance(band.start, Outline) and isinstance(band.end, Outline):
            self._add(*_between_outlines(start, end, len(band.start.corners)))
        else:
            self._skirt(start, end)

    def round(self, face: Round) -> None:
        """Add a torus or a sphere, as a row of narrow cones."""
        arc = face.arc
        count = max(
            int(abs(arc.sweep) * np.sqrt(arc.radius / (8 * _SHARE_ON_BODY * self.tolerance))) + 1, _LEAST_ON_ROUND
        )
        places = arc.at(np.arange(1, count) / count)
        between = [face.start.moved(place.imag, place.real - face.start.radius) for place in places]
        polygons = map(self.polygon, [face.start, *between, face.end])
        self._add(np.concatenate([_between_outlines(start, end, 1)[0] for start, end in pairwise(polygons)]))

    def _unrolled(self, loop: _Polygon, first_angle: float) -> tuple[Array, Array]:
        """One period of a loop laid flat (n, 2), and those vertices' indices in every period (repeats, n)."""
        repeats = self.surface.repeats
        steps = len(loop.indices) // repeats
        period = np.arange(steps + 1)
        points = loop.points[period % len(loop.indices)]
        angles = np.unwrap(np.angle(plan(points) * np.exp(-1j * first_angle)))
        # The cone is straight along its height, so stretching the angle asks for triangles that run that way.
        flat = np.column_stack([angles / TAU * _STRETCH * repeats, self.cone.height(points)])
        return flat, loop.indices[(np.arange(repeats)[:, None] * steps + period) % len(loop.indices)]

    def _skirt(self, start: _Polygon, end: _Polygon) -> None:
        """The cone between the teeth's edge and a circle: one period is unrolled, triangulated and repeated."""
        first_angle = float(np.angle(plan(start.points[0])))
        end_flat, end_indices = self._unrolled(end, first_angle)
        start_flat, start_indices = self._unrolled(start, first_angle)
        corners = np.concatenate([end_flat, start_flat])
        indices = np.concatenate([end_indices, start_indices], axis=1)
        corners[:, 1] = np.round(corners[:, 1] / np.ptp(corners[:, 1]), 9)
        edges = np.split(np.arange(len(corners)), [len(end_flat)])
        triangles = indices[:, strip_triangles(corners, *edges)]
        self._require_on_cone(np.concatenate(self.vertices)[triangles[0]])
        self._add(triangles.reshape(-1, 3))

    def _require_on_cone(self, corners: Array) -> None:
        """Refuse triangles (n, 3, 3) so wide that they cut across an end cone. The mesh would still be watertight."""
        following = np.roll(corners, 1, axis=1)
        on_cone = (self.cone.section(corners) + self.cone.section(following)) / 2
        if (off := np.abs(self.cone.section((corners + following) / 2) - on_cone).max()) > self.tolerance:
            raise OurFault(f"the mesh is {off:.4f} mm off the ends of the teeth; another --tolerance may avoid that")


def make_mesh(surface: ToothSurface | None, cone: Cone | None, body: Body, tolerance: float) -> Mesh:
    """Mesh a body and any teeth, so that no point is further than `tolerance` from the solid's surface."""
    mesher = _Mesher(surface, cone, body, tolerance)
    mesher.add_body(body)
    mesh = mesher.gathered()
    if body.groove:  # no triangle has the vertices within it
        mesh = _without_spare_vertices(mesh)
    if body.cross_holes:
        mesh = Mesh(*with_cuts(*mesh, body, tolerance))
    mesh.vertices[:, 2] += body.lift
    return mesh


def make_compound_mesh(
    surfaces: tuple[ToothSurface, ToothSurface], cones: tuple[Cone, Cone], body: CompoundBody, tolerance: float
) -> Mesh:
    """Mesh a compound gear likewise. The upper gear is meshed in its own frame, and then moved."""
    lower, upper = map(_Mesher, surfaces, cones, (body.lower, body.upper), (tolerance, tolerance))
    lower.add_body(body.lower)
    way = round(body.seat[2, 2])
    shared = []
    for cap, loop in body.borrowed.items():
        polygon = lower.polygon(loop)
        copies = upper.borrow(cap, transform(inverse(body.seat), polygon.points[::way]))
        shared.append((copies, polygon.indices[::way]))
    upper.add_body(body.upper)

    first, second = lower.gathered(), upper.gathered()
    indices = len(first.vertices) + np.arange(len(second.vertices))
    for copies, originals in shared:
        indices[copies] = originals
    vertices = np.concatenate([first.vertices, transform(body.seat, second.vertices)])
    patches = np.append(first.patches, second.patches - second.patches.min() + first.patches.max() + 1)
    mesh = _without_spare_vertices(Mesh(vertices, np.concatenate([first.faces, indices[second.faces]]), patches))
    for half, seat in ((body.lower, np.eye(4)), (body.upper, body.seat)):
        if half.cross_holes:
            vertices, faces, patches = with_cuts(transform(inverse(seat), mesh.vertices), *mesh[1:], half, tolerance)
            mesh = Mesh(transform(seat, vertices), faces, patches)
    mesh.vertices[:, 2] += body.lower.lift
    return mesh


def _without_spare_vertices(mesh: Mesh) -> Mesh:
    used, faces = np.unique(mesh.faces, return_inverse=True)
    return Mesh(mesh.vertices[used], faces.reshape(-1, 3), mesh.patches)

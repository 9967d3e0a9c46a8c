"""The faces and edges of one period of the teeth, with their surfaces, curves and pcurves.

Each piece of the profile has a face in each band of the face width; but bands that lie in one plane share a face.
A *lengthwise* edge runs from toe to heel where a piece begins, and a *profile* edge runs across a piece on a crease.
"""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from OCP.Geom import Geom_BSplineSurface

from gear3d.names import Facing
from gear3d.numerics import Array
from gear3d.solids import topology
from gear3d.solids.courses import Course, Laid
from gear3d.solids.forms import Flat, Limits, edge_forms, face_forms
from gear3d.solids.revolved import Revolved
from gear3d.solids.topology import KernelKnots
from gear3d.teeth.grooving import Gap
from gear3d.teeth.surface import Knots, ToothSurface
from gear3d.tolerances import ANALYTIC_PER_MODULE, FLANK_PER_MODULE, PATCH, PATCH_PER_MODULE

_STEPS = 8  # between the points by which a patch is judged, each way
_STEPS_ON_RULE = 2  # along a face that is straight


class EdgeName(NamedTuple):
    """An edge, by the vertices that it joins. Those are known by the piece that begins there, and their crease."""

    piece: int
    crease: int
    last_piece: int  # the count of pieces stands for the first piece of the next period
    last_crease: int


class Side(NamedTuple):
    """An edge, as it bounds a face."""

    edge: EdgeName
    is_reversed: bool
    laid: Laid


class Face(NamedTuple):
    surface: Any
    inward: bool  # whether the surface's own normal points into the material
    sides: list[Side]  # anticlockwise, seen from outside


def _patch(surface: ToothSurface, piece: int, band: int) -> Geom_BSplineSurface:
    """Make one patch's surface. Its parameters are (v, u), so that its own normal points outward."""
    rows, u_knots = surface.piece_knots(piece)
    columns, v_knots = surface.v.part(band)
    return topology.spline_surface(
        surface.poles[rows, columns].swapaxes(0, 1),
        KernelKnots.from_array(v_knots, surface.v.degree),
        KernelKnots.from_array(u_knots.values, u_knots.degree),
    )


def _by_patch(grid: Array, steps_in_v: int) -> Array:
    """Cut a grid (along u, along v, 3) into one for each patch; shape (piece, band, along u, along v, 3)."""
    windows = np.lib.stride_tricks.sliding_window_view(grid, (_STEPS + 1, steps_in_v + 1), axis=(0, 1))
    return np.moveaxis(windows[::_STEPS, ::steps_in_v], 2, -1)


class Period:
    """One period of a toothed surface, as `courses` by the names of their edges, and `faces`."""

    def __init__(self, surface: ToothSurface, module: float, gap: Gap | None = None) -> None:
        self._surface = surface
        self._gap = gap
        self._exact = ANALYTIC_PER_MODULE * module
        self._fitted = min(PATCH, FLANK_PER_MODULE * module)
        self._on_land = 2 * min(PATCH, PATCH_PER_MODULE * module)  # the fit may miss by its tolerance each way
        self._count = len(surface.pieces)
        self._bands = len(surface.v.creases) - 1
        # The row of poles where each piece begins, and the column on each crease.
        self._rows = [surface.u.part(piece)[0].start for piece in range(self._count)]
        self._columns = [0, *(surface.v.part(band)[0].stop - 1 for band in range(self._bands))]
        self._laid_on_patches: dict[tuple[Any, ...], Laid] = {}
        self._steps_in_v = _STEPS if surface.v.degree > 1 else _STEPS_ON_RULE
        u = surface.u.subdivided(_STEPS)
        v = surface.v.subdivided(self._steps_in_v)
        self._grid = surface.grid(u, v)
        self._points = _by_patch(self._grid, self._steps_in_v)
        self._forms = self._face_forms(_by_patch(surface.grid_normals(u, v), self._steps_in_v)[:, :, 1:-1, 1:-1])
        self._patches = {
            (piece, band): _patch(surface, piece, band)
            for piece, forms in enumerate(self._forms)
            for band, form in enumerate(forms)
            if not form
        }
        self._creases = [self._creases_of(piece) for piece in range(self._count)]
        self.courses = self._profile_courses() | self._lengthwise_courses()
        self.faces = [
            self._face(piece, first, last)
            for piece in range(self._count)
            for first, last in pairwise(self._creases[piece])
            if not self._is_in_gap(piece, first)
        ]
        # An edge within the gap bounds no face.
        used = {self._own(side.edge) for face in self.faces for side in face.sides}
        self.courses = {name: course for name, course in self.courses.items() if name in used}

    def _is_in_gap(self, piece: int, band: int) -> bool:
        return bool(self._gap and self._gap.takes(piece, self._surface.v.creases[band : band + 2].mean()))

    def _own(self, edge: EdgeName) -> EdgeName:
        """The name in this period of an edge that may be the first of the next."""
        return edge if edge.piece < self._count else edge._replace(piece=0, last_piece=0)

    def _allowed(self, piece: int) -> float:
        """How far a piece may lie off a form round the member's axis. The walls are held closer than the lands."""
        return self._on_land if self._surface.pieces[piece].facing == Facing.NEITHER else self._fitted

    def _limits(self, turned: list[float]) -> Limits:
        return Limits(self._exact, self._fitted, np.array(turned))

    def _face_forms(self, normals: Array) -> list[list[Flat | Revolved | None]]:
        """The form of each piece in each band."""
        allowed = [self._allowed(piece) for piece in range(self._count) for _ in range(self._bands)]
        forms = face_forms(np.concatenate(self._points), np.concatenate(normals), self._limits(allowed))
        return [forms[first : first + self._bands] for first in range(0, len(forms), self._bands)]

    def _creases_of(self, piece: int) -> list[int]:
        """The creases at which a piece's faces begin and end."""
        creases = [0]
        for band in range(1, self._bands):
            before = self._forms[piece][creases[-1]]
            in_one_plane = (
                isinstance(before, Flat)
                and self._is_in_gap(piece, band) == self._is_in_gap(piece, band - 1)
                and isinstance(self._forms[piece][band], Flat)
                and np.abs(before.heights(self._points[piece, band])).max() <= self._exact
            )
            if not in_one_plane:
                creases.append(band)
        return [*creases, self._bands]

    def _vertex_creases(self, piece: int) -> list[int]:
        """The creases that have a vertex where a piece begins."""
        return sorted({*self._creases[piece - 1], *self._creases[piece % self._count]})

    def _beside(self, edge: EdgeName) -> list[Flat | Revolved | None]:
        """The forms of the teeth's faces that meet on an edge."""
        if edge.piece == edge.last_piece:
            return [self._forms[edge.piece - 1][edge.crease], self._forms[edge.piece][edge.crease]]
        return self._forms[edge.piece][max(edge.crease - 1, 0) : edge.crease + 1]

    def _usable(self, course: Course, beside: list[Flat | Revolved | None]) -> Course:
        """The course, without its form if a spline face beside it could not follow that."""
        if all(beside) or course.keeps_step(self._fitted):
            return course
        return Course(course.poles, course.knots, None)

    def _profile_courses(self) -> dict[EdgeName, Course]:
        names = [EdgeName(piece, at, piece + 1, at) for piece in range(self._count) for at in self._creases[piece]]
        points = []
        allowed = []
        for name in names:
            piece, crease, _, _ = name
            points.append(self._grid[piece * _STEPS : (piece + 1) * _STEPS + 1, crease * self._steps_in_v])
            allowed.append(self._allowed(piece) if any(self._beside(name)) else self._fitted)
        courses = {}
        for name, form in zip(names, edge_forms(np.array(points), self._limits(allowed)), strict=True):
            rows, knots = self._surface.piece_knots(name.piece)
            course = Course(self._surface.poles[rows, self._columns[name.crease]], knots, form)
            courses[name] = self._usable(course, self._beside(name))
        return courses

    def _lengthwise_courses(self) -> dict[EdgeName, Course]:
        surface = self._surface
        steps = self._steps_in_v
        names = [
            EdgeName(piece, first, piece, last)
            for piece in range(self._count)
            for first, last in pairwise(self._vertex_creases(piece))
        ]
        points = [
            self._grid[at * _STEPS, first * steps : last * steps + 1 : last - first] for at, first, _, last in names
        ]
        forms = edge_forms(np.array(points), self._limits([self._fitted] * len(names)))
        knots = {
            (first, last): Knots.from_splines(
                [surface.v.part(band)[1] for band in range(first, last)], surface.v.degree
            )
            for first, last in {(name.crease, name.last_crease) for name in names}
        }
        courses = {}
        for name, form in zip(names, forms, strict=True):
            piece, first, _, last = name
            poles = surface.poles[self._rows[piece], self._columns[first] : self._columns[last] + 1]
            courses[name] = self._usable(Course(poles, knots[first, last], form), self._beside(name))
        return courses

    def lengthwise(self, piece: int, first: int, last: int) -> list[EdgeName]:
        """The edges where a piece begins, from one crease to another."""
        creases = [crease for crease in self._vertex_creases(piece) if first <= crease <= last]
        return [EdgeName(piece, start, piece, end) for start, end in pairwise(creases)]

    def _course(self, edge: EdgeName) -> Course:
        """The course of an edge, which may be the first of the next period."""
        if edge.piece < self._count:
            return self.courses[edge]
        return self.courses[self._own(edge)].turned(self._surface.period)

    def _on_patch(self, edge: EdgeName, piece: int) -> Laid:
        """Lay an edge on a piece's patch. Most sides keep step with their edges, and so can share a few pcurves."""
        course = self._course(edge)
        if edge.piece == edge.last_piece:
            line = (0.0, float(edge.piece - piece)), (1.0, 0.0)
        else:
            line = (self._surface.v.creases[edge.crease], 0.0), (0.0, 1.0)
        if course.form and not course.is_chord:
            return course.on_patch(*line)
        key = (line, edge.crease, course.is_chord and course.ends[1])
        if key not in self._laid_on_patches:
            self._laid_on_patches[key] = course.on_patch(*line)
        return self._laid_on_patches[key]

    def _face(self, piece: int, first: int, last: int) -> Face:
        """The face of a piece between two creases."""
        forward = [*self.lengthwise(piece, first, last), EdgeName(piece, last, piece + 1, last)]
        backward = [*self.lengthwise(piece + 1, first, last)[::-1], EdgeName(piece, first, piece + 1, first)]
        form = self._forms[piece][first]
        sides = [
            Side(edge, edge in backward, form.laid(self._course(edge)) if form else self._on_patch(edge, piece))
            for edge in forward + backward
        ]
        return Face(form.surface, form.inward, sides) if form else Face(self._patches[piece, first], False, sides)

    def curve(self, edge: EdgeName) -> Any:
        """Make the kernel's curve for an edge. It cuts a side from a patch much sooner than it takes one from poles."""
        course = self.courses[edge]
        patch = self._patches.get((edge.piece, min(edge.crease, self._bands - 1)))
        if course.form or patch is None:
            return course.curve()
        return patch.VIso(0.0) if edge.piece == edge.last_piece else patch.UIso(self._surface.v.creases[edge.crease])

    def corner(self, piece: int, crease: int) -> list[float]:
        """The point where a piece begins on a crease."""
        return self._surface.poles[self._rows[piece], self._columns[crease]].tolist()

    def crease_at(self, v: float) -> int:
        """The number of the crease that lies at a section."""
        return int(np.argmin(np.abs(self._surface.v.creases - v)))

"""The fitter: one B-spline patch for each smooth piece, refined until the error between the nodes is small.

The spline passes through the exact surface at its *nodes*. The surface is also traced half way between them, in both
directions, and an interval whose middle the spline misses is split:

    o - x - o - x - o        o: a node            across: from toe to heel, in *bands* between the creases
    x       x       x        x: a middle          along: up the profile, in one *strip* for each piece
    o - x - o - x - o
"""

from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely
from scipy.interpolate import make_interp_spline

from gear3d.blanks.blank import Blank
from gear3d.errors import NoFlank
from gear3d.names import Role
from gear3d.numerics import Array, dot, length, lerp, subdivided
from gear3d.teeth.contour import Contour, Curve, trace
from gear3d.teeth.sections import Sections
from gear3d.teeth.slot import Slots
from gear3d.teeth.surface import DEGREE, Knots, Piece, ToothSurface
from gear3d.teeth.trim import standing_sheets
from gear3d.tolerances import FLANK_PER_MODULE, PATCH, PATCH_PER_MODULE

_ROUNDS = 9  # of refining, at the most
_FIRST_NODES_ON_WALL = 11
_FIRST_NODES_ON_LAND = 6
_FIRST_NODES_ACROSS = 11
_NODES_ONCE_CURVED = 9  # across a band that was first taken to be straight
_MOST_NODES_ALONG = 200
_MOST_NODES_ACROSS = 400
_CROWDING = 0.55  # of the nodes toward both ends: 0 is even, and 1 is Chebyshev's
_NEARLY_FAILS = 0.7  # of the tolerance: such an interval is split too, whenever another must be
_MOST_PARTS = 3  # that an interval is split into, in one round
_SLIP_PER_ERROR = 4  # a point may slip so many times as far along the surface as it may be off it
_SECTION_AXIS = 1  # of points (tooth, section, point, 3)
_POINT_AXIS = 2
_CROSSING_SECTIONS = 5  # in which the outline is checked for crossing itself
_CROSSING_POINTS = 8  # on each piece

Nodes = tuple[float, ...]


@dataclass(frozen=True, eq=False)
class Teeth:
    """The fitted surface, and what the trimming and fitting found on the way."""

    surface: ToothSurface
    sections: Array  # the v at which it was traced
    undercut: Array  # whether each of those is undercut
    miss: float  # mm: the most by which a patch is off its surface, between the nodes
    shortfall: Role | None  # the piece, if any, that no refining brought within its tolerance


class _Errors(NamedTuple):
    """By how many mm a spline misses the middle of each interval. Both have the shape (interval,)."""

    off_surface: Array
    in_all: Array  # a slip along the surface is harmless while it is small, except that it moves the edges


class _Tolerance(NamedTuple):
    """The most that each of those errors may be."""

    off_surface: float
    in_all: float

    @classmethod
    def for_piece(cls, piece: Piece, module: float) -> "_Tolerance":
        usual = min(PATCH, PATCH_PER_MODULE * module)
        off_surface = min(usual, FLANK_PER_MODULE * module) if piece.role is Role.FLANK else usual
        return cls(off_surface, _SLIP_PER_ERROR * usual)

    def excess(self, errors: _Errors) -> Array:
        """Return how many times too large (interval,) the errors are."""
        return np.maximum(errors.off_surface / self.off_surface, errors.in_all / self.in_all)


class _Strip(NamedTuple):
    """One piece: at its nodes along the profile, and at both the nodes and the middles across the face."""

    nodes: Nodes
    points: Array  # shape (tooth, section, node, 3)
    normals: Array
    tolerance: _Tolerance
    error_along: float  # the most that its spline is off the surface, along the profile

    def errors_across(self, nodes: Nodes, rows: slice) -> _Errors:
        """Return the errors across one band, which has these nodes and these rows of the traced sections."""
        return _errors(nodes, self.points[:, rows], self.normals[:, rows], _SECTION_AXIS)


class _Interpolation(NamedTuple):
    """A spline through some nodes, as matrices that act on the values there."""

    knots: Array
    to_poles: Array  # shape (pole, node)
    to_middles: Array  # shape (interval, node)


def fit(slots: Slots) -> Teeth:
    """Trim the teeth and fit their patches. Each round traces the sections anew, and so refines across the face."""
    slots = standing_sheets(slots)
    first_count = 2 if slots.ruled else _FIRST_NODES_ACROSS
    bands = [_nodes(first_count, *ends) for ends in pairwise(slots.bands)]
    strips: list[_Strip] = []
    for rounds_done in range(1, _ROUNDS + 1):
        v = np.concatenate([[0.0], *(subdivided(nodes, 2)[1:] for nodes in bands)])
        contour = trace(slots, v)
        strips = _strips(slots, contour, earlier=strips)
        finer_bands, errors = _refined_bands(bands, strips)
        if finer_bands == bands or rounds_done == _ROUNDS or sum(map(len, finer_bands)) > _MOST_NODES_ACROSS:
            break
        bands = _of_one_degree(finer_bands)

    surface = _joined(slots, contour, strips, bands)
    _require_simple(surface, slots)
    excess = errors / [strip.tolerance.off_surface for strip in strips]
    shortfall = contour.pieces[int(np.argmax(excess))].role if excess.max() > 1 else None
    return Teeth(surface, v, contour.undercut, float(errors.max()), shortfall)


def _nodes(count: int, start: float = 0.0, end: float = 1.0) -> Nodes:
    """Return nodes that lie closer toward both ends, where an interpolating spline is weakest."""
    even = np.linspace(0, 1, count)
    crowded = lerp(even, np.sin(even * np.pi / 2) ** 2, _CROWDING)
    return (start, *lerp(start, end, crowded)[1:-1].tolist(), end)


@lru_cache(maxsize=256)
def _interpolation(nodes: Nodes) -> _Interpolation:
    spline = make_interp_spline(nodes, np.eye(len(nodes)), k=min(DEGREE, len(nodes) - 1))
    return _Interpolation(spline.t, spline.c, spline(subdivided(nodes, 2)[1::2]))


def _errors(nodes: Nodes, points: Array, normals: Array, axis: int) -> _Errors:
    """Return a spline's errors along one axis of points (tooth, section, point, 3). Nodes and middles take turns."""
    points = points.swapaxes(axis, -2)
    normals = normals.swapaxes(axis, -2)
    misses = _interpolation(nodes).to_middles @ points[:, :, ::2] - points[:, :, 1::2]
    off_surface = np.abs(dot(misses, normals[:, :, 1::2]))
    return _Errors(off_surface.max(axis=(0, 1)), length(misses).max(axis=(0, 1)))


def _refined(nodes: Nodes, excess: Array) -> Nodes:
    """Split each interval whose error is `excess` (interval,) times too large."""
    if excess.max() <= 1:
        return nodes
    if len(nodes) == 2:
        return _nodes(_NODES_ONCE_CURVED, *nodes)
    # An error falls as the sixth power of the spacing. Aim at half of the tolerance.
    needed = np.ceil((2 * excess) ** (1 / (DEGREE + 1)))
    parts = np.where(excess > _NEARLY_FAILS, np.clip(needed, 2, _MOST_PARTS), 1).astype(int)
    starts = [np.linspace(*ends, count + 1)[:-1] for ends, count in zip(pairwise(nodes), parts, strict=True)]
    return (*np.concatenate(starts).tolist(), nodes[-1])


def _strips(slots: Slots, contour: Contour, earlier: list[_Strip]) -> list[_Strip]:
    """Fit each piece along the profile. It begins with the nodes that it had in the round before."""
    strips = []
    for number, (piece, curve) in enumerate(zip(contour.pieces, contour.curves, strict=True)):
        if number < len(earlier):
            nodes = earlier[number].nodes
        else:
            nodes = _nodes(_FIRST_NODES_ON_WALL if piece.facing else _FIRST_NODES_ON_LAND)
        strips.append(_strip(curve, nodes, _Tolerance.for_piece(piece, slots.blank.module), slots.teeth))
    return strips


def _strip(curve: Curve, nodes: Nodes, tolerance: _Tolerance, teeth: int) -> _Strip:
    """Refine the nodes along one piece until they are enough."""
    for rounds_done in range(1, _ROUNDS + 1):
        traced = curve(subdivided(nodes, 2))
        points, normals = (array[:teeth] for array in np.broadcast_arrays(traced.points, traced.normals))
        errors = _errors(nodes, points, normals, _POINT_AXIS)
        finer = _refined(nodes, tolerance.excess(errors))
        if finer == nodes or rounds_done == _ROUNDS or len(finer) > _MOST_NODES_ALONG:
            break
        nodes = finer
    return _Strip(nodes, points[:, :, ::2], normals[:, :, ::2], tolerance, float(errors.off_surface.max()))


def _rows(bands: list[Nodes]) -> list[slice]:
    """Tell which of the traced sections belong to each band. Two neighbours share the one on their crease."""
    creases = np.cumsum([0, *(2 * (len(nodes) - 1) for nodes in bands)])
    return [slice(first, last + 1) for first, last in pairwise(creases)]


def _refined_bands(bands: list[Nodes], strips: list[_Strip]) -> tuple[list[Nodes], Array]:
    """Return the nodes that each band needs, and the most (piece,) that each piece is now off its surface."""
    worst = np.array([strip.error_along for strip in strips])
    finer_bands = []
    for nodes, rows in zip(bands, _rows(bands), strict=True):
        by_strip = [strip.errors_across(nodes, rows) for strip in strips]
        worst = np.maximum(worst, [errors.off_surface.max() for errors in by_strip])
        excess = [strip.tolerance.excess(errors) for strip, errors in zip(strips, by_strip, strict=True)]
        finer_bands.append(_refined(nodes, np.max(excess, axis=0)))
    return finer_bands, worst


def _of_one_degree(bands: list[Nodes]) -> list[Nodes]:
    """Give every band the nodes of a curve, if any has them: one spline has one degree."""
    if all(len(nodes) == 2 for nodes in bands):
        return bands
    return [_nodes(_NODES_ONCE_CURVED, *nodes) if len(nodes) == 2 else nodes for nodes in bands]


def _poles(strip: _Strip, bands: list[Nodes]) -> Array:
    """Return the poles of one piece over all bands, shape (tooth, along, across, 3)."""
    of_sections = np.moveaxis(_interpolation(strip.nodes).to_poles @ strip.points, 1, 2)
    first, *later = (
        _interpolation(nodes).to_poles @ of_sections[:, :, rows][:, :, ::2]
        for nodes, rows in zip(bands, _rows(bands), strict=True)
    )
    return np.concatenate([first, *(poles[:, :, 1:] for poles in later)], axis=2)


def _with_roles_by_band(slots: Slots, tooth: int, piece: Piece) -> Piece:
    """Mark the bands in which one tooth's top land has been cut back."""
    if piece.role is not Role.TOP_LAND or slots.cut_back is None:
        return piece
    band_middles = subdivided(slots.bands, 2)[1::2]
    depths = slots.cut_back.at(tooth, band_middles)
    return piece._replace(by_band=tuple(Role.CUT_BACK if depth else Role.TOP_LAND for depth in depths))


def _joined(slots: Slots, contour: Contour, strips: list[_Strip], bands: list[Nodes]) -> ToothSurface:
    """Join the patches of every piece, tooth and band into one spline."""
    by_piece = [_poles(strip, bands) for strip in strips]
    # Each piece leaves its last row of poles to the next, but for the very last piece.
    by_tooth = np.concatenate([poles[:, :-1] for poles in by_piece], axis=1)
    last_row = by_piece[-1][-1, -1:]
    knots_along = [_interpolation(strip.nodes).knots + piece for piece, strip in enumerate(strips * slots.teeth)]
    knots_across = [_interpolation(nodes).knots for nodes in bands]
    pieces = [_with_roles_by_band(slots, tooth, piece) for tooth in range(slots.teeth) for piece in contour.pieces]
    surface = ToothSurface(
        poles=np.concatenate([by_tooth.reshape(-1, *by_tooth.shape[2:]), last_row]),
        u=Knots.from_splines(knots_along, DEGREE),
        v=Knots.from_splines(knots_across, min(DEGREE, len(bands[0]) - 1)),
        pieces=tuple(pieces),
        repeats=slots.repeats,
        teeth=slots.teeth,
        per_tooth=len(strips),
    )
    return slots.close(surface) if slots.close else surface


def crossed_sections(surface: ToothSurface, blank: Blank) -> tuple[Array, Array]:
    """Return some sections (n,), and whether the outline crosses itself in each."""
    needs_neighbour = surface.closed and (surface.repeats > 1 or surface.teeth == 1)
    outline = surface.doubled() if needs_neighbour else surface
    sections = np.linspace(0, 1, 2 if surface.prism else _CROSSING_SECTIONS)
    # Two turns of one thread would lie on each other in the plane. A cone unrolls them.
    is_single_thread = surface.closed and surface.repeats == surface.teeth == 1
    pitch = blank.cone if is_single_thread else blank.pitch
    points = outline.grid(outline.u.subdivided(_CROSSING_POINTS)[:-1], sections)
    flat = pitch.flattened(points.swapaxes(0, 1))
    return sections, ~shapely.is_simple(shapely.linestrings(np.dstack([flat.real, flat.imag])))


def _require_simple(surface: ToothSurface, slots: Slots) -> None:
    """Refuse an outline that crosses itself. Each wall is trimmed alone, so two may cross at an undercut neck."""
    sections, is_crossed = crossed_sections(surface, slots.blank)
    if is_crossed.any():
        where = Sections(slots, sections).where(is_crossed[:, None])
        raise NoFlank(
            f"the outline crosses itself{where}, so a tooth would be cut through",
            "Use more teeth, profile shift or pressure angle, or less depth or chamfer",
        )

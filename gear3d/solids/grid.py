"""The coarsest grid on the teeth whose triangles stay within a chord tolerance."""

from typing import NamedTuple

import numpy as np

from gear3d.numerics import Array, dot, length, plan, subdivided, unit
from gear3d.teeth.surface import ToothSurface
from gear3d.tolerances import LEAST_CELLS, SLACK

# The error is estimated from the middles of the edges, as if each cell were a quadric. This covers the rest.
_MARGIN = 0.9
# The share of the tolerance for each direction alone. A prism is straight along its face, so its profile gets more.
_SHARE = 0.55
_SHARE_ON_PRISM = 0.85
_LEAST_GROWTH = 1.1  # of the count of cells, where they are still too coarse
_MOST_ATTEMPTS = 40


class Grid(NamedTuple):
    """The vertices of the mesh on one period of the teeth. u runs along the profile, and v from toe to heel."""

    u: Array  # (m,)
    v: Array  # (n,)
    points: Array  # (m, n, 3)
    rising: Array  # (m - 1, n - 1): for each cell, whether its diagonal runs from (u, v) to (u + 1, v + 1)


def _worst(first: Array, second: Array, third: Array) -> Array:
    """The greatest error inside triangles (...), from the signed errors in the middles of their edges, each (...)."""
    total = first + second + third
    high = np.maximum(np.maximum(first, second), third)
    low = np.minimum(np.minimum(first, second), third)
    on_edge = np.maximum(high, -low)
    at_centre = np.abs(total) * 4 / 9
    between = np.maximum(total - low / 2, high / 2 - total) / 2
    return np.maximum(on_edge, np.maximum(at_centre, between))


def _sag(starts: Array, ends: Array, middles: Array) -> Array:
    """The vectors from the surface's `middles` to the chords, square to the chords. All are (..., 3)."""
    sag = (ends + starts) / 2 - middles
    chord = unit(ends - starts)
    # A parameter that runs unevenly slips along the chord, which is no error.
    sag -= chord * dot(sag, chord)[..., None]
    return sag


def _errors(surface: ToothSurface, u: Array, v: Array, end_curvature: float) -> tuple[Grid, Array, Array, Array]:
    """The grid on u (m,) and v (n,), and its chord errors.

    They are the worst in each step of u (m - 1,), the worst in each step of v (n - 1,), and that of each cell with its
    better diagonal (m - 1, n - 1).
    """
    fine_u = subdivided(u, 2)
    fine_v = subdivided(v, 2)
    fine = surface.grid(fine_u, fine_v)
    points = fine[::2, ::2]
    centres = fine[1::2, 1::2]
    normals = surface.grid_normals(fine_u[1::2], fine_v[1::2])
    sag_u = _sag(points[:-1], points[1:], fine[1::2, ::2])
    sag_v = _sag(points[:, :-1], points[:, 1:], fine[::2, 1::2])

    # The signed errors of each cell's four sides and two diagonals.
    toe = dot(sag_u[:, :-1], normals)
    heel = dot(sag_u[:, 1:], normals)
    left = dot(sag_v[:-1], normals)
    right = dot(sag_v[1:], normals)
    up = dot((points[:-1, :-1] + points[1:, 1:]) / 2 - centres, normals)
    down = dot((points[1:, :-1] + points[:-1, 1:]) / 2 - centres, normals)
    rising = np.maximum(_worst(toe, right, up), _worst(heel, left, up))
    falling = np.maximum(_worst(toe, left, down), _worst(heel, right, down))

    # The first and last rows are edges of the end faces too, whose own triangles can be no narrower.
    ends = plan(points[:, [0, -1]])
    end_sag = end_curvature * np.abs(ends[1:]) * np.angle(ends[1:] * np.conj(ends[:-1])) ** 2 / 8
    error_u = np.maximum(np.maximum(np.abs(toe), np.abs(heel)).max(axis=1), 1.5 * end_sag.max(axis=1))
    # A chord across an inflection, as on a cycloidal disc, meets the profile in its middle and leaves it on both sides.
    quarters = surface.grid(subdivided(u, 4)[1::2], v[[0, -1]]).reshape(-1, 2, 2, 3)  # (step, quarter, end, 3)
    at_ends = points[:, None, [0, -1]]
    error_u = np.maximum(error_u, length(_sag(at_ends[:-1], at_ends[1:], quarters)).max(axis=(1, 2)))
    error_v = np.maximum(np.abs(left), np.abs(right)).max(axis=0)
    cells = np.minimum(rising, falling)
    cells[:, [0, -1]] = np.maximum(cells[:, [0, -1]], length(sag_u[:, [0, -1]]))
    return Grid(u, v, points, rising <= falling), error_u, error_v, cells


def _spread(nodes: Array, creases: Array, demand: Array) -> Array:
    """New nodes (k,) for the old (n,), with `demand` (n - 1,) of them to each old interval, and one on every crease."""
    total = np.append(0.0, np.cumsum(np.maximum(demand, LEAST_CELLS)))
    total_at_creases = total[np.searchsorted(nodes, creases)]
    counts = np.ceil(np.diff(total_at_creases) - SLACK).astype(int)
    crease_indices = np.append(0, np.cumsum(counts))
    total_at_new = np.interp(np.arange(crease_indices[-1] + 1), crease_indices, total_at_creases)
    spread = np.interp(total_at_new, total, nodes)
    spread[crease_indices] = creases
    return spread


def choose_grid(surface: ToothSurface, tolerance: float, end_curvature: float) -> Grid:
    """Refine a grid until it is within the tolerance.

    `end_curvature` is that of the end faces round the axis, times their radius.
    """
    allowed = _MARGIN * tolerance
    share = _SHARE_ON_PRISM if surface.prism else _SHARE
    u = surface.u.subdivided(6)
    v = surface.v.subdivided(1 if surface.prism else 6)
    for attempt in range(_MOST_ATTEMPTS):
        grid, error_u, error_v, cells = _errors(surface, u, v, end_curvature)
        if attempt > 1 and max(cells.max(), error_u.max()) <= allowed:
            return grid
        # A chord's error goes as the square of its length.
        demand_u = np.sqrt(error_u / (share * allowed))
        demand_v = np.sqrt(error_v / (share * allowed))
        if attempt > 0:
            # What is left is twist, which both directions share.
            demand_u = np.maximum(demand_u, np.sqrt(cells.max(axis=1) / (_MARGIN * allowed)))
            demand_v = np.maximum(demand_v, np.sqrt(cells.max(axis=0) / (_MARGIN * allowed)))
        if attempt > 1:
            # From here the grid only grows, so that the search ends.
            demand_u = np.where(
                np.maximum(cells.max(axis=1), error_u) > allowed, np.maximum(demand_u, _LEAST_GROWTH), 1.0
            )
            demand_v = np.where(cells.max(axis=0) > allowed, np.maximum(demand_v, _LEAST_GROWTH), 1.0)
        u = _spread(u, surface.u.creases, demand_u)
        if not surface.prism:
            v = _spread(v, surface.v.creases, demand_v)
    raise AssertionError("the mesh did not reach its tolerance")

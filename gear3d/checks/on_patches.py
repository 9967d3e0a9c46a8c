"""Whether points lie on a member's teeth.

The distance to any one point of the patches is never less than that to the nearest. So a search that goes astray can
only overstate it, and a point that is found within a limit truly is.
"""

from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from gear3d.contact.descent import NormalEquations
from gear3d.names import Role
from gear3d.numerics import Array, length, plan, spin
from gear3d.teeth.surface import ToothSurface
from gear3d.tolerances import ROUNDING

_SEEDS_ON_PIECE = 6
_MOST_ON_PIECE = 60  # of a tooth
_SEEDS_PER_QUARTER_TURN = 16  # along the face
# How many of the nearest seeds are tried, with how many steps from each. Where a patch's parameters nearly fold, as at
# a face gear's inner end, the steps are slow to arrive. The last effort takes so many seeds of each role.
_EFFORTS = ((1, 3), (6, 10), (64, 60))


class Patches:
    """A toothed surface, with seeds from which to search it."""

    def __init__(self, surface: ToothSurface) -> None:
        self._surface = surface
        u = self._columns()
        v = np.array([0.5]) if surface.prism else self._rows()
        points = surface.grid(u, v).reshape(-1, 3)
        # Each seed is turned by whole periods into the first sector, and into those on either side of it.
        sectors = np.array([[-1], [0], [1]]) if surface.repeats > 1 else np.array([[0]])
        turns = surface.period * (sectors - self._sector(points))
        self._turns = turns.ravel()
        self._u = np.tile(np.repeat(u, len(v)), len(sectors))
        self._v = np.tile(v, len(u) * len(sectors))
        seeds = spin(points, turns).reshape(-1, 3)
        self._tree = KDTree(seeds[:, :2] if surface.prism else seeds, balanced_tree=False)

    def _columns(self) -> Array:
        """The u of the columns of seeds. A long piece, such as a rack's back, has them as close as a flank does."""
        surface = self._surface
        steps = np.diff(surface.grid(surface.u.subdivided(2), np.array([0.5]))[:, 0], axis=0)
        lengths = length(steps).reshape(-1, 2).sum(axis=1)
        usual = np.median(lengths[surface.has_role(Role.FLANK)])
        counts = _SEEDS_ON_PIECE * np.maximum(np.rint(lengths / usual), 1).astype(int)
        counts = np.where(surface.has_role(Role.SIDE), counts, np.minimum(counts, _MOST_ON_PIECE))
        return np.concatenate([piece + (np.arange(count) + 0.5) / count for piece, count in enumerate(counts)])

    def _rows(self) -> Array:
        """The v of the rows of seeds. Each band of the face has some, however narrow it is."""
        count = _SEEDS_PER_QUARTER_TURN * self._surface.quarters
        in_bands = self._surface.v.subdivided(4)[1::2]
        return np.union1d((np.arange(count) + 0.5) / count, in_bands)

    @cached_property
    def _by_role(self) -> list[tuple[KDTree, Array]]:
        """The seeds of each role, with their numbers. Where a thread runs out, those of its land are few."""
        pieces = self._u.astype(int)
        groups = (np.flatnonzero(self._surface.has_role(role)[pieces]) for role in Role)
        return [(KDTree(self._tree.data[numbers], balanced_tree=False), numbers) for numbers in groups if len(numbers)]

    def _sector(self, points: Array) -> Array:
        """Which period round Z each of some points (n, 3) lies in."""
        return np.floor(np.angle(plan(points)) / self._surface.period)

    def distances(self, points: Array, enough: float) -> Array:
        """Return how far points (n, 3) lie from the teeth at most, shape (n,). A search ends within `enough`."""
        points = spin(points, -self._surface.period * self._sector(points))
        distances = np.full(len(points), np.inf)
        for effort in _EFFORTS:
            pending = np.flatnonzero(distances > enough)
            if not len(pending):
                break
            # One point that stays off settles the matter, and spares the others the greatest effort.
            if effort == _EFFORTS[-1] and self._search(points[[np.argmax(distances)]], *effort)[0] > enough:
                break
            distances[pending] = np.minimum(distances[pending], self._search(points[pending], *effort))
        return distances

    def _search(self, points: Array, count: int, steps: int) -> Array:
        """Return the least distances (n,) of points (n, 3) that some steps from the nearest `count` seeds reach."""
        groups = self._by_role if count == _EFFORTS[-1][0] else [(self._tree, np.arange(self._tree.n))]
        nearest = []
        for tree, numbers in groups:
            _, found = tree.query(points[:, : tree.m], k=list(range(1, min(count, tree.n) + 1)))
            nearest.append(numbers[found])
        seeds = np.hstack(nearest)
        turned = spin(points[:, None], -self._turns[seeds])
        return self._descend(turned, self._u[seeds], self._v[seeds], steps).min(axis=1)

    def _descend(self, points: Array, u: Array, v: Array, steps: int) -> Array:
        """The least distances (...) of points (..., 3) along Gauss-Newton steps from (u, v), within that patch."""
        piece = np.floor(u)
        creases = self._surface.v.creases
        band = np.searchsorted(creases, v, "right")
        first_v = creases[band - 1]
        last_v = creases[band] - ROUNDING
        least = np.full(u.shape, np.inf)
        for _ in range(steps):
            on_patch, along, across = self._surface.jet(u, v)
            gap = points - on_patch
            least = np.minimum(least, length(gap))
            equations = NormalEquations.from_vectors(gap, along, across)
            next_u = np.clip(u + equations.step_u(), piece, piece + 1 - ROUNDING)
            next_v = np.clip(v + equations.step_v_given(next_u - u), first_v, last_v)
            # Where v has met the patch's edge, u makes up for it.
            u = np.clip(u + equations.step_u_given(next_v - v), piece, piece + 1 - ROUNDING)
            v = next_v
        return np.minimum(least, length(points - self._surface.at(u, v)))

"""The last of a scan's tilt and eccentricity: the frame in which all its teeth lie best on one pair of flanks."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.linalg import block_diag

from gear3d.blanks.blank import Blank
from gear3d.kinematics.se3 import inverse, transform
from gear3d.numerics import Array, cross, length
from gear3d.scans.axis import nudged, sways
from gear3d.scans.series import FittedFlank, basis, padded, places
from gear3d.scans.skin import SPREAD, some
from gear3d.scans.zone import ORDER
from gear3d.tolerances import EXACT, SCAN_RESOLUTION

FEWEST_TEETH = 3
"""Fewer than these do not show an axis."""

_POINTS = 60_000
_STEPS, _SETTLED = 5, 3  # of least squares; and after so many, a damaged tooth stands out
_SEEN = 0.2  # of the points of a well scanned tooth
_BROKEN = 0.06  # of a tooth's points: more than this beyond the usual lie inside its metal
_BENT = 0.01  # modules


class Trued(NamedTuple):
    move: Array  # (4, 4), of the points
    flanks: list[FittedFlank]
    noise: float
    seen: int  # teeth
    damaged: Array  # the numbers of the teeth, as `tooth_numbers` has them
    flank_move: float  # how far the move takes the flanks
    flank_error: float  # this and the next two are standard deviations
    tilt_error: float  # radians
    centre_error: float


def tooth_numbers(flanks: Sequence[FittedFlank], points: Array, count: int) -> Array:
    """(n,) for points (n, 3): a tooth reaches from the middle of one slot to that of the next."""
    v, _ = places(flanks[0].blank, points)
    slot = np.mean([flank.angles(np.clip(v, 0, 1), np.array(0.5))[0] for flank in flanks], axis=0)
    return np.floor((flanks[0].blank.cone.around(points) - slot) * count / (2 * np.pi)).astype(int) % count


def _damaged(teeth: Array, distances: Array, noise: float, module: float, count: int) -> Array:
    """Those that are broken or bent. `distances` (2, n) are from both flanks, of points in their upper parts."""
    totals, nearest = np.bincount(teeth, minlength=count), np.abs(distances).min(axis=0)
    seen = np.flatnonzero(totals > _SEEN * totals.max())
    off = np.bincount(teeth, nearest > 5 * noise + 0.03 * module, count)[seen] / totals[seen]
    by_tooth = np.split(np.argsort(teeth), np.cumsum(totals)[:-1])
    misses = np.array([np.median(nearest[by_tooth[tooth]]) for tooth in seen])
    broken = off > np.median(off) + _BROKEN + 2 / np.sqrt(totals[seen])
    return seen[broken | (misses > 2 * np.median(misses) + _BENT * module)]


def _flank_shifts(sway: Array, levers: Array, terms: Array) -> Array:
    """(n, 4): how the moves of the frame change the mean flank of all teeth, but for a turn of it."""
    change = terms @ np.linalg.lstsq(terms, sway)[0]
    return change - np.outer(levers, levers @ change) / (levers @ levers)


def _of_pitch_errors(slopes: Array, left: Array, owners: Array, noise: float) -> Array:
    """What a real gear's errors of pitch add to the covariance (k, k) of a fit's normal equations.

    `slopes` are (n, k); `left` (n,) is what the fit leaves, and `owners` (n,) numbers the flank of each point.
    """
    sizes = np.maximum(np.bincount(owners), 1)
    means, seen = np.bincount(owners, left) / sizes, sizes > _SEEN * sizes.max()
    pulls = np.zeros((len(sizes), slopes.shape[1]))
    np.add.at(pulls, owners, slopes)
    # The fit of the axis hides some of them.
    variance = np.sum((means**2 - noise**2 / sizes)[seen]).clip(0) / max(seen.sum() - 5, 1)
    return variance * pulls.T @ pulls


class _Step(NamedTuple):
    """One step of least squares on n points. Its k unknowns are the frame's four moves, and then both flanks' terms."""

    change: Array  # (k,)
    left: Array  # (n,): the distances that remain
    slopes: Array  # (n, k): how each distance changes with each unknown
    gram: Array  # (k, k): the matrix of the normal equations
    yields: Array  # (k, k): its inverse
    sway: Array  # (n, 4): the slopes of the frame's moves, even where it is held still
    levers: Array  # (n,): how each distance changes with a turn about the axis

    @property
    def noise(self) -> float:
        return SPREAD * float(np.median(np.abs(self.left)))


def _step(blank: Blank, points: list[Array], normals: list[Array], distances: Array, frame_moves: bool) -> _Step:
    """Each flank has its own points and normals (any, 3). `distances` (n,) are those of one flank, then the other's."""
    sway = np.vstack(list(map(sways, points, normals)))
    levers = [cross(own, outward)[:, 2] for own, outward in zip(points, normals, strict=True)]
    terms = [basis(*places(blank, own), ORDER) * lever[:, None] for own, lever in zip(points, levers, strict=True)]
    slopes = np.hstack([sway if frame_moves else np.zeros_like(sway), -block_diag(*terms)])
    gram = slopes.T @ slopes
    yields = np.linalg.inv(gram + np.diag(EXACT * gram.diagonal() + EXACT))
    change = -yields @ (distances @ slopes)
    return _Step(change, distances + slopes @ change, slopes, gram, yields, sway, np.concatenate(levers))


def _errors(last: _Step, owners: Array, move: Array, height: float) -> tuple[float, float, float, float]:
    """The last four fields of `Trued`. `owners` (n,) numbers each point's flank, and the teeth lie at z = `height`."""
    scatter = last.noise**2 * last.gram + _of_pitch_errors(last.slopes, last.left, owners, last.noise)
    covariance = (last.yields @ scatter @ last.yields)[:4, :4]  # of the frame's tilts and shifts
    few = some(np.arange(len(last.sway)), 3000)
    shifts = _flank_shifts(last.sway[few], last.levers[few], last.slopes[few, 4:])
    taken = np.array([move[2, 1], move[0, 2], move[0, 3], move[1, 3]])
    middle = transform(inverse(move), np.array([0.0, 0.0, height]))
    aside = sways(np.tile(middle, (2, 1)), np.eye(3)[:2])
    flank_move = np.abs(shifts @ taken).max()
    flank_error = np.sqrt(np.einsum("ni,ij,nj->n", shifts, covariance, shifts).max())
    tilt_error = np.sqrt(np.trace(covariance[:2, :2]))
    centre_error = length(np.sqrt(np.diag(aside @ covariance @ aside.T)))
    return float(flank_move), float(flank_error), float(tilt_error), float(centre_error)


def trued(points: Array, flanks: Sequence[FittedFlank], count: int, movable: bool = True) -> Trued:
    """Points (n, 3) must lie within about a tenth of a module of the flanks or their copies."""
    blank, flanks, move = flanks[0].blank, list(flanks), np.eye(4)
    v, up = places(blank, points)
    points = some(points[(np.abs(v - 0.5) < 0.46) & (up > 0.35) & (up < 0.85)], _POINTS)
    teeth, noise, damaged = tooth_numbers(flanks, points, count), 0.03 * blank.module, np.zeros(0, int)
    for done in range(_STEPS):
        moved = transform(move, points)
        besides = [flank.beside(moved, count) for flank in flanks]
        distances = np.array([beside.distance for beside in besides])
        if done == _SETTLED:
            damaged = _damaged(teeth, distances, noise, blank.module, count)
        near = (np.abs(distances) < 4 * noise) & ~np.isin(teeth, damaged)  # shape (flank, point)
        totals = np.bincount(teeth[near.any(axis=0)], minlength=count)
        seen = int(np.sum(totals > _SEEN * totals.max()))

        normals = [beside.normals[own] for own, beside in zip(near, besides, strict=True)]
        step = _step(blank, [moved[own] for own in near], normals, distances[near], movable and seen >= FEWEST_TEETH)
        move, noise = nudged(move, step.change), max(step.noise, noise / 4, SCAN_RESOLUTION)
        changes = zip(flanks, np.split(step.change[4:], 2), strict=True)
        flanks = [replace(flank, terms=flank.terms + padded(own, ORDER)) for flank, own in changes]

    owners = np.concatenate([teeth[own] + count * i for i, own in enumerate(near)])
    errors = _errors(step, owners, move, points[:, 2].mean())
    return Trued(move, flanks, max(step.noise, SCAN_RESOLUTION), seen, damaged, *errors)

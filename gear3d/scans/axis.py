"""The axis of a scanned gear: that about which a turn by one pitch lays its teeth on one another.

A *frame* (4, 4) takes a scan's points to where that axis is Z.
"""

from collections.abc import Iterator, Sequence
from itertools import chain, islice
from typing import NamedTuple

import numpy as np

from gear3d.kinematics.se3 import exp, inverse, rotate, transform
from gear3d.numerics import TAU, Array, cross, dot, length, plan, spin, unit
from gear3d.scans.skin import SPREAD, Skin, off_large_planes, some
from gear3d.tolerances import EXACT, ROUNDING, TINY

_STEEP = 0.35  # of a normal: one that points further round the axis is on a flank
_TRIALS, _VOTERS = 3000, 600
_MEETS_AXIS = 0.04  # radians
_MATCHED, _ROUNDS = 1200, 14
_SURE, _LIKELY = 0.6, 0.25  # of the points on flanks: so many must find their like on a neighbouring tooth
_ODD_COUNTS = (7, 10, 13, 17, 22, 28, 36, 47, 61, 80, 105, 140)
_FEWEST, _MOST = 2000, 600_000  # points
_FEWEST_TEETH, _MOST_UNSURE = 2.9, 0.015  # the latter as a share of their count


class Axis(NamedTuple):
    frame: Array
    teeth: float  # from their pitch
    teeth_error: float
    share: float  # of the points on flanks, those that repeat
    flanks: Array  # those points (n, 3), in the frame


def frame_on(point: Array, direction: Array) -> Array:
    frame, up = np.eye(4), unit(direction)
    across = unit(cross(np.eye(3)[np.argmin(np.abs(up))], up))
    frame[:3, :3] = across, cross(up, across), up
    frame[:3, 3] = -frame[:3, :3] @ point
    return frame


def nudged(frame: Array, step: Array) -> Array:
    """By two tilts and two shifts of the points, about and along X and Y."""
    return exp(np.array([step[0], step[1], 0.0, step[2], step[3], 0.0])) @ frame


def sways(points: Array, normals: Array) -> Array:
    """How far (n, 4) each of those four moves points (n, 3) along their normals."""
    return np.column_stack([cross(points, normals)[:, :2], normals[:, :2]])


def on_flanks(points: Array, normals: Array) -> Array:
    return np.abs(cross(points, normals)[..., 2]) > _STEEP * np.abs(plan(points))


def _of_revolution(skin: Skin) -> Iterator[Array]:
    """The frames of the largest turned surfaces. All their normals meet one line, which five of them give."""
    voters, random = skin.sample(4 * _VOTERS), np.random.default_rng(0)
    middle = np.median(voters.points, axis=0)
    size = float(np.median(length(voters.points - middle)))
    points, normals = (voters.points - middle) / size, voters.normals
    while len(points) > _VOTERS / 4:
        lines = np.hstack([cross(points, normals), normals])
        screws = np.linalg.svd(lines[random.integers(len(lines), size=(_TRIALS, 5))]).Vh[:, 5]
        ways = unit(screws[:, :3])
        moments = screws[:, 3:] / np.maximum(length(screws[:, :3]), TINY)[:, None]
        feet = cross(ways, moments)
        ways, feet = ways[length(feet) < 30], feet[length(feet) < 30]
        if not len(ways):
            return
        few = some(np.arange(len(points)), _VOTERS)
        around = unit(cross(ways[:, None], points[few] - feet[:, None]))
        # A level face meets every axis that is square to it, and the flanks of a spur every one that is far off.
        telling = np.abs(ways @ normals[few].T) < 0.995
        votes = ((np.abs(dot(around, normals[few])) < _MEETS_AXIS) & telling).sum(axis=1)
        best = np.argmax(votes)
        yield frame_on(middle + size * feet[best], ways[best])
        others = np.abs(dot(unit(cross(ways[best], points - feet[best])), normals)) > 2 * _MEETS_AXIS
        points, normals = points[others], normals[others]


def _along(skin: Skin, way: Array) -> Array:
    """The frame of the largest turned surface whose axis lies one way. Seen along that, its normals meet in a point."""
    frame, voters = frame_on(skin.points.mean(axis=0), way), skin.sample(2 * _VOTERS)
    xy, normals = plan(transform(frame, voters.points)), plan(rotate(frame, voters.normals))
    xy, normals = xy[np.abs(normals) > 0.15], normals[np.abs(normals) > 0.15]
    if len(xy) < 2:
        return frame
    first, second = np.random.default_rng(0).integers(len(xy), size=(2, _TRIALS // 3))
    crossing = (np.conj(normals[second]) * normals[first]).imag
    centres = xy[first] + normals[first] * (np.conj(normals[second]) * (xy[second] - xy[first])).imag / (
        crossing + ROUNDING
    )
    spokes = xy - centres[:, None]
    votes = (np.abs((spokes * np.conj(normals)).imag) < _MEETS_AXIS * np.abs(spokes * normals)).sum(axis=1)
    well_crossed = np.abs(crossing) > 0.1 * np.abs(normals[first] * normals[second])
    centre = centres[np.argmax(np.where(well_crossed, votes, 0))]
    return nudged(frame, np.array([0.0, 0.0, -centre.real, -centre.imag]))


def _of_ring(points: Array, way: Array) -> Array:
    """The frame of the circle through points (n, 3), as they are seen along a direction."""
    frame = frame_on(points.mean(axis=0), way)
    xy = plan(transform(frame, points))
    x, y, _ = np.linalg.lstsq(np.column_stack([2 * xy.real, 2 * xy.imag, np.ones(len(xy))]), np.abs(xy) ** 2)[0]
    return nudged(frame, np.array([0.0, 0.0, -x, -y]))


def _guesses(skin: Skin, planes: list[Array]) -> list[Array]:
    """The likeliest first. `planes` are the ways that large ones face, such as a table's or a back face's."""
    turned = list(islice(_of_revolution(skin.smooth), 4))
    edges = skin.points[skin.roughness >= np.quantile(skin.roughness, 0.8)]
    flattest, *others = np.linalg.eigh(np.cov(edges.T)).eigenvectors.T
    straightest = np.linalg.eigh(skin.normals.T @ skin.normals).eigenvectors[:, 0]
    ways = [*planes[:3], flattest, straightest, *others]
    along = [frame for way in ways for frame in (_along(skin.smooth, way), _of_ring(edges, way))]
    return [*turned[:1], *along[:2], np.eye(4), *turned[1:], *along[2:]]


class _Match(NamedTuple):
    """Of points that were turned by some angles, against the scan; arrays are (n, ...)."""

    misses: Array  # inf where the scan has nothing like it there
    slopes: Array  # of those, by the four moves of the frame and by the angle
    points: Array  # before the turn, in the frame
    steep: Array


def _match(skin: Skin, sample: Skin, frame: Array, angles: Array | float, slack: float) -> _Match:
    points, normals = transform(frame, sample.points), rotate(frame, sample.normals)
    turned = spin(points, angles)
    far, nearest = skin.tree.query(transform(inverse(frame), turned), distance_upper_bound=skin.reach + 3 * slack)
    nearest = np.minimum(nearest, len(skin) - 1)
    there, its_normals = transform(frame, skin.points[nearest]), rotate(frame, skin.normals[nearest])
    alike = np.isfinite(far) & (np.abs(dot(spin(normals, angles), its_normals)) > 0.8)
    slopes = sways(points, spin(its_normals, -angles)) - sways(turned, its_normals)
    slopes = np.column_stack([slopes, cross(turned, its_normals)[:, 2] * np.sign(angles)])
    return _Match(np.where(alike, dot(turned - there, its_normals), np.inf), slopes, points, on_flanks(points, normals))


def _judged(skin: Skin, sample: Skin, frame: Array, pitch: float, error: float) -> Axis:
    near = 3 * skin.noise + 0.05 * skin.reach
    ahead, behind = (_match(skin, sample, frame, angle, 0.0) for angle in (pitch, -pitch))
    repeats = ahead.steep & (np.minimum(np.abs(ahead.misses), np.abs(behind.misses)) < near)
    share = repeats.sum() / max(ahead.steep.sum(), 0.05 * len(sample))
    return Axis(frame, TAU / pitch, TAU / pitch**2 * error, float(share), ahead.points[repeats])


def _settled(skin: Skin, frame: Array, count: float, matched: int = _MATCHED, slack: float = np.inf) -> Axis:
    """From a frame that may be some modules off. The turn hides most of that error, so near points still pair up."""
    sample, pitch = skin.sample(matched), TAU / count
    signs, error = np.where(np.arange(len(sample)) % 2, 1.0, -1.0), np.inf
    slack = min(slack, 0.25 * pitch * float(np.median(np.abs(plan(transform(frame, sample.points))))))
    for done in range(_ROUNDS):
        misses, slopes, _, _ = _match(skin, sample, frame, signs * pitch, slack)
        if (found := np.isfinite(misses)).sum() < 50:
            break
        misses, slopes = misses[found], slopes[found, : 4 if done < 3 else 5]
        slack = max(0.6 * slack, SPREAD * float(np.median(np.abs(misses))), skin.noise)
        weighted = slopes.T / (1 + (misses / slack) ** 2) ** 2
        stiffness = weighted @ slopes
        yields = np.linalg.inv(stiffness + EXACT * (1 + np.trace(stiffness)) * np.eye(len(stiffness)))
        step = np.append(-yields @ (weighted @ misses), 0.0)
        step *= 0.3 / max(np.hypot(*step[:2]), 0.3)
        frame, pitch = nudged(frame, step), float(np.clip(pitch + step[4], 0.7 * TAU / count, 1.4 * TAU / count))
        error = slack * float(np.sqrt(abs(yields[-1, -1])))
    return _judged(skin, sample, frame, pitch, error)


def _finest(skin: Skin, axis: Axis) -> Axis:
    """The turn that was found may be one of several pitches."""
    for times in (7, 5, 3, 2):
        while (
            _judged(skin, skin.sample(_MATCHED), axis.frame, TAU / (axis.teeth * times), 0.0).share > 0.7 * axis.share
        ):
            radius = float(np.median(np.abs(plan(axis.flanks))))
            if radius * TAU / (axis.teeth * times) < 2 * skin.reach:
                break
            axis = axis._replace(teeth=axis.teeth * times)
    return axis


def find_axis(points: Array, counts: Sequence[int]) -> Axis | None:
    """Of points (n, 3) that may have one of some counts of teeth, the likeliest first. None if nothing repeats."""
    points, planes = off_large_planes(some(points, _MOST)) if len(points) >= _FEWEST else (points, [])
    if len(points) < _FEWEST:
        return None
    whole = Skin.through(some(points, int(np.clip(1500 * counts[0], 50_000, 300_000))))
    guesses, skin, best = _guesses(whole, planes), whole.smooth, None
    trials = chain(
        ((frame, count) for count in counts for frame in guesses),
        ((frame, count) for count in _ODD_COUNTS for frame in guesses[:3]),
    )
    for frame, count in trials:
        found = _settled(skin, frame, count)
        is_sound = found.teeth > _FEWEST_TEETH and found.teeth_error < _MOST_UNSURE * found.teeth
        if is_sound and (best is None or found.share > best.share):
            best = found
        if best and best.share > _SURE:
            break
    if best is None or best.share < _LIKELY:
        return None
    best = _settled(skin, best.frame, _finest(skin, best).teeth, 8 * _MATCHED, skin.reach)
    return best if best.share > _LIKELY else None

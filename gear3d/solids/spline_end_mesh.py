"""The triangles of a spline's chamfer. They run along the cone's straight lines, from the outline down to the rim."""

from typing import NamedTuple

import numpy as np

from gear3d.blanks.splines.chamfered import ChamferedEnd, Piece
from gear3d.numerics import Array, plan
from gear3d.tolerances import LIMIT, SAME_POINT

_NARROWEST = 10 * LIMIT  # a triangle beside a radial flank is so wide, or single precision would tilt it


class EndMesh(NamedTuple):
    """A chamfered end. Its points begin with those of the whole outline, in order."""

    points: Array  # (n, 3)
    fractions: Array  # (outline,): how far round the outline each of those is, counted in sides
    level: Array  # the numbers of the points round the level face, anticlockwise
    triangles: Array  # (m, 3), on the cone


def _chords(piece: Piece, steps: int, sag: float) -> int:
    """Count a piece's chords: its share of its side's `steps`, and as many as the cone needs round Z."""
    own = int(np.ceil(steps * (piece.last - piece.first)))
    if not piece.is_on_cone:
        return own
    start, end = piece.side[:2]
    round_axis = int(abs(np.angle(end / start)) * np.sqrt(abs(start) / (8 * sag))) + 1
    return max(own, round_axis, 2 if piece.is_land else 1)


def _spaced(along: Array) -> list[int]:
    """Choose some of the inner ones of rising lengths (n,), none too near the one before or the last."""
    chosen = [0]
    for number, length in enumerate(along.tolist()):
        if along[chosen[-1]] + _NARROWEST <= length <= along[-1] - _NARROWEST:
            chosen.append(number)
    return chosen[1:] or [len(along) // 2]


def _apexes(along: Array, heights: Array, along_rim: Array) -> Array:
    """Choose the rim's point (n - 1,) for each step of an outline (n,). Beside a flank it lies under the tooth."""
    ahead = np.searchsorted(along_rim, np.maximum(along[1:], along[:-1] + _NARROWEST) - SAME_POINT)
    behind = np.searchsorted(along_rim, np.minimum(along[:-1], along[1:] - _NARROWEST) + SAME_POINT) - 1
    apexes = np.where(np.diff(heights) < -SAME_POINT, behind, ahead).clip(1, len(along_rim) - 2)
    return np.minimum.accumulate(apexes[::-1])[::-1]


def _strip(outline: Array, rim: Array, apexes: Array) -> Array:
    """Return the triangles between the numbers of an outline's points (n,) and the rim's (m,)."""
    reached = np.searchsorted(apexes, np.arange(len(rim) - 1), "right")
    on_outline = np.column_stack([rim[apexes], outline[:-1], outline[1:]])
    on_rim = np.column_stack([rim[:-1], outline[reached], rim[1:]])
    # Where the two share their ends, the first and last steps of the rim have their triangles already.
    return np.concatenate([on_outline, on_rim[1:-1] if rim[0] == outline[0] else on_rim])


def end_mesh(end: ChamferedEnd, steps: list[int], sag: float) -> EndMesh:
    """Mesh an end, whose outline's sides take some `steps`. No chord sags by more than `sag`."""
    counts = [_chords(piece, steps[piece.number], sag) for piece in end.pieces]
    pieces = [(piece, np.arange(count) / count) for piece, count in zip(end.pieces, counts, strict=True)]
    points = [end.points(np.concatenate([piece.side.at(shares) for piece, shares in pieces]))]
    fractions = [piece.number + piece.first + (piece.last - piece.first) * shares for piece, shares in pieces]
    starts = np.cumsum([0, *counts])
    round_level = {number: np.arange(*starts[number : number + 2]) for number in range(len(counts))}

    strips = []
    for run in end.runs:
        outline = np.concatenate([*map(round_level.pop, run), [starts[run[-1] + 1] % starts[-1]]])
        places = plan(points[0][outline])
        angles = np.unwrap(np.angle(places))
        along = end.rim * angles
        inner = _spaced(along)
        added = [0, *inner] if end.passes_root else inner
        numbers = sum(map(len, points)) + np.arange(len(added))
        points.append(end.points(end.rim * np.exp(1j * angles[added])))
        rim = np.append(numbers, numbers[0]) if end.passes_root else np.r_[outline[0], numbers, outline[-1]]
        round_level[run[0]] = rim[:-1]
        strips.append(_strip(outline, rim, _apexes(along, np.abs(np.abs(places) - end.rim), along[[0, *inner, -1]])))
    level = np.concatenate([round_level[number] for number in sorted(round_level)])
    triangles = np.concatenate(strips)[:, :: 1 if end.begins_at_rim else -1]
    return EndMesh(np.concatenate(points), np.concatenate(fractions), level, triangles)

"""The triangles of a spline's chamfer. Each vertex of the outline has one on the rim, in the same axial plane."""

from typing import NamedTuple

import numpy as np

from gear3d.blanks.splines.chamfered import ChamferedEnd
from gear3d.numerics import Array
from gear3d.tolerances import LIMIT


class EndMesh(NamedTuple):
    """A chamfered end. Its points begin with those of the whole outline, in order."""

    points: Array  # (n, 3)
    fractions: Array  # (outline,): how far round the outline each of those is, counted in sides
    level: Array  # the numbers of the points round the level face, anticlockwise
    triangles: Array  # (m, 3), on the cone


def _steps(end: ChamferedEnd, steps: list[int], sag: float) -> list[int]:
    """Count the chords of each piece: its share of its side's `steps`, and as many as the cone needs round Z."""
    counts = []
    for side, number, first, last, is_on_cone in end.pieces:
        round_axis = abs(np.angle(side.end / side.start)) * np.sqrt(end.loop.reach / (8 * sag))
        counts.append(max(int(np.ceil(steps[number] * (last - first))), is_on_cone * int(round_axis) + 1))
    return counts


def end_mesh(end: ChamferedEnd, steps: list[int], sag: float) -> EndMesh:
    """Mesh an end, whose outline's sides take some `steps`. No chord sags by more than `sag`."""
    counts = _steps(end, steps, sag)
    shares = [np.arange(count) / count for count in counts]
    pieces = list(zip(end.pieces, shares, strict=True))
    places = np.concatenate([piece.side.at(share) for piece, share in pieces]).tolist()
    fractions = np.concatenate(
        [piece.number + piece.first + (piece.last - piece.first) * share for piece, share in pieces]
    )
    starts = np.cumsum([0, *counts])
    round_level = {number: list(range(*starts[number : number + 2])) for number in range(len(counts))}

    strips = []
    for run in end.runs:
        outline = [point for number in run for point in round_level.pop(number)]
        outline.append(starts[run[-1] + 1] % len(fractions))
        rim = _rim_beside(outline, places, end)
        round_level[run[0]] = list(dict.fromkeys(point for point in rim if point != rim[-1] or end.passes_root))
        strips.append(np.array([rim[:-1], outline[:-1], outline[1:]]).T)
        strips.append(np.array([rim[:-1], outline[1:], rim[1:]]).T)
    triangles = np.concatenate(strips)[:, :: 1 if end.begins_at_rim else -1]
    triangles = triangles[(triangles != np.roll(triangles, 1, axis=1)).all(axis=1)]
    level = np.concatenate([round_level[number] for number in sorted(round_level)])
    return EndMesh(end.points(np.array(places)), fractions, level, triangles)


def _rim_beside(outline: list[int], places: list[complex], end: ChamferedEnd) -> list[int]:
    """Add the rim's points to some `places`, and return the one beside each point of a run of the outline.

    Points on a flank that is nearly radial share one.
    """

    def is_beside(first: int, second: int) -> bool:
        return bool(abs(np.angle(places[first] / places[second])) * end.rim < LIMIT)

    def added(point: int) -> int:
        places.append(places[point] * end.rim / abs(places[point]))
        return len(places) - 1

    rim = [added(outline[0]) if end.passes_root else outline[0]]
    last = rim[0] if end.passes_root else outline[-1]
    for point in outline[1:]:
        rim.append(last if is_beside(point, last) else rim[-1] if is_beside(point, rim[-1]) else added(point))
    return rim

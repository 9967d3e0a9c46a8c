"""Join a body's loops by faces."""

from collections.abc import Sequence
from itertools import pairwise

from gear3d.blanks.body import Band, Bend, Body, Cap, Loop, Round, in_one_level_plane
from gear3d.blanks.outline import Outline


def joined(path: Sequence[Loop | Bend | None]) -> Body:
    """Make a body with a cap between each two loops that lie in one level plane, and a band between any others.

    A `Bend` makes a round instead. None stands for the axis.
    """
    loops = [item for item in path if not isinstance(item, Bend)]
    sweeps = {before: item.sweep for before, item in pairwise(path) if isinstance(item, Bend)}
    bands = []
    caps = []
    rounds = []
    for start, end in pairwise(loops):
        if start in sweeps:
            assert isinstance(start, Outline)
            assert isinstance(end, Outline)
            rounds.append(Round(start, end, sweeps[start]))
        elif start and end and not in_one_level_plane(start, end):
            bands.append(Band(start, end))
        else:
            caps.append(_cap_between(start, end))
    lift = 0.0 - min(cap.z for cap in caps)  # a plain minus would give -0.0
    return Body(float(lift), loops, bands, caps, {}, rounds=tuple(rounds))


def _radius(loop: Loop | None) -> float:
    if loop is None:
        return 0.0
    return loop.radius if isinstance(loop, Outline) else loop.radii.max()


def _cap_between(start: Loop | None, end: Loop | None) -> Cap:
    """Make the level face between two loops. It faces up if it leads outward."""
    faces_up = _radius(end) > _radius(start)
    outer, inner = (end, start) if faces_up else (start, end)
    assert outer is not None
    return Cap(outer.z, faces_up, outer, [inner] if inner else [])

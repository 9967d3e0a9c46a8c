"""Turn recesses into the flat faces of a body. Lengths are mm.

axis     +-----+                 +------+ face
  |      | hub |      depth      | rim  |
  |      |     +-----------------+ floor|
  |            ^ inner diameter  ^ diameter
"""

from itertools import pairwise
from typing import Literal, NamedTuple

from gear3d.blanks.body import Bend, Cavity, Loop, Path, greatest_radius, in_one_level_plane, least_radius
from gear3d.blanks.fittings import Fittings
from gear3d.blanks.outline import Outline
from gear3d.designs.body import Recess
from gear3d.errors import AtLeast, AtMost, Unsound
from gear3d.tolerances import SAME_POINT


class _Face(NamedTuple):
    """A flat face on one side of a body."""

    number: int  # of its outer loop, in the path
    z: float
    inner: float  # its radii
    outer: float
    reaches_bore: bool


def _faces(path: Path, bore_radius: float) -> list[_Face]:
    """List the flat faces that look away from the body. The last reaches the bore, or the axis."""
    faces = []
    for number, (outer, inner) in enumerate(pairwise(path)):
        if not isinstance(outer, Bend) and not isinstance(inner, Bend) and in_one_level_plane(outer, inner):
            faces.append(_Face(number, outer.z, greatest_radius(inner), least_radius(outer), False))
    last = path[-1]
    assert not isinstance(last, Bend)
    faces.append(_Face(len(path) - 1, last.z, bore_radius, least_radius(last), True))
    return [face for face in faces if face.inner < face.outer]


def recessed(
    path: Path, side: Literal["back", "front"], bore_radius: float, fittings: Fittings
) -> tuple[Path, list[Cavity]]:
    """Turn one side's recesses into it, the largest first. The path runs from the teeth toward the bore.

    `bore_radius` includes the bore's keyway and its chamfer.
    """
    inward = 1 if side == "back" else -1
    cavities: list[Cavity] = []
    recesses = [
        (f"recesses.{number}", recess) for number, recess in enumerate(fittings.recesses) if recess.side == side
    ]
    for key, recess in sorted(recesses, key=lambda named: -named[1].diameter):
        radius = recess.diameter / 2
        face = _face_for(key, recess, _faces(path, bore_radius), fittings)
        inner = _inner_radius(key, recess, face, fittings)

        # One that lies in the floor of another counts its depth from the same face as that does.
        surface = next((outer.mouth for outer in cavities if outer.radii[0] < radius < outer.radii[1]), face.z)
        floor = surface + inward * recess.depth
        if inward * (floor - face.z) < fittings.wall:
            raise Unsound(
                f"{key}.depth: {recess.depth:g} mm cuts nothing, since the recess lies within a deeper one",
                "Count its depth from the same face as that one's",
                {f"{key}.depth": AtLeast(abs(face.z - surface) + fittings.module / 2)},
            )

        is_open = inner == face.inner
        loops: list[Loop] = [Outline.from_circle(face.z, radius), Outline.from_circle(floor, radius)]
        if not (is_open and face.reaches_bore):
            loops.append(Outline.from_circle(floor, inner))
        if not is_open:
            loops.append(Outline.from_circle(face.z, inner))
        path = [*path[: face.number + 1], *loops, *path[face.number + 1 :]]
        reaches_bore = is_open and face.reaches_bore
        cavities.append(
            Cavity(key, "recess", (inner, radius), face.z, floor, True, reaches_bore, abs(face.z - surface))
        )
    return path, cavities


def _face_for(key: str, recess: Recess, faces: list[_Face], fittings: Fittings) -> _Face:
    """Find the face in which a recess's outer wall lies. Where two overlap, it is the one that can be seen."""
    margin = 2 * fittings.wall
    for face in reversed(faces):
        if face.inner + fittings.wall < recess.diameter / 2 < face.outer - fittings.wall:
            return face
    ranges = [(2 * (face.inner + margin), 2 * (face.outer - margin)) for face in faces]
    ranges = [(least, most) for least, most in ranges if least < most]
    cause = f"{key}.diameter: {recess.diameter:g} mm does not lie within a flat face of the {recess.side}"
    if not ranges:
        raise Unsound(cause, "There is no room for a recess there")
    offered = ", or ".join(f"{least:.1f} to {most:.1f} mm" for least, most in sorted(ranges))
    # A remedy leaves a rim that is worth the name.
    limits = [
        limit
        for least, most in ranges
        for room in [min(3 * fittings.module, (most - least) / 2)]
        for limit in (AtLeast(least + room), AtMost(most - room))
    ]
    nearest = min(limits, key=lambda limit: abs(limit - recess.diameter))
    raise Unsound(f"{cause}. Use {offered}", hints={f"{key}.diameter": nearest})


def _inner_radius(key: str, recess: Recess, face: _Face, fittings: Fittings) -> float:
    """Return the radius of a recess's inner wall: that of the face's own inner edge, if it reaches so far."""
    inner = (recess.inner_diameter or 0.0) / 2
    is_flush = abs(inner - face.inner) < SAME_POINT
    if not inner or is_flush:
        return face.inner
    if not face.inner + fittings.wall < inner < recess.diameter / 2 - fittings.wall:
        within = "the bore" if face.reaches_bore else "the hub or shaft"
        raise Unsound(
            f"{key}.inner_diameter: {2 * inner:g} mm must lie between {within}, at {2 * face.inner:.2f} mm, and the "
            f"recess's diameter of {recess.diameter:g} mm",
            hints={f"{key}.inner_diameter": AtLeast(2 * face.inner + (recess.diameter - 2 * face.inner) / 3)},
        )
    return inner

"""A hub, or a shaft of several steps: its loops, from the teeth outward. Lengths are mm.

Each step is first a plain cylinder or cone, and the corners between them are then broken:

       teeth |
             |
    fillet   '.______   chamfer
               step 0 \\______
                       step 1 ''--..
        axis  - - - - - - - - - - - -|- - >  along

A *place* is r + i·along here, where `along` counts from the teeth.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from gear3d.blanks.body import Bend, CrossHole, Path, SplineChamfer
from gear3d.blanks.fittings import Fittings
from gear3d.blanks.keyways import shaft_keyway
from gear3d.blanks.outline import Outline
from gear3d.blanks.run_outs import Groove, run_outs
from gear3d.designs.body import Step
from gear3d.errors import AtMost, Unsound
from gear3d.tolerances import NO_CORNER, SAME_POINT

_OFFERED = 0.9  # of the most that fits: the fillet or chamfer that a refusal offers


class Stem(NamedTuple):
    """A hub or a shaft, in its place."""

    name: str  # its key
    path: Path  # from the teeth outward
    keyways: list[CrossHole]
    spline_chamfers: list[SplineChamfer]
    steps: list[dict[str, Any]]  # the figures of each; heights are in the frame of the teeth


@dataclass(frozen=True)
class _Length:
    """One cylinder, cone or spline: a step, or a groove in it."""

    key: str
    near: complex
    far: complex
    spline: Outline | None = None

    def radius_at(self, along: float) -> float:
        return float(np.interp(along, (self.near.imag, self.far.imag), (self.near.real, self.far.real)))


@dataclass
class _Corner:
    """A corner of the plain profile, and how it is broken."""

    place: complex
    spline: Outline | None = None
    fillet: float = 0.0
    chamfer: float = 0.0
    key: str = ""  # of that fillet or chamfer
    slope: float = 1.0  # what the chamfer takes off the flat face, for each mm along the axis


@dataclass
class _Profile:
    """The corners of a stem, between the outer edge of the face that it stands on and the middle of its end."""

    corners: list[_Corner] = field(default_factory=list)

    def add(self, place: complex, spline: Outline | None = None) -> int:
        """Add a corner, unless the last one lies there. Return its number."""
        if not self.corners or abs(self.corners[-1].place - place) > SAME_POINT:
            self.corners.append(_Corner(place, spline))
        return len(self.corners) - 1

    def headings(self, number: int) -> tuple[complex, complex]:
        """Return the unit directions in which the profile reaches a corner, and leaves it."""
        before, at, after = (corner.place for corner in self.corners[number - 1 : number + 2])
        return (at - before) / abs(at - before), (after - at) / abs(after - at)

    def turn(self, number: int) -> float:
        """Return the angle through which it turns at a corner: negative in a hollow one."""
        reaching, leaving = self.headings(number)
        return float(np.angle(leaving / reaching))

    def is_edge(self, number: int) -> bool:
        """Tell whether a corner stands out, between a flat face and a step."""
        return self.turn(number) > 0 and not all(heading.imag for heading in self.headings(number))

    def setbacks(self, number: int) -> tuple[float, float]:
        """Return how much of the side before a corner its fillet or chamfer takes, and how much of that after it."""
        corner = self.corners[number]
        if corner.fillet:
            return (corner.fillet * abs(float(np.tan(self.turn(number) / 2))),) * 2
        if corner.chamfer:  # along the axis on a taper, as on a cylinder
            reaching, leaving = (abs(heading.imag) or 1 / corner.slope for heading in self.headings(number))
            return corner.chamfer / reaching, corner.chamfer / leaving
        return 0.0, 0.0


def stem(
    steps: Mapping[str, Step], z: float, direction: int, shoulder: float, fittings: Fittings, neck: Groove | None = None
) -> Stem:
    """Lay out a stem that runs from the level z along +Z or -Z, on a face of the radius `shoulder`.

    A `neck` takes the place of the start of its first step.
    """
    starts = np.cumsum([0.0, *(step.length for step in steps.values())]).tolist()
    plain = [
        _Length(key, complex(step.diameter / 2, start), complex((step.end_diameter or step.diameter) / 2, end))
        for (key, step), start, end in zip(steps.items(), starts, starts[1:], strict=False)
    ]
    figures: list[dict[str, Any]] = [_ends(length, z, direction) for length in plain]

    profile = _Profile()
    profile.add(complex(shoulder))
    numbers = {}
    grooves = run_outs(steps, shoulder, fittings)
    for number, length in enumerate(plain):
        if spline := fittings.step_splines.get(length.key):
            pieces = _grooved(replace(length, spline=spline.outline), *grooves[length.key])
            figures[number]["spline"] = spline.figures
            figures[number]["grooves"] = [
                {"diameter": 2 * piece.near.real, **_ends(piece, z, direction)} for piece in pieces if not piece.spline
            ]
        else:
            pieces = _grooved(length, neck if number == 0 else None, None)
        numbers[length.key] = [profile.add(end, piece.spline) for piece in pieces for end in (piece.near, piece.far)]
    profile.add(1j * starts[-1])

    for key, step in steps.items():
        _break_corners(profile, key, step, numbers[key])
    end = profile.corners[-2]
    if direction < 0 and not end.chamfer:  # the member stands on it
        end.chamfer = fittings.chamfer
        end.slope = fittings.chamfer_slope
        end.key = "chamfer"
    _require_room(profile, fittings)

    keyways = []
    for (key, step), step_figures in zip(steps.items(), figures, strict=True):
        if step.keyway:
            keyway, step_figures["keyway"] = _keyway(profile, key, step, *numbers[key][-2:])
            keyways.append(keyway._replace(z=z + direction * keyway.z))
    path, spline_chamfers = _loops(profile, z, direction)
    return Stem(plain[0].key.partition(".")[0], path, keyways, spline_chamfers, figures)


def _ends(length: _Length, z: float, direction: int) -> dict[str, float]:
    return {"start": z + direction * length.near.imag, "end": z + direction * length.far.imag}


def _grooved(length: _Length, near: Groove | None, far: Groove | None) -> list[_Length]:
    """Split a step into any grooves at its ends, and what is left between them."""
    start = length.near.imag + (near.width if near else 0.0)
    end = length.far.imag - (far.width if far else 0.0)
    pieces = [replace(length, near=complex(length.radius_at(start), start), far=complex(length.radius_at(end), end))]
    if near:
        pieces.insert(0, _Length(length.key, complex(near.radius, length.near.imag), complex(near.radius, start)))
    if far:
        pieces.append(_Length(length.key, complex(far.radius, end), complex(far.radius, length.far.imag)))
    return pieces


def _break_corners(profile: _Profile, key: str, step: Step, numbers: list[int]) -> None:
    """Put a step's fillet into the hollow corner where it begins, and its chamfer on its last or its first edge."""
    near = numbers[0]
    if step.fillet:
        # Where the step is larger than the one before, that corner lies at the foot of its own face.
        rises = near > 1 and profile.corners[near - 1].place.imag == profile.corners[near].place.imag
        hollow = [number for number in (near, near - 1)[: 1 + rises] if profile.turn(number) < -NO_CORNER]
        if not hollow:
            raise Unsound(
                f"{key}.fillet: there is no shoulder where this step begins", "Remove it", {f"{key}.fillet": 0.0}
            )
        profile.corners[hollow[0]].fillet = step.fillet
        profile.corners[hollow[0]].key = f"{key}.fillet"
    if step.chamfer:
        edges = [number for number in reversed(numbers) if profile.is_edge(number)]
        if of_spline := [number for number in edges if profile.corners[number].spline]:
            # Both of its ends are edges. The near one is chamfered where only that has no groove.
            edges = [near] if near in of_spline and numbers[-1] not in of_spline else of_spline
        if not edges:
            raise Unsound(
                f"{key}.chamfer: this step has no edge, since the steps on both sides are no smaller",
                "Remove it",
                {f"{key}.chamfer": 0.0},
            )
        profile.corners[edges[0]].chamfer = step.chamfer
        profile.corners[edges[0]].key = f"{key}.chamfer"


def _keyway(profile: _Profile, key: str, step: Step, near: int, far: int) -> tuple[CrossHole, dict[str, float]]:
    """Mill a keyway midway between two corners, clear of their fillets and chamfers. Its z counts along the stem."""
    start = profile.corners[near].place.imag
    end = profile.corners[far].place.imag
    along_axis = profile.headings(near)[1].imag
    room = end - start - 2 * along_axis * max(profile.setbacks(near)[1], profile.setbacks(far)[0])
    keyway, figures = shaft_keyway(key, step, room)
    return keyway._replace(z=(start + end) / 2), figures


def _require_room(profile: _Profile, fittings: Fittings) -> None:
    """Refuse fillets and chamfers that take more than the side between them. An end face keeps a rim round the bore."""
    corners = profile.corners
    last = len(corners) - 2
    for number in range(last + 1):
        first, second = corners[number : number + 2]
        taken = (profile.setbacks(number)[1], profile.setbacks(number + 1)[0])
        room = abs(second.place - first.place) - (fittings.wall if number in (0, last) else 0.0)
        if first.spline or second.spline:  # no chamfer or fillet may take a whole face of a spline
            room -= fittings.wall / 2
            if first.place.imag == second.place.imag:
                taken, room = _beside_spline([first, second], taken, room)
        if sum(taken) and sum(taken) > room + SAME_POINT:
            corner = first if taken[0] > taken[1] else second
            size = corner.fillet or corner.chamfer
            most = max(size * (room - min(taken)) / max(taken), 0.0)
            where = "shoulder" if first.place.imag == second.place.imag else "step"
            if first.key and second.key and min(taken):  # they share it, so both give way
                share = max(room, 0.0) / sum(taken)
                raise Unsound(
                    f"{first.key} and {second.key} need {sum(taken):.2f} mm of a {where} that has {room:.2f} mm",
                    "Make them smaller",
                    {end.key: AtMost(_OFFERED * share * (end.fillet or end.chamfer)) for end in (first, second)},
                )
            raise Unsound(
                f"{corner.key}: {size:g} mm does not fit on its {where}. It must be {most:.2f} mm or less",
                hints={corner.key: AtMost(_OFFERED * most)},
            )


def _beside_spline(ends: list[_Corner], taken: tuple[float, float], room: float) -> tuple[tuple[float, float], float]:
    """Return what is taken of a spline's end face, and its room. The teeth take their depth, or else a chamfer."""
    depths = [corner.spline.reach - corner.spline.inner if corner.spline else 0.0 for corner in ends]
    first, second = (size if size > depth else 0.0 for size, depth in zip(taken, depths, strict=True))
    return (first, second), room - (0.0 if first else depths[0]) - (0.0 if second else depths[1])


def _loops(profile: _Profile, z: float, direction: int) -> tuple[Path, list[SplineChamfer]]:
    """Turn the corners into loops. The chamfer of a spline is no loop, and is returned apart."""

    def in_body(place: complex) -> complex:
        return complex(place.real, z + direction * place.imag)

    path: Path = []
    spline_chamfers = []
    reached = np.inf + 0j

    def reach(place: complex) -> None:
        nonlocal reached
        if abs(place - reached) > SAME_POINT:  # else a fillet or a chamfer has taken the whole side
            path.append(Outline.from_circle(in_body(place).imag, place.real))
        reached = place

    for number, corner in enumerate(profile.corners[1:-1], 1):
        reaching, leaving = profile.headings(number)
        before, after = profile.setbacks(number)
        start = corner.place - before * reaching
        end = corner.place + after * leaving
        if corner.spline:
            path.append(corner.spline.moved(in_body(corner.place).imag))
            if corner.chamfer:
                triangle = [in_body(place) for place in (start, corner.place, end)]
                spline_chamfers.append(SplineChamfer(*triangle[::-direction]))
            continue
        reach(start)
        if corner.fillet:
            path.append(Bend(direction * profile.turn(number)))
        reach(end)
    return path, spline_chamfers

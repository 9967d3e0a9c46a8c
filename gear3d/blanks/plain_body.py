"""The bodies of parts with no teeth: a stack of cylinders, the pins on it, and a cross. Lengths are mm.

The loops run as a gear's do. The top edge of the last cylinder stands where the teeth would, at both ends of the row.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from gear3d.blanks.body import Band, Body, Cap, Path, least_radius, loops_in
from gear3d.blanks.bores import bored, with_edge_chamfer
from gear3d.blanks.fittings import Fittings, bore_reach
from gear3d.blanks.holes import drill_through
from gear3d.blanks.joining import joined
from gear3d.blanks.outline import Outline
from gear3d.blanks.stems import stem
from gear3d.blanks.walls import require_walls
from gear3d.errors import AtLeast, AtMost, Refusal, Unsound
from gear3d.kinematics.se3 import about_z
from gear3d.numerics import TAU, Array

_NECK = 0.025  # of the shorter of two cams: what each gives to the neck between them
_OFFERED_WALL = 0.25  # of a pin's diameter: the metal that a remedy leaves beside it
_Z_ALONG_X = np.array([[0, 0, 1, 0], [1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 0, 1.0]])


class Cylinder(NamedTuple):
    """One length of a turned part."""

    diameter: float
    length: float
    centre: complex = 0j  # x + iy, for a cam


class Pins(NamedTuple):
    """A circle of pins on a plate's front."""

    centres: Array  # x + iy, shape (n,)
    diameter: float
    length: float  # over the plate
    are_loose: bool  # the plate has only the holes for them

    @property
    def circle(self) -> float:
        return float(2 * np.abs(self.centres).max())


class Arm(NamedTuple):
    """A round arm in the plane z = 0. It runs from `start` to `reach`, along the line at an angle from +X."""

    angle: float
    diameter: float
    start: float
    reach: float

    @property
    def frame(self) -> Array:
        """The pose (4, 4) whose Z is its axis, and whose origin is the part's."""
        return about_z(self.angle) @ _Z_ALONG_X


def with_necks(cylinders: Sequence[Cylinder], wall: float) -> list[Cylinder]:
    """Put a short neck between each two cylinders of which neither holds the other, as a lathe would."""
    stack = [cylinders[0]]
    for lower, upper in pairwise(cylinders):
        apart = abs(upper.centre - lower.centre)
        if not apart and lower.diameter == upper.diameter:
            stack[-1] = stack[-1]._replace(length=stack[-1].length + upper.length)
        elif not apart or apart + wall <= abs(upper.diameter - lower.diameter) / 2:
            stack.append(upper)
        else:
            share = _NECK * min(lower.length, upper.length)
            radius = min(cam.diameter / 2 - abs(cam.centre) for cam in (lower, upper)) - wall
            stack[-1] = stack[-1]._replace(length=stack[-1].length - share)
            stack += [Cylinder(2 * radius, 2 * share), upper._replace(length=upper.length - share)]
    return stack


def turned_body(cylinders: Sequence[Cylinder], bottom: float, fittings: Fittings) -> Body:
    """Stack cylinders upward from the level `bottom`, with any hub or shaft under them."""
    if any(cylinder.centre for cylinder in cylinders) and (fittings.bolts or fittings.recesses):
        raise Refusal("an eccentric takes no bolts or recesses. Remove them")
    levels = bottom + np.cumsum([0.0, *(cylinder.length for cylinder in cylinders)])
    edges = [
        Outline.from_circle(z, cylinder.diameter / 2, centre=cylinder.centre)
        for cylinder, ends in zip(cylinders, pairwise(levels), strict=True)
        for z in ends
    ]
    back: Path = [*reversed(edges)]
    stems = []
    if steps := {"hub": fittings.hub} if fittings.hub else fittings.shaft:
        shoulder = least_radius(edges[0])
        key, first = next(iter(steps.items()))
        fittings.require_within(f"{key}.diameter", first.diameter, 2 * shoulder - fittings.wall, "the face behind")
        stems.append(stem(steps, bottom, -1, shoulder, fittings))
        back += stems[0].path
    else:
        back = with_edge_chamfer(back, fittings)
    body = bored(back, [edges[-1]], fittings, loops_in(back)[-1].z, stems)
    outside = np.array([complex(edge.radius, edge.z) for edge in reversed(edges)])
    require_walls(body, outside, fittings.module)
    return body


def plate_body(diameter: float, thickness: float, pins: Pins, fittings: Fittings) -> Body:
    """Make a plate whose front lies on z = 0, with its pins on that or the holes for them."""
    _require_room_for_pins(diameter, pins, fittings)
    body = turned_body([Cylinder(diameter, thickness)], -thickness, fittings)
    _require_clear_of_bolts(pins, fittings)
    front = _face_under(pins, body, fittings, is_front=True)
    if pins.are_loose:
        drill_through(body, [_face_under(pins, body, fittings, is_front=False), front], pins.centres, pins.diameter)
        return body
    for centre in pins.centres.tolist():
        foot = Outline.from_circle(front.z, pins.diameter / 2, centre=centre)
        top = foot.moved(pins.length)
        front.holes.append(foot)
        body.bands.append(Band(top, foot))
        body.caps.append(Cap(top.z, up=True, outer=top))
    return body


def _require_room_for_pins(diameter: float, pins: Pins, fittings: Fittings) -> None:
    """Refuse pins that touch each other, the plate's edge or its bore."""
    beside = max(_OFFERED_WALL * pins.diameter, 2 * fittings.wall)
    chamfers = 2 * fittings.chamfer_width * pins.are_loose
    apart = np.abs(np.subtract.outer(pins.centres, pins.centres))[np.triu_indices(len(pins.centres), 1)]
    if apart.min(initial=np.inf) < pins.diameter + fittings.wall:
        raise Unsound(
            f"pins of {pins.diameter:g} mm run into each other, at {apart.min():.2f} mm between centres",
            "Use fewer or thinner ones",
        )
    over_pins = pins.circle + pins.diameter
    if diameter <= over_pins + chamfers + 2 * fittings.wall:
        raise Unsound(
            f"diameter: {diameter:g} mm does not hold the pins, which reach to {over_pins:.2f} mm",
            "Use a larger one",
            {"diameter": AtLeast(over_pins + chamfers + 2 * beside)},
        )
    within_pins = pins.circle - pins.diameter
    over_bore = 2 * bore_reach(fittings)
    if over_bore and over_bore + chamfers + 2 * fittings.wall >= within_pins:
        key = "spline" if fittings.spline else "bore_shape" if fittings.outline else "bore"
        largest = fittings.bore * (within_pins - chamfers - 2 * beside) / over_bore
        raise Unsound(
            f"{key}: it is {over_bore:.2f} mm over all, and breaks into the pins, which leave {within_pins:.2f} mm",
            "Use a smaller one, or a shaft",
            {"bore": AtMost(max(largest, 0.0))} if key == "bore" else {},
        )


def _require_clear_of_bolts(pins: Pins, fittings: Fittings) -> None:
    """Refuse bolt holes that break into the pins. Blind ones may lie behind pins that are one with the plate."""
    bolts = fittings.bolts
    if not bolts or (bolts.depth and not pins.are_loose):
        return
    centres = bolts.circle / 2 * np.exp(1j * TAU * (np.arange(bolts.count) + 0.5) / bolts.count)
    if np.abs(np.subtract.outer(centres, pins.centres)).min() < (bolts.diameter + pins.diameter) / 2 + fittings.wall:
        clear = bolts.diameter + (1 + 2 * _OFFERED_WALL) * pins.diameter
        hints: dict[str, object] = {"bolts.count": len(pins.centres)}  # each then lies between two pins
        if pins.circle - clear > 2 * bore_reach(fittings) + 2 * bolts.diameter:
            hints = {"bolts.circle": AtMost(pins.circle - clear)}
        raise Unsound("bolts: the holes break into the pins", "Use another circle or count", hints)


def _face_under(pins: Pins, body: Body, fittings: Fittings, is_front: bool) -> Cap:
    """Find the one flat face, of the front or of the back, that has room for the pins."""
    inner = (pins.circle - pins.diameter) / 2 - fittings.wall
    outer = (pins.circle + pins.diameter) / 2 + fittings.wall
    for cap in body.caps:
        if cap.up == is_front and cap.room[0] <= inner and outer <= cap.room[1]:
            return cap
    radii = f"between the diameters {2 * inner:.2f} and {2 * outer:.2f} mm"
    smaller = AtMost(2 * inner - 2 * _OFFERED_WALL * pins.diameter)
    for cavity in body.cavities:
        if cavity.is_turned and (cavity.floor < cavity.mouth) == is_front and cavity.radii[1] > inner:
            raise Unsound(
                f"{cavity.key}: its wall breaks into the pins, which lie {radii}",
                "Use a smaller or a larger diameter",
                {f"{cavity.key}.diameter": smaller},
            )
    key = "hub" if fittings.hub else next(iter(fittings.shaft), "chamfer")
    raise Unsound(
        f"{key}: the holes for the pins break into it, since they lie {radii}",
        "Make it smaller",
        {"chamfer": 0.0} if key == "chamfer" else {f"{key}.diameter": smaller},
    )


def boss_body(sides: int, across_flats: float, thickness: float) -> Body:
    """Make a prism about the origin, of which one flat faces +X."""
    corners = across_flats / 2 / np.cos(np.pi / sides) * np.exp(1j * TAU * (np.arange(sides) + 0.5) / sides)
    top = Outline(thickness / 2, tuple(corners.tolist()), (0.0,) * sides)
    return joined([top, top.moved(-thickness / 2), None, top])

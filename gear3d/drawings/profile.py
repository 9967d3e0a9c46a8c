"""Half of a turned part's axial section, as its drawing has it: a place is z + ir, in mm, so the back is at the left.

The sides run anticlockwise, with the air to their right: along the tips from toe to heel, round the back, forward
through the bore or along the axis, and out over the front. A part with no teeth has its front cylinder for tips.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise, takewhile
from typing import Any, NamedTuple

import numpy as np

from gear3d.blanks.body import End
from gear3d.blanks.outline import Outline, Side
from gear3d.drawings.subject import Subject
from gear3d.numerics import Array
from gear3d.teeth.turning import root_line, tip_line
from gear3d.tolerances import LIMIT, SAME_POINT

_STEPS_ON_ARC = 16


def is_flat(side: Side) -> bool:
    return not side.sweep and abs(side.end.real - side.start.real) < LIMIT


def is_cylinder(side: Side) -> bool:
    return not side.sweep and abs(side.end.imag - side.start.imag) < LIMIT < side.start.imag and not is_flat(side)


def is_cone(side: Side) -> bool:
    return not side.sweep and not is_flat(side) and abs(side.end.imag - side.start.imag) >= LIMIT


def length_of(side: Side) -> float:
    return abs(side.end - side.start)


def mirrored(side: Side) -> Side:
    """Return a side as it lies across the axis, with the air still to its right."""
    return Side(side.end.conjugate(), side.start.conjugate(), side.sweep, side.centre.conjugate())


def places_along(sides: list[Side]) -> Array:
    """Return places (n,) along some sides that follow each other, with a few on each arc."""
    steps = (np.arange(_STEPS_ON_ARC) / _STEPS_ON_ARC if side.sweep else np.zeros(1) for side in sides)
    return np.concatenate([*map(Side.at, sides, steps), [sides[-1].end]])


class Fit(NamedTuple):
    name: str  # its class, such as H7
    limits: tuple[float, ...]


class Step(NamedTuple):
    """One step of a shaft."""

    keys: Mapping[str, Any]
    figures: Mapping[str, Any]

    @property
    def near(self) -> float:
        """The z of its end toward the teeth."""
        return self.figures["start"]

    @property
    def far(self) -> float:
        return self.figures["end"]

    @property
    def is_taper(self) -> bool:
        return self.keys["end_diameter"] not in (None, self.keys["diameter"])

    def radius_at(self, z: float) -> float:
        if spline := self.figures.get("spline"):
            return spline["major_diameter"] / 2
        near = self.keys["diameter"] / 2
        far = (self.keys["end_diameter"] or self.keys["diameter"]) / 2
        return near + (far - near) * (z - self.near) / (self.far - self.near)

    def spans(self, z: float) -> bool:
        return min(self.near, self.far) < z < max(self.near, self.far)

    def has(self, side: Side) -> bool:
        """Tell whether a side is its own cylinder or cone, and no chamfer or groove."""
        is_on = all(abs(self.radius_at(end.real) - end.imag) < LIMIT for end in side[:2])
        return is_on and not side.sweep and not is_flat(side) and self.spans((side.start.real + side.end.real) / 2)


@dataclass(frozen=True, eq=False)
class Profile:
    subject: Subject

    def place(self, places: Any) -> Any:
        """Turn places r + iz, in the frame in which the teeth were cut, into places here."""
        return 1j * np.conj(places) + self.subject.part.lift

    def shaft(self, name: str) -> list[Step]:
        """Return the steps of `shaft` or `front_shaft`, from the teeth outward."""
        if len(self.subject.gears) > 1:  # each gear of a compound one has a profile of its own, with its steps
            return []
        return list(map(Step, self.subject.steps(name), self.subject.figures.get(name, [])))

    @cached_property
    def steps(self) -> list[Step]:
        return self.shaft("shaft") + self.shaft("front_shaft")

    @cached_property
    def sides(self) -> list[Side]:
        """Two steps of one diameter have a side each."""
        ends = [step.far for step in self.steps]
        sides: list[Side] = []
        for start, end, sweep, _ in self.subject.turned_section:
            side = Side.between(complex(start.imag, start.real), complex(end.imag, end.real), -sweep)
            sides += _split(side, ends) if is_cylinder(side) and side.heading(0).real < 0 else [side]
        return sides

    @cached_property
    def tips(self) -> list[Side]:
        if not self.subject.has_teeth:
            return list(takewhile(lambda side: not is_flat(side), self.sides))
        part = self.subject.gear
        heel = self.place(tip_line(part.surface, part.blank, 1)[-1])
        return self.sides[: 1 + int(np.argmin([abs(side.end - heel) for side in self.sides]))]

    @property
    def longest_tip(self) -> Side:
        """The longest straight side of the tips, or a throat that takes them all."""
        lands = [side for side in self.tips if side not in self.groove]
        return max(lands, key=lambda side: (not side.sweep, length_of(side)))

    @property
    def groove(self) -> list[Side]:
        """A wall, the floor and the other wall of a herringbone's groove; none if there is no groove."""
        walls = [number for number, side in enumerate(self.tips) if is_flat(side) and self.subject.body.groove]
        return self.tips[walls[0] : walls[-1] + 1] if walls else []

    @property
    def crown(self) -> complex:
        """The outermost corner of the tips."""
        lands = [side for side in self.tips if side not in self.groove]
        return max((end for side in lands for end in side[:2]), key=lambda place: place.imag)

    @property
    def cut_back(self) -> list[Side]:
        """The further cones to which the tips are turned, where they could not keep their height."""
        cones = [side for side in self.tips if is_cone(side) and not self.is_chamfer(side)]
        return [side for side in cones if not (self.is_conical and side == self.longest_tip)]

    def is_chamfer(self, side: Side) -> bool:
        if not is_cone(side):
            return False
        if side not in self.tips:
            return side not in self.ends and not self.step_of(side)
        if side == self.longest_tip or side not in (self.tips[0], self.tips[-1]):
            return False
        is_on_bed = self.subject.keys.get("chamfer") and min(side.start.real, side.end.real) < LIMIT
        return bool(is_on_bed or self.subject.gear.corner_chamfer)

    @property
    def ends(self) -> tuple[Side, Side]:
        """The sides on which the teeth end: at the heel, and at the toe."""
        return self.sides[len(self.tips)], self.sides[-1]

    @property
    def body(self) -> list[Side]:
        return self.sides[len(self.tips) :]

    @property
    def is_conical(self) -> bool:
        return is_cone(self.ends[0]) or (is_cone(self.longest_tip) and not self.is_parallel)

    @property
    def is_parallel(self) -> bool:
        """Whether the teeth end on flat faces."""
        return is_flat(self.ends[0])

    @property
    def has_hub_in_front(self) -> bool:
        """Whether any hub would stand there, and not behind."""
        return self.is_parallel and self.subject.has_teeth

    def displaced(self, place: complex) -> complex:
        """Move a place on a cam, in either half, by that cam's eccentricity. Any other place stays."""
        for cam in self.subject.figures.get("cylinders", ()):
            least_radius = cam["diameter"] / 2 - self._chamfer_width * (place.real < LIMIT) - LIMIT
            if cam["start"] - LIMIT < place.real < cam["end"] + LIMIT and (
                least_radius < abs(place.imag) < cam["diameter"] / 2 + LIMIT
            ):
                return place + 1j * cam["centre"][0]
        return place

    @property
    def _chamfer_width(self) -> float:
        keys = self.subject.keys
        return keys.get("chamfer", 0.0) * np.tan(np.radians(keys.get("chamfer_angle") or 45))

    @property
    def pin(self) -> tuple[complex, complex] | None:
        """The ends of the axis of a plate's pin, or of its hole, turned into the upper half. The foot is first."""
        if not (pins := self.subject.figures.get("pins")):
            return None
        body = self.subject.body
        wall = [band for band in body.bands if isinstance(band.start, Outline) and band.start.centre][-1]
        foot, top = sorted(loop.z + body.lift for loop in wall)
        return complex(foot, pins["circle"] / 2), complex(top, pins["circle"] / 2)

    @cached_property
    def roots(self) -> Array:
        """Places (n,) along the roots, from toe to heel."""
        part = self.subject.gear
        return self.place(root_line(part.surface, part.blank, part.body.groove))

    @property
    def pitch_line(self) -> Side:
        """From toe to heel."""
        blank = self.subject.gear.blank
        radii, heights = blank.cone.meridian(np.array([blank.toe, blank.heel]), 0.0)
        return Side(*self.place(radii + 1j * heights).tolist())

    @property
    def extent(self) -> complex:
        """The part's length, and its radius."""
        if not self.subject.has_teeth:  # with its pins, or its cams
            return complex(self.subject.figures["length"], self.subject.figures["outside_diameter"] / 2)
        places = places_along(self.sides)
        return complex(places.real.max(), places.imag.max())

    @property
    def back(self) -> float:
        """The z of the face behind the teeth."""
        figures = self.subject.figures
        if not self.subject.has_teeth:
            return figures["cylinders"][0]["start"]
        if "shoulder_distance" in figures:
            return figures["mounting_distance"] - figures["shoulder_distance"]
        return next((step.near for step in self.shaft("shaft")), 0.0)

    @property
    def front(self) -> tuple[float, float] | None:
        """The z at which a front shaft, or a hub in front, begins and ends."""
        if steps := self.shaft("front_shaft"):
            return steps[0].near, steps[-1].far
        return (self.ends[1].start.real, self.extent.real) if self.hub and self.has_hub_in_front else None

    @property
    def crossing_point(self) -> float | None:
        """The z at which the mate's axis passes, on a bevel or a face gear."""
        return self.subject.figures.get("mounting_distance") if len(self.subject.gears) == 1 else None

    @property
    def bore(self) -> Side | None:
        inside = [side for side in self.body if is_cylinder(side) and side.heading(0).real > 0]
        is_solid = None in self.subject.body.loops
        return None if is_solid else min(inside, key=lambda side: side.start.imag, default=None)

    @property
    def shaped_bore(self) -> list[Outline]:
        """The loops of a bore that is not round, from the back. A blank has none."""
        loops = [loop for loop in self.subject.body.loops if isinstance(loop, Outline)]
        return [loop for loop in loops if not (self.subject.is_blank or loop.is_circle or loop.is_external)]

    @property
    def hub(self) -> Side | None:
        radius = (self.subject.keys.get("hub") or {}).get("diameter", 0.0) / 2
        found = [side for side in self.body if is_cylinder(side) and abs(side.start.imag - radius) < SAME_POINT]
        outside = [side for side in found if side.heading(0).real < 0]
        # A web may have a boss of the same diameter on its other side, and a worm a shaft.
        return (max if self.has_hub_in_front else min)(outside, key=lambda side: side.start.real, default=None)

    def step_of(self, side: Side) -> Step | None:
        return next((step for step in self.steps if step.has(side) and side.heading(0).real < 0), None)

    def fit_of(self, cylinder: Side | None) -> Fit | None:
        keys, figures = self.subject.keys, self.subject.figures
        if cylinder == self.bore and "bore_limits" in figures:
            # A blank's bore is only a pilot for one that has flats.
            is_pilot = self.subject.is_blank and (keys["flat"] or keys["bore_shape"] != "round")
            return None if is_pilot else Fit(keys["bore_fit"], tuple(figures["bore_limits"]))
        if cylinder == self.hub and "hub_limits" in figures:
            return Fit(keys["hub"]["fit"], tuple(figures["hub_limits"]))
        step = cylinder and self.step_of(cylinder)
        return Fit(step.keys["fit"], tuple(step.figures["limits"])) if step and "limits" in step.figures else None

    def standing(self, face: Side) -> Side:
        """Return what is left of a flat face on every side of a finished gear that is not round."""
        if self.subject.is_round:
            return face
        ends = [loop for loop in self.subject.body.loops if isinstance(loop, End)]
        most = max(min(float(end.radii.min()) for end in ends), self.subject.body.rim_radius)
        start, end = (complex(place.real, min(place.imag, most)) for place in face[:2])
        return Side(start, end) if start != end else face

    def face_at(self, z: float) -> Side | None:
        """Return the outermost flat face at a level."""
        faces = [side for side in self.sides if is_flat(side) and abs(side.start.real - z) < LIMIT]
        return max(faces, key=lambda side: side.start.imag, default=None)


def _split(cylinder: Side, levels: list[float]) -> Iterator[Side]:
    """Cut an outer cylinder, which runs to the left, at the levels that lie on it."""
    within = [z for z in sorted(levels, reverse=True) if cylinder.end.real + LIMIT < z < cylinder.start.real - LIMIT]
    corners = [cylinder.start, *(complex(z, cylinder.start.imag) for z in within), cylinder.end]
    return (Side(start, end) for start, end in pairwise(corners))

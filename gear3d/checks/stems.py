"""Hold a hub or a shaft to its keys, step by step. Places are r + iz, with the back face on z = 0."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from gear3d.blanks.body import CrossHole
from gear3d.blanks.outline import Side
from gear3d.checks.body_faces import Faces, Wall, off_size, taken
from gear3d.checks.keyways import keyseat_for
from gear3d.checks.spec import Fault, Keys


class _Step(NamedTuple):
    """One step as its keys give it."""

    what: str
    keys: Keys
    near: complex  # toward the teeth
    far: complex

    @property
    def direction(self) -> float:
        return float(np.sign(self.far.imag - self.near.imag))

    def radius_at(self, z: float) -> float:
        return self.near.real + (self.far.real - self.near.real) * (z - self.near.imag) / (
            self.far.imag - self.near.imag
        )

    def off_surface(self, place: complex) -> float:
        """Measure how far a place lies off its cylinder or cone, or beyond its ends."""
        z = float(np.clip(place.imag, *sorted((self.near.imag, self.far.imag))))
        return abs(place - complex(self.radius_at(z), z))


def steps_in(stem: Keys | list[Keys] | None) -> list[Keys]:
    """Return the tables of a stem's steps. It may be one table, or a list of them."""
    return stem if isinstance(stem, list) else [stem] if stem else []


def stem_faults(
    name: str, keys: Keys, start: float, direction: int, faces: Faces, figures: Mapping[str, Any]
) -> Iterator[Fault]:
    """Account for the faces of the stem `name`, which runs from the level `start` along +Z or -Z.

    The report's `figures` state each groove, which is the body's own choice.
    """
    tables = steps_in(keys[name])
    steps = []
    for table in tables:
        end = start + direction * table["length"]
        far_diameter = table.get("end_diameter") or table["diameter"]
        steps.append(_Step(name, table, complex(table["diameter"] / 2, start), complex(far_diameter / 2, end)))
        start = end

    prefix = "shaft_" if name == "shaft" else ""
    for number, step in enumerate(steps):
        grooves = []
        if number == 0 and (width := figures.get(f"{prefix}groove_width")):
            grooves.append(
                (figures[f"{prefix}groove_diameter"], *sorted((step.near.imag, step.near.imag + direction * width)))
            )
        is_bed = direction < 0 and step is steps[-1]
        next_fillet = (steps[number + 1].keys.get("fillet") or 0.0) if step is not steps[-1] else 0.0
        yield from _step_faults(step, grooves, keys["chamfer"] if is_bed else 0.0, next_fillet, faces)
        if name != "hub":
            reported = figures[name][number]
            yield off_size(name, complex(reported["start"], reported["end"]), complex(step.near.imag, step.far.imag))


def _step_faults(
    step: _Step, grooves: list[tuple[float, float, float]], bed_chamfer: float, next_fillet: float, faces: Faces
) -> Iterator[Fault]:
    """Account for one step. Each groove is a diameter, and the levels between which it lies."""
    fillet = step.keys.get("fillet") or 0.0
    chamfer = step.keys.get("chamfer") or bed_chamfer
    middle = (step.near + step.far) / 2

    def off_step(wall: Wall) -> float:
        return max(map(step.off_surface, wall.ends))

    wall, fault = taken(
        step.what,
        faces.outer,
        lambda wall: off_step(wall) + _shortfall(wall, step, grooves, fillet + chamfer + next_fillet),
    )
    yield fault
    for diameter, bottom, top in grooves:

        def off_groove(wall: Wall, diameter: float = diameter, bottom: float = bottom, top: float = top) -> float:
            lower, upper = wall.ends
            short = abs(lower.imag - bottom) + abs(upper.imag - top) - fillet - next_fillet
            return abs(2 * lower.real - diameter) + abs(2 * upper.real - diameter) + max(short, 0.0)

        yield taken(f"{step.what}'s groove", faces.outer, off_groove)[1]
    if chamfer:
        yield _chamfer_fault(step, chamfer, faces)
    if fillet:
        yield taken(f"{step.what}'s fillet", faces.rounds, lambda arc: _off_fillet(arc, step, fillet))[1]
    if step.keys.get("keyway") and wall:
        yield taken(
            f"{step.what}'s keyway", faces.keyways, lambda hole: _off_keyway(hole, step, middle, grooves, wall)
        )[1]


def _shortfall(wall: Wall, step: _Step, grooves: list[tuple[float, float, float]], broken: float) -> float:
    """Measure how much shorter a wall is than its step, beyond what the grooves and the `broken` corners take."""
    in_grooves = sum(top - bottom for _, bottom, top in grooves)
    return max(step.keys["length"] - in_grooves - broken - (wall.upper.z - wall.lower.z), 0.0)


def _chamfer_fault(step: _Step, size: float, faces: Faces) -> Fault:
    """A chamfer begins on the step, and ends its size further along the axis and its size under the step's surface."""

    def off(ends: tuple[complex, complex]) -> float:
        outer, inner = sorted(ends, key=step.off_surface)
        under = step.radius_at(inner.imag) - inner.real
        return step.off_surface(outer) + abs(abs(outer.imag - inner.imag) - size) + abs(under - size)

    if step.keys.get("spline"):
        return taken("chamfer", faces.spline_chamfers, off)[1]
    return taken("chamfer", faces.outer, lambda wall: off(wall.ends))[1]


def _off_fillet(arc: Side, step: _Step, radius: float) -> float:
    """A fillet is hollow, has its radius, and touches the level where its step begins, or runs through it."""
    from_start = abs(arc.centre.imag - step.near.imag)
    return abs(arc.radius - radius) + max(from_start - radius, 0.0) + (0.0 if arc.sweep > 0 else np.inf)


def _off_keyway(
    hole: CrossHole, step: _Step, middle: complex, grooves: list[tuple[float, float, float]], wall: Wall
) -> float:
    """A keyway has its sizes, lies in the middle of what the groove leaves of its step, and is open to the air."""
    keyway = step.keys["keyway"]
    width, depth = (
        (keyway["width"], keyway["depth"]) if isinstance(keyway, dict) else keyseat_for(2 * middle.real, keyway)
    )
    z = middle.imag + step.direction * sum(top - bottom for _, bottom, top in grooves) / 2
    straight = 2 * min(wall.upper.z - z, z - wall.lower.z)
    length = isinstance(keyway, dict) and keyway["length"]
    off_length = abs(hole.travel + width - (length or max(straight - width, width)))
    is_open = hole.reach > max(step.near.real, step.far.real)
    off_place = abs(hole.z - z) + abs(middle.real - hole.start - depth)
    return abs(hole.diameter - width) + off_length + off_place + (0.0 if is_open else np.inf)

"""Hold a part with no teeth to its keys and its figures, and its solid or mesh to that part."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from gear3d.blanks.body import Body
from gear3d.blanks.outline import Side
from gear3d.blanks.plain_body import Arm
from gear3d.checks.body import fittings_fault
from gear3d.checks.body_faces import Faces, Wall, fault_of, off_count, off_size
from gear3d.checks.proved_body import ProvedBody, distance_to_sides
from gear3d.checks.spec import Fault, Keys, chamfer_slope
from gear3d.checks.stems import stem_faults, steps_in
from gear3d.errors import OurFault
from gear3d.numerics import Array, plan, raised
from gear3d.tolerances import LIMIT


class ProvedCross(ProvedBody):
    """A boss with arms. Each arm stands on a flat of the boss, or has none."""

    def __init__(self, name: str, body: Body, arms: Sequence[Arm]) -> None:
        super().__init__(name, body)
        self.arms = arms

    @property
    def is_drilled(self) -> bool:
        return True

    def extremes(self) -> Array:
        ends = np.array([arm.reach * np.exp(1j * arm.angle) for arm in self.arms])
        return np.vstack([super().extremes(), raised(ends, self.body.lift)])

    def _to_walls(self, points: Array) -> Array:
        distances = [super()._to_walls(points)]
        for arm in self.arms:
            along = plan(points) * np.exp(-1j * arm.angle)
            places = np.hypot(along.imag, points[:, 2]) + 1j * along.real
            foot, edge = (complex(arm.diameter / 2, end) for end in (arm.start, arm.reach))
            sides = [Side(foot, edge), Side(edge, 1j * arm.reach)]
            if not self.body.bands:  # a plain pin has two ends
                sides.append(Side(foot, 1j * arm.start))
            distances.append(distance_to_sides(sides, places))
        return np.min(distances, axis=0)

    def _volume_beside_body(self) -> float:
        return sum(np.pi * arm.diameter**2 / 4 * (arm.reach - arm.start) for arm in self.arms)


def _off_wall(centre: complex, lower: complex, upper: complex, is_hole: bool, wall: Wall) -> float:
    """Measure how far a wall is from the cylinder or cone between two places r + iz, round a centre x + iy."""
    if wall.faces_inward != is_hole or not wall.lower.is_circle:
        return np.inf
    return abs(wall.lower.centre - centre) + abs(wall.ends[0] - lower) + abs(wall.ends[1] - upper)


def _off_pin(centre: complex, pins: Keys, top: float, wall: Wall) -> float:
    """A pin stands on whichever face is under it, and a hole passes from one to another."""
    foot, end = (complex(pins["diameter"] / 2, place.imag) for place in wall.ends)
    if not pins["loose"]:
        end = complex(end.real, top + pins["length"])
    return _off_wall(centre, foot, end, pins["loose"], wall)


def _outside_faults(faces: Faces, body: Body, keys: Keys, figures: Keys) -> Iterator[Fault]:
    """Account for the faces that look outward: a stem, and the cylinders with the chamfer under them."""
    behind = "hub" if keys["hub"] else "shaft"
    back = sum(step["length"] for step in steps_in(keys[behind]))
    yield from stem_faults(behind, keys, back, -1, faces, body.figures)
    yield off_size(behind if back else "back face", figures["cylinders"][0]["start"], back)
    yield off_count("hub or shaft", faces.outer, 0)
    yield off_count("fillet", faces.rounds, 0)
    yield off_count("shaft's keyway", faces.keyways, 0)


def _cylinder_faults(faces: Faces, keys: Keys, figures: Keys) -> Iterator[Fault]:
    """Account for each cylinder, for the chamfer on one that the part stands on, and for each pin."""
    for cylinder in figures["cylinders"]:
        centre = complex(*cylinder["centre"])
        walls = faces.holes if centre else faces.outer
        lower, upper = (complex(cylinder["diameter"] / 2, cylinder[end]) for end in ("start", "end"))
        if keys["chamfer"] and lower.imag < LIMIT:
            foot = lower - keys["chamfer"] * chamfer_slope(keys)
            lower += 1j * keys["chamfer"]
            yield fault_of("chamfer", walls, partial(_off_wall, centre, foot, lower, False))
        yield fault_of("outside", walls, partial(_off_wall, centre, lower, upper, False))
    if pins := figures.get("pins"):
        top = figures["cylinders"][-1]["end"]
        for angle in np.radians(pins["angles"]):
            yield fault_of("pin", faces.holes, partial(_off_pin, pins["circle"] / 2 * np.exp(1j * angle), pins, top))


def prove_turned(name: str, body: Body, keys: Keys, figures: Keys, module: float, file_unit: float) -> None:
    """Require a body to have the cylinders and pins that its figures state, all that its keys ask, and no more."""
    faces = Faces(body)
    faults = list(_cylinder_faults(faces, keys, figures))
    faults.append(fittings_fault(faces, body, keys, file_unit, module, _outside_faults(faces, body, keys, figures)))
    size, what, *_ = max(faults)
    if not size <= LIMIT:
        how_far = f"{size:.4f} mm off" if np.isfinite(size) else "missing, or not of"
        raise OurFault(f"{name}: the {what} is {how_far} the size that the keys give")

r"""The room that a differential's case needs, and a ring and pinion that clear it. The case turns about Z.

Half of its axial section, which is alike above and below the centre of the cross:

    axis
      | hub |            the axle runs on for ever, and so does the wall round it
      |     +-----+
      | side gear |-.
      |              \   the sphere that holds the spiders
      + - - - - - - - | - - arms
"""

from dataclasses import dataclass

import numpy as np
import shapely

from gear3d.blanks.body import greatest_radius
from gear3d.blanks.outline import Outline
from gear3d.checks.swept import Revolved, gap_between
from gear3d.designs.bevel import Bevel
from gear3d.designs.design import in_millimetres, module_of
from gear3d.designs.differential import Differential
from gear3d.designs.sets import shared_keys
from gear3d.designs.table import changed
from gear3d.errors import AtLeast, Collision
from gear3d.kinds.cones import bevel_angle, bevel_cone_distance, face_width_of
from gear3d.kinds.differential.nest import has_bore_of_its_own
from gear3d.kinds.kind import Figures
from gear3d.kinds.set_kind import PairNames, ProvedPair
from gear3d.kinematics.se3 import translation
from gear3d.names import GEAR, PINION
from gear3d.numerics import rounded_up
from gear3d.tolerances import LIMIT, SAME_POINT
from gear3d.trains.toothed_part import ToothedPart

USUAL_WALL = 2.0  # modules

_RUNNING_GAP = 0.25  # modules, between the case and the pinion
_ROOT_DEPTH = 2.0  # modules of the drive, under its gear's pitch cone: the dedendum, and some metal
_RIM = 1.0  # modules of the drive, between the toe and the gear's bore
_SEAT_STEP = 0.1  # modules, to which the gear's place is found
_AXLE = 100  # radii of the case: longer than any drive reaches
_SIDES_PER_QUARTER = 32


class DriveNames(PairNames):
    """All the drive's keys are in its table."""

    def key(self, dotted: str) -> str:
        return f"drive.{dotted}" if dotted.partition(".")[0] in Bevel.model_fields else dotted


DRIVE = DriveNames("pinion-gear", ("pinion", "gear"), {})


def back_distance(gear: ToothedPart) -> float:
    """Return how far the face behind a bevel gear's teeth lies from the crossing point."""
    return gear.figures.get("shoulder_distance", gear.figures["mounting_distance"])


@dataclass(frozen=True)
class Room:
    """What the nest takes up inside the case, and the wall round that. Lengths are mm."""

    cavity_radius: float  # of the sphere that holds the spiders
    side_radius: float
    side_distance: float  # from the centre to the back of a side gear
    axle_radius: float  # of its hub or shaft; or else of its bore
    wall: float

    @classmethod
    def of(cls, spider: ToothedPart, side: ToothedPart, wall: float) -> "Room":
        behind = -back_distance(side) - SAME_POINT
        stem = [loop for loop in side.body.loops if isinstance(loop, Outline) and loop.z < behind]
        return cls(
            cavity_radius=float(np.abs(spider.envelope[0].section).max()),
            side_radius=float(side.envelope[0].section.real.max()),
            side_distance=back_distance(side),
            axle_radius=max(map(greatest_radius, stem or side.body.openings[:1]), default=0.0),
            wall=wall,
        )

    @property
    def outside_radius(self) -> float:
        return max(self.cavity_radius, self.side_radius) + self.wall

    def outside(self, arm_length: float, arm_radius: float) -> Revolved:
        """Return the volume that the case sweeps, with the ends of the cross."""
        far = _AXLE * self.outside_radius
        sphere = shapely.Point(0, 0).buffer(self.cavity_radius, _SIDES_PER_QUARTER)
        between_backs = shapely.box(0, -self.side_distance, far, self.side_distance)
        side_gears = shapely.box(0, -self.side_distance, self.side_radius, self.side_distance)
        axles = shapely.box(0, -far, max(self.axle_radius, LIMIT), far)
        case = shapely.union_all([sphere & between_backs, side_gears, axles]).buffer(self.wall)
        cross = shapely.box(0, -arm_radius, np.hypot(arm_length, arm_radius), arm_radius)
        r, z = shapely.get_coordinates((case | cross) & shapely.box(0, -far, far, far)).T
        return Revolved(r + 1j * z)


def room_figures(design: Differential, room: Room, spider: ToothedPart, side: ToothedPart) -> Figures:
    """Return the report's section on the case, without the ring gear's seat."""
    sphere = {"sphere_diameter": 2 * design.spider.back_radius} if design.spider.back_radius else {}
    return sphere | {
        "cavity_diameter": 2 * room.cavity_radius,
        "over_spiders": 2 * back_distance(spider),
        "side_gear_diameter": 2 * room.side_radius,
        "over_side_gears": 2 * room.side_distance,
        "hub_bore": 2 * room.axle_radius,
        "over_hubs": 2 * side.figures["mounting_distance"],
        "arm_bore": design.cross.arm_diameter,
        "outside_diameter": 2 * room.outside_radius,
    }


def case_warnings(design: Differential, room: Room) -> list[str]:
    """Tell of spiders that a case with one sphere would not hold."""
    radius = design.spider.back_radius
    if not radius or design.spider.hub or room.cavity_radius <= radius + LIMIT:
        return []
    return [
        f"The spiders' teeth stand {room.cavity_radius - radius:.2f} mm out of the sphere of their backs. Relieve the "
        f"case round their seats, or give spider.back_radius = {rounded_up(room.cavity_radius, 3):g} mm."
    ]


def with_module(design: Differential, drive: Bevel) -> Bevel:
    """Give the drive its size as a module, and the keys that it shares with the set."""
    if not (drive.module or drive.diametral_pitch or drive.circular_pitch):
        drive = changed(drive, module=design.module)
    return in_millimetres(changed(drive, **{name: getattr(design, name) for name in shared_keys(design)}))


def drive_pair(design: Differential, drive: Bevel, case: Revolved) -> Bevel:
    """Return the drive as a pair. Its gear is bored to slide over the case, or else as widely as its teeth allow."""
    drive = with_module(design, drive)
    if "bore" in drive.gear.model_fields_set or has_bore_of_its_own(drive.gear):
        return drive
    at_toe = drive.teeth[GEAR] * (1 - face_width_of(drive) / bevel_cone_distance(drive))
    widest = module_of(drive) * (at_toe - 2 * _ROOT_DEPTH * abs(np.cos(bevel_angle(drive, GEAR))) - 2 * _RIM)
    bore = rounded_up(min(2 * case.section.real.max(), max(widest, module_of(drive))), 3)
    return changed(drive, gear=changed(drive.gear, bore=bore))


def seat_distance(design: Differential, drive: ProvedPair, case: Revolved) -> float:
    """Place the back of the ring gear under the centre of the cross, so that it and the pinion clear the case."""
    module = module_of(design)
    centred = back_distance(drive.gears[GEAR])

    def fault(seat: float) -> tuple[str, float] | None:
        for member, needed in ((GEAR, -LIMIT), (PINION, _RUNNING_GAP * module)):
            pose = translation(z=centred - seat) @ drive.frames[member]
            gap = gap_between(case, drive.gears[member].envelope[0], pose, enough=max(needed, 0.0) + LIMIT)
            if gap < needed:
                return member.label, gap
        return None

    seat = centred if design.case.seat_distance is None else design.case.seat_distance
    if (at_first := fault(seat)) is None:
        return seat

    # Well past the side gears, only the axle is left to clear.
    too_near, clear = max(seat, centred), _AXLE / 2 * case.section.real.max()
    if at_last := fault(clear):
        raise _collision(
            *at_last, "round the axle", "Use a larger drive.gear.bore or drive.module, or a thinner case.wall"
        )
    while clear - too_near > _SEAT_STEP * module:
        middle = (too_near + clear) / 2
        too_near, clear = (middle, clear) if fault(middle) else (too_near, middle)
    if design.case.seat_distance is None:
        return rounded_up(clear, 3)
    collision = _collision(*at_first, f"with a seat_distance of {seat:g} mm", f"Use {rounded_up(clear, 3):g} mm")
    collision.hints["case.seat_distance"] = AtLeast(clear)
    raise collision


def _collision(member: str, gap: float, where: str, guess: str) -> Collision:
    how_near = f"runs {-gap:.2f} mm into" if gap < 0 else f"passes within {gap:.2f} mm of"
    collision = Collision(f"case: the drive's {member} {how_near} its wall, {where}", guess)
    collision.between = (member, "case")
    return collision

"""Where the teeth of a coned member lie round its axis, and where the two members meet."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from gear3d.blanks.blank import Blank
from gear3d.kinematics.assembly import Assembly
from gear3d.kinematics.se3 import transform
from gear3d.names import GEAR, PINION
from gear3d.numerics import TAU, Array, dot, wrap
from gear3d.teeth.sections import Sections
from gear3d.teeth.slot import Slots


class Place(NamedTuple):
    """On a member's pitch cone."""

    around: float
    v: float


@lru_cache(maxsize=2)  # the members are phased by them, and later measured
def _pitch_points(slots: Slots, v: float) -> tuple[Array, Array]:
    """A point and its normal on each flank of a slot, each (2, 3); on the pitch cone, if the flank reaches it."""
    sections, blank = Sections(slots, np.array([v])), slots.blank
    height = np.clip(0.0, 0.85 * blank.root(v) + 0.15 * blank.tip(v), blank.tip(v))
    found = [sections.at(wall.flank, sections.level(wall.flank, height)) for wall in slots.walls]
    return np.reshape([flank.points for flank in found], (2, 3)), np.reshape([flank.normals for flank in found], (2, 3))


def slot_angles(slots: Slots, v: float = 0.5) -> tuple[float, float]:
    """The angle of a slot's first flank round the axis, and the angle from there to its second."""
    first, second = slots.blank.cone.around(_pitch_points(slots, v)[0])
    return float(first), float(wrap(second - first))


def slot_middle(slots: Slots, v: float) -> float:
    first, width = slot_angles(slots, v)
    return first + width / 2


def spiral_angle(slots: Slots) -> float:
    """In mid-face, as the mean of both flanks; positive for a right hand."""
    (points, normals), cone = _pitch_points(slots, 0.5), slots.blank.cone
    around = cone.around(points)
    along = cone.point(around, 1.0, 0.0) - cone.point(around, 0.0, 0.0)
    across = normals[:, 1] * np.cos(around) - normals[:, 0] * np.sin(around)
    return float(np.mean(np.arctan(dot(normals, along) / across)))


def mean_point(shafts: Assembly, blanks: Sequence[Blank]) -> tuple[Place, Place]:
    """Where the pitch cones meet in the middle of the gear's face: on the pinion, and on the gear."""
    pinion, gear = blanks[PINION], blanks[GEAR]
    circle = gear.cone.point(np.linspace(-TAU / 4, TAU / 4, 721), gear.section(0.5), 0.0)
    seen = transform(shafts.relative(GEAR, 0.0), circle)
    nearest = np.argmin(pinion.cone.height(seen))
    on_pinion = Place(float(pinion.cone.around(seen[nearest])), float(np.clip(pinion.across(seen[nearest]), 0, 1)))
    return on_pinion, Place(float(gear.cone.around(circle[nearest])), 0.5)

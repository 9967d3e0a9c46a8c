"""The ring for loose pins. It is an internal gear whose slots are their pockets, and the first lies on +X."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from gear3d.blanks.stack import Helix
from gear3d.checks.collision import swept_by
from gear3d.checks.swept import Revolved
from gear3d.designs.table import dumped, size
from gear3d.kinds.cycloidal_drive.pair import DiscInRing, member_of, ring_plan
from gear3d.kinds.kind import Layout
from gear3d.kinematics.motion import Still, ToolPoints
from gear3d.kinematics.rolling import Circle
from gear3d.names import GEAR, WALLS, Facing, Role
from gear3d.numerics import TAU, Array, raised
from gear3d.teeth.surface import ToothSurface
from gear3d.tools.tool import CuttingSurface, generate
from gear3d.trains.part import SeatedTeeth
from gear3d.trains.toothed_part import ToothedPart


class RingWithPockets(DiscInRing):
    """The keys of that ring, as the `gear` of the pair that it stands for."""

    pocket_diameter: float = size(..., "The diameter of each pocket.")


@dataclass(frozen=True)
class _Drill:
    """One side of the drill that makes a pocket, from the pocket's bottom to its mouth."""

    facing: Facing
    radius: float
    circle: float  # the radius on which it stands
    to_mouth: float  # the angle round it
    helix: Helix

    def _cutting(self, u: Array, w: Array) -> ToolPoints:
        outward = np.exp(-1j * self.facing * self.to_mouth * u)
        return ToolPoints(raised(self.circle + self.radius * outward, self.helix.z(w)), raised(outward, 0.0))

    def surfaces(self) -> list[CuttingSurface]:
        return [CuttingSurface(Role.FLANK, self._cutting)]


def lay_out(design: RingWithPockets) -> Layout:
    """Plan the ring by itself."""
    circle = design.pin_circle / 2
    radius = design.pocket_diameter / 2
    wall_radius = design.gear.root_diameter / 2
    to_mouth = float(np.arccos((wall_radius**2 - circle**2 - radius**2) / (2 * circle * radius)))
    helix = member_of(design, GEAR).helix(Circle(circle, -1), circle - wall_radius, radius)
    forward, back = (
        generate(_Drill(facing, radius, circle, to_mouth, helix), Still(), may_loop=True) for facing in WALLS
    )
    plan = ring_plan(design, helix, (forward, back), wall_radius, circle + radius)
    plan = replace(plan, figures=plan.figures | {"pocket_diameter": design.pocket_diameter})
    return Layout(dumped(design), {GEAR.label: plan}, None)


@dataclass(frozen=True, eq=False, kw_only=True)
class PocketedRing(ToothedPart):
    """That ring as a part of a drive. Its teeth are those that it has once the pins are in."""

    with_pins: ToothSurface

    @property
    def seated_teeth(self) -> tuple[SeatedTeeth, ...]:
        return (SeatedTeeth(self.with_pins),)

    @cached_property
    def envelope(self) -> tuple[Revolved, ...]:
        swept = swept_by(self.surface, self.blank, self.body)
        count = self.surface.repeats
        centres = self.blank.cone.radius * np.exp(1j * TAU * np.arange(count) / count)
        pockets = tuple((centre, self.figures["pocket_diameter"] / 2) for centre in centres.tolist())
        return (replace(swept, holes=swept.holes + pockets),)

"""Two gears on one axis, in one piece: a stepped planet, or a gear with the next stage's pinion."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from gear3d.blanks.compound import CompoundBody
from gear3d.blanks.outline import Side
from gear3d.checks.collision import swept_by
from gear3d.checks.compound import ProvedCompound
from gear3d.checks.shapes import check_shape
from gear3d.checks.swept import Revolved
from gear3d.kinematics.se3 import translation
from gear3d.numerics import Array
from gear3d.progress import progress
from gear3d.solids.kernel import require_kernel
from gear3d.solids.measures import Measures
from gear3d.solids.mesh import Mesh, make_compound_mesh
from gear3d.teeth.surface import ToothSurface
from gear3d.teeth.turning import moved_along_axis, turned_section
from gear3d.trains.part import AT_ORIGIN, Part, SeatedTeeth
from gear3d.trains.toothed_part import ToothedPart

if TYPE_CHECKING:
    import cadquery


class SeatedGear(NamedTuple):
    """One gear of a compound gear."""

    gear: ToothedPart  # as it was proved, with a body of its own
    seat: Array  # its frame (4, 4) in the compound gear's


@dataclass(frozen=True, eq=False)
class CompoundGear(Part):
    """A compound gear. Its own frame is that of its lower gear, whose bore runs through both."""

    lower: ToothedPart
    upper: ToothedPart
    body: CompoundBody

    @property
    def gears(self) -> tuple[SeatedGear, SeatedGear]:
        """The lower gear and the upper."""
        return SeatedGear(self.lower, AT_ORIGIN), SeatedGear(self.upper, self.body.seat)

    @property
    def seated_teeth(self) -> tuple[SeatedTeeth, ...]:
        return tuple(SeatedTeeth(gear.surface, seat) for gear, seat in self.gears)

    @cached_property
    def envelope(self) -> tuple[Revolved, ...]:
        foot, head = self.body.neck
        bore = self.body.bore.inner if self.body.bore else 0.0
        unbored = swept_by(self.upper.surface, self.upper.blank, self.body.upper)
        section = np.maximum(unbored.section.real, bore) + 1j * unbored.section.imag
        neck = Revolved.from_cylinder(foot.radius, min(foot.z, head.z), max(foot.z, head.z), AT_ORIGIN, bore)
        return *self.lower.envelope, neck, replace(unbored, section=section, pose=self.body.seat)

    @cached_property
    def turned_section(self) -> list[Side]:
        """Half the axial section of its blank, clockwise from the lower gear's tips, with its back on z = 0."""
        body = self.body
        sides = turned_section(self.lower.surface, self.lower.blank, body.lower)
        upper = moved_along_axis(turned_section(self.upper.surface, self.upper.blank, body.upper), self.upper_pose)
        axis = next(number for number, side in enumerate(upper) if not side.start.real + side.end.real)
        top, *between, bottom = upper[axis + 1 :] + upper[:axis]

        # The upper gear takes the place of the side between the neck's head and the bore.
        foot, head = (complex(loop.radius, loop.z + self.lift) for loop in body.neck)
        neck = int(np.argmin([abs(side.start + side.end - foot - head) for side in sides]))
        bore = body.bore.turned if body.bore else 0.0
        if head.imag > foot.imag:
            mouth = top.start + bore
            inserted = [Side(sides[neck - 2].start, mouth), Side(mouth, top.end), *between, Side(bottom.start, head)]
            return [*sides[: neck - 2], *inserted, *sides[neck:]]
        mouth = bottom.end + bore
        inserted = [Side(head, top.end), *between, Side(bottom.start, mouth), Side(mouth, sides[neck + 2].end)]
        return [*sides[: neck + 1], *inserted, *sides[neck + 3 :]]

    @property
    def upper_pose(self) -> Array:
        """The upper gear's frame (4, 4) in that of the solid."""
        return translation(z=self.lift) @ self.body.seat

    @property
    def lift(self) -> float:
        return self.body.lower.lift

    @property
    def module(self) -> float:
        return min(self.lower.module, self.upper.module)

    @property
    def _surfaces(self) -> tuple[ToothSurface, ToothSurface]:
        return self.lower.surface, self.upper.surface

    @cached_property
    def proved(self) -> ProvedCompound:
        """The shape that its solid and meshes are held against."""
        return ProvedCompound(self.name, self._surfaces, self.body)

    @property
    def stock(self) -> float:
        """The most metal that is left on the flanks of the roughed solid, in mm."""
        return max(self.lower.stock, self.upper.stock)

    @property
    def _roughed(self) -> tuple[ToothSurface, ToothSurface]:
        lower, upper = (gear.roughed if gear.stock else gear.surface for gear, _ in self.gears)
        return lower, upper

    @property
    def proved_rough(self) -> ProvedCompound:
        """The shape that its roughed solid is held against."""
        return ProvedCompound(self.name, self._roughed, self.body)

    def solid(self, rough: bool = False) -> "cadquery.Solid":
        """Make its solid; if `rough`, with each gear's stock on."""
        require_kernel()
        from gear3d.solids.brep import make_compound_solid

        with progress(f"Making the {self.name}'s solid"):
            surfaces = self._roughed if rough else self._surfaces
            return make_compound_solid(surfaces, self.body, (self.lower.module, self.upper.module))

    def triangulated(self, tolerance: float) -> Mesh:
        return make_compound_mesh(self._surfaces, (self.lower.blank.cone, self.upper.blank.cone), self.body, tolerance)

    def check(self, noun: str, measures: Measures) -> None:
        check_shape(self.proved, noun, measures)

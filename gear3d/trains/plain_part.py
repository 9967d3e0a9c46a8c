"""A part with no teeth: a carrier, an output, an eccentric, a pin, or a differential's cross."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from gear3d.blanks.body import Band, Body, Loop
from gear3d.blanks.outline import Outline, Side
from gear3d.blanks.plain_body import Arm
from gear3d.checks.plain import ProvedCross
from gear3d.checks.proved import ProvedBody
from gear3d.checks.shapes import check_shape
from gear3d.checks.swept import Revolved
from gear3d.kinematics.se3 import translation
from gear3d.progress import progress
from gear3d.solids.arms import cross_mesh, cross_solid
from gear3d.solids.kernel import require_kernel
from gear3d.solids.measures import Measures
from gear3d.solids.mesh import Mesh, make_mesh
from gear3d.trains.part import Part

if TYPE_CHECKING:
    import cadquery


@dataclass(frozen=True, eq=False)
class PlainPart(Part):
    """A body by itself, or a boss with arms. `kinds/plates.py` makes them."""

    body: Body
    scale: float  # the module of the teeth beside it
    arms: tuple[Arm, ...] = ()

    @property
    def lift(self) -> float:
        return self.body.lift

    @property
    def module(self) -> float:
        return self.scale

    @cached_property
    def proved(self) -> ProvedBody:
        """The shape that its solid and meshes are held against."""
        return ProvedCross(self.name, self.body, self.arms) if self.arms else ProvedBody(self.name, self.body)

    @property
    def is_eccentric(self) -> bool:
        return any(isinstance(loop, Outline) and loop.centre for loop in self.body.loops)

    @property
    def has_outline(self) -> bool:
        """Whether it is a plate that a laser can cut: one with holes for its pins."""
        return "pins" in self.figures and self.figures["pins"]["loose"]

    @cached_property
    def turned_section(self) -> list[Side]:
        """Half its axial section, clockwise from its top edge, with its back on z = 0. It has no pins or offsets."""
        top, *_ = self.body.loops
        assert isinstance(top, Outline)
        edge = complex(top.radius, top.z)
        profile = self.body.profile
        sides = [Side(edge, profile[0].start), *profile, Side(profile[-1].end, edge)]
        return [Side.between(start + 1j * self.lift, end + 1j * self.lift, sweep) for start, end, sweep, _ in sides]

    @cached_property
    def envelope(self) -> tuple[Revolved, ...]:
        body = self.body
        walls = [*body.bands, *(Band(face.start, face.end) for face in body.rounds)]
        outer = [(start, end) for start, end in walls if start.z > end.z]  # they run down
        if self.arms or self.is_eccentric:
            bore = next((opening.inner for opening in body.openings), 0.0)
            arms = (Revolved.from_cylinder(arm.diameter / 2, arm.start, arm.reach, arm.frame) for arm in self.arms)
            return *(_within(start, end, bore) for start, end in outer), *arms
        top, *_ = body.loops
        assert isinstance(top, Outline)
        holes = tuple((hole.centre, hole.radius) for hole in body.openings if hole.centre)
        plate = Revolved(np.append(complex(top.radius, top.z), body.meridian), holes=holes)
        return plate, *(_within(start, end, 0.0) for start, end in outer if start not in body.loops)

    def solid(self) -> "cadquery.Solid":
        require_kernel()
        from gear3d.solids.brep import make_solid

        with progress(f"Making the {self.name}'s solid"):
            if self.arms:
                return cross_solid(self.body, self.arms, self.module)
            return make_solid(None, self.body, self.module)

    def triangulated(self, tolerance: float) -> Mesh:
        if self.arms:
            return cross_mesh(self.body, self.arms, tolerance)
        return make_mesh(None, None, self.body, tolerance)

    def check(self, noun: str, measures: Measures) -> None:
        check_shape(self.proved, noun, measures)


def _within(top: Loop, bottom: Loop, bore: float) -> Revolved:
    """Return the volume within an outer wall. `bore` is the radius of a hole along the part's own axis."""
    assert isinstance(top, Outline)
    assert isinstance(bottom, Outline)
    centre = complex(top.centre)
    inner = 0.0 if centre else bore
    section = np.array([inner, bottom.reach, top.reach, inner]) + 1j * np.array([bottom.z, bottom.z, top.z, top.z])
    holes = ((-centre, bore),) if centre and bore else ()
    return Revolved(section, translation(centre.real, centre.imag), holes)

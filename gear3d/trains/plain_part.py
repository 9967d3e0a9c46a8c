"""A part with no teeth: a carrier, an output, an eccentric, a pin, or a differential's cross."""

from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from typing import TYPE_CHECKING

import numpy as np

from gear3d.blanks.body import Body
from gear3d.blanks.outline import Outline, Side
from gear3d.blanks.plain_body import Arm
from gear3d.checks.plain import ProvedCross
from gear3d.checks.proved_body import ProvedBody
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
        loops = [loop for loop in body.loops if isinstance(loop, Outline)]
        if self.arms or self.is_eccentric:
            outside = loops[: 1 + int(np.argmin([loop.z for loop in loops]))] if loops else []
            bore = next((opening.inner for opening in body.openings), 0.0)
            cams = (_within(list(cam), bore) for _, cam in groupby(outside, lambda loop: loop.centre))
            arms = (Revolved.from_cylinder(arm.diameter / 2, arm.start, arm.reach, arm.frame) for arm in self.arms)
            return *cams, *arms
        holes = tuple((hole.centre, hole.radius) for hole in body.openings if hole.centre)
        plate = Revolved(np.append(complex(loops[0].radius, loops[0].z), body.meridian), holes=holes)
        pins = (cap.outer for cap in body.caps if cap.up and isinstance(cap.outer, Outline) and cap.outer.centre)
        feet = {band.start: band.end for band in body.bands}
        return plate, *(_within([top, top.moved(feet[top].z)], 0.0) for top in pins)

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


def _within(loops: list[Outline], bore: float) -> Revolved:
    """Return the volume within some loops about one centre. `bore` is the radius of a hole on the part's own axis."""
    centre = complex(loops[0].centre)
    inner = 0.0 if centre else bore
    outside = [complex(loop.reach, loop.z) for loop in loops]
    section = np.array([complex(inner, loops[0].z), *outside, complex(inner, loops[-1].z)])
    holes = ((-centre, bore),) if centre and bore else ()
    return Revolved(section, translation(centre.real, centre.imag), holes)

"""Two members, stepped through their mesh cycle."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from gear3d.blanks.pitch import Prism
from gear3d.contact.projector import SurfaceProjector
from gear3d.kinematics.assembly import Assembly
from gear3d.names import DRIVER, Facing, PairMember
from gear3d.numerics import Array, lerp, raised
from gear3d.tolerances import LAST_DIGIT, OFF_EDGE

_PAST_ENDS = 0.4  # of the face: a tip this far past the other member's ends may still be on its way in
_ENGAGED_SECTIONS = 5  # in which the tips are looked at, to see whether a tooth is in mesh
_OVERLAP_SECTIONS = 32  # in which the overlap of the faces is looked for
_CLEAR_OF_APEX = 0.2  # of the face: a section in one helix of a herringbone
_OVERLAP_STRIDE = 6  # and at every how many steps


class Engaged(NamedTuple):
    """Every step at which a tooth of a member reaches into the other, and that tooth; each of shape (n,)."""

    step: Array  # counted on past the end of the cycle, through a whole turn of the member
    tooth: Array


@dataclass(frozen=True, eq=False)
class MeshCycle:
    """Two members in mesh, at some steps through the motion that then repeats: on most gears, one pitch.

    The first member is the *driver*, and *time* is its angle. A *side* is the way that the *driven* member is turned
    to touch, and so the way that its touching flanks face.
    """

    projectors: tuple[SurfaceProjector, SurfaceProjector]
    assembly: Assembly
    steps: int
    times: Array | None = None  # of each step within the cycle, where they are not evenly spread
    known_overlaps: tuple[tuple[float, float], ...] | None = None
    in_point: bool = False  # whether the flanks touch in a point, as crossed helical ones do
    mapped: PairMember = DRIVER  # the member on whose flank the contact is mapped
    names: tuple[str, str] = ("driver", "driven member")  # what labels and messages call the members
    in_one_section: bool = False  # whether the teeth are helices that mesh alike in all sections

    def time(self, step: Array) -> Array:
        """Return the driver's angles (...) at steps (...), which may lie beyond this cycle."""
        if self.times is not None:
            return self.times[step % self.steps] + self.assembly.cycle * (step // self.steps)
        intervals = self.steps if self.assembly.closed else self.steps - 1
        return step * (self.assembly.cycle / intervals)

    @property
    def stride(self) -> float:
        """The time between two evenly spread steps."""
        return float(self.time(np.array(1)))

    def within(self, times: Array) -> Array:
        """Clip times (...) to the sweep of a sector. A mesh that goes all the way round has no such ends."""
        return times if self.assembly.closed else np.clip(times, 0, self.assembly.cycle)

    def at(self, times: Array) -> "MeshCycle":
        """Return the same mesh, with a step at each of some times (n,)."""
        return replace(self, steps=len(times), times=self.within(times), known_overlaps=self.overlaps)

    def facing(self, member: PairMember, side: Facing) -> Facing:
        """Tell which way those flanks of a member face that touch on a side."""
        return side.opposite if member is DRIVER and self.assembly.turns_alike else side

    def moved(self, member: PairMember, step: Array, points: Array, turn: Array | float = 0.0) -> Array:
        """Move points (step, n, 3) of a member to the other's frame, with the driven one `turn` beyond its law."""
        motion = self.assembly.relative(member, self.time(step), turn)
        return points @ motion[..., :3, :3].swapaxes(-1, -2) + motion[..., None, :3, 3]

    @cached_property
    def overlaps(self) -> tuple[tuple[float, float], ...]:
        """The v between which each member's face meets the other's, which may be narrower."""
        if self.known_overlaps is not None:
            return self.known_overlaps
        return tuple(self._overlap(member) for member in PairMember)

    def across(self, member: PairMember, fractions: Array) -> Array:
        """Return the v (...) at fractions (...) of the part of a member's face that meets the other's."""
        return lerp(*self.overlaps[member], fractions)

    @cached_property
    def plane(self) -> bool:
        """Whether one section stands for all, as it does if both members are prisms on parallel axes."""
        are_prisms = self.is_parallel and all(projector.surface.prism for projector in self.projectors)
        return are_prisms or self.in_one_section

    @property
    def is_parallel(self) -> bool:
        return bool(abs(self.assembly.relative(DRIVER, 0.0)[2, 2]) > 1 - LAST_DIGIT)

    def sections(self, member: PairMember, count: int) -> Array:
        """Spread at least `count` sections (n,) evenly where the faces meet; or give one, if that stands for all."""
        if self.in_one_section:
            return self.projectors[member].blank.beside_groove(self.across(member, np.array([_CLEAR_OF_APEX])))
        if self.plane:
            return self.across(member, np.array([0.5]))
        intervals = (count - 1) * self.projectors[member].surface.quarters
        return self.projectors[member].blank.beside_groove(self.across(member, np.linspace(0, 1, intervals + 1)))

    @cached_property
    def engaged(self) -> tuple[Engaged, ...]:
        """The steps at which each tooth is in mesh, for each member."""
        return tuple(self._engaged(member) for member in PairMember)

    def _engaged(self, member: PairMember) -> Engaged:
        surface = self.projectors[member].surface
        steps = self._steps_of_whole_turn(member)
        tips = surface.grid(surface.tips().ravel(), self.sections(member, _ENGAGED_SECTIONS))
        among_teeth = self._among_teeth(member, steps, tips, _PAST_ENDS)
        in_mesh = among_teeth.reshape(len(steps), surface.teeth, -1).any(axis=2)
        step_index, tooth = np.nonzero(in_mesh)
        return Engaged(steps[step_index], tooth)

    def _overlap(self, member: PairMember) -> tuple[float, float]:
        surface = self.projectors[member].surface
        blank = self.projectors[member].blank
        mate = self.projectors[member.other].blank
        if self.is_parallel and blank.width != mate.width and isinstance(blank.pitch, Prism):
            mates_ends = raised(np.zeros(2), np.array([0.0, mate.width]))
            first, last = np.sort(blank.across(self.moved(member.other, np.array(0), mates_ends)))
            if first < 1 and last > 0:
                return max(first + OFF_EDGE, 0.0), min(last - OFF_EDGE, 1.0)
        v = np.linspace(0, 1, _OVERLAP_SECTIONS * surface.quarters + 1)
        tip_edge = surface.grid(surface.tips()[0, :1], v)
        steps = self._steps_of_whole_turn(member)[::_OVERLAP_STRIDE]
        meeting = v[self._among_teeth(member, steps, tip_edge, 0.0).any(axis=0)]
        if not len(meeting):
            return 0.0, 1.0
        spacing = v[1]
        return max(meeting[0] - spacing, 0.0), min(meeting[-1] + spacing, 1.0)

    def _among_teeth(self, member: PairMember, steps: Array, points: Array, past_ends: float) -> Array:
        """Tell which points (..., 3) of a member are among the other's teeth at each step; shape (step, n)."""
        mate = self.projectors[member.other]
        moved = self.moved(member, steps, points.reshape(-1, 3))
        on_face = np.abs(mate.blank.across(moved) - 0.5) < 0.5 + past_ends
        return mate.within_reach(moved) & on_face

    def _steps_of_whole_turn(self, member: PairMember) -> Array:
        """Return the steps (n,) of one turn of a member, with step 0 near their middle."""
        repeats = self.projectors[member].surface.repeats
        return np.arange(self.steps * repeats) - self.steps * (repeats // 2)

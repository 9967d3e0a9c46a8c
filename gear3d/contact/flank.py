"""The flanks that work on one side of the teeth, and how points on them pass the other member.

Two sets of points are followed through the mesh. The *grid* gives the maps and the pattern. The *edges* give the very
first and last moments of contact, and so the contact ratio.

         x x x x x x x x x x x   tip
         |  o   o   o   o   o |
     toe |  o   o   o   o   o | heel         o: the grid, on one member       x: the edges, on both
         |  o   o   o   o   o |
         x x x x x x x x x x x   foot
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from gear3d.contact.cycle import MeshCycle
from gear3d.contact.ease_off import EaseOff, ease_off, passes
from gear3d.kinematics.se3 import transform
from gear3d.names import DRIVEN, DRIVER, Facing, PairMember
from gear3d.numerics import TAU, Array, lerp, plan, wrap
from gear3d.tolerances import OFF_EDGE

GRID_SHAPE = (11, 19)  # points up a flank, and along it
POINTS_ALONG_EDGE = 31
_POINTS_ALONG_LOBED_EDGE = 3  # where each tooth differs, all are followed, so each gets fewer
_GRID_INSET = 0.02  # of the face: the very ends of two bevels pass each other by


def plain(values: Array, digits: int = 6) -> Any:
    """Round an array of any shape to nested lists for JSON, with None in place of NaN and inf."""
    return np.ma.masked_invalid(np.round(values, digits)).tolist()


class FlankGrid(NamedTuple):
    """A grid on the flank of one tooth, from its foot to its tip, and how each point passes the other member."""

    u: Array  # shape `GRID_SHAPE`
    v: Array
    passage: EaseOff  # flattened


class FlankEdges(NamedTuple):
    """Points along the foot and the tip of a member's flanks, and how each passes the other member."""

    tooth: Array  # shape (n,)
    passage: EaseOff


@dataclass(frozen=True, eq=False)
class WorkingFlanks:
    """The flanks of both members that touch when the driven one is turned toward `side`, by the angle `turn`."""

    cycle: MeshCycle
    side: Facing
    turn: float

    @property
    def teeth_all_alike(self) -> bool:
        """Whether one tooth stands for all on both members. It does not on lobed gears or on sectors."""
        surfaces = [projector.surface for projector in self.cycle.projectors]
        return all(surface.teeth == 1 and surface.closed for surface in surfaces)

    def foot_and_tip(self, member: PairMember, tooth: Array) -> tuple[Array, Array]:
        """Return the u of the foot and of the tip of a member's flanks, each with the shape of `tooth`."""
        facing = self.cycle.facing(member, self.side)
        return self.cycle.projectors[member].surface.flank(facing, tooth)

    def along_and_height(self, member: PairMember, u: Array, v: Array) -> tuple[Array, Array]:
        """Return how far places (...) lie from the toe, and how high above the pitch surface, in mm."""
        projector = self.cycle.projectors[member]
        along = v * projector.blank.width
        height = projector.blank.pitch.height(projector.surface.at(u, v))
        return along, height

    def follow(self, member: PairMember, u: Array, v: Array) -> EaseOff:
        """Follow places on a member's flanks through the mesh. u and v are broadcast, then flattened to (n,)."""
        u, v = (places.ravel() for places in np.broadcast_arrays(u, v))
        sides = np.full(len(u), self.side)
        # These places are on working flanks, above any undercut, so each passes its mate once.
        passage = ease_off(self.cycle, member, sides, self.turn, u, v, dips=1)
        in_groove = self.cycle.projectors[member].blank.in_groove(v)
        passage = passage._replace(in_contact=passage.in_contact & ~in_groove)
        if not self.teeth_all_alike:
            return passage
        return passage._replace(time=self._in_one_pass(member, u, v, passage.time))

    def _in_one_pass(self, member: PairMember, u: Array, v: Array, time: Array) -> Array:
        """Shift times of contact (n,) by whole pitches, so that all belong to one pass of one driven tooth.

        Each point was followed to whichever tooth of the mate it meets, so its time may be whole pitches off its
        neighbour's. The driven member's first tooth keeps the clock, because a driver may be a worm, whose thread is
        in mesh for several turns.
        """
        assembly = self.cycle.assembly
        if member is DRIVER:
            teeth_ahead = self._driven_teeth_ahead(u, v, time)
            time = time + (teeth_ahead if assembly.turns_alike else -teeth_ahead) * assembly.cycle
        middle_of_pass, half_of_pass = (times[0] for times in passes(self.cycle, DRIVEN))
        one_driven_turn = assembly.cycle * self.cycle.projectors[DRIVEN].surface.repeats
        if 2 * half_of_pass >= one_driven_turn:  # it never leaves the mesh, so only its contacts tell where the pass is
            middle_of_pass = np.angle(np.exp(1j * TAU * time / one_driven_turn).sum()) / TAU * one_driven_turn
        return middle_of_pass + wrap(time - middle_of_pass, one_driven_turn)

    def _driven_teeth_ahead(self, u: Array, v: Array, time: Array) -> Array:
        """Tell (n,) which driven tooth each place (n,) of the driver meets at its time, counted from the first."""
        driver, driven = self.cycle.projectors
        contact_points = transform(self.cycle.assembly.relative(DRIVER, time), driver.surface.at(u, v))
        sections = np.clip(driven.blank.across(contact_points), 0, 1)
        mid_flank = lerp(*self.foot_and_tip(DRIVEN, np.array(0)), 0.5)
        on_first_tooth = driven.surface.at(mid_flank, sections)
        angle_ahead = np.angle(plan(contact_points) / plan(on_first_tooth))
        return np.round(angle_ahead / driven.surface.period)

    @cached_property
    def grid(self) -> FlankGrid:
        """The grid on the middle tooth of the member on which the contact is mapped."""
        member = self.cycle.mapped
        rows, columns = GRID_SHAPE
        tooth = np.array(self.cycle.projectors[member].surface.teeth // 2)
        sections = self.cycle.across(member, np.linspace(_GRID_INSET, 1 - _GRID_INSET, columns))
        up_flank, v = np.meshgrid(np.linspace(0, 1, rows), sections, indexing="ij")
        u = lerp(*self.foot_and_tip(member, tooth), up_flank)
        return FlankGrid(u, v, self.follow(member, u, v))

    @cached_property
    def edges(self) -> tuple[FlankEdges, FlankEdges]:
        """The feet and tips of the flanks, for each member."""
        return self._follow_edges(DRIVER), self._follow_edges(DRIVEN)

    def _follow_edges(self, member: PairMember) -> FlankEdges:
        teeth = np.arange(self.cycle.projectors[member].surface.teeth)
        count = POINTS_ALONG_EDGE if len(teeth) == 1 else _POINTS_ALONG_LOBED_EDGE
        v = np.clip(self.cycle.sections(member, count), OFF_EDGE, 1 - OFF_EDGE)
        u = np.transpose(self.foot_and_tip(member, teeth))  # shape (tooth, 2)
        return FlankEdges(np.repeat(teeth, 2 * len(v)), self.follow(member, u[..., None], v))

    @property
    def fastest_sliding(self) -> float:
        """The most that any point in contact slides, in mm for each radian of the driver."""
        passages = [self.grid.passage, *(edges.passage for edges in self.edges)]
        return max(float(passage.sliding[passage.in_contact].max(initial=0)) for passage in passages)

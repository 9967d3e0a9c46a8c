"""Turn the driven member until it touches: the backlash on one side, at each step of a mesh cycle.

The member is not really turned, bit by bit. It is set where it is expected to touch, and points of each member are
measured to the other. A point at the distance d, which comes nearer by its moment arm r for each radian, touches at

    angle = expected + d / r

The least such angle is sought on a coarse grid over each tooth in mesh, and then along the line of contact.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gear3d.contact.cycle import MeshCycle
from gear3d.contact.valley import FIRST_SPACING_IN_U, NO_CONTACT, Bounds, Valleys
from gear3d.kinematics.se3 import rotate
from gear3d.names import DRIVEN, DRIVER, FORWARD, WALLS, Facing, PairMember, Role
from gear3d.numerics import Array, dot, length, vector
from gear3d.teeth.surface import ToothSurface
from gear3d.tolerances import ROUNDING

GRID_SECTIONS = 7  # of the coarse grid
_POINTS_UP_FLANK = 9  # of that grid, on each piece
_POINTS_UP_FILLET = 3
_FIRST_REACH = 0.6  # of the spacing of its sections: how far to either side the search along the line looks at first
_QUICK_ROUNDS = 2  # of that search
_THOROUGH_ROUNDS = 3
CLOSE_REACH = 0.05  # of the face, in a search that begins near its answer
CLOSE_ROUNDS = 2
_LEAST_MOMENT_ARM = 0.05  # of the radius: a surface with less hardly comes nearer as the member turns
_CONTENDS = 0.05  # modules: a tooth that is further than this behind the first to touch is not followed


class Touch(NamedTuple):
    """Points of one member, each against its mate's surface. All arrays have one shape."""

    angle: Array  # how far the driven member can turn from its law before they touch
    moment_arm: Array  # mm of approach for each radian of the driven member
    step: Array  # counted on past the end of the cycle
    side: Array
    member: Array  # whose point it is
    u: Array
    v: Array
    mate_u: Array  # the closest point on the mate
    mate_v: Array

    @classmethod
    def joined(cls, parts: Sequence["Touch"]) -> "Touch":
        return cls(*map(np.concatenate, zip(*parts, strict=True)))

    def take(self, index: Array | tuple[Array, Array]) -> "Touch":
        return Touch(*(field[index] for field in self))

    def first_in_rows(self) -> "Touch":
        """Return the first to touch (n,) in each row of touches (n, m)."""
        return self.take((np.arange(len(self.angle)), np.argmin(self.angle, axis=1)))

    def or_earlier(self, other: "Touch") -> "Touch":
        """Return, for each touch, whichever comes first of it and another."""
        is_earlier = other.angle < self.angle
        return Touch(*(np.where(is_earlier, theirs, ours) for ours, theirs in zip(self, other, strict=True)))


@dataclass(frozen=True, eq=False)
class TouchSearch:
    """The search for touches on one side of the teeth, with the driven member turned by the angle `expected`."""

    cycle: MeshCycle
    side: Facing
    expected: float

    def first(self, touches: Touch) -> Touch:
        """Return the touch that comes first at each step of the cycle. Where there is none, its angle is inf."""
        steps = np.arange(self.cycle.steps)
        zeros = np.zeros_like(steps)
        no_touch = Touch(np.full(len(steps), np.inf), zeros + 1, steps, zeros + self.side, *[zeros] * 5)
        candidates = Touch.joined([touches.take(touches.side == self.side), no_touch])
        step_in_cycle = candidates.step % len(steps)
        by_step_then_angle = np.lexsort((candidates.angle, step_in_cycle))
        first_of_step = np.searchsorted(step_in_cycle[by_step_then_angle], steps)
        return candidates.take(by_step_then_angle[first_of_step])

    def thorough(self) -> Touch:
        """Search each member's walls against its mate's."""
        return Touch.joined([self.on_walls(member, GRID_SECTIONS, _THOROUGH_ROUNDS) for member in PairMember])

    def exact(self) -> Touch:
        """Search as `thorough` does, and follow the first touches further: that may stop a tenth of a micron short."""
        touches = self.thorough()
        if self.cycle.plane:
            return touches
        closer = []
        for member in PairMember:
            first = self.first(touches.take(touches.member == member))
            first = first.take(first.angle < NO_CONTACT)
            closer.append(self.descend(member, first, self._wall_bounds(member, first), CLOSE_REACH, CLOSE_ROUNDS))
        return Touch.joined([touches, *closer])

    def on_walls(self, member: PairMember, sections: int, rounds: int, sides: Sequence[Facing] = ()) -> Touch:
        """Find the point of the wall that touches first, on each engaged tooth of a member that may be first.

        Two `sides`, in place of the search's own, cost less together than apart.
        """
        contenders = Touch.joined([self._contenders(member, side, sections) for side in sides or [self.side]])
        reach = _FIRST_REACH / (sections - 1)
        return self.descend(member, contenders, self._wall_bounds(member, contenders), reach, rounds)

    def on_tips(self, member: PairMember, sections: int, sides: Sequence[Facing]) -> Touch:
        """Find the point of the tip edge that touches first, on each engaged tooth. Only some sections are tried."""
        surface = self._surface(member)
        teeth = np.arange(surface.teeth)
        tips = np.array([surface.flank(self.cycle.facing(member, side), teeth)[1] for side in sides])
        touches = self._first_of_grids(member, sides, tips[..., None], self.cycle.sections(member, sections))
        return touches.take(touches.angle < NO_CONTACT)

    def descend(self, member: PairMember, start: Touch, bounds: Bounds, reach: float, rounds: int) -> Touch:
        """Follow the valley of least backlash from some touches (n,), at first `reach` of the face either way."""
        count = len(start.u)
        if not count:
            return start
        surface = self._surface(member)

        def touches_at(u: Array, v: Array) -> Touch:
            u, v = (places.reshape(count, -1) for places in np.broadcast_arrays(u, v))
            v = self.cycle.projectors[member].blank.beside_groove(v)
            return self._touches(member, start.step, start.side, u, v, surface.at(u, v))

        spacing_v = 0.0 if self.cycle.plane else reach * np.ptp(self.cycle.overlaps[member]) / surface.quarters
        valleys = Valleys(start.u, start.v, np.zeros(count), FIRST_SPACING_IN_U, spacing_v)
        earliest = start._replace(angle=np.full(count, np.inf))
        for _ in range(rounds):
            u, v = valleys.samples(bounds)
            samples = touches_at(u, v)
            earliest = earliest.or_earlier(samples.first_in_rows())
            valleys = valleys.narrowed(samples.angle.reshape(u.shape), bounds)
        return earliest.or_earlier(touches_at(valleys.u, valleys.v).first_in_rows())

    def _surface(self, member: PairMember) -> ToothSurface:
        return self.cycle.projectors[member].surface

    def _touches(
        self, member: PairMember, step: Array, side: Array, u: Array, v: Array, points: Array, rough: bool = False
    ) -> Touch:
        """Measure points (n, m, 3) of a member, which lie at u and v. Each row has its step and side, shape (n,)."""
        mate = self.cycle.projectors[member.other]
        motion = self.cycle.assembly.relative(member, self.cycle.time(step), side * self.expected)
        in_mate = points @ motion[:, :3, :3].swapaxes(1, 2) + motion[:, None, :3, 3]
        closest = mate.measure(in_mate, rough)

        # How fast each gap closes, as the driven member turns forward.
        in_driven = points if member is DRIVEN else in_mate
        velocity = vector(-in_driven[..., 1], in_driven[..., 0], 0.0)
        closing = dot(closest.normal, -rotate(motion[:, None], velocity) if member is DRIVEN else velocity)
        least_moment_arm = _LEAST_MOMENT_ARM * length(velocity)
        moment_arm = np.maximum(side[:, None] * closing, least_moment_arm)

        # The depth under a land does not say how far to turn back. The check of overlap looks after the lands.
        is_under_land = (mate.surface.facings[closest.piece] == Facing.NEITHER) & (closest.distance < 0)
        can_touch = (moment_arm > least_moment_arm) & ~is_under_land
        angle = np.where(can_touch, self.expected + closest.distance / moment_arm, NO_CONTACT)
        angle = np.minimum(angle, NO_CONTACT)
        fields = angle, moment_arm, step[:, None], side[:, None], member, u, v, closest.u, closest.v
        return Touch(*np.broadcast_arrays(*fields))

    def _first_of_grids(
        self, member: PairMember, sides: Sequence[Facing], u: Array, v: Array, rough: bool = False
    ) -> Touch:
        """Return the first point of a grid to touch, for each engaged tooth on each of some sides.

        u has the shape (side, tooth, up the wall), and v (section,).
        """
        surface = self._surface(member)
        step, tooth = self.cycle.engaged[member]
        points = surface.grid(u.ravel(), v).reshape(len(sides), surface.teeth, -1, 3)
        grid_u = np.repeat(u, len(v), axis=-1)
        touches = self._touches(
            member,
            step=np.tile(step, len(sides)),
            side=np.repeat(sides, len(step)),
            u=np.concatenate(grid_u[:, tooth]),
            v=np.tile(v, u.shape[-1]),
            points=np.concatenate(points[:, tooth]),
            rough=rough,
        )
        return touches.first_in_rows()

    def _contenders(self, member: PairMember, side: Facing, sections: int) -> Touch:
        """Return the best point of a coarse grid on the wall of each engaged tooth that may be the first to touch."""
        cycle = self.cycle
        surface = self._surface(member)
        tooth_starts = np.arange(surface.teeth) * surface.per_tooth
        u = tooth_starts[None, :, None] + self._up_wall(member, side)
        # Beside a chamfer, a rough measure may leave a closest point on the wrong side of its edge.
        rough = not self._surface(member.other).has_role(Role.CHAMFER).any()
        touches = self._first_of_grids(member, [side], u, cycle.sections(member, sections), rough)

        step_in_cycle = touches.step % cycle.steps
        first_angle = np.full(cycle.steps, NO_CONTACT)
        np.minimum.at(first_angle, step_in_cycle, touches.angle)
        behind_first = (touches.angle - first_angle[step_in_cycle]) * touches.moment_arm
        contends = behind_first < _CONTENDS * cycle.projectors[DRIVER].blank.module
        return touches.take(contends & (touches.angle < NO_CONTACT))

    def _wall(self, member: PairMember, side: Facing) -> Array:
        """Return the numbers (n,) of the pieces of the first tooth that can touch on a side."""
        surface = self._surface(member)
        wall = surface.wall(self.cycle.facing(member, side))
        return wall[~surface.has_role(Role.CHAMFER)[wall]]  # a chamfer lies further back than the edge of its flank

    def _up_wall(self, member: PairMember, side: Facing) -> Array:
        """Return some u (n,) from one end of the first tooth's wall to the other."""
        is_flank = self._surface(member).has_role(Role.FLANK)
        on_pieces = [
            piece + np.linspace(ROUNDING, 1 - ROUNDING, _POINTS_UP_FLANK if is_flank[piece] else _POINTS_UP_FILLET)
            for piece in self._wall(member, side)
        ]
        return np.concatenate(on_pieces)

    def _wall_bounds(self, member: PairMember, touches: Touch) -> Bounds:
        """Return the ends of the wall that each touch (n,) lies on."""
        per_tooth = self._surface(member).per_tooth
        tooth_start = touches.u // per_tooth * per_tooth
        forward, back = (self._wall(member, side)[[0, -1], None] for side in WALLS)
        first_piece, last_piece = tooth_start + np.where(touches.side == FORWARD, forward, back)
        return Bounds(first_piece + ROUNDING, last_piece + 1 - ROUNDING)


def first_touches(cycle: MeshCycle, expected: float) -> list[Touch]:
    """Return the first touch at each step, on each side, by a quick search.

    It tries the driver's walls and its mate's tips. So it may miss a contact, but it finds the least backlash.
    """
    forward, back = (TouchSearch(cycle, side, expected) for side in WALLS)
    on_walls = forward.on_walls(DRIVER, GRID_SECTIONS, _QUICK_ROUNDS, WALLS)
    on_tips = forward.on_tips(DRIVEN, GRID_SECTIONS, WALLS)
    touches = Touch.joined([on_walls, on_tips])
    return [forward.first(touches), back.first(touches)]

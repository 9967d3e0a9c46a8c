"""A tooth that rolls on a pitch curve, and cuts the root there: a shaper's, or the mate's own.

The flank is the rack's envelope whichever tool cuts it (Camus's theorem). So only the round on the tooth's tip is
needed: a circle that touches the flank, and rides on the tool's pitch curve at the depth of the root.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from gear3d.blanks.stack import Helix
from gear3d.errors import NoFlank
from gear3d.kinematics.motion import Rolling, ToolPoints
from gear3d.kinematics.rolling import PitchCurve
from gear3d.names import Role
from gear3d.numerics import Array, lerp, newton, plan, raised, wrap
from gear3d.profiles.racks import Arc, RackPoints
from gear3d.teeth.slot import Wall
from gear3d.tools.rack import RackTooth
from gear3d.tools.solid import nearest_pass
from gear3d.tools.tool import CuttingSurface, generate


class ToothSection(NamedTuple):
    """What shapes the tooth at each z. Arrays broadcast to (slot, section, 1)."""

    flank: Arc  # of the rack
    depth: Array  # of the root
    edge_radius: Array


class Round(NamedTuple):
    """In the tool's plane. Each array has the shape (slot, section, 1)."""

    flank: Arc
    u: Array  # of the flank, where the round touches it
    centre: Array
    radius: Array
    normals: tuple[Array, Array]  # where it cuts deepest, and where it meets the flank
    times: tuple[Array, Array]  # when those two cut


@dataclass(frozen=True, eq=False)
class RollingTooth:
    """One side of the tooth."""

    motion: Rolling
    section: Callable[[Array], ToothSection]
    helix: Helix
    _known: dict[bytes, Round] = field(default_factory=dict)

    def _round(self, z: Array) -> Round:
        if (key := z.tobytes()) not in self._known:
            self._known[key] = self._round_in(self.section(z), z)
        return self._known[key]

    def _round_in(self, section: ToothSection, z: Array) -> Round:
        """Where the tooth is the same all along the face, one section's round serves for any."""
        shape = np.array(np.broadcast_arrays(*section.flank(0 * z), *section.flank(0 * z + 1), *section[1:]))
        if shape.ndim != 4 or np.any(shape != shape[:, :, :1]):
            return self._find_round(section, z)
        if (key := shape[:, :, 0].tobytes()) not in self._known:
            self._known[key] = self._find_round(self.section(first := z[..., :1, :]), first)
        return self._known[key]._replace(flank=section.flank)

    def _find_round(self, section: ToothSection, z: Array) -> Round:
        (flank, depth, radius), tool, sense = section, self.motion.tool, self.motion.sense

        def touching(u: Array) -> tuple[Array, Array, Array]:
            """The centre of a round that touches the flank at u, its normal there, and the time."""
            point, normal, pole = flank(u)
            return *self.motion.onto_tool(pole, point - pole + radius * normal, -normal), pole

        start = np.zeros(np.broadcast_shapes((1, 1, 1), np.shape(flank(0 * z).pole), np.shape(depth)))
        (u,), done = newton(lambda u: [tool.foot(touching(u)[0])[1] - depth + radius], [start], reach=0.2)
        if not done.all():
            raise NoFlank(
                "the tooth that clears the root cannot reach its depth, because a pitch curve bends too sharply for "
                "these teeth",
                "Use more teeth, a larger pressure angle, less depth or a gentler law",
            )
        centre, normal, last = touching(u)
        deepest = last + wrap(sense * tool.foot(centre)[0] - last, tool.length)
        up = tool.place(sense * deepest, 1j * (depth - radius), np.array(1j))[1]
        return Round(flank, u, centre, radius + 0 * u, (up, normal), (deepest, last))

    def _tip(self, u: Array, v: Array) -> ToolPoints:
        z = self.helix.z(v)
        _, _, centre, radius, (up, side), times = self._round(z)
        place, normal = self.motion.tool.step(centre, up * np.exp(1j * u * np.angle(side / up)), radius)
        return ToolPoints(raised(place, z), raised(normal, 0.0), near=lerp(*times, u))

    def surfaces(self) -> list[CuttingSurface]:
        return [CuttingSurface(Role.FILLET, self._tip)]

    def _flank(self, u: Array, z: Array) -> RackPoints:
        found = self._round(z)
        return found.flank(lerp(found.u, 1.0, u))

    def wall(self) -> Wall:
        """The fillet that it cuts, and above that the flank of its rack."""
        rack = RackTooth(self.motion.work, ((Role.FLANK, self._flank),), self.helix)
        return generate(self, self.motion).under(generate(rack, rack.motion))


@dataclass(frozen=True, eq=False)
class RollingToothSolid:
    """The round on the tooth's tip. Each array has a value for each point that is measured."""

    work: PitchCurve
    tool: PitchCurve
    centres: Array  # in the tool's plane
    radius: float
    last: Array  # the time at which the round meets the flank

    @classmethod
    def from_contact(
        cls, work: PitchCurve, tool: PitchCurve, t: Array, centres: Array, radius: float
    ) -> "RollingToothSolid":
        """From the centres as they lie from the work's pole, at the times when the round meets the flank."""
        return cls(work, tool, on_tool(work, tool, t, centres), radius, t)

    @property
    def deepest(self) -> Array:
        """The time at which the round is deepest in the work."""
        sense = -self.work.outward * self.tool.outward
        return self.last + wrap(sense * self.tool.foot(self.centres)[0] - self.last, self.tool.length)

    def window(self, points: Array) -> tuple[Array, Array]:
        deepest = self.deepest
        return deepest, 1.5 * np.abs(self.last - deepest) + self.work.length / 1000

    def distance(self, points: Array, t: Array) -> Array:
        places = on_tool(self.work, self.tool, t, self.work.local(t, plan(points))[0])
        return self.tool.apart(places, self.centres) - self.radius

    def miss(self, points: Array) -> Array:
        return nearest_pass(self, points)[0]


def on_tool(work: PitchCurve, tool: PitchCurve, t: Array, local: Array) -> Array:
    """Places, given from the work's pole at some times, in the plane of the tool that rolls on it."""
    sense = -work.outward * tool.outward  # inside a ring the two curves run the same way
    return tool.place(sense * t, sense * local.real - 1j * local.imag, np.array(1j))[0]

"""The forces on one disc, without friction: those of the ring's pins, the output's pins and the eccentric.

Disc, ring and output are rigid, and each contact is a spring. The disc turns until its pins balance the torque. Forces
are in N, torques in N mm, and a force in the plane is x + iy, with x along the eccentricity.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gear3d.kinds.cycloidal_drive.wheel import PinWheel
from gear3d.numerics import TAU, Array
from gear3d.trains.pairing import Sliding

_STEPS = 48  # through a pitch of the pins
_PALMGREN = (1.36, 0.9, 0.8)  # a roller's contact gives way by 1.36 (compliance × force)^0.9 / length^0.8


class Contact(NamedTuple):
    """The width of the lines of contact in mm, and the sum of both bodies' (1 - ν²) / E."""

    width: float
    compliance: float

    def stiffness(self, force: float) -> float:
        """Return the force for each mm of approach, by Palmgren's formula at about this force."""
        factor, of_force, of_width = _PALMGREN
        return force * self.width**of_width / (factor * (self.compliance * force) ** of_force)

    def pressures(self, forces: Array, curvatures: Array | float) -> Array:
        """Return Hertz's pressures (...) in MPa. The `curvatures` are the sums of both bodies'."""
        return np.sqrt(forces * curvatures / (np.pi * self.width * self.compliance))


class Shared(NamedTuple):
    """A torque on a circle of pins, at each step."""

    forces: Array  # shape (step, pin)
    turn: Array  # of the disc, from the middle of its play; shape (step,)
    free_turn: Array  # until the first pin touches; shape (step,)


def shared(torque: float, levers: Array, gaps: Array, contact: Contact) -> Shared:
    """Share a torque among pins that have some levers and gaps, each (step, pin)."""
    levers = levers.clip(min=0)
    stiffness = contact.stiffness(torque * levers.max() / np.square(levers).sum(axis=1).mean())
    touching_at = np.divide(gaps, levers, out=np.full(levers.shape, np.inf), where=levers > 0)

    # Let the first pin bear, then the first two, and so on. The least turn is the true one: the torque is convex in it.
    order = np.argsort(touching_at, axis=1)
    in_order, their_gaps = (np.take_along_axis(values, order, axis=1) for values in (levers, gaps))
    turns = (torque / stiffness + np.cumsum(in_order * their_gaps, axis=1)) / np.cumsum(in_order**2, axis=1)
    turn = turns.min(axis=1)
    return Shared(stiffness * (turn[:, None] * levers - gaps).clip(min=0), turn, touching_at.min(axis=1))


@dataclass(frozen=True, eq=False)
class RingLoad:
    """The ring's pins under a disc's torque. The arrays have the shape (step, pin)."""

    angles: Array  # from the eccentricity
    sharing: Shared
    levers: Array
    curvatures: Array  # of pin and flank together
    pressures: Array
    on_disc: Array  # the sum of their forces, shape (step,)


def ring_load(wheel: PinWheel, torque: float, contact: Contact) -> RingLoad:
    """Find the forces and pressures at the ring's pins, through a pitch."""
    angles = wheel.pin_angles(_STEPS)
    levers = wheel.levers(angles)
    sharing = shared(torque, levers, wheel.gaps(angles), contact)
    curvatures = 1 / wheel.radius + wheel.flank_curvatures(angles)
    to_pole = wheel.to_pole(angles)
    on_disc = (sharing.forces * to_pole / np.abs(to_pole)).sum(axis=1)
    pressures = contact.pressures(sharing.forces, curvatures)
    return RingLoad(angles, sharing, levers, curvatures, pressures, on_disc)


@dataclass(frozen=True)
class Holes:
    """The output's pins, in the holes of a disc. Lengths are mm."""

    count: int
    circle: float  # the radius on which they lie
    radius: float  # of a hole
    pin_radius: float
    gap: float  # at each pin, in the middle of the play


@dataclass(frozen=True, eq=False)
class OutputLoad:
    """The output's pins under a disc's torque. They all push it against the eccentricity."""

    sharing: Shared
    pressures: Array  # shape (step, pin)

    @property
    def on_disc(self) -> Array:
        """The sum of their forces, shape (step,)."""
        return -self.sharing.forces.sum(axis=1)


def output_load(holes: Holes, torque: float, contact: Contact) -> OutputLoad:
    """Find the forces and pressures at the output's pins, through a pitch."""
    angles = TAU / holes.count * np.add.outer(np.arange(_STEPS) / _STEPS, np.arange(holes.count))
    sharing = shared(torque, holes.circle * np.sin(angles), np.full(angles.shape, holes.gap), contact)
    return OutputLoad(sharing, contact.pressures(sharing.forces, 1 / holes.pin_radius - 1 / holes.radius))


def bearing_loads(ring: RingLoad, output: OutputLoad) -> Array:
    """Return the force on the eccentric (step, step), in each position of the ring's pins and of the output's."""
    return np.add.outer(ring.on_disc, output.on_disc)


def sliding_of(wheel: PinWheel, holes: Holes) -> Sliding:
    """Return the sliding at the ring's pins, each of which bears in proportion to its lever, and in the holes.

    Seen from the eccentric the two are in series, so the holes' loss is added to the disc's own.
    """
    angles = wheel.pin_angles(_STEPS)
    forces = wheel.levers(angles).clip(min=0)
    to_pole = wheel.to_pole(angles)
    normals = -to_pole / np.abs(to_pole)  # into the pins
    contacts = wheel.pitch_radius - to_pole - wheel.radius * normals
    moment = (forces * wheel.levers(angles)).sum()
    # A point's speed across its normal is its distance from the axis along that, for each radian of its own member.
    of_disc = (forces * ((contacts - wheel.eccentricity) / normals).real).sum() / moment
    of_ring = (forces * (contacts / normals).real).sum() / moment * wheel.lobes / wheel.pins
    in_holes = 4 / np.pi * wheel.eccentricity / holes.circle
    return Sliding(float(of_disc + in_holes), float(of_ring))

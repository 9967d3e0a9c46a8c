"""A gear train as a graph: parts move on joints, and meshes tie the joints together.

    a single gear        a pair                   a pair with a rack               an idler, which has two mates

      (gear)       (pinion)==(gear)      [rack]==(pinion)==(gear)            (first)==(idler)==(last)

A *part* is made once. A *joint* places one instance of it, so three planets are one part on three joints. Each joint
moves as a function of t, the angle of the input. Angles are radians.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from gear3d.contact.cycle import MeshCycle
from gear3d.kinematics.assembly import OfTime, RackTravel, Ratio
from gear3d.kinematics.se3 import about_z, translation
from gear3d.names import PAIR_ASSEMBLY
from gear3d.numerics import Array
from gear3d.trains.pairing import Pairing
from gear3d.trains.part import AT_ORIGIN, Part
from gear3d.trains.toothed_part import ToothedPart

_LEAST_STEPS = 24  # of a mesh cycle
_STEPS_PER_TOOTH = 6


@dataclass(frozen=True, eq=False)
class Joint:
    """Where one instance of a part is held, and how it moves there."""

    part: str | None  # None for a carrier that has no solid of its own
    frame: Array = field(default_factory=AT_ORIGIN.copy)  # at rest, from its part's own frame; shape (4, 4)
    turn: OfTime | None = None  # about its own Z
    slide: OfTime | None = None  # in mm, along `direction`
    direction: tuple[float, float, float] = (1.0, 0.0, 0.0)
    carrier: str | None = None  # the joint in whose frame all this is given; None for the ground

    def pose(self, t: Array) -> Array:
        """Return its poses (..., 4, 4) on its carrier, at the input's angles (...)."""
        angle = self.turn(t) if self.turn else np.zeros_like(t)
        pose = self.frame @ about_z(angle)
        if self.slide is None:
            return pose
        travel = self.slide(t)
        return translation(*(travel * share for share in self.direction)) @ pose


@dataclass(frozen=True, eq=False)
class GearMesh:
    """Two instances whose teeth mesh. Seen from the part that holds both axes, they are a pair like any other."""

    between: tuple[str, str]  # the joints of its pinion and of its gear
    gears: tuple[ToothedPart, ToothedPart]  # as they were proved in mesh
    pairing: Pairing
    half_backlash: float  # as an angle of its gear
    pinion_angle: OfTime = field(default_factory=Ratio)  # the angle at which `pairing.assembly` gives their poses
    seats: tuple[Array, Array] = (AT_ORIGIN, AT_ORIGIN)  # each gear's frame (4, 4) in that of the instance that has it
    pair: str = ""  # in a set, the name of the pair that it is a copy of
    loose_teeth: tuple[str, ...] = ()  # the instances that are its gear's teeth, as the pins of a pin wheel may be

    @property
    def cycle(self) -> MeshCycle:
        """Its two gears, stepped through the turn after which their contact repeats."""
        return mesh_cycle(self.gears, self.pairing, self.between)


@dataclass(frozen=True, eq=False)
class RackMesh:
    """A pinion, and a rack that it drives."""

    between: tuple[str, str]  # the joints of the pinion and of the rack
    motion: RackTravel


@dataclass(frozen=True, eq=False)
class Train:
    """Parts, the joints that place them, and the meshes between those. A part with no joint is made, but not placed."""

    parts: Mapping[str, Part]
    joints: dict[str, Joint]  # by the instance's name
    meshes: tuple[GearMesh, ...] = ()
    rack_meshes: tuple[RackMesh, ...] = ()
    times: Array = field(default_factory=lambda: np.zeros(0))  # the input's angles in the report; shape (step,)
    shown_joints: dict[str, Joint] | None = None  # in place of `joints`, where a rack and a gear share one place
    name: str = PAIR_ASSEMBLY  # of its assembly, and of that one's files

    @classmethod
    def from_part(cls, part: Part) -> "Train":
        """Return a train of one part, which stands on its back. A gear turns with the input."""
        on_its_back = translation(z=part.lift)
        return cls({part.name: part}, {part.name: Joint(part.name, on_its_back, None if part.is_rack else Ratio())})

    @property
    def instances(self) -> dict[str, Part]:
        """The part that each joint holds."""
        return {name: self.parts[joint.part] for name, joint in self.joints.items() if joint.part}

    @property
    def toothed_parts(self) -> dict[str, ToothedPart]:
        """Each part that is one gear or one rack, by its name."""
        return {name: part for name, part in self.parts.items() if isinstance(part, ToothedPart)}

    @property
    def gear_parts(self) -> list[ToothedPart]:
        """Each of those that is not a rack."""
        return [part for part in self.toothed_parts.values() if not part.is_rack]

    @property
    def shown(self) -> "Train":
        """The train as it is put together in an assembly, a picture or a page, where no two parts overlap."""
        if self.shown_joints is None:
            return self
        rack_meshes = tuple(mesh for mesh in self.rack_meshes if mesh.between[1] in self.shown_joints)
        return replace(self, joints=self.shown_joints, rack_meshes=rack_meshes, shown_joints=None)

    @property
    def sweep(self) -> float | None:
        """The input's angle at which open sectors end; None if it can turn on for ever."""
        assemblies = (mesh.pairing.assembly for mesh in self.meshes)
        return min((assembly.cycle for assembly in assemblies if not assembly.closed), default=None)

    def label(self, instance: str) -> str:
        """Return an instance's name in an assembly. One that is named after its part takes the part's label."""
        part = self.instances[instance]
        return part.label if instance == part.name else instance

    def joint_pose(self, name: str, t: Array) -> Array:
        """Return a joint's poses (..., 4, 4) on the ground, at the input's angles (...)."""
        joint = self.joints[name]
        if joint.carrier is None:
            return joint.pose(t)
        return self.joint_pose(joint.carrier, t) @ joint.pose(t)

    def poses(self, t: Array) -> dict[str, Array]:
        """Return the poses (..., 4, 4) of each instance's solid on the ground, at the input's angles (...)."""
        return {name: self.joint_pose(name, t) @ translation(z=-part.lift) for name, part in self.instances.items()}

    def shown_parts(self) -> dict[str, Part]:
        """Return the part of each instance that is drawn and written in mesh, by the instance's label."""
        return {self.label(name): part for name, part in self.shown.instances.items()}

    def shown_poses(self, t: float = 0.0) -> dict[str, Array]:
        """Return the pose (4, 4) of each of those, likewise, at one angle of the input."""
        return {self.label(name): pose for name, pose in self.shown.poses(np.array(t)).items()}


def mesh_cycle(parts: tuple[ToothedPart, ToothedPart], pairing: Pairing, names: tuple[str, str]) -> MeshCycle:
    """Step a pinion and a gear through their mesh cycle. Messages call them by their `names`."""
    pinion, gear = parts
    steps = max(_LEAST_STEPS, _STEPS_PER_TOOTH * pairing.assembly.passes)
    return MeshCycle(
        (pinion.projector, gear.projector),
        pairing.assembly,
        steps,
        in_point=pairing.in_point,
        mapped=pairing.mapped,
        names=names,
    )

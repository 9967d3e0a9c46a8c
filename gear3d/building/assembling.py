"""The assemble stage: the parts of a layout, put on their joints and into mesh."""

from dataclasses import replace

import numpy as np

from gear3d.checks.mesh import centred
from gear3d.kinds.kind import Layout
from gear3d.kinematics.assembly import Assembly, RackTravel, Ratio, StartingAt
from gear3d.kinematics.se3 import about_z
from gear3d.names import GEAR, PINION, RACK
from gear3d.trains.pairing import Pairing
from gear3d.trains.toothed_part import ToothedPart
from gear3d.trains.train import GearMesh, Joint, RackMesh, Train, mesh_cycle


def assemble(layout: Layout, parts: dict[str, ToothedPart]) -> Train:
    """Make the small train that a layout describes: a single gear or a pair, perhaps with a rack; or a rack alone."""
    if layout.pairing is None:
        first = next(iter(parts.values()))
        train = replace(Train.from_part(first), parts=parts)
    else:
        train = _pair(parts, layout.pairing)
    return _with_rack(train, layout.rack) if layout.rack else train


def _pair(parts: dict[str, ToothedPart], pairing: Pairing) -> Train:
    pinion = PINION.label
    gear = GEAR.label
    mesh = gear_mesh((pinion, gear), (parts[pinion], parts[gear]), pairing)
    assembly = mesh.pairing.assembly
    joints = {
        pinion: Joint(pinion, assembly.frames[PINION], turn=Ratio(1.0)),
        gear: Joint(gear, assembly.frames[GEAR], turn=assembly.law, slide=assembly.slide),
    }
    cycle = mesh.cycle
    return Train(parts, joints, (mesh,), times=cycle.time(np.arange(cycle.steps)))


def gear_mesh(between: tuple[str, str], parts: tuple[ToothedPart, ToothedPart], pairing: Pairing) -> GearMesh:
    """Put two parts into mesh. Where no backlash was asked for, the gear is set in the middle of what it has."""
    if pairing.backlash is not None:
        return GearMesh(between, parts, pairing, pairing.backlash / pairing.pitch_radius / 2)
    cycle, half_backlash = centred(mesh_cycle(parts, pairing, between))
    return GearMesh(between, parts, replace(pairing, assembly=cycle.assembly), half_backlash)


def _with_rack(train: Train, motion: RackTravel) -> Train:
    """Add the rack that the first member drives, with the middles of their faces level."""
    driver, driver_joint = next(iter(train.joints.items()))
    parts = train.toothed_parts
    motion = replace(motion, z=(parts[driver].blank.width - parts[RACK].blank.width) / 2)
    frame = driver_joint.frame @ motion.frame
    x, y, z = frame[:3, 0].tolist()
    joints = train.joints | {RACK: Joint(RACK, frame, slide=motion.travel, direction=(x, y, z))}
    shown_joints = _clear_of_each_other(joints, train.meshes[0].pairing.assembly, motion) if train.meshes else None
    return replace(train, joints=joints, rack_meshes=(RackMesh((driver, RACK), motion),), shown_joints=shown_joints)


def _clear_of_each_other(joints: dict[str, Joint], assembly: Assembly, rack: RackTravel) -> dict[str, Joint] | None:
    """Return joints on which the rack does not run through the gear; None if it is clear of it already."""
    is_ring = assembly.turns_alike
    if is_ring or not assembly.closed:  # such a gear has no other place, so the rack is left out
        return {name: joint for name, joint in joints.items() if name != RACK}
    if rack.side:
        return None
    # On the far side of the pinion, the gear meets the teeth that it would have met half a turn later.
    gear = joints[GEAR.label]
    on_far_side = Joint(
        gear.part,
        about_z(np.pi) @ gear.frame,
        turn=StartingAt(assembly.law, np.pi),
        slide=StartingAt(assembly.slide, np.pi) if assembly.slide else None,
        direction=(-1.0, 0.0, 0.0),
    )
    return joints | {GEAR.label: on_far_side}

"""The proof that a drive's parts fit each other: the holes on the output's pins, and the discs on their cams."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from gear3d.checks.proof import Proof
from gear3d.checks.spec import Keys
from gear3d.errors import OurFault
from gear3d.kinematics.se3 import inverse, transform
from gear3d.numerics import TAU, Array, plan, raised
from gear3d.tolerances import LIMIT
from gear3d.trains.train import Train

_STEPS = 7  # in a turn of the output
_UNEVEN = 0.618  # so that the steps keep time with no count of lobes or pins
_UNDER_NECK = 0.05  # of a disc's width: so much of it may lie over the neck between two cams


class _Rods(NamedTuple):
    """Round pins or cams that stand along Z of some part. Each array has the shape (time, rod)."""

    centres: Array
    radii: Array
    bottoms: Array
    tops: Array


def _rods(train: Train, instances: Iterable[str], seen_from: str, times: Array) -> _Rods:
    """Find the volumes of some instances that are off the drive's axis, in the frame of another."""
    columns = []
    for name in instances:
        pose = train.joint_pose(name, times)
        for volume in train.instances[name].envelope:
            on_ground = pose @ volume.pose
            if abs(plan(on_ground[0, :3, 3])) > LIMIT:
                ends = raised(np.zeros(2), np.array([volume.section.imag.min(), volume.section.imag.max()]))
                ends = transform((inverse(train.joint_pose(seen_from, times)) @ on_ground)[:, None], ends)
                radii = np.full(len(times), volume.section.real.max())
                columns.append((plan(ends[:, 0]), radii, ends[..., 2].min(axis=1), ends[..., 2].max(axis=1)))
    return _Rods(*(np.column_stack(values) for values in zip(*columns, strict=True)))


def _named(train: Train, *parts: str) -> list[str]:
    return [name for name, part in train.instances.items() if part.name in parts]


def _hole_error(train: Train, keys: Keys, disc: str, times: Array) -> float:
    """Measure how far each hole is from having a pin right through it, one eccentricity off its centre."""
    part = train.toothed_parts[disc]
    holes = [hole for hole in part.body.openings if hole.centre]
    pins = _rods(train, _named(train, "output", "output_pin"), disc, times)
    if not len(holes) == pins.centres.shape[1] == keys["output_pins"]["count"]:
        return np.inf
    axis = plan(inverse(train.joint_pose(disc, times))[:, :3, 3])  # of the drive
    centres = np.array([hole.centre for hole in holes])
    off_place = np.abs((pins.centres - axis[:, None])[..., None] - centres).min(axis=1)
    room = holes[0].radius - pins.radii - np.abs(axis)[:, None]
    too_short = np.maximum(pins.bottoms, part.blank.width - pins.tops)
    return float(max(off_place.max(), np.abs(room - keys["output_pins"]["play"] / 2).max(), too_short.max()))


def _cam_error(train: Train, keys: Keys, disc: str, times: Array) -> float:
    """Measure how far the disc is from having a cam of the right size in the middle of its bore."""
    width = train.toothed_parts[disc].blank.width
    cams = _rods(train, ["eccentric"], disc, times)
    too_short = np.maximum(cams.bottoms, width - cams.tops) - _UNDER_NECK * width
    off_size = np.abs(2 * cams.radii - keys["eccentric"]["cam_diameter"])
    return float(np.max([np.abs(cams.centres), off_size, too_short], axis=0).min(axis=1).max())


def _loose_pin_error(train: Train, keys: Keys) -> float:
    """Measure how far the loose pins are from those with which the discs were proved."""
    proved = train.meshes[0].gears[1]
    count = proved.surface.repeats
    pins = _rods(train, _named(train, "pin"), "ring", np.zeros(1))
    centres = keys["pin_circle"] / 2 * np.exp(1j * TAU * np.arange(count) / count)
    if pins.centres.shape != (1, count):
        return np.inf
    errors = [
        pins.centres - centres,
        2 * pins.radii - keys["pin_diameter"],
        pins.bottoms,
        pins.tops - proved.blank.width,
    ]
    return float(np.abs(errors).max())


def prove(proof: Proof, train: Train, keys: Keys) -> None:
    """Hold each disc to the output's pins and to its cam, through a turn of the output; and any loose pins."""
    times = TAU * abs(keys["ratio"]) * (np.arange(_STEPS) * _UNEVEN % 1)
    discs = [mesh.between[0] for mesh in train.meshes]
    errors = {
        "hole_error": (max(_hole_error(train, keys, disc, times) for disc in discs), "holes", "the output's pins"),
        "cam_error": (max(_cam_error(train, keys, disc, times) for disc in discs), "discs", "their cams"),
    }
    if keys["loose_pins"]:
        errors["pin_error"] = (_loose_pin_error(train, keys), "loose pins", "those that were proved")
    for name, (error, what, mate) in errors.items():
        proof.at_most(name, error, LIMIT, OurFault(f"the {what} are {error:.4f} mm off {mate}"))

"""How much the flanks of a mesh slide, and so what friction takes from it.

A flank is pressed along its normal n, and dragged along the direction s in which its mate slides over it. So a member
whose flank has the velocity v passes a power of (n + μ s) · v for each newton. That is summed along the path of contact
in mid-face, where the teeth that are in mesh share the load equally. For involutes it gives Ohlendorf's H_V.
"""

from typing import NamedTuple

import numpy as np

from gear3d.kinematics.meshing import Gearing
from gear3d.kinematics.se3 import transform
from gear3d.names import GEAR, PINION
from gear3d.numerics import TAU, Array, cross, dot, length, spin
from gear3d.teeth.calipers import profile
from gear3d.tolerances import TINY
from gear3d.trains.pairing import Pairing, Sliding
from gear3d.trains.toothed_part import ToothedPart
from gear3d.trains.train import GearMesh

_POINTS_UP_FLANK = 300
_BESIDE_APEX = 0.01  # of the face: a herringbone has no one normal in its very middle


class _Path(NamedTuple):
    """A path of contact, in the gear's frame at t = 0."""

    angles: Array  # of the gear, shape (n,)
    points: Array  # shape (n, 3)
    normals: Array  # into the gear, shape (n, 3)


def _on_flank(pinion: ToothedPart, pairing: Pairing, points: Array) -> Array:
    """Tell which points (n, 3) in the pinion's frame lie between the foot and the tip of its flanks."""
    facing = pairing.drive.opposite if pairing.assembly.turns_alike else pairing.drive
    section = np.clip(np.median(pinion.blank.across(points)), *pinion.working)
    foot, tip = pinion.blank.pitch.height(profile(pinion.surface, facing, float(section), 2)[1][0])
    heights = pinion.blank.pitch.height(points)
    return (foot <= heights) & (heights <= tip)


def _path_of_contact(mesh: GearMesh) -> _Path:
    """Find where each point up the gear's drive flank touches the pinion, from the equation of meshing."""
    pinion, gear = mesh.gears
    assembly = mesh.pairing.assembly
    section = gear.mean_section - _BESIDE_APEX
    (u,), (points,) = profile(gear.surface, mesh.pairing.drive, section, _POINTS_UP_FLANK)
    normals = -gear.surface.grid_normals(u, np.array([section]))[:, 0]
    gearing = assembly.gearing(PINION)
    *branches, touches = Gearing(gearing.second, gearing.first, 1 / gearing.ratio).contact(points, normals)

    # The equation has two roots. The one that counts is the nearer to the pinion's teeth.
    beside_pinion = np.array([transform(assembly.relative(GEAR, 0.0), spin(points, angles)) for angles in branches])
    off_middle = (pinion.blank.across(beside_pinion) - 0.5) * pinion.blank.width
    distances = np.hypot(pinion.blank.pitch.height(beside_pinion), off_middle)
    nearer = np.argmin(distances, axis=0), np.arange(len(points))
    bears = touches & _on_flank(pinion, mesh.pairing, beside_pinion[nearer])
    angles = np.unwrap(np.array(branches)[nearer][bears])
    return _Path(angles, spin(points[bears], angles), spin(normals[bears], angles))


def _shares(angles: Array, pitch: float) -> Array:
    """Weigh the points of a path (n,) by how long each bears, and by how few teeth bear with it."""
    teeth_in_mesh = 1 + np.floor((angles - angles.min()) / pitch) + np.floor((angles.max() - angles) / pitch)
    shares = np.abs(np.gradient(angles)) / teeth_in_mesh
    return shares / shares.sum()


def sliding_of(mesh: GearMesh) -> Sliding:
    """Return a mesh's sliding as its kind gives it, or else as its flanks have it."""
    if mesh.pairing.sliding:
        return mesh.pairing.sliding
    angles, points, normals = _path_of_contact(mesh)
    gearing = mesh.pairing.assembly.gearing(PINION)
    of_gear = cross(gearing.second[:3], points)
    of_pinion = (cross(gearing.first[:3], points) + gearing.first[3:]) / gearing.ratio
    slip = of_pinion - of_gear
    drag = slip / np.maximum(length(slip), TINY)[:, None]
    shares = _shares(angles, TAU / mesh.gears[GEAR].surface.repeats)
    along_normal = np.abs(dot(normals, of_gear))
    return Sliding(*(float(shares @ (dot(drag, velocity) / along_normal)) for velocity in (of_pinion, of_gear)))

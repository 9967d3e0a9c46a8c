"""The lines of contact cut into strips, each of which bears one force. A section lies in the middle of each strip."""

from typing import NamedTuple

import numpy as np

from gear3d.kinematics.se3 import inverse, rotate, transform
from gear3d.loaded.lines import STEEPEST_LINE, ContactLines, FlankPoints, ProfileContact
from gear3d.names import DRIVEN, DRIVER, PairMember
from gear3d.numerics import Array, cross, dot, length, plan, unit
from gear3d.tolerances import FOOT_ARRIVED, NUDGE

_LEAST_MOMENT_ARM = 0.02  # of the radius: a flank that faces the driven member's axis more nearly cannot turn it


class Strips(NamedTuple):
    """The unloaded geometry of each strip. Arrays are (line, strip); vectors (line, strip, 3), in the sliced frame."""

    points: Array
    unit_forces: Array  # on the sliced member for each newton of normal force, friction included
    directions: Array  # of the line
    gaps: Array  # inf where the flanks cannot press on each other
    driven_arms: Array  # the normal's moment arm about the driven axis: the gap closes by this for each radian of lag
    driver_arms: Array  # the unit force's moment arm about the driver's axis
    lengths: Array
    radii: Array  # the flanks' relative radius of curvature, square to the line
    edge_distances: Array  # to the nearest tip or foot; negative where that edge touches
    nearest_edges: Array  # which edge that is: twice its member's index, and one more for a tip

    @property
    def touching_lags(self) -> Array:
        """The lag of the driven member at which each strip would touch, if the teeth were rigid."""
        return self.gaps / self.driven_arms

    @property
    def tip_distances(self) -> Array:
        """The `edge_distances` where the nearest edge is a tip, and inf elsewhere."""
        return np.where(self.nearest_edges % 2, self.edge_distances, np.inf)


def _contact_normals(lines: ContactLines, contact: ProfileContact, sliced: FlankPoints, mate: FlankPoints) -> Array:
    """Choose the normals that point into the sliced member. An edge presses along that of the flank that it touches."""
    mates_edge_touches = (contact.edge_distances < 0) & (contact.nearest_edges // 2 != lines.sliced)
    return np.where(mates_edge_touches[..., None], -sliced.normal, mate.normal)


def _gaps(separations: Array, normals: Array, module: float) -> Array:
    """Measure the gaps along the normals; or, where two points lie side by side and not face to face, between them."""
    gaps = dot(separations, normals)
    sideways = length(separations - gaps[..., None] * normals)
    is_face_to_face = sideways < FOOT_ARRIVED * module + np.maximum(gaps, 0)
    return np.where(is_face_to_face, gaps, length(separations))


def _sliding(lines: ContactLines, from_mate: Array, points: Array) -> Array:
    """Find the velocity of the sliced member's points past the mate, in mm for each radian of the driver."""
    a_moment_later = transform(from_mate @ lines.to_mate(NUDGE), points)
    sense = lines.cycle.facing(DRIVER, lines.side)  # the driver turns the way that its loaded flanks face
    return sense * (a_moment_later - points) / NUDGE


def _loaded_normals(lines: ContactLines, normals: Array, sliding: Array, driven_radii: Array) -> Array:
    """Tilt the normals as the flanks do when they are pressed flat on each other, and so lie square to their sliding.

        n' = n - (n·s) s / (s·s + r²)

    s is the sliding velocity and r the driven flank's own speed, which fades the tilt out where the flanks only roll.
    Without it, the slight slope of an unloaded flank would seem to do much work where it slides fast, as on a worm.
    """
    law = lines.cycle.assembly.law
    speeds = driven_radii * (law(lines.time + NUDGE) - law(lines.time))[:, None] / NUDGE
    tilt = dot(normals, sliding) / (dot(sliding, sliding) + speeds**2)
    return normals - tilt[..., None] * sliding


def _moment_arms(lines: ContactLines, member: PairMember, to_mate: Array, points: Array, forces: Array) -> Array:
    """Find the moments about a member's axis of unit forces on the sliced member, or of their reactions on the mate.

    A moment is positive if it pushes the member's loaded flanks back.
    """
    if member is not lines.sliced:
        points = transform(to_mate, points)
        forces = -rotate(to_mate, forces)
    return -lines.cycle.facing(member, lines.side) * cross(points, forces)[..., 2]


def cut_into_strips(lines: ContactLines, contact: ProfileContact, friction: float = 0.0) -> Strips:
    """Measure the strips of some refined lines."""
    to_mate = lines.to_mate()
    from_mate = inverse(to_mate)
    sliced = lines.flank_points(lines.sliced, lines.on_sliced)
    mate = lines.flank_points(lines.sliced.other, lines.on_mate, from_mate)
    points = sliced.point
    normals = _contact_normals(lines, contact, sliced, mate)
    gaps = _gaps(points - mate.point, normals, lines.module)

    driven_radii = np.abs(plan(points if lines.sliced is DRIVEN else transform(to_mate, points)))
    sliding = _sliding(lines, from_mate, points)
    unit_forces = _loaded_normals(lines, normals, sliding, driven_radii) - friction * unit(sliding)
    driven_arms = _moment_arms(lines, DRIVEN, to_mate, points, normals)
    driver_arms = _moment_arms(lines, DRIVER, to_mate, points, unit_forces)
    can_drive = (driven_arms > _LEAST_MOMENT_ARM * driven_radii) & (driver_arms > 0)

    runs = np.array_split(points, 2 if lines.cycle.projectors[lines.sliced].blank.groove else 1, axis=1)
    chords = np.concatenate([np.gradient(run, axis=1) for run in runs], axis=1)
    directions = unit(chords)
    lengths = np.minimum(length(chords), STEEPEST_LINE * length(sliced.dv) * lines.spacing)
    # The flanks have no relative curvature along the line. So by Euler's formula, a profile that crosses it at an angle
    # φ has sin²φ of the curvature that lies square to it.
    crossing_sine = np.maximum(length(cross(directions, unit(sliced.du))), 1 / STEEPEST_LINE**2)
    return Strips(
        points=points,
        unit_forces=unit_forces,
        directions=directions,
        gaps=np.where(can_drive, gaps, np.inf),
        driven_arms=np.where(can_drive, driven_arms, 1.0),
        driver_arms=driver_arms,
        lengths=lengths,
        radii=crossing_sine**2 / contact.curvature,
        edge_distances=contact.edge_distances,
        nearest_edges=contact.nearest_edges,
    )

"""The forces that the teeth put on each shaft, for choosing its bearings."""

import numpy as np

from gear3d.loaded.distribution import LoadDistribution
from gear3d.loaded.results import ShaftForces
from gear3d.names import DRIVEN, DRIVER, PairMember
from gear3d.numerics import Array, cross, dot, length, unit
from gear3d.tolerances import ROUNDING

_PARALLEL = 0.1  # the sine of a shaft angle that is only an error of assembly
_NEAR_COMMON_NORMAL = 1.5  # depths of a tooth: a worm's load lies within this of the line of centres, a hypoid's not
_DIGITS = 9  # what is left of a force that cancels is rounded away


def shaft_forces(distribution: LoadDistribution, lifts: list[float], runs_back: bool = False) -> dict[str, ShaftForces]:
    """Sum the forces on each member, by its name. `lifts` raise each member's frame to that of its files.

    They are the mean through the cycle; or, where the ratio varies, those at the step of the greatest force.
    If it `runs_back`, the second member drives.
    """
    cycle = distribution.cycle
    points, forces, _ = distribution.in_assembly()
    weights = distribution.loads.forces
    worst_step = int(np.argmax(length(distribution.by_step(forces, np.add))))
    if cycle.assembly.passes > 1:
        at_worst = distribution.lines.step == worst_step
        points = points[at_worst]
        forces = forces[at_worst]
        weights = weights[at_worst]
    else:
        forces = forces / cycle.steps
    load_centre = np.average(points.reshape(-1, 3), axis=0, weights=weights.ravel())
    poses = list(cycle.assembly.poses(distribution.times[worst_step]))
    mesh_point = _mesh_point(load_centre, poses, cycle.projectors[DRIVEN].blank.depth)
    return {
        body.name: _resolved(member, poses[member], lifts[member], points, forces, mesh_point, runs_back)
        for member, body in zip(PairMember, distribution.contact.bodies, strict=True)
    }


def _mesh_point(load_centre: Array, poses: list[Array], tooth_depth: float) -> Array:
    """Return the point (3,) that the radial direction aims at: the load's centre, moved onto any line of centres."""
    driver_axis, driven_axis = (pose[:3, 2] for pose in poses)
    driver_origin, driven_origin = (pose[:3, 3] for pose in poses)
    between_origins = driven_origin - driver_origin
    normal = cross(driver_axis, driven_axis)
    if length(normal) < _PARALLEL:
        normal = cross(driver_axis, between_origins)
    normal = unit(normal)
    axes_are_coplanar = abs(dot(between_origins, normal)) < tooth_depth
    if axes_are_coplanar:
        return load_centre - dot(load_centre - driver_origin, normal) * normal
    to_crossing = np.linalg.solve(np.transpose([driver_axis, -driven_axis, normal]), between_origins)[0]
    crossing_point = driver_origin + to_crossing * driver_axis
    on_common_normal = crossing_point + dot(load_centre - crossing_point, normal) * normal
    is_near = length(on_common_normal - load_centre) < _NEAR_COMMON_NORMAL * tooth_depth
    return on_common_normal if is_near else load_centre


def _resolved(
    member: PairMember, pose: Array, lift: float, points: Array, on_driver: Array, mesh_point: Array, runs_back: bool
) -> ShaftForces:
    """Reduce forces at points, both (line, strip, 3), to one force in a member's own directions."""
    origin = pose[:3, 3]
    axis = pose[:3, 2]
    around = unit(cross(axis, mesh_point - origin))
    outward = cross(around, axis)
    forces = on_driver if member is DRIVER else -on_driver
    force = forces.sum(axis=(0, 1))
    moment = cross(points - origin, forces).sum(axis=(0, 1))
    tangential = dot(force, around)
    torque = dot(moment, axis)
    # The driver turns against the force on it, and its mate with it.
    turns_anticlockwise = (torque > 0) == (member is (DRIVER if runs_back else DRIVEN))
    return ShaftForces(
        tangential=_rounded(abs(tangential)),
        radial=_rounded(-dot(force, outward)),
        axial=_rounded(-dot(force, axis)),
        # At this radius and z, the one force has the same moments as all the strips', about the axis and `outward`.
        radius=_rounded(torque / (tangential or ROUNDING)),
        z=_rounded(lift - dot(moment, outward) / (tangential or ROUNDING)),
        torque=_rounded(abs(torque) / 1000),
        turns="anticlockwise" if turns_anticlockwise else "clockwise",
    )


def _rounded(value: Array) -> float:
    return round(float(value), _DIGITS) + 0.0  # adding zero turns -0.0 into 0.0

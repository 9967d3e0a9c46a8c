"""Join a cross's arms to its boss, as a mesh or as a solid. Only the solid needs the kernel."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from gear3d.blanks.body import Body
from gear3d.blanks.plain_body import Arm
from gear3d.kinematics.se3 import transform, translation
from gear3d.numerics import TAU, raised
from gear3d.solids.mesh import Mesh, make_mesh
from gear3d.solids.mesh_cuts import chords_of_circle, facets
from gear3d.tolerances import SLIVER_OF_MESH

if TYPE_CHECKING:
    import cadquery

_SUNK = 0.5  # of the way to the axis: an arm begins within the boss, so that no faces coincide
_DECIMALS = 4  # to which the normals of one flat face agree


def _foot(arm: Arm, boss: Body) -> float:
    return _SUNK * arm.start if boss.bands else arm.start


def cross_mesh(boss: Body, arms: Sequence[Arm], tolerance: float) -> Mesh:
    """Mesh a cross, with its back on z = 0. The boss of a plain pin has no faces."""
    from manifold3d import Manifold, Mesh64

    pieces = []
    for arm in arms:
        count = chords_of_circle(arm.diameter, tolerance)
        circle = arm.diameter / 2 * np.exp(1j * TAU * np.arange(count) / count)
        ends = np.vstack([raised(circle, along) for along in (_foot(arm, boss), arm.reach)])
        pieces.append(Manifold.hull_points(transform(translation(z=boss.lift) @ arm.frame, ends)))
    if boss.bands:
        vertices, faces, _ = make_mesh(None, None, boss, tolerance)
        pieces.append(Manifold(Mesh64(vertices, faces.astype(np.uint64))))
    joined = sum(pieces[1:], pieces[0]).simplify(SLIVER_OF_MESH).to_mesh64()
    vertices = np.array(joined.vert_properties)
    faces = np.array(joined.tri_verts, dtype=int)

    # The wall of each arm is one patch, and each flat face another.
    centres, normals = facets(vertices, faces)
    _, patches = np.unique(normals.round(_DECIMALS) + 0.0, axis=0, return_inverse=True)
    patches = patches.ravel()  # NumPy 2.0.0 gives a column
    for number, arm in enumerate(arms):
        axis = arm.frame[:3, 2]
        is_beyond_boss = centres @ axis > arm.start
        is_on_arm = np.hypot(centres @ arm.frame[:3, 0], centres[:, 2] - boss.lift) < arm.diameter / 2
        patches[is_beyond_boss & is_on_arm & (np.abs(normals @ axis) < 1 / 2)] = -1 - number
    return Mesh(vertices, faces, patches)


def cross_solid(boss: Body, arms: Sequence[Arm], module: float) -> "cadquery.Solid":
    """Make the solid of a cross, likewise."""
    from cadquery import Plane, Workplane

    from gear3d.solids.brep import make_solid

    rods = []
    for arm in arms:
        foot = _foot(arm, boss)
        x, _, axis, origin = map(tuple, (translation(z=boss.lift) @ arm.frame @ translation(z=foot))[:3].T)
        rod = Workplane(Plane(origin, x, axis)).circle(arm.diameter / 2).extrude(arm.reach - foot, clean=False)
        rods.append(rod.solids().val())
    if not boss.bands:
        return rods[0]
    (solid,) = make_solid(None, boss, module).fuse(*rods).Solids()
    return solid

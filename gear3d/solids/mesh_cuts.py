"""Cut the cross holes out of a mesh."""

from typing import Any

import numpy as np

from gear3d.blanks.body import Body, CrossHole
from gear3d.numerics import Array, cross, unit
from gear3d.tolerances import SLIVER_OF_MESH

_NORMAL_WEIGHT = 100  # of the part's size: so much a triangle's normal counts, beside its place


def facets(vertices: Array, faces: Array) -> tuple[Array, Array]:
    """The centre and the normal of each triangle, both (n, 3)."""
    corners = vertices[faces]
    return corners.mean(axis=1), unit(cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]))


def chords_of_circle(diameter: float, tolerance: float) -> int:
    """Count the chords of a circle, in fours."""
    return 4 * (int(np.pi / 2 * np.sqrt(diameter / (8 * tolerance))) + 3)


def _cutter(hole: CrossHole, tolerance: float) -> Any:
    """Make the room that a drill or an end mill takes, as a manifold."""
    from manifold3d import Manifold

    count = chords_of_circle(hole.diameter, tolerance)
    # A keyway has its full width. A drilling has no corner at its widest, where it may just touch a keyway's sides.
    angles = 2 * np.pi * (np.arange(count) + (0.0 if hole.travel else 0.5)) / count
    circle = hole.diameter / 2 * np.exp(1j * angles)
    outline = np.append(circle + 0.5j * hole.travel, circle - 0.5j * hole.travel) + 1j * hole.z
    return Manifold.hull_points(np.array([(x, y.real, y.imag) for x in (hole.start, hole.reach) for y in outline]))


def with_cuts(
    vertices: Array, faces: Array, patches: Array, body: Body, tolerance: float
) -> tuple[Array, Array, Array]:
    """Return a mesh's vertices (n, 3), faces (m, 3) and patches (m,), once the body's cuts are made."""
    from manifold3d import Manifold, Mesh64
    from scipy.spatial import KDTree

    whole = Manifold(Mesh64(vertices, faces.astype(np.uint64))).as_original()
    cut = whole
    for hole in body.cross_holes:
        cut -= _cutter(hole, tolerance)
    # A corner of a hole may fall beside an edge, and leave a sliver that single precision cannot hold.
    result = cut.simplify(SLIVER_OF_MESH).to_mesh64()
    new_vertices = np.array(result.vert_properties)
    new_faces = np.array(result.tri_verts, dtype=int)

    # A triangle belongs to a tool's wall or floor, or to the patch of the nearest one that faced the same way before.
    centres, normals = facets(new_vertices, new_faces)
    before = facets(vertices, faces)
    weight = _NORMAL_WEIGHT * np.ptp(vertices)
    _, nearest = KDTree(np.hstack([before[0], weight * before[1]])).query(np.hstack([centres, weight * normals]))
    is_from_tool = np.repeat(
        np.array(result.run_original_id) != whole.original_id(), np.diff(result.run_index).astype(int) // 3
    )
    is_floor = normals[:, 0] > 1 - SLIVER_OF_MESH
    return new_vertices, new_faces, np.where(is_from_tool, patches.min() - 1 - is_floor, patches[nearest])

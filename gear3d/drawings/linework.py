"""The lines that a draughtsman would draw of a mesh. Places on the paper are right + i·up."""

from typing import NamedTuple

import numpy as np
import shapely
from scipy.ndimage import minimum_filter

from gear3d.drawings.marks import Layer, Line, lines_of, xy
from gear3d.numerics import Array, cross, dot, length, lerp, plan
from gear3d.solids.mesh import Mesh, facets
from gear3d.tolerances import SLACK
from gear3d.views.raster import rasterise

_PIXELS = 1200  # across the view, for hiding lines
_SHARP = np.cos(np.radians(15))
_MOST_OUTLINE = 0.15  # of a face's edges
_SAME_PLACE = 3  # decimals of a mm of paper
_OFF_LINE = 0.01  # mm of paper, by which a joined line may leave its points


class Edges(NamedTuple):
    ends: Array  # the vertices at both ends, (n, 2)
    normals: Array  # of the triangles on both sides, (n, 2, 3)
    patches: Array  # that those triangles belong to, (n, 2)
    sharp: Array  # whether two faces of the solid meet there at an angle, (n,)
    of_teeth: Array  # whether it lies on the teeth, or at their edge, (n,)


def edges_of(mesh: Mesh) -> Edges:
    _, normals = facets(mesh.vertices, mesh.faces)
    ends = np.sort(np.stack([mesh.faces, np.roll(mesh.faces, -1, axis=1)], axis=-1).reshape(-1, 2), axis=1)
    # Sorted by its ends, an edge lies beside its twin.
    twins = np.lexsort(ends.T).reshape(-1, 2)
    sides = normals[twins // 3]
    patches = mesh.patches[twins // 3]
    sharp = (dot(sides[:, 0], sides[:, 1]) < _SHARP) & (patches[:, 0] != patches[:, 1])
    return Edges(ends[twins[:, 0]], sides, patches - patches.min(), sharp, patches.max(axis=1) >= 0)


def _facing(edges: Edges, toward: Array) -> Array:
    """Whether the triangles beside each edge (n, 2) face a direction (3,).

    A face that is seen edge on does not. Its triangles tilt either way, and each would get an outline of its own.
    """
    facing = edges.normals @ toward > SLACK
    first = edges.patches[:, 0]
    flips = (facing[:, 0] != facing[:, 1]) & (first == edges.patches[:, 1])
    count = edges.patches.max() + 1
    edge_on = np.bincount(first, flips, count) > _MOST_OUTLINE * np.bincount(first, minlength=count)
    return facing & ~edge_on[edges.patches]


def visible(mesh: Mesh, edges: Edges, eye: Array, cut: bool = False) -> Array:
    """The ends (n, 2) of the sharp edges and outlines that are seen by the camera `eye` (3, 3).

    With `cut`, the half that is nearer than the origin is taken away first. Without it, only the teeth's are given.
    """
    points = mesh.vertices @ eye.T
    facing = _facing(edges, eye[2])
    is_line = edges.sharp | (facing[:, 0] != facing[:, 1])
    lines = points[edges.ends[is_line & (edges.of_teeth | cut)]]
    corners = points[mesh.faces]
    if cut:
        lines, corners = (parts[parts[..., 2].mean(axis=1) <= 0] for parts in (lines, corners))
    scale = (_PIXELS - 4) / np.ptp(points[:, :2], axis=0).max()
    origin = points.min(axis=0) - 2 / scale
    corners = (corners - origin) * scale
    corners = corners[cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])[:, 2] > SLACK]
    pixel, _, (depths,) = rasterise(corners, corners[..., 2:], _PIXELS, _PIXELS)
    depth = np.full(_PIXELS**2, -np.inf)
    depth[pixel] = depths
    # A line lies on the surface, which may be steep there: hold it against the furthest of the pixels round it.
    depth = minimum_filter(depth.reshape(_PIXELS, _PIXELS), 3)

    counts = (length(np.diff(lines[..., :2], axis=1))[:, 0] * scale / 6).astype(int) + 1
    owner = np.repeat(np.arange(len(lines)), counts)
    steps = (np.arange(len(owner)) - np.repeat(np.cumsum(counts) - counts, counts))[:, None] + np.array([0, 1])
    pieces = lerp(lines[owner, :1], lines[owner, 1:], (steps / counts[owner, None])[..., None])
    x, y, z = ((pieces.mean(axis=1) - origin) * scale).T
    return plan(pieces[z > depth[np.round(y).astype(int), np.round(x).astype(int)] - 1])


def cut_face(mesh: Mesh, eye: Array) -> shapely.Geometry:
    """Return where the plane through the origin, square to the camera, passes through the metal."""
    from manifold3d import Manifold, Mesh64

    solid = Manifold(Mesh64(np.ascontiguousarray(mesh.vertices @ eye.T), mesh.faces.astype(np.uint64)))
    face = shapely.Polygon()
    for loop in solid.slice(0.0).to_polygons():
        face = face.symmetric_difference(shapely.Polygon(loop).buffer(0))
    return face


def joined(ends: Array, layer: Layer) -> list[Line]:
    """Join short lines, given by their ends (n, 2) on the paper, into long ones. Those that coincide are drawn once."""
    ends = np.unique(np.sort(ends.round(_SAME_PLACE), axis=1), axis=0)
    pieces = shapely.multilinestrings(shapely.linestrings(xy(ends[ends[:, 0] != ends[:, 1]])))
    return lines_of(shapely.simplify(shapely.line_merge(pieces), _OFF_LINE, preserve_topology=False), layer)

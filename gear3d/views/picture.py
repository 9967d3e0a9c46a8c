"""A shaded picture of a train of gears."""

from typing import NamedTuple

import numpy as np
from PIL import Image
from scipy.ndimage import uniform_filter

from gear3d.kinematics.se3 import rotate, transform
from gear3d.numerics import Array, cross, times, unit
from gear3d.tolerances import SLACK
from gear3d.views.raster import rasterise
from gear3d.views.scene import Heading, Scene, camera
from gear3d.views.shots import Shots, moved_apart

_OVERSAMPLE = 2
_CREASE = 0.9  # the cosine between the normals of two neighbouring pixels, under which an edge is drawn
_STEP = 12  # pixels: a jump in depth over which an edge is drawn
# Toward the lamps, as (right, up, toward the eye).
_KEY_LIGHT = unit(np.array([-0.45, 0.65, 0.62]))
_FILL_LIGHT = unit(np.array([0.7, -0.15, 0.5]))
_LAMPS = np.array([_KEY_LIGHT, _FILL_LIGHT, unit(_KEY_LIGHT + np.array([0, 0, 1]))], np.float32)  # the last glints


class _Triangles(NamedTuple):
    corners: Array  # (n, 3, 3)
    normals: Array  # (n, 3, 3)
    members: Array  # (n,)


def _triangles(scene: Scene) -> _Triangles:
    """Gather all members' triangles, in the assembly's frame."""
    of_members = []
    for member, (mesh, pose) in enumerate(zip(scene.meshes.values(), scene.poses, strict=False)):
        points, normals, faces = mesh.shaded()
        of_members.append((transform(pose, points)[faces], rotate(pose, normals)[faces], np.full(len(faces), member)))
    return _Triangles(*map(np.concatenate, zip(*of_members, strict=True)))


def _sharp_edges(normal: Array, depth: Array) -> Array:
    """The pixels (height, width) at which the normal (3, height, width) or the depth (height, width) jumps."""
    edge = np.zeros(depth.shape, bool)
    for axis in (-2, -1):
        edge |= (normal * np.roll(normal, 1, axis)).sum(axis=0) < _CREASE
        edge |= np.abs(np.roll(depth, 1, axis) + np.roll(depth, -1, axis) - 2 * depth) > _STEP
    return edge


def _lit(colours: Array, normals: Array) -> Array:
    """Colours (3, k) under the two lamps, on metal with these normals (3, k)."""
    key, fill, glint = np.maximum(_LAMPS @ normals, 0)
    return colours * (0.3 + 0.6 * key + 0.25 * fill) + 0.25 * np.maximum(glint, 0.5) ** 40


def _view(
    scene: Scene,
    triangles: _Triangles,
    heading: Heading,
    size: tuple[int, int],
    focus: Array | None = None,
    span: float = 0.0,
) -> Image.Image:
    """Render the whole scene, or `span` mm of it round a `focus` (3,)."""
    width, height = (pixels * _OVERSAMPLE for pixels in size)
    eye = camera(*heading)
    corners = times(triangles.corners, eye.T)
    if focus is not None:
        centre = eye @ focus
        scale = height / span
    else:
        low = corners.min(axis=(0, 1))
        high = corners.max(axis=(0, 1))
        centre = (low + high) / 2
        scale = 0.92 * min(width / (high - low)[0], height / (high - low)[1])
    corners = (corners - centre) * scale + [width / 2, height / 2, 0]
    front = cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])[:, 2] > SLACK
    values = np.dstack([times(triangles.normals[front], eye.T), corners[front, :, 2]])
    pixel, triangle, seen = rasterise(corners[front], values, width, height)
    seen[:3] /= np.maximum(np.linalg.norm(seen[:3], axis=0), SLACK)

    layers = np.zeros((4, height * width), np.float32)
    layers[3] = corners[..., 2].min()
    for layer, values_seen in zip(layers, seen, strict=True):
        layer[pixel] = values_seen
    normal = layers[:3].reshape(3, height, width)
    depth = layers[3].reshape(height, width)

    # What lies deeper than its surroundings gets less light, and a sharp edge gets a line.
    reach = max(int(2.5 * scale * scene.module), 3)
    shade = 1 - 0.7 * np.clip((uniform_filter(depth, reach) - depth) / reach, 0, 0.6)
    shade[_sharp_edges(normal, depth)] /= 2
    colours = np.array(scene.colours, np.float32).T.take(triangles.members[front][triangle], axis=1)
    lit = 255 * np.clip(_lit(colours, seen[:3]) * shade.ravel()[pixel], 0, 1)
    channels = np.full((3, height * width), 255, np.uint8)
    for channel, values_seen in zip(channels, lit, strict=True):
        channel[pixel] = values_seen.astype(np.uint8)
    image = Image.merge("RGB", [Image.fromarray(channel.reshape(height, width)[::-1]) for channel in channels])
    return image.resize(size, Image.Resampling.LANCZOS)


def whole_view(scene: Scene, heading: Heading, size: tuple[int, int]) -> Image.Image:
    """Render all of a scene, from an azimuth and an elevation."""
    return _view(scene, _triangles(scene), heading, size)


def picture(scene: Scene, shots: Shots) -> Image.Image:
    """Render the gears in mesh, and a close view of the first mesh's teeth. Between those, a set is seen apart."""
    close = shots.close_ups[0]
    in_mesh = scene.only(close.members)
    gear_size = max(np.ptp(points, axis=0).max() for points in in_mesh.points)
    close_span = min(12 * close.module, gear_size)
    views = [whole_view(scene, shots.heading, (840, 640))]
    if shots.apart:
        views.append(whole_view(moved_apart(scene, shots.apart), shots.apart_heading, (600, 640)))
    views.append(_view(in_mesh, _triangles(in_mesh), close.heading, (540, 600), close.focus, close_span))
    image = Image.new("RGB", (sum(view.width for view in views) + 20, 640), "white")
    left = 0
    for view in views:
        image.paste(view, (left, (image.height - view.height) // 2))
        left += view.width
    return image

"""How a train is shown: from where the whole is seen, how a set comes apart, and the close view of each mesh."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gear3d.kinematics.se3 import inverse, rotate, transform, translation
from gear3d.names import PINION
from gear3d.numerics import TAU, Array, cross, plan, times
from gear3d.tolerances import ROUNDING, SLACK
from gear3d.trains.train import GearMesh, Train
from gear3d.views.raster import rasterise
from gear3d.views.scene import Heading, Scene, camera

_APART_ELEVATION = 0.42  # radians: low, so that the eye sees between the parts
_GAP = 0.34  # of the sum of two neighbours' radii, left between them when they are apart
_COARSE_CHORD = 0.02  # modules, of the triangles in which the teeth's engagement is found
_GLANCE = 40  # pixels across a trial view
_GLANCE_SPAN = 4  # modules across a trial view of the teeth
_CLEARLY_BETTER = 1.2  # a set is seen from another side only if that shows so much more of its gears


class CloseUp(NamedTuple):
    """A close view of the teeth of one mesh."""

    name: str  # of a set's pair
    members: list[int]  # the places in the scene of those that are shown
    focus: Array  # at t = 0, shape (3,)
    heading: Heading
    module: float
    carrier: str | None = None  # the joint that the mesh travels with


class Shots(NamedTuple):
    """The views of a train."""

    heading: Heading
    close_ups: list[CloseUp]
    apart: list[float] | None = None  # how far each instance of a set moves along its own axis, in mm

    @property
    def apart_heading(self) -> Heading:
        azimuth, elevation = self.heading
        return azimuth, float(np.copysign(_APART_ELEVATION, elevation))


def moved_apart(scene: Scene, travels: Sequence[float]) -> Scene:
    """Return a scene with each instance moved along its own axis."""
    return replace(scene, poses=[pose @ translation(z=z) for pose, z in zip(scene.poses, travels, strict=True)])


def _heading_of(toward: Array) -> Heading:
    """Return the azimuth and the elevation of a unit vector (3,) toward the eye."""
    return float(np.angle(plan(toward))), float(np.clip(np.arcsin(toward[2]), -1.5, 1.5))


def _glance(scene: Scene, heading: Heading, centre: Array, span: float) -> tuple[Array, Array]:
    """Look at `span` mm round a centre (3,), coarsely. Return each pixel's instance (k,) and its nearness (k,)."""
    triangles = [scene.triangles(member) for member in range(len(scene.poses))]
    members = np.repeat(np.arange(len(triangles)), [len(of_one) for of_one in triangles])
    corners = times(np.concatenate(triangles) - centre, camera(*heading).T) * _GLANCE / span
    corners[..., :2] += _GLANCE / 2
    is_front = cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])[:, 2] > SLACK
    has_pixel = (np.ceil(corners.min(axis=1)) <= corners.max(axis=1))[:, :2].all(axis=1)
    drawn = is_front & has_pixel
    _, triangle, (nearness,) = rasterise(corners[drawn], corners[drawn, :, 2:], _GLANCE, _GLANCE)
    return members[drawn][triangle], nearness


def _middle(points: Array) -> Array:
    """Return the middle (3,) of the box round some points (n, 3)."""
    return (points.min(axis=0) + points.max(axis=0)) / 2


def _heading(scene: Scene, train: Train) -> Heading:
    """Look at a set from a side on which no gear is hidden, by a carrier or by another. The usual side comes first."""
    points = np.vstack(scene.points)
    centre = _middle(points)
    span = float(np.linalg.norm(np.ptp(points, axis=0)))
    has_teeth = np.array([bool(part.seated_teeth) for part in train.instances.values()])
    azimuth, elevation = scene.heading
    headings = [(azimuth + quarter * TAU / 4, up) for up in (elevation, -elevation) for quarter in range(4)]
    pixels = [np.bincount(_glance(scene, heading, centre, span)[0], minlength=len(has_teeth)) for heading in headings]
    seen = np.exp(np.log1p(pixels)[:, has_teeth].mean(axis=1))  # a geometric mean, so a small gear counts as much
    return headings[np.argmax(_CLEARLY_BETTER * seen >= seen.max())]


def _close_up(scene: Scene, train: Train, mesh: GearMesh) -> CloseUp:
    """Look at a set's mesh as at a pair's. Parallel teeth are seen from the end at which less stands before them."""
    start = np.zeros(())
    module = mesh.gears[PINION].module
    frames = [train.joint_pose(name, start) @ seat for name, seat in zip(mesh.between, mesh.seats, strict=True)]
    as_pair = mesh.pairing.assembly.poses(mesh.pinion_angle(start))
    pair = Scene(
        {str(number): gear.triangulated(_COARSE_CHORD * module) for number, gear in enumerate(mesh.gears)},
        [pose @ translation(z=-gear.lift) for pose, gear in zip(as_pair, mesh.gears, strict=True)],
        module,
        scene.colours[:2],
    )
    placing = frames[PINION] @ inverse(as_pair[PINION])
    focus = transform(placing, pair.focus)
    toward = camera(*pair.close_heading)[2]
    ends = [toward, toward * [1, 1, -1]] if pair.is_parallel else [toward]
    members = [list(train.instances).index(name) for name in (*mesh.between, *mesh.loose_teeth)]
    shown = scene.only(members)
    headings = [_heading_of(rotate(placing, end)) for end in ends]
    # In whole modules, so that two ends that are alike do not differ by chance.
    nearness = [_glance(shown, heading, focus, _GLANCE_SPAN * module)[1].max() for heading in headings]
    in_the_way = np.floor((np.array(nearness) - min(nearness)) * _GLANCE_SPAN / _GLANCE)
    _, heading = min(zip(in_the_way, headings, strict=True), key=lambda end: (end[0], -end[1][1]))
    carrier = next(filter(None, (train.joints[name].carrier for name in mesh.between)), None)
    return CloseUp(mesh.pair, members, focus, heading, module, carrier)


class _Layer(NamedTuple):
    """The copies of a part that lie side by side, as planets do."""

    members: list[int]  # their places in the scene
    middle: float  # along their axes, from the middle of the first instance
    half_height: float
    radius: float  # of them all together
    centroid: float  # of its surface. By that a carrier lies under the sun, however long its pins are


def _centroid(triangles: Array) -> Array:
    """Return the centroid (3,) of a surface (n, 3, 3)."""
    areas = np.linalg.norm(cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0]), axis=1)
    return np.average(triangles.mean(axis=1), axis=0, weights=areas)


def _layers(scene: Scene, parts: list[str], members: Array, axis: Array) -> list[_Layer]:
    """Sort some members (n,), whose axes lie along `axis` (3,), into layers from the lowest up. `parts` names all."""
    centre = _middle(scene.points[0])
    alike = defaultdict(list)
    for member in members:
        heights = (scene.points[member] - centre) @ axis
        low, high = np.round([heights.min(), heights.max()], 2)
        alike[parts[member], low, high].append(member)
    layers = []
    for (_, low, high), copies in alike.items():
        across = cross(np.vstack([scene.points[member] for member in copies]), axis)
        radius = np.ptp(across, axis=0).max() / 2
        centroid = (_centroid(scene.triangles(copies[0])) - centre) @ axis
        layers.append(_Layer(copies, (low + high) / 2, (high - low) / 2, radius, round(centroid, 1)))
    return sorted(layers, key=lambda layer: (layer.centroid, -layer.radius))


def _stacked(layers: list[_Layer]) -> Array:
    """Return how far (n,) each of some layers moves. Each goes twice as far out, or further."""
    doubled = np.array([2 * layer.middle for layer in layers])
    middles = doubled.copy()
    for upper in range(1, len(layers)):
        both = layers[upper - 1 : upper + 1]
        room = sum(layer.half_height + _GAP * layer.radius for layer in both)
        middles[upper] = max(middles[upper], middles[upper - 1] + room)
    return middles - np.mean(middles - doubled) - doubled / 2


def _apart(scene: Scene, train: Train) -> list[float]:
    """Find how far each instance moves along its own axis, so that those on parallel axes lie one over another."""
    parts = [part.name for part in train.instances.values()]
    axes = np.array([pose[:3, 2] for pose in scene.poses])
    cosines = axes @ axes.T
    leaders = np.argmax(np.abs(cosines) > 1 - ROUNDING, axis=1)  # for each instance, the first one parallel to it
    travels = np.zeros(len(axes))
    for leader in np.unique(leaders):
        layers = _layers(scene, parts, np.flatnonzero(leaders == leader), axes[leader])
        stacked = _stacked(layers)
        # The first instance stays, so a differential's spiders leave along the arms of their cross.
        stacked -= sum(travel for layer, travel in zip(layers, stacked, strict=True) if 0 in layer.members)
        for layer, travel in zip(layers, stacked, strict=True):
            travels[layer.members] = travel * np.sign(cosines[layer.members, leader])
    return travels.tolist()


def shots_of(scene: Scene, train: Train) -> Shots:
    """Choose the views of a train, of whose instances the scene was made."""
    pairs: dict[str, GearMesh] = {}
    for mesh in train.meshes:
        if mesh.pair:
            pairs.setdefault(mesh.pair, mesh)
    if not pairs:
        every = list(range(len(scene.poses)))
        return Shots(scene.heading, [CloseUp("", every, scene.focus, scene.close_heading, scene.module)])
    return Shots(
        _heading(scene, train), [_close_up(scene, train, mesh) for mesh in pairs.values()], _apart(scene, train)
    )

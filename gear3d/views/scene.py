"""A train of gears as something to draw."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import cycle

import numpy as np
from scipy.spatial import KDTree

from gear3d.kinematics.se3 import inverse, transform
from gear3d.numerics import Array, plan, unit
from gear3d.solids.mesh import Mesh
from gear3d.tolerances import ROUNDING
from gear3d.trains.train import Train

Colour = tuple[float, float, float]

Heading = tuple[float, float]  # the eye's azimuth and elevation, in radians

_COLOURS = (
    (0.89, 0.66, 0.29),  # brass
    (0.52, 0.63, 0.75),  # steel
    (0.56, 0.72, 0.55),  # sage
    (0.80, 0.52, 0.45),  # copper
    (0.66, 0.55, 0.78),  # violet
    (0.33, 0.69, 0.70),  # teal
    (0.82, 0.82, 0.80),  # silver
    (0.88, 0.58, 0.72),  # rose
    (0.62, 0.62, 0.27),  # olive
    (0.32, 0.45, 0.78),  # blue
    (0.55, 0.40, 0.29),  # brown
    (0.40, 0.43, 0.47),  # slate
)
_FOCUS_POINTS = 8000  # of a member's vertices, about: enough to find where its teeth engage
_GAMMA = 2.2  # glTF's colours are linear


def part_colours(train: Train) -> dict[str, Colour]:
    """Give each part its red, green and blue, by its name."""
    return dict(zip(train.parts, cycle(_COLOURS)))


@dataclass(frozen=True, eq=False)
class Scene:
    """The parts of a train, meshed and placed. `focus` and the headings take the first two to be in mesh."""

    meshes: dict[str, Mesh]  # by the instance's label
    poses: list[Array]  # each (4, 4)
    module: float
    colours: list[Colour]
    is_lone_rack: bool = False  # its teeth face +Y, away from the usual eye

    @cached_property
    def points(self) -> list[Array]:
        """Each member's vertices (n, 3), in its pose."""
        return [transform(pose, mesh.vertices) for mesh, pose in zip(self.meshes.values(), self.poses, strict=True)]

    @cached_property
    def focus(self) -> Array:
        """The middle (3,) of the zone where the teeth engage."""
        if self.is_lone_rack:
            (points,) = self.points
            return points[np.argmax(points[:, 1] + points[:, 2] - np.abs(points[:, 0]))] - [0, self.module, 0]
        if len(self.points) == 1:  # any tooth of a single gear will do
            (points,) = self.points
            return points[np.argmin(points[:, 1])]
        first, second = (points[:: 1 + len(points) // _FOCUS_POINTS] for points in self.points[:2])
        gaps, _ = KDTree(second).query(first)
        zone = transform(inverse(self.poses[0]), first[gaps <= gaps.min() + self.module / 2])
        # The zone may reach right round the axis, as a cycloidal disc's does. Its middle must still lie on the teeth.
        middle = np.abs(plan(zone)).mean() * np.exp(1j * np.angle(plan(zone).mean()))
        return transform(self.poses[0], np.array([middle.real, middle.imag, zone[:, 2].mean()]))

    def triangles(self, member: int) -> Array:
        """Return the corners (n, 3, 3) of a member's triangles, in its pose."""
        return self.points[member][list(self.meshes.values())[member].faces]

    def only(self, members: list[int]) -> "Scene":
        """Return the scene of some of its members, given by their places in it."""
        labels = list(self.meshes)
        return replace(
            self,
            meshes={labels[member]: self.meshes[labels[member]] for member in members},
            poses=[self.poses[member] for member in members],
            colours=[self.colours[member] for member in members],
        )

    @property
    def is_parallel(self) -> bool:
        """Whether every member's axis lies along Z."""
        return all(abs(pose[2, 2]) > 1 - ROUNDING for pose in self.poses)

    @property
    def heading(self) -> Heading:
        """The azimuth and elevation of an eye that sees the teeth of all the members."""
        if self.is_lone_rack:
            return 1.9, 0.8
        return (-1.35, 0.95) if self.is_parallel else (-2.05, 0.6)

    @property
    def close_heading(self) -> Heading:
        """The azimuth and elevation of an eye that looks along the teeth into the mesh."""
        if self.is_lone_rack:
            return 1.9, 1.1
        return (-1.35, 1.3) if self.is_parallel else (-2.75, 0.5)

    def glb(self) -> bytes:
        """Return the bytes of a glTF file, which is in metres with Y up."""
        import trimesh
        from trimesh.visual.material import PBRMaterial

        scene = trimesh.Scene()
        upright = np.eye(4)
        upright[:3, :3] = np.array([[1, 0, 0], [0, 0, 1], [0, -1, 0]]) / 1000
        for (name, mesh), pose, colour in zip(self.meshes.items(), self.poses, self.colours, strict=True):
            points, normals, faces = mesh.shaded()
            metal = PBRMaterial(
                baseColorFactor=[*np.power(colour, _GAMMA), 1.0], metallicFactor=0.5, roughnessFactor=0.45
            )
            part = trimesh.Trimesh(
                points,
                faces,
                vertex_normals=normals,
                process=False,
                visual=trimesh.visual.TextureVisuals(material=metal),
            )
            scene.add_geometry(part, node_name=name, geom_name=name, transform=upright @ pose)
        return bytes(scene.export(file_type="glb", include_normals=True))


def camera(azimuth: float, elevation: float) -> Array:
    """Rows (3, 3) that take a point to (right, up, toward the eye)."""
    toward = np.array([np.cos(azimuth) * np.cos(elevation), np.sin(azimuth) * np.cos(elevation), np.sin(elevation)])
    right = unit(np.cross([0, 0, 1], toward))
    return np.array([right, np.cross(toward, right), toward])

"""Read our own files back, so that the proof judges what was written. None of this serves files from elsewhere."""

import re
import zipfile
from pathlib import Path
from typing import NamedTuple

import numpy as np

from gear3d.blanks.outline import Side
from gear3d.numerics import Array, cross
from gear3d.solids.step_text import STRING
from gear3d.tolerances import SAME_POINT

_STL_FACET = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])
_STEP_VERTEX = re.compile(r"VERTEX_POINT\('',#(\d+)\);\s*#\1 = CARTESIAN_POINT\('',\(([^)]*)\)")
_DXF_MILLIMETRES = 4


class MeshFile(NamedTuple):
    corners: Array  # (triangles, 3, 3)
    in_mm: bool


class OutlineFile(NamedTuple):
    loops: list[list[Side]]  # those that are closed, as seen from above
    in_mm: bool


def read_stl(path: Path) -> MeshFile:
    data = path.read_bytes()
    count = min(int.from_bytes(data[80:84], "little"), (len(data) - 84) // _STL_FACET.itemsize)
    return MeshFile(np.frombuffer(data, _STL_FACET, count, offset=84)["corners"], in_mm=True)  # STL states no unit


def read_3mf(path: Path) -> MeshFile:
    """The triangles as the build item places them, but for its shift."""
    with zipfile.ZipFile(path) as archive:
        model = archive.read("3D/3dmodel.model").decode()
    vertices = np.array(re.findall(r'<vertex x="([^"]+)" y="([^"]+)" z="([^"]+)"', model), float)
    faces = np.array(re.findall(r'<triangle v1="(\d+)" v2="(\d+)" v3="(\d+)"', model), int)
    (transform,) = re.findall(r'transform="([^"]+)"', model)
    turn = np.array(transform.split()[:9], float).reshape(3, 3)
    return MeshFile((vertices @ turn)[faces], 'unit="millimeter"' in model)


def read_glb(path: Path) -> tuple[dict[str, MeshFile], dict[str, Array]]:
    """Each member's triangles; and each one's pose (4, 4), in mm and with Z up."""
    import trimesh

    scene = trimesh.load(path, process=False)
    from_gltf = np.array([[1000, 0, 0, 0], [0, 0, -1000, 0], [0, 1000, 0, 0], [0, 0, 0, 1]])
    meshes = {}
    poses = {}
    for node in scene.graph.nodes_geometry:
        pose, geometry = scene.graph[node]
        meshes[node] = MeshFile(np.array(scene.geometry[geometry].triangles), in_mm=True)
        poses[node] = from_gltf @ pose
    return meshes, poses


def read_dxf(path: Path) -> OutlineFile:
    """Read the closed polylines of a DXF that gear3d wrote."""
    import ezdxf

    document = ezdxf.readfile(path)
    loops = []
    for polyline in document.modelspace().query("LWPOLYLINE"):
        x, y, bulges = np.array(polyline.get_points("xyb")).T
        corners = x + 1j * y
        sweeps = np.where(np.abs(bulges) > SAME_POINT, 4 * np.arctan(bulges), 0.0)
        if polyline.closed:
            loops.append(list(map(Side.between, corners, np.roll(corners, -1), sweeps)))
    return OutlineFile(loops, document.units == _DXF_MILLIMETRES)


def _svg_loop(steps: str) -> list[Side]:
    """The sides of one closed path of lines and circular arcs. SVG has Y down."""
    corners = []
    sweeps = []
    for command, text in re.findall(r"([MLA])([^MLA]+)", steps):
        numbers = [float(number) for number in text.split()]
        corners.append(complex(numbers[-2], -numbers[-1]))
        if command == "A":
            radius, _, _, is_large, is_clockwise = numbers[:5]
            sweep = 2 * np.arcsin(min(abs(corners[-1] - corners[-2]) / (2 * radius), 1))
            sweeps.append((2 * np.pi - sweep if is_large else sweep) * (-1 if is_clockwise else 1))
        elif command == "L":
            sweeps.append(0.0)
    return list(map(Side.between, corners, corners[1:], sweeps))


def read_svg(path: Path) -> OutlineFile:
    attributes = dict(re.findall(r'([\w-]+)="([^"]*)"', path.read_text("utf-8")))
    _, _, width, height = attributes["viewBox"].split()
    in_mm = (attributes["width"], attributes["height"]) == (f"{width}mm", f"{height}mm")
    *closed_paths, _ = attributes["d"].split("Z")
    return OutlineFile(list(map(_svg_loop, closed_paths)), in_mm)


def _decoded(string: str) -> str:
    """Return the text of a STEP string."""
    text = string[1:-1].replace("''", "'")
    return re.sub(r"\\X[24]\\(\w+)\\X0\\", lambda code: chr(int(code[1], 16)), text)


class StepFile:
    """The text of a STEP file. The kernel would take twice as long to read it as it took to write it."""

    def __init__(self, path: Path) -> None:
        self._text = path.read_text("ascii")

    @property
    def in_mm(self) -> bool:
        units = re.findall(r"LENGTH_UNIT\(\)([^;]*);", self._text)
        return bool(units) and all("SI_UNIT(.MILLI.,.METRE.)" in unit for unit in units)

    @property
    def face_count(self) -> int:
        return self._text.count("ADVANCED_FACE(")

    @property
    def vertices(self) -> Array:
        """Shape (n, 3)."""
        rows = [numbers.split(",") for _, numbers in _STEP_VERTEX.findall(self._text)]
        return np.array(rows, float).reshape(-1, 3)

    def _entity(self, reference: str) -> str:
        """The text of the entity that a reference such as #12 names."""
        start = self._text.index(f"\n{reference} = ") + len(reference) + 4
        return self._text[start : self._text.index(";", start)]

    def _references(self, reference: str) -> list[str]:
        return re.findall(r"#\d+", self._entity(reference))

    def _placement(self, reference: str) -> Array:
        """An AXIS2_PLACEMENT_3D, as a pose (4, 4)."""
        triples = (re.findall(r"\(([^()]+)\)", self._entity(part))[-1] for part in self._references(reference))
        origin, z, x = np.array([triple.split(",") for triple in triples], float)
        pose = np.eye(4)
        pose[:3] = np.column_stack([x, cross(z, x), z, origin])
        return pose

    @property
    def poses(self) -> dict[str, Array]:
        """The pose (4, 4) of each instance in an assembly, by its name."""
        poses = {}
        for relation, use in re.findall(r"CONTEXT_DEPENDENT_SHAPE_REPRESENTATION\((#\d+),(#\d+)\)", self._text):
            own_frame, placed = map(self._placement, self._references(self._references(relation)[-1]))
            (occurrence,) = self._references(use)
            _, name, _ = re.findall(STRING, self._entity(occurrence))
            poses[_decoded(name)] = placed @ np.linalg.inv(own_frame)
        return poses

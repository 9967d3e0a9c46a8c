"""Outside judges of exported files. Nothing here imports gear3d: it is matrices and other readers."""

import hashlib
import json
from functools import cached_property, wraps
from pathlib import Path

import manifold3d
import numpy as np
import pandas
import trimesh
from scipy.spatial.transform import Rotation


def _read_once(count):
    """Have a reader keep what it made of its last few files. It knows them by their bytes, wherever they lie."""

    def decorate(read):
        kept = {}

        @wraps(read)
        def remembering(path):
            digest = hashlib.sha256(Path(path).read_bytes()).digest()
            if digest not in kept:
                kept[digest] = read(path)
                if len(kept) > count:
                    del kept[next(iter(kept))]
            return kept[digest]

        return remembering

    return decorate


def report_in(folder):
    return json.loads((folder / "report.json").read_text())


@_read_once(40)
def _imported_solid(path):
    import cadquery

    (solid,) = cadquery.importers.importStep(str(path)).solids().vals()
    return solid


def solid_in(path):
    """Read the one solid of a STEP file. It is the caller's own, to move or to mesh."""
    return _imported_solid(path).copy()


def face_points(face, along=6, across=5):
    """Points all over a face of a tooth, from edge to edge, off any grid that it was fitted on."""
    surface = face._geomAdaptor()
    steps = [np.linspace(0, 1, n) ** 1.13 for n in (across, along)]
    if face.geomType() == "BSPLINE":
        u0, u1, v0, v1 = face._uvBounds()
        places = [(u0 + a * (u1 - u0), v0 + b * (v1 - v0)) for a in steps[0] for b in steps[1]]
    else:
        first, second = _lengthwise_edges(face, steps[0])
        places = (first[:, None] + (second - first)[:, None] * steps[1][:, None]).reshape(-1, 2)
    return np.array([surface.Value(*place).Coord() for place in places])


def _lengthwise_edges(land, fractions):
    """Places on the two edges of a turned land that do not run round the axis, in the face's parameters."""
    from OCP.BRepAdaptor import BRepAdaptor_Curve2d

    def run(edge):
        x, y, z = np.array([edge.startPoint().toTuple(), edge.endPoint().toTuple()]).T
        return np.hypot(np.ptp(np.hypot(x, y)), np.ptp(z))

    for edge in sorted(land.Edges(), key=run)[-2:]:
        curve = BRepAdaptor_Curve2d(edge.wrapped, land.wrapped)
        steps = curve.FirstParameter() + (curve.LastParameter() - curve.FirstParameter()) * fractions
        yield np.array([curve.Value(t).Coord() for t in steps])


def tooth_faces(solid):
    """A gear's splines, and the lands and flanks between them. They come before the faces of its body."""
    faces = solid.Faces()
    return faces[: 1 + max(number for number, face in enumerate(faces) if face.geomType() == "BSPLINE")]


def distance(shape, point):
    import cadquery

    return shape.distance(cadquery.Vertex.makeVertex(*point))


def volume(solid):
    """Integrated adaptively, which on teeth is both closer and sooner done than CadQuery's `Volume()`."""
    from OCP.BRepGProp import BRepGProp
    from OCP.GProp import GProp_GProps

    properties = GProp_GProps()
    BRepGProp.VolumeProperties_s(solid.wrapped, properties, 1e-9)
    return properties.Mass()


def turned(points, axis, angle):
    angle = np.broadcast_to(angle, np.broadcast_shapes(np.shape(angle), points.shape[:-1]))
    points = np.broadcast_to(points, (*angle.shape, 3))
    rotation = Rotation.from_rotvec(angle.reshape(-1, 1) * np.asarray(axis, float))
    return rotation.apply(points.reshape(-1, 3).copy()).reshape(points.shape)


def about_z(angle):
    matrix = np.eye(4)
    matrix[:3, :3] = Rotation.from_rotvec([0, 0, angle]).as_matrix()
    return matrix


def distance_to(polygon):
    """Return a function from places x + iy to their distance from a dense shapely polygon; negative inside."""
    import shapely

    edge = np.array(polygon.exterior.coords)
    tree = shapely.STRtree(shapely.linestrings(np.stack([edge[:-1], edge[1:]], axis=1)))
    shapely.prepare(polygon)

    def signed(xy):
        points = shapely.points(xy.real.ravel(), xy.imag.ravel())
        away = tree.query_nearest(points, return_distance=True, all_matches=False)[1]
        return away.reshape(xy.shape) * np.where(shapely.contains_xy(polygon, xy.real, xy.imag), -1, 1)

    return signed


def slot_points(solid, member):
    """Points on the teeth of a bevel gear, a set for each face, the top lands apart."""
    faces = [face_points(face) for face in tooth_faces(solid)]
    assert len(faces) == 6 * member["teeth"]
    pitch, face = np.radians([member["pitch_angle"], member["face_angle"]])

    def under_tips(points):
        r, z = np.hypot(*points[:, :2].T), points[:, 2] - member["mounting_distance"] - member["apex"]
        heel = member["cone_distance"] * np.sin(face - pitch) - member["addendum"] * np.cos(face - pitch)
        return np.abs(r * np.cos(face) + z * np.sin(face) + heel).max()

    slots = [points for points in faces if under_tips(points) > 1e-3]
    assert len(slots) == 5 * member["teeth"]
    return slots


def crossings(part, radius, z):
    """The angles, in order, at which a circle round Z enters a manifold, and those at which it leaves."""
    entries, exits = [], []
    for loop in part.slice(z).to_polygons():
        a = loop[:, 0] + 1j * loop[:, 1]
        b = np.roll(a, -1)
        cuts = (np.abs(a) < radius) != (np.abs(b) < radius)
        a, b = a[cuts], b[cuts]
        angles = np.angle(a + (b - a) * (radius - np.abs(a)) / (np.abs(b) - np.abs(a)))
        entries += list(angles[np.abs(a) < radius])
        exits += list(angles[np.abs(a) >= radius])
    return np.sort(entries), np.sort(exits)


def outline_in(path, sagitta=1e-5):
    """The loops of a DXF as shapely polygons, the largest first."""
    import ezdxf
    import shapely

    polygons = []
    for polyline in ezdxf.readfile(path).modelspace():
        assert polyline.closed
        x, y, bulges = np.array(polyline.get_points("xyb")).T
        starts = x + 1j * y
        points = []
        for start, end, bulge in zip(starts, np.roll(starts, -1), bulges, strict=True):
            sweep = 4 * np.arctan(bulge) or 1e-12
            count = int(np.sqrt(abs(bulge * (end - start)) / 2 / sagitta)) + 1
            angles = sweep * np.arange(count) / count
            points.append(start + (end - start) * np.expm1(1j * angles) / np.expm1(1j * sweep))
        points = np.concatenate(points)
        polygons.append(shapely.Polygon(np.column_stack([points.real, points.imag])))
    return sorted(polygons, key=lambda polygon: -polygon.area)


@_read_once(8)
def manifold_in(path):
    mesh = trimesh.load(path)
    assert mesh.is_watertight
    assert mesh.is_winding_consistent
    return manifold3d.Manifold(manifold3d.Mesh64(np.array(mesh.vertices), np.array(mesh.faces, dtype=np.uint64)))


@_read_once(8)
def welded(path):
    """Read a binary STL as a manifold, sooner than `manifold_in` does. Only corners with the same bits are joined."""
    corners = np.fromfile(path, [("normal", "<f4", 3), ("corners", "<f4", 9), ("spare", "<u2")], offset=84)["corners"]
    corners = corners.reshape(-1, 3) + np.float32(0)  # -0 becomes 0
    mixers = np.array([0x9E3779B97F4A7C15, 0xC2B2AE3D27D4EB4F, 0x165667B19E3779F9], np.uint64)
    faces, distinct = pandas.factorize(corners.view("<u4") @ mixers)
    vertices = np.empty((len(distinct), 3))
    vertices[faces] = corners
    mesh = manifold3d.Mesh64(vertices, faces.reshape(-1, 3).astype(np.uint64))
    manifold = manifold3d.Manifold(mesh)
    assert manifold.status() == manifold3d.Error.NoError
    return manifold


SLIGHT = 0.02  # radians; the members are cropped for extra turns of the gear up to this


def within(part, other, motions):
    """What of a manifold lies in the box that holds another one through some motions (n, 4, 4)."""
    from manifold3d import Manifold

    points = np.array(other.to_mesh64().vert_properties)[:, :3]
    if not len(points):
        return other
    cell = np.ptp(points, axis=0).max() / 60
    points = points[np.unique(np.round(points / cell) @ [1, 1e3, 1e6], return_index=True)[1]]  # one in each cell
    moved = points @ motions[:, :3, :3].swapaxes(1, 2) + motions[:, None, :3, 3]
    low, high = moved.min(axis=(0, 1)) - 2 * cell, moved.max(axis=(0, 1)) + 2 * cell
    return part ^ Manifold.cube(tuple(high - low)).translate(tuple(low))


class Meshes:
    """The two STL files of a folder, placed by the poses of its report."""

    def __init__(self, folder):
        self.folder = folder
        self.report = report_in(folder)
        self._overlaps_asked = 0
        self.parts = [welded(folder / f"{name}.stl") for name in ("pinion", "gear")]

    def _motion(self, step, turn=0.0):
        pose = self.report["poses"][step]
        return np.linalg.inv(np.array(pose["gear"]) @ about_z(turn)) @ np.array(pose["pinion"])

    @cached_property
    def _cropped(self):
        """Each member, less what never comes into the other's box. A boolean's time grows with all its triangles."""
        turns = np.linspace(-SLIGHT, SLIGHT, 3)
        motions = np.array([self._motion(step, turn) for step in range(len(self.report["poses"])) for turn in turns])
        gear = within(self.parts[1], self.parts[0], motions)
        return within(self.parts[0], gear, np.linalg.inv(motions)), gear

    def overlap(self, step, turn=0.0):
        """The volume that the members share at a pose, with the gear turned further by an angle."""
        self._overlaps_asked += 1
        worth_cropping = self._overlaps_asked > 3
        pinion, gear = self._cropped if abs(turn) <= SLIGHT and worth_cropping else self.parts
        return (pinion.transform(self._motion(step, turn)[:3].copy()) ^ gear).volume()

    def rack_overlap(self, step, further=0.0):
        """The volume that the pinion shares with a rack that has poses, with that slid further along its length."""
        pose = self.report["poses"][step]
        motion = np.linalg.inv(pose["rack"]) @ pose["pinion"]
        return (self.parts[0].transform(motion[:3].copy()).translate((-further, 0, 0)) ^ self._rack).volume()

    @cached_property
    def _rack(self):
        return manifold_in(self.folder / "rack.stl")

    def play(self, step, side, limit, halvings=9):
        """How far the gear turns one way before it touches."""
        low, high = -limit / 4, limit
        for _ in range(halvings):
            middle = (low + high) / 2
            low, high = (low, middle) if self.overlap(step, side * middle) > 1e-10 else (middle, high)
        return (low + high) / 2

    def assert_runs(self, half_play, more=1.25, stride=1):
        """No overlap at any pose; some, with the gear turned `more` than half the backlash either way."""
        steps = range(0, len(self.report["poses"]), stride)
        assert len(self.report["poses"]) >= 24
        assert max(self.overlap(step) for step in steps) < 1e-9
        for side in (1, -1):
            assert min(self.overlap(step, side * more * half_play) for step in steps[::6]) > 1e-8


def loose_box(shape):
    """The least and the greatest corner of a box that holds a shape. The tightest one is far slower to find."""
    from OCP.Bnd import Bnd_Box
    from OCP.BRepBndLib import BRepBndLib

    box = Bnd_Box()
    BRepBndLib.Add_s(shape.wrapped, box)
    return (*box.CornerMin().Coord(), *box.CornerMax().Coord())


def chord_error(solid, mesh, count=400):
    """The furthest that the middles of some triangles and of their edges lie from the solid's surface."""
    from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeVertex
    from OCP.BRepExtrema import BRepExtrema_DistShapeShape
    from OCP.gp import gp_Pnt

    random = np.random.default_rng(0)
    weights = np.array([[1, 1, 1], [1.5, 1.5, 0], [0, 1.5, 1.5], [1.5, 0, 1.5]]) / 3
    half = count // 2
    by_area = random.choice(len(mesh.faces), half, p=mesh.area_faces / mesh.area)
    chosen = np.append(by_area, random.integers(len(mesh.faces), size=half))
    points = np.einsum("pk,pkc->pc", weights[random.integers(4, size=2 * half)], mesh.triangles[chosen])
    faces = solid.Faces()
    boxes = np.array([loose_box(face) for face in faces])
    worst = 0.0
    for point in points:
        vertex = BRepBuilderAPI_MakeVertex(gp_Pnt(*point)).Vertex()
        nearest = np.inf
        near = np.flatnonzero(((boxes[:, :3] - 0.1 < point) & (point < boxes[:, 3:] + 0.1)).all(axis=1))
        for i in sorted(near, key=lambda i: np.linalg.norm(boxes[i, 3:] - boxes[i, :3])):
            nearest = min(nearest, BRepExtrema_DistShapeShape(vertex, faces[i].wrapped).Value())
            if nearest <= worst:
                break
        worst = max(worst, nearest)
    return worst

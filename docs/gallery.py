"""Run each script in examples/, and picture its assembly for the manual: python docs/gallery.py"""

import contextlib
import runpy
import tempfile
from pathlib import Path

import numpy as np

from gear3d.solids.mesh import Mesh
from gear3d.views.picture import whole_view
from gear3d.views.scene import Scene

ROOT = Path(__file__).parents[1]
SCRIPTS = sorted((ROOT / "examples").glob("*.py"))
CHORD = 0.02  # mm
ANGLE = 0.3  # radians, between neighbouring triangles
HEADINGS = {"gearbox": (-2.2, 0.95), "rack_and_pinion": (1.15, 0.75)}  # azimuth and elevation


def mesh_of(shape):
    """Tessellate a shape, and keep its faces apart so that their edges are drawn sharp."""
    shape.mesh(CHORD, ANGLE)
    vertices, triangles, faces = [], [], []
    for number, face in enumerate(shape.Faces()):
        points, corners = face.tessellate(CHORD, ANGLE)
        triangles += [[len(vertices) + corner for corner in triangle] for triangle in corners]
        vertices += [point.toTuple() for point in points]
        faces += [number] * len(corners)
    return Mesh(np.array(vertices), np.array(triangles), np.array(faces))


def draw(script):
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        assembly = runpy.run_path(str(script))["result"]
    parts = list(assembly)
    meshes = {name: mesh_of(shape.moved(location)) for shape, name, location, _ in parts}
    colours = [colour.toTuple()[:3] for *_, colour in parts]
    scene = Scene(meshes, [np.eye(4)] * len(parts), 2.0, colours)
    picture = whole_view(scene, HEADINGS.get(script.stem, (-1.1, 0.8)), (800, 600))
    picture.save(ROOT / "outputs" / f"{script.stem.replace('_', '-')}.png", optimize=True)


if __name__ == "__main__":
    for script in SCRIPTS:
        draw(script)

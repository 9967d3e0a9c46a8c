"""Meshes as STL and 3MF. Both are plain enough to write without loading a mesh library, which takes longer."""

import html
import zipfile
from pathlib import Path

import numpy as np

from gear3d.numerics import cross, unit
from gear3d.solids.mesh import Mesh

_OPC = "http://schemas.openxmlformats.org/package/2006"
_3MF = "http://schemas.microsoft.com/3dmanufacturing"
_XML = '<?xml version="1.0" encoding="UTF-8"?>\n'


def write_stl(mesh: Mesh, path: Path) -> None:
    corners = mesh.vertices.astype(np.float32)[mesh.faces]
    # Rounding may join the ends of a very short edge. Without the triangles on it, the mesh closes again.
    side_has_length = (corners != np.roll(corners, 1, axis=1)).any(axis=2)
    corners = corners[side_has_length.all(axis=1)]
    facets = np.zeros(len(corners), [("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])
    # From the rounded corners, as a reader that checks the normals will work them out.
    sides = (corners[:, 1:] - corners[:, :1]).astype(float)
    facets["normal"] = unit(cross(sides[:, 0], sides[:, 1]))
    facets["corners"] = corners
    with path.open("wb") as file:
        # Some readers print the header as a C string.
        file.write(b"gear3d, millimetres".ljust(80, b"\0") + len(facets).to_bytes(4, "little"))
        file.write(facets.tobytes())


def write_3mf(mesh: Mesh, path: Path, name: str) -> None:
    """The vertices stay in the member's frame. The build item moves them into the positive octant, as 3MF asks."""
    shift = " ".join(f"{max(0.0, -lowest):.9g}" for lowest in mesh.vertices.min(axis=0))
    # One format for all the rows is much faster than one for each.
    vertices = '<vertex x="%.9g" y="%.9g" z="%.9g"/>' * len(mesh.vertices) % tuple(mesh.vertices.ravel().tolist())
    faces = '<triangle v1="%d" v2="%d" v3="%d"/>' * len(mesh.faces) % tuple(mesh.faces.ravel().tolist())
    parts = {
        "[Content_Types].xml": f'<Types xmlns="{_OPC}/content-types">'
        '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
        '<Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/></Types>',
        "_rels/.rels": f'<Relationships xmlns="{_OPC}/relationships">'
        f'<Relationship Id="model" Target="/3D/3dmodel.model" Type="{_3MF}/2013/01/3dmodel"/></Relationships>',
        "3D/3dmodel.model": f'<model unit="millimeter" xmlns="{_3MF}/core/2015/02"><resources>'
        f'<object id="1" type="model" name="{html.escape(name)}"><mesh><vertices>{vertices}</vertices>'
        f"<triangles>{faces}</triangles></mesh></object></resources>"
        f'<build><item objectid="1" transform="1 0 0 0 1 0 0 0 1 {shift}"/></build></model>',
    }
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive:
        for name, text in parts.items():
            archive.writestr(name, _XML + text)

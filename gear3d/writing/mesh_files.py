"""The files that hold triangle meshes or flat outlines. Each is read back, and held against what was proved."""

from pathlib import Path

from gear3d.checks.files import check_mesh_file, check_poses, require_millimetres
from gear3d.checks.shapes import check_outline
from gear3d.errors import Refusal
from gear3d.solids import drawing, readback
from gear3d.solids.meshfiles import write_3mf, write_stl
from gear3d.writing.contents import Contents, Options
from gear3d.writing.view_files import scene_of


def write_meshes(suffix: str, contents: Contents, folder: Path, options: Options) -> None:
    """Write each part as an STL or a 3MF."""
    write = write_stl if suffix == "stl" else write_3mf
    read = readback.read_stl if suffix == "stl" else readback.read_3mf
    for name, part in contents.train.parts.items():
        mesh = part.mesh(options.tolerance)
        path = folder / f"{name}.{suffix}"
        write(mesh, path)
        check_mesh_file(path, read(path), mesh)


def write_glb(contents: Contents, folder: Path, options: Options) -> None:
    """Write the gears in mesh as one glTF file."""
    train = contents.train
    path = folder / "pair.glb"
    path.write_bytes(scene_of(train, options.tolerance).glb())
    meshes, poses = readback.read_glb(path)
    check_poses(path, poses, train.shown_poses())
    for name, part in train.shown.instances.items():
        check_mesh_file(path, meshes[name], part.mesh(options.tolerance))


def write_outlines(suffix: str, contents: Contents, folder: Path, options: Options) -> None:
    """Write each part's flat section as a DXF or an SVG, for a laser or a wire."""
    parts = contents.train.parts
    if not all(part.has_outline for part in parts.values()):
        raise Refusal(f"format: {suffix} is a flat outline, which no bevel, face or worm gear has. Use step or stl")
    write = drawing.write_dxf if suffix == "dxf" else drawing.write_svg
    read = readback.read_dxf if suffix == "dxf" else readback.read_svg
    for name, part in parts.items():
        path = folder / f"{name}.{suffix}"
        section = part.corner_chamfer / part.blank.width  # the first whose tips are whole
        write(drawing.loops(part.surface, part.body, section), path)
        written = read(path)
        require_millimetres(path, written.in_mm)
        check_outline(part.proved, f"{suffix.upper()} outline", written.loops, part.corner_chamfer)

"""The files that hold triangle meshes or flat outlines. Each is read back, and held against what was proved."""

from pathlib import Path

from gear3d.checks.files import check_mesh_file, check_poses, require_millimetres
from gear3d.checks.shapes import check_outline
from gear3d.errors import Refusal
from gear3d.solids import drawing, readback
from gear3d.solids.meshfiles import write_3mf, write_stl
from gear3d.trains.part import Part
from gear3d.trains.toothed_part import ToothedPart
from gear3d.trains.train import Train
from gear3d.writing.contents import Contents, Options
from gear3d.writing.view_files import scene_of


def write_mesh(contents: Contents, part: Part, path: Path, options: Options) -> None:
    """Write a part as an STL or a 3MF, as the path's suffix says."""
    mesh = part.mesh(options.tolerance)
    if path.suffix.lower() == ".stl":
        write_stl(mesh, path)
        check_mesh_file(path, readback.read_stl(path), mesh)
    else:
        write_3mf(mesh, path, part.label)
        check_mesh_file(path, readback.read_3mf(path), mesh)


def write_glb(train: Train, path: Path, options: Options) -> None:
    """Write the parts in mesh as one glTF file."""
    path.write_bytes(scene_of(train, options.tolerance).glb())
    meshes, poses = readback.read_glb(path)
    check_poses(path, poses, train.shown_poses())
    for label, part in train.shown_parts().items():
        check_mesh_file(path, meshes[label], part.mesh(options.tolerance))


def write_outline(contents: Contents, part: Part, path: Path, options: Options) -> None:
    """Write a part's flat section, for a laser or a wire, as a DXF or an SVG."""
    suffix = path.suffix.lower().removeprefix(".")
    if not isinstance(part, ToothedPart) or not part.has_outline:
        raise Refusal(f"format: {suffix} is a flat outline, which no bevel, face or worm gear has. Use step or stl")
    write = drawing.write_dxf if suffix == "dxf" else drawing.write_svg
    read = readback.read_dxf if suffix == "dxf" else readback.read_svg
    section = part.corner_chamfer / part.blank.width  # the first whose tips are whole
    write(drawing.loops(part.surface, part.body, section), path)
    written = read(path)
    require_millimetres(path, written.in_mm)
    check_outline(part.proved, f"{suffix.upper()} outline", written.loops, part.corner_chamfer)

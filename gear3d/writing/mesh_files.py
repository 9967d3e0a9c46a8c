"""The files that hold triangle meshes or flat outlines. Each is read back, and held against what was proved."""

from pathlib import Path

from gear3d.blanks.outline import Side
from gear3d.checks.files import check_mesh_file, check_poses, require_millimetres
from gear3d.checks.shapes import check_outline, check_plate_outline
from gear3d.errors import Refusal
from gear3d.solids import drawing, readback
from gear3d.solids.meshfiles import write_3mf, write_stl
from gear3d.trains.part import Part
from gear3d.trains.plain_part import PlainPart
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


def has_outline(part: Part) -> bool:
    """Tell whether one flat section stands for a part."""
    return isinstance(part, ToothedPart | PlainPart) and part.has_outline


def write_outline(contents: Contents, part: Part, path: Path, options: Options) -> None:
    """Write a part's flat section, for a laser or a wire, as a DXF or an SVG."""
    suffix = path.suffix.lower().removeprefix(".")
    if not has_outline(part):
        lacking = "no bevel, face or worm gear has" if isinstance(part, ToothedPart) else f"the {part.name} has not"
        raise Refusal(f"format: {suffix} is a flat outline, which {lacking}. Use step or stl")
    write = drawing.write_dxf if suffix == "dxf" else drawing.write_svg
    read = readback.read_dxf if suffix == "dxf" else readback.read_svg
    noun = f"{suffix.upper()} outline"

    def as_written(loops: list[drawing.Arcs]) -> list[list[Side]]:
        write(loops, path)
        written = read(path)
        require_millimetres(path, written.in_mm)
        return written.loops

    if isinstance(part, PlainPart):
        check_plate_outline(part.proved, noun, as_written(drawing.plate_loops(part.body)))
    elif isinstance(part, ToothedPart):
        section = part.corner_chamfer / part.blank.width  # the first whose tips are whole
        check_outline(
            part.proved, noun, as_written(drawing.loops(part.surface, part.body, section)), part.corner_chamfer
        )

"""The drawings of each part and of its blank, as PDF and as DXF. Their libraries load on first use."""

from collections.abc import Collection
from pathlib import Path

from gear3d.errors import Refusal
from gear3d.names import BLANK_ENDING, DRAWING_ENDING, PairMember
from gear3d.trains.part import Part
from gear3d.views.gear_data import InMesh
from gear3d.writing.contents import Contents

_ENDINGS = {"pdf": ".pdf", "drawing": f"{DRAWING_ENDING}.dxf"}  # by the format
DRAWING_FORMATS = frozenset(_ENDINGS)


def _meshes_of(contents: Contents, part: Part) -> tuple[InMesh, ...]:
    """List the pairs of a set that a part's teeth were proved in. A pair's own member has none."""
    instances = contents.train.instances
    meshes = {}
    for mesh in contents.train.meshes if contents.pairs else ():
        for member in PairMember:
            if instances[mesh.between[member]] is part:
                mate = instances[mesh.between[member.other]].label
                meshes[mesh.pair, member] = InMesh(
                    contents.pairs[mesh.pair].report, member.label, mate, mesh.seats[member]
                )
    return tuple(meshes.values())


def write_drawing(contents: Contents, part: Part, paths: list[Path], of_blank: bool) -> None:
    """Lay out one drawing, and write it to each path: as a PDF, or as a DXF."""
    from gear3d.drawings.dxf import write_dxf
    from gear3d.drawings.layout import drawing_of
    from gear3d.drawings.pdf import write_pdf
    from gear3d.drawings.subject import Subject

    if of_blank and not part.seated_teeth:
        raise Refusal(f'drawing: the {part.name} has no teeth, and so no blank. Use "part"')
    drawing = drawing_of(Subject(part, contents.report, of_blank, _meshes_of(contents, part)))
    for path in paths:
        (write_pdf if path.suffix.lower() == ".pdf" else write_dxf)(drawing, path)


def write_drawings(contents: Contents, folder: Path, formats: Collection[str]) -> None:
    """Write each part's drawing in those of some formats that are for drawings; with `blank`, its blank's too."""
    endings = [ending for name, ending in _ENDINGS.items() if name in formats]
    for part in contents.train.parts.values():
        for of_blank in (False, True) if "blank" in formats and part.seated_teeth else (False,):
            stem = part.stem + BLANK_ENDING * of_blank
            write_drawing(contents, part, [folder / f"{stem}{ending}" for ending in endings], of_blank)


def font_warnings(contents: Contents) -> list[str]:
    """A warning, if a PDF cannot show some of the user's text."""
    from gear3d.drawings.subject import Subject
    from gear3d.views.style import fonts_for

    text = " ".join(Subject(part, contents.report).users_text for part in contents.train.parts.values())
    if lacking := fonts_for(text).lacking:
        return [
            f"The PDF drawings show boxes in your text: no font on this computer has {lacking!r}. Install one that "
            "does, such as Noto Sans CJK for Chinese, Japanese and Korean, or change the text."
        ]
    return []

"""Write a drawing as a DXF, in the design's unit.

The part has its true size in model space, with the main view's origin at 0, and the sheet is scaled to suit it. Each
view has a named coordinate system. Further sheets lie to the right.
"""

import re
from pathlib import Path
from typing import Any

import ezdxf
import numpy as np
import shapely
from ezdxf.enums import MTextEntityAlignment
from ezdxf.layouts import BaseLayout
from ezdxf.math import Vec3
from ezdxf.render.arrows import ARROWS

from gear3d.drawings.lettering import FIGURES, FONT_FILES
from gear3d.drawings.marks import (
    ARROW,
    CENTRE_DASHES,
    HATCH_SPACING,
    Arc,
    Arrowhead,
    Dimension,
    Drawing,
    Hatch,
    Layer,
    Origin,
    Simple,
    Text,
    moved,
)
from gear3d.drawings.sizes import Kind
from gear3d.numerics import TAU

_STYLE = "GEAR3D"  # of text, and of dimensions
_BOLD_STYLE = "GEAR3D_BOLD"
_CHAIN = "CENTER"
_BETWEEN_SHEETS = 20.0  # mm of paper
_COLOURS = {Layer.CENTRE: 1, Layer.DIMENSIONS: 94, Layer.TOLERANCES: 6, Layer.HATCH: 8, Layer.THIN: 152}
_ALIGNMENTS = {
    0: MTextEntityAlignment.MIDDLE_LEFT,
    0.5: MTextEntityAlignment.MIDDLE_CENTER,
    1: MTextEntityAlignment.MIDDLE_RIGHT,
}
_CODES = {"\\": "\\\\{}", "{": "\\{", "}": "\\}", "^": "^ ", "%": "%{}", "<": "<{}"}


def as_text(words: str) -> str:
    """Write words so that a CAD program takes nothing in them for a code, as it would `%%c`, `\\P` or `<>`."""
    words = re.sub(r"[\x00-\x1f]", " ", words)  # a DXF cannot hold these
    return re.sub(r"[\\{}^]|%(?=[%<])|<(?=>)", lambda found: _CODES[found[0]], words)


def write_dxf(drawing: Drawing, path: Path) -> None:
    writer = _Writer(drawing)
    origin = next(mark.place for mark in drawing.sheets[0] if isinstance(mark, Origin))
    for number, sheet in enumerate(drawing.sheets):
        for mark in moved(sheet, number * (drawing.paper.real + _BETWEEN_SHEETS) - origin):
            if isinstance(mark, Origin):
                writer.document.ucs.new(mark.name, dxfattribs={"origin": writer.point(mark.place)})
            elif isinstance(mark, Dimension):
                writer.add_dimension(mark)
            else:
                writer.add(writer.document.modelspace(), mark)
    writer.document.set_modelspace_vport(writer.factor * drawing.paper.imag, writer.point(drawing.paper / 2 - origin))
    writer.document.saveas(path)


class _Writer:
    def __init__(self, drawing: Drawing) -> None:
        units = drawing.units
        self.drawing = drawing
        self.factor = units.value(1 / drawing.scale)  # model units in a mm of paper
        self.document = document = ezdxf.new("R2010", units=ezdxf.units.IN if units.is_inch else ezdxf.units.MM)
        document.header["$LWDISPLAY"] = 1
        document.header["$DIMSTYLE"] = _STYLE
        for name, bold in ((_STYLE, False), (_BOLD_STYLE, True)):
            document.styles.add(name, font=FONT_FILES[bold])
        dashes = self.factor * np.multiply(CENTRE_DASHES, [1, -1, 1, -1])
        document.linetypes.add(_CHAIN, [float(np.abs(dashes).sum()), *dashes.tolist()])
        for layer in Layer:
            linetype = _CHAIN if layer is Layer.CENTRE else "Continuous"
            document.layers.add(
                layer, color=_COLOURS.get(layer, 7), linetype=linetype, lineweight=round(100 * layer.pen)
            )
        # What a CAD program needs to draw a dimension again, once it is edited.
        style = {"dimscale": self.factor, "dimtxt": FIGURES, "dimasz": ARROW, "dimexo": 0.8, "dimexe": 1.5, "dimgap": 1}
        style |= {"dimtad": 1, "dimtih": 0, "dimtoh": 0, "dimlfac": 1, "dimdsep": ord("."), "dimadec": 3, "dimazin": 2}
        style |= {"dimdec": units.places, "dimzin": 0 if units.is_inch else 8}
        document.dimstyles.new(_STYLE, dxfattribs=style | {"dimtxsty": _STYLE, "dimblk": ARROWS.closed_filled})

    def point(self, place: complex) -> Vec3:
        return Vec3(self.factor * place.real, self.factor * place.imag)

    def add(self, layout: BaseLayout, mark: Simple) -> None:
        if isinstance(mark, Hatch):
            self._add_hatch(layout, mark.shape)
            return
        attributes: dict[str, Any] = {"layer": mark.layer.value}
        if isinstance(mark, Text):
            attributes |= {"style": _BOLD_STYLE if mark.bold else _STYLE, "char_height": self.factor * mark.height}
            text = layout.add_mtext(as_text(mark.words), attributes)
            text.set_location(self.point(mark.place), float(np.angle(mark.along, deg=True)), _ALIGNMENTS[mark.align])
        elif isinstance(mark, Arc) and mark.sweep == TAU:
            layout.add_circle(self.point(mark.centre), self.factor * mark.radius, attributes)
        elif isinstance(mark, Arc):
            first, last = np.degrees([mark.start, mark.start + mark.sweep]).tolist()
            layout.add_arc(self.point(mark.centre), self.factor * mark.radius, first, last, dxfattribs=attributes)
        elif isinstance(mark, Arrowhead):
            layout.add_solid(map(self.point, mark.places[:3]), attributes)
        elif len(mark.places) == 2:
            layout.add_line(self.point(mark.places[0]), self.point(mark.places[1]), attributes)
        else:
            layout.add_lwpolyline([self.point(place).vec2 for place in mark.places], "xy", dxfattribs=attributes)

    def _add_hatch(self, layout: BaseLayout, area: shapely.Polygon) -> None:
        hatch = layout.add_hatch(dxfattribs={"layer": Layer.HATCH.value})
        spacing = self.factor * HATCH_SPACING
        offset = spacing * np.exp(0.75j * np.pi)
        lines = [[45.0, (0.0, 0.0), (offset.real, offset.imag), []]]
        hatch.set_pattern_fill("_USER", ezdxf.const.BYLAYER, pattern_type=0, definition=lines)
        hatch.dxf.pattern_angle = 45
        hatch.dxf.pattern_scale = spacing
        for ring in shapely.get_rings(area):
            hatch.paths.add_polyline_path((self.factor * shapely.get_coordinates(ring)[:-1]).tolist())

    def add_dimension(self, dimension: Dimension) -> None:
        """Add a DIMENSION that measures the part. Its block has the same marks as the PDF."""
        size = dimension.size
        start, end, vertex = (
            self.point(dimension.origin + self.drawing.scale * place) for place in (size.start, size.end, size.vertex)
        )
        through = self.point(dimension.through)
        text = "\\X".join([size.worded("<>"), *map(as_text, size.lines(self.drawing.units)[1:])])
        common: dict[str, Any] = {"text": text, "dimstyle": _STYLE, "dxfattribs": {"layer": Layer.DIMENSIONS.value}}
        space = self.document.modelspace()
        if size.kind is Kind.LINEAR:
            added = space.add_linear_dim(through, start, end, angle=float(np.angle(size.along, deg=True)), **common)
        elif size.kind is Kind.ANGLE:
            added = space.add_angular_dim_3p(through, vertex, start, end, **common)
        elif size.kind is Kind.RADIUS:
            added = space.add_radius_dim(start, end, **common)
        else:
            added = space.add_diameter_dim(start, end, **common)
        if size.kind in (Kind.RADIUS, Kind.CIRCLE):  # a CAD program puts its own R or Ø before the number
            added.dimension.dxf.text = re.sub("[RØ]<>", "<>", text)

        block = self.document.blocks.new_anonymous_block(type_char="D")
        for mark in dimension.marks:
            self.add(block, mark)
        entity = added.dimension
        entity.dxf.geometry = block.name
        entity.dxf.text_midpoint = self.point(next(mark.place for mark in dimension.marks if isinstance(mark, Text)))
        entity.dxf.actual_measurement = size.value if size.kind is Kind.ANGLE else self.drawing.units.value(size.value)
        entity.set_flag_state(entity.USER_LOCATION_OVERRIDE, True, name="dimtype")

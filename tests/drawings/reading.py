"""What other programs read from a drawing's DXF and PDF. Places are x + iy, and lengths are mm."""

import re
from typing import NamedTuple

import ezdxf
import numpy as np
import pypdfium2
import shapely
from pypdfium2 import raw


class Read(NamedTuple):
    """A DIMENSION. The points of a radius are its centre and its end; an angle's begin with its vertex."""

    kind: str
    points: list[complex]
    along: complex
    measured: float  # by the DXF's own geometry; an angle is in degrees
    printed: float
    lines: list[str]

    @property
    def is_reference(self):
        return self.lines[0].startswith("(")

    @property
    def count(self):
        return int((re.match(r"(\d+) × [ØR]", self.lines[0]) or [0, 1])[1])

    def seen_from(self, origin):
        return self._replace(points=[point - origin for point in self.points])


def _printed(entity, line, unit):
    """Find the figure that stands in a line where the entity's own text has `<>`."""
    before, _, after = entity.dxf.text.partition("\\X")[0].partition("<>")
    found = re.fullmatch(rf"{re.escape(before)}[RØ]?([\d.]+)(°?){re.escape(after)}", line)
    return float(found[1]) * (1 if found[2] else unit)


def _read(entity, unit):
    def at(name):
        return unit * complex(*entity.dxf.get(name).vec2)

    lines = [text.plain_text() for text in entity.get_geometry_block().query("MTEXT")]
    printed = _printed(entity, lines[0], unit)
    if entity.dimtype == entity.ANGULAR_3P:
        points = [at("defpoint4"), at("defpoint2"), at("defpoint3")]
        return Read("angle", points, 1, entity.get_measurement(), printed, lines)
    measured = unit * entity.get_measurement()
    if entity.dimtype == entity.LINEAR:
        along = np.exp(1j * np.radians(entity.dxf.angle))
        return Read("linear", [at("defpoint2"), at("defpoint3")], along, measured, printed, lines)
    if entity.dimtype == entity.RADIUS:
        return Read("radius", [at("defpoint"), at("defpoint4")], 1, measured, printed, lines)
    assert entity.dimtype == entity.DIAMETER
    return Read("diameter", [(at("defpoint") + at("defpoint4")) / 2, at("defpoint4")], 1, measured, printed, lines)


class Dxf:
    def __init__(self, path):
        self.document = ezdxf.readfile(path)
        self.unit = {ezdxf.units.MM: 1.0, ezdxf.units.IN: 25.4}[self.document.units]
        self.dimensions = [_read(entity, self.unit) for entity in self.document.modelspace().query("DIMENSION")]
        self.origins = {ucs.dxf.name: self.unit * complex(*ucs.dxf.origin.vec2) for ucs in self.document.ucs}

    def texts(self, layer=None):
        query = f'MTEXT[layer=="{layer}"]' if layer else "MTEXT"
        return [text.plain_text() for text in self.document.modelspace().query(query)]

    @property
    def figures(self):
        return [" ".join(dimension.lines) for dimension in self.dimensions]


def words_in(path):
    """All of a PDF's text, with single spaces."""
    return " ".join(" ".join(page.get_textpage().get_text_range() for page in pypdfium2.PdfDocument(path)).split())


def _box(text):
    quad = raw.FS_QUADPOINTSF()
    assert raw.FPDFPageObj_GetRotatedBounds(text, quad)
    return shapely.Polygon([(quad.x1, quad.y1), (quad.x2, quad.y2), (quad.x3, quad.y3), (quad.x4, quad.y4)])


def faults_of_layout(path):
    """List each text of a PDF that touches another or a line, and any ink outside the frame."""
    faults = []
    pixels = 2  # to the point
    for page in pypdfium2.PdfDocument(path):
        texts = list(page.get_objects([raw.FPDF_PAGEOBJ_TEXT]))
        boxes = np.array([_box(text) for text in texts])
        width, height = page.get_size()
        frame = shapely.box(*(np.array([20, 10, -10, -10]) * 72 / 25.4 + [-1, -1, width + 1, height + 1]))
        faults += [("outside", box.bounds) for box in boxes[~shapely.contains(frame, boxes)]]
        first, second = shapely.STRtree(boxes).query(boxes, "intersects")
        faults += [("on text", box.bounds) for box in boxes[first[first < second]]]

        for text in texts:
            page.remove_obj(text)
        rows, columns = np.nonzero(page.render(scale=pixels, grayscale=True).to_numpy().squeeze() < 200)
        x, y = (columns + 0.5) / pixels, height - (rows + 0.5) / pixels
        faults += [("outside", "a line")] * (not shapely.contains_xy(frame.buffer(1), x, y).all())
        for box in boxes:
            left, low, right, high = box.bounds
            near = (left < x) & (x < right) & (low < y) & (y < high)
            faults += [("on a line", box.bounds)] * bool(shapely.contains_xy(box, x[near], y[near]).any())
    return faults

"""The blocks of text round the views: the title block, tables and notes. Lengths are mm of paper."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from gear3d import __version__
from gear3d.drawings.lettering import FIGURES, SMALL, width_of, wrapped
from gear3d.drawings.marks import Arc, Layer, Line, Mark, Text, corners_of
from gear3d.drawings.subject import Subject
from gear3d.views.gear_data import Row

TITLE_WIDTH = 150.0
_USUAL_TOLERANCE = "ISO 2768-mK"
_NOT_GIVEN = "Not specified"
_LABEL = 1.4  # the height of the lettering that names a cell
_VALUE = 2.0
_LEADING = 1.9  # from line to line, in heights
_PADDING = 1.4
_TABLE_WIDTHS = (60.0, 74.0)
_BETWEEN_CELLS = 4.0


class Strip(NamedTuple):
    """A row of a table or a line of a note, drawn down from its upper left corner."""

    height: float
    marks: list[Mark]


class Cell(NamedTuple):
    label: str
    words: str
    width: float
    height: float = _VALUE  # of its lettering
    bold: bool = False


def _lines(
    lines: list[str], top: complex, height: float, layer: Layer, align: float = 0, bold: bool = False
) -> list[Mark]:
    """Write some lines down from a place."""
    places = (top - 1j * _LEADING * height * (number + 0.5) for number in range(len(lines)))
    return [Text(at, words, layer, height, align, bold=bold) for at, words in zip(places, lines, strict=True) if words]


def table_width(tables: dict[str, list[Row]]) -> float:
    """Return the width that the longest row needs, within limits."""
    rows = [row for rows in tables.values() for row in rows]
    widest = max((width_of(label + value, SMALL) for label, value in rows), default=np.inf)
    return float(np.clip(widest + _BETWEEN_CELLS + 2 * _PADDING, *_TABLE_WIDTHS))


def table(heading: str, rows: list[Row], width: float) -> list[Strip]:
    return [_row(heading, "", width, bold=True), *(_row(label, value, width) for label, value in rows)]


def _row(label: str, value: str, width: float, bold: bool = False) -> Strip:
    room = width - 2 * _PADDING - _BETWEEN_CELLS * bool(value) + 0.01
    values = wrapped(value, max(room - width_of(label, SMALL), 0.6 * room), SMALL)
    labels = wrapped(label, room - max(width_of(line, SMALL) for line in values), SMALL, bold)
    height = _LEADING * SMALL * max(len(labels), len(values)) + 0.3
    marks = _lines(labels, _PADDING - 0.15j, SMALL, Layer.TABLES, bold=bold)
    marks += _lines(values, width - _PADDING - 0.15j, SMALL, Layer.TABLES, align=1)
    return Strip(height, [*marks, Line(corners_of(-1j * height, width), Layer.TABLES)])


def note_lines(notes: list[str], width: float) -> list[Strip]:
    """Number some notes, and wrap them to a width."""
    indent = _PADDING + width_of(f"{len(notes)}.", SMALL) + 1.5
    height = _LEADING * SMALL
    strips = [Strip(height + 1, _lines(["Notes"], _PADDING - 1j, SMALL, Layer.NOTES, bold=True))]
    for number, note in enumerate(notes, 1):
        for count, line in enumerate(wrapped(note, width - indent - _PADDING, SMALL)):
            marks = _lines([] if count else [f"{number}."], _PADDING, SMALL, Layer.NOTES)
            strips.append(Strip(height, marks + _lines([line], indent, SMALL, Layer.NOTES)))
    return strips


def _material(subject: Subject) -> str:
    """Name the material. With a load and no material, it is the one that the rating took."""
    is_rated = subject.design["load"] and subject.has_teeth
    material = subject.keys.get("material") or ("case-hardened steel" if is_rated else "")
    if isinstance(material, dict):
        if material["name"]:
            return " ".join(material["name"].split())
        material = f"like {material['like']}" if material["like"] else ""
    return material[:1].upper() + material[1:] or _NOT_GIVEN


def _cells(subject: Subject, scale: float, paper: str, sheet: str) -> Iterator[list[Cell]]:
    keys = subject.design["drawing"]
    treatment = subject.keys.get("heat_treatment") or ""
    if subject.is_blank and treatment:
        treatment = f"See drawing {subject.number_of(blank=False)}"
    yield [Cell("Material", _material(subject), 50), Cell("Heat treatment", treatment or _NOT_GIVEN, 100)]
    yield [
        Cell("General tolerance", keys["general_tolerance"] or _USUAL_TOLERANCE, 50),
        Cell("Units", subject.units.word.capitalize(), 24),
        Cell("Scale", f"{scale:g}:1" if scale >= 1 else f"1:{1 / scale:g}", 17),
        Cell("Size", paper, 17),
        Cell(f"{keys['projection'].capitalize()} angle", "", 20, FIGURES),
        Cell("Made with", f"gear3d {__version__}", 22, _LABEL),
    ]
    if subject.title:
        yield [Cell("Title", subject.title, TITLE_WIDTH, FIGURES, bold=True)]
    yield [
        Cell("Part", subject.description, 100, FIGURES, bold=not subject.title),
        Cell("Drawn by", keys["author"] or "", 50),
    ]
    yield [
        Cell("Drawing number", subject.number_of(subject.is_blank), 100, FIGURES, bold=True),
        Cell("Revision", keys["revision"] or "", 25, FIGURES, bold=True),
        Cell("Sheet", sheet, 25),
    ]


def title_block(subject: Subject, scale: float = 1.0, paper: str = "", sheet: str = "") -> Strip:
    """Draw the title block. A cell grows downward to hold its text."""
    marks: list[Mark] = []
    top = 0j
    under_label = _LEADING * _LABEL
    for cells in _cells(subject, scale, paper, sheet):
        texts = [wrapped(cell.words, cell.width - 2 * _PADDING, cell.height, cell.bold) for cell in cells]
        height = (
            under_label
            + 0.5
            + max(_LEADING * cell.height * len(lines) for cell, lines in zip(cells, texts, strict=True))
        )
        left = top
        for cell, lines in zip(cells, texts, strict=True):
            marks.append(Line(corners_of(left - 1j * height, left + cell.width), Layer.TABLES))
            marks += _lines([cell.label], left + _PADDING - 0.1j, _LABEL, Layer.FRAME)
            marks += _lines(lines, left + _PADDING - 1j * under_label, cell.height, Layer.FRAME, bold=cell.bold)
            if cell.label.endswith(" angle"):
                middle = left + cell.width / 2 - 1j * (under_label + _LEADING * FIGURES / 2)
                marks += _projection_symbol(middle, subject.design["drawing"]["projection"] == "third")
            left += cell.width
        top -= 1j * height
    return Strip(-top.imag, [*marks, Line(corners_of(top, TITLE_WIDTH), Layer.FRAME)])


def _projection_symbol(middle: complex, is_third_angle: bool) -> list[Mark]:
    """Draw the frustum of ISO 5456-2. In third angle its end view lies beside its small end."""
    circles, cone = (middle - 3.3, middle + 2.7) if is_third_angle else (middle + 3.3, middle - 2.7)
    return [
        Line(cone + np.array([-2.2 - 0.9j, 2.2 - 1.8j, 2.2 + 1.8j, -2.2 + 0.9j, -2.2 - 0.9j]), Layer.TABLES),
        Arc(circles, 0.9, Layer.TABLES),
        Arc(circles, 1.8, Layer.TABLES),
        Line([middle - 6, middle + 6], Layer.HATCH),
        Line([circles - 2.1j, circles + 2.1j], Layer.HATCH),
    ]

"""Choose a paper and a scale, and put the views, the tables, the notes and the title block on it. Lengths are mm.

+-------------------------+--------+
|                         | tables |      Tables fill columns from the right. If the paper was given, and the
|          views          |        |      views need the room, they run on to further sheets.
+-----------------+-------+--------+
| notes           |  title block   |
+-----------------+----------------+
"""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np
import shapely

from gear3d.drawings.blocks import TITLE_WIDTH, Strip, note_lines, table, table_width, title_block
from gear3d.drawings.cross_views import CrossViews
from gear3d.drawings.marks import Drawing, Layer, Line, Mark, bounds_of, corners_of, moved, polygon, simple
from gear3d.drawings.notes import notes_of, tables_of
from gear3d.drawings.rack_views import RackViews
from gear3d.drawings.subject import Subject
from gear3d.drawings.turned_views import TurnedViews
from gear3d.errors import Refusal

METRIC_PAPERS = {"A4": 297 + 210j, "A3": 420 + 297j, "A2": 594 + 420j, "A1": 841 + 594j, "A0": 1189 + 841j}
INCH_PAPERS = {
    "letter": 279.4 + 215.9j,
    "tabloid": 431.8 + 279.4j,
    "ANSI C": 558.8 + 431.8j,
    "ANSI D": 863.6 + 558.8j,
    "ANSI E": 1117.6 + 863.6j,
}
PAPERS = METRIC_PAPERS | INCH_PAPERS
SCALES = sorted(
    {scale for power in range(4) for step in (1, 2, 5) for scale in (step * 10**power, 1 / step / 10**power)}
)
"""Those of ISO 5455, and on in the same steps."""

_LOWER_LEFT = 20 + 10j  # of the frame, which leaves an edge for filing
_MARGIN = 10 + 10j
_AROUND_VIEWS = 3 + 3j
_NOTES_SHARE = 0.3  # of the frame's height: longer notes follow the tables
_WIDEST_NOTES = 170.0
_PLACES = 12  # that are tried for the views, each way

# A part reads well if it is this large on the paper, and if its steps and its module are.
_LEAST_SPAN = 20.0
_SPAN_PER_DIMENSION = 4.3
_LEAST_BETWEEN_LEVELS = 1.5
_LEAST_MODULE = 0.8
_SMALLEST_SPAN = 12.0  # at which it is drawn at all
_LEAST_AROUND = 10 + 15j  # the room that any dimensions take

Column = list[Strip]


class Arrangement(NamedTuple):
    """What a paper holds beside the views."""

    paper: str
    notes: Column  # beside the title block
    columns: list[list[Column]]  # on each sheet, from the right
    room: tuple[complex, complex]  # the lower left and upper right corners of a rectangle that is clear of all that
    taken: list[tuple[complex, complex]]  # and those of each block on the first sheet


class Fitting(NamedTuple):
    scale: float = 0.0  # 0 if the views do not fit
    shift: complex = 0j  # brings them to their place


def _height(strips: list[Strip]) -> float:
    return sum(strip.height for strip in strips)


def _stacked(strips: list[Strip], top: complex) -> Iterator[Mark]:
    for strip in strips:
        yield from moved(strip.marks, top)
        top -= 1j * strip.height


def _flowed(blocks: list[list[Strip]], height: float) -> list[Column]:
    """Fill columns of some height. A block is parted only if no column would hold it."""
    columns: list[Column] = []
    for block in blocks:
        for piece in [block] if _height(block) <= height else [[strip] for strip in block]:
            if not columns or _height(columns[-1] + piece) > height:
                columns.append([])
            columns[-1] += piece
    return columns


def _mixed(first: complex, second: complex) -> tuple[complex, complex]:
    """Return the sizes that have the width of one and the height of the other."""
    return complex(first.real, second.imag), complex(second.real, first.imag)


def _shift_into(arrangement: Arrangement, views: list[Mark]) -> complex | None:
    """Find the place within the frame, and clear of the blocks, that is nearest to the middle of the room."""
    low, high = bounds_of(views)
    least = _LOWER_LEFT + _AROUND_VIEWS - low
    most = PAPERS[arrangement.paper] - _MARGIN - _AROUND_VIEWS - high
    if most.real < least.real or most.imag < least.imag:
        return None
    centred = (sum(arrangement.room) - low - high) / 2
    across = np.append(np.linspace(least.real, most.real, _PLACES), np.clip(centred.real, least.real, most.real))
    up = np.append(np.linspace(least.imag, most.imag, _PLACES), np.clip(centred.imag, least.imag, most.imag))
    ink = shapely.STRtree([mark.shape for mark in simple(views)])
    blocks = np.array([corners_of(low - _AROUND_VIEWS, high + _AROUND_VIEWS) for low, high in arrangement.taken])
    for shift in sorted(np.add.outer(across, 1j * up).ravel().tolist(), key=lambda shift: abs(shift - centred)):
        if not ink.query(polygon(blocks - shift), "intersects").size:
            return shift
    return None


def _views_of(subject: Subject) -> RackViews | CrossViews | TurnedViews:
    if subject.part.is_rack:
        return RackViews(subject)
    return CrossViews(subject) if "arms" in subject.figures else TurnedViews(subject)


class _Layout:
    def __init__(self, subject: Subject) -> None:
        self.subject = subject
        self.views = _views_of(subject)
        self.views_at = cache(self.views.at)
        self.notes = notes_of(subject, self.views.datum_axis)
        tables = tables_of(subject)
        self.column_width = table_width(tables)
        self.tables = [table(heading, rows, self.column_width) for heading, rows in tables.items()]
        self.title_height = title_block(subject).height

    @property
    def least_scale(self) -> float:
        """The smallest scale at which the part reads well."""
        wanted = (_LEAST_SPAN + _SPAN_PER_DIMENSION * self.views.count) / self.views.span
        wanted = max(wanted, _LEAST_BETWEEN_LEVELS / self.views.between_levels)
        if self.subject.has_teeth and not self.subject.is_blank:
            wanted = max(wanted, _LEAST_MODULE / self.subject.part.module)
        return next((scale for scale in SCALES if scale >= wanted), SCALES[-1])

    def arrangements(self, paper: str) -> Iterator[Arrangement]:
        """Yield ways to use a paper: with all the columns on the first sheet, and then with one or none."""
        high = PAPERS[paper] - _MARGIN
        frame = high - _LOWER_LEFT
        notes_width = min(frame.real - TITLE_WIDTH - 2, _WIDEST_NOTES)
        notes = note_lines(self.notes, notes_width)
        blocks = self.tables
        if _height(notes) > _NOTES_SHARE * frame.imag:
            notes, blocks = [], [*blocks, note_lines(self.notes, self.column_width)]
        foot = max(self.title_height, _height(notes) + 1)
        columns = _flowed(blocks, frame.imag - foot - 2)
        to_a_sheet = int(frame.real // self.column_width)
        for count in dict.fromkeys([min(len(columns), to_a_sheet - 1), min(len(columns), 1), 0]):
            further = [columns[first : first + to_a_sheet] for first in range(count, len(columns), to_a_sheet)]
            room = (_LOWER_LEFT + 1j * foot, high - count * self.column_width)
            lower_right = complex(high.real, _LOWER_LEFT.imag)
            taken = [
                (_LOWER_LEFT, _LOWER_LEFT + complex(notes_width, _height(notes) + 1)),
                (lower_right - TITLE_WIDTH, lower_right + 1j * self.title_height),
            ]
            for number, column in enumerate(columns[:count]):
                left = room[1] + number * self.column_width
                taken.append((left - 1j * _height(column), left + self.column_width))
            yield Arrangement(paper, notes, [columns[:count], *further], room, taken)

    def fitted(self, arrangement: Arrangement, least: float) -> Fitting:
        """Find the largest scale, from `least` up, at which the views fit."""
        frame = PAPERS[arrangement.paper] - _MARGIN - _LOWER_LEFT
        room = arrangement.room[1] - arrangement.room[0]
        for scale in reversed(SCALES):
            bare = scale * self.views.extent + _LEAST_AROUND
            may_fit = any(bare.real < size.real and bare.imag < size.imag for size in _mixed(frame, room))
            if scale < least or not may_fit:
                continue
            if (shift := _shift_into(arrangement, self.views_at(scale))) is not None:
                return Fitting(scale, shift)
            low, high = bounds_of(self.views_at(scale))
            if (high - low - scale * self.views.extent).imag > frame.imag:  # the dimensions alone are too many
                break
        return Fitting()

    def chosen(self) -> tuple[Arrangement, Fitting]:
        """Choose the smallest paper on which the part reads well; failing that, what gives it the largest scale."""
        given = self.subject.design["drawing"]["sheet"]
        papers = [given] if given else list(INCH_PAPERS if self.subject.units.is_inch else METRIC_PAPERS)
        for paper in papers:
            whole = next(self.arrangements(paper))
            if (fitting := self.fitted(whole, self.least_scale)).scale:
                return whole, fitting
        smallest = min(_SMALLEST_SPAN / self.views.span, self.least_scale)
        tried = [(arrangement, self.fitted(arrangement, smallest)) for arrangement in self.arrangements(papers[-1])]
        arrangement, fitting = max(tried, key=lambda one: min(one[1].scale, self.least_scale))
        if not fitting.scale:
            raise Refusal(
                f"drawing.sheet: the dimensions of the {self.subject.part.name} do not fit on {papers[-1]}. "
                "Use a larger sheet, or leave it out"
            )
        return arrangement, fitting

    def drawing(self) -> Drawing:
        arrangement, (scale, shift) = self.chosen()
        paper = PAPERS[arrangement.paper]
        high = paper - _MARGIN
        sheets = []
        for number, columns in enumerate(arrangement.columns, 1):
            title = title_block(self.subject, scale, arrangement.paper, f"{number} of {len(arrangement.columns)}")
            marks: list[Mark] = [Line(corners_of(_LOWER_LEFT, high), Layer.FRAME)]
            marks += moved(title.marks, complex(high.real - TITLE_WIDTH, _LOWER_LEFT.imag + title.height))
            for count, column in enumerate(columns):
                marks += _stacked(column, high - (len(columns) - count) * self.column_width)
            sheets.append(marks)
        sheets[0] += moved(self.views_at(scale), shift)
        sheets[0] += _stacked(arrangement.notes, _LOWER_LEFT + 1j * (_height(arrangement.notes) + 1))
        return Drawing(sheets, paper, scale, self.subject.units, self.subject.title or self.subject.description)


def drawing_of(subject: Subject) -> Drawing:
    return _Layout(subject).drawing()

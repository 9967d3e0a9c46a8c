"""A sheet of A4 with a draughtsman's lines, dimensions and tables. Places are x + iy, in mm from its lower left."""

import textwrap
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch, Polygon
from shapely.plotting import patch_from_polygon

from gear3d.numerics import Array

WIDTH = 297.0
HEIGHT = 210.0
MARGIN = 8.0
ROW = 4.3  # the height of a line of a table
_POINTS = 72 / 25.4  # in a mm
_ARROW = 2.2
_PENS: dict[str, dict[str, Any]] = {
    "edge": {"linewidth": 0.35 * _POINTS},
    "teeth": {"linewidth": 0.18 * _POINTS},
    "thin": {"linewidth": 0.13 * _POINTS},
    "centre": {"linewidth": 0.13 * _POINTS, "dashes": (40, 8, 4, 8)},
}


class Paper:
    def __init__(self) -> None:
        self._figure = Figure((WIDTH / 25.4, HEIGHT / 25.4))
        self._axes = self._figure.add_axes((0, 0, 1, 1), xlim=(0, WIDTH), ylim=(0, HEIGHT))
        self._axes.set_axis_off()
        self._axes.set_autoscale_on(False)
        self.box(MARGIN * (1 + 1j), complex(WIDTH - MARGIN, HEIGHT - MARGIN))

    def line(self, places: Any, pen: str = "thin") -> None:
        """Through some places (n,); or through each row of (lines, n)."""
        rows = np.atleast_2d(places)
        joined = np.column_stack([rows, np.full(len(rows), complex(np.nan, np.nan))]).ravel()
        self._axes.plot(joined.real, joined.imag, color="black", solid_capstyle="round", zorder=2, **_PENS[pen])

    def box(self, low: complex, high: complex) -> None:
        self.line([low, complex(high.real, low.imag), high, complex(low.real, high.imag), low], "edge")

    def circle(self, centre: complex, radius: float) -> None:
        self.line(centre + radius * np.exp(1j * np.linspace(0, 2 * np.pi, 181)), "centre")

    def area(self, shape: shapely.Geometry, hatched: bool) -> None:
        """Fill an area. It covers what was drawn before."""
        for part in shapely.get_parts(shape):
            if isinstance(part, shapely.Polygon) and not part.is_empty:
                patch: PathPatch = patch_from_polygon(
                    part, facecolor="white", edgecolor="black", zorder=2, **_PENS["edge"]
                )
                patch.set(hatch="/////" if hatched else None, joinstyle="round")
                self._axes.add_patch(patch)

    def text(self, place: complex, words: str, size: float = 7, **style: Any) -> None:
        """Write some text. Its size is in points, and nothing in it is taken for markup."""
        self._axes.text(place.real, place.imag, words, fontsize=size, parse_math=False, zorder=3, **style)

    def _arrow(self, tip: complex, heading: complex) -> None:
        corners = tip - _ARROW * heading / abs(heading) * np.array([0, 1 + 0.16j, 1 - 0.16j])
        self._axes.add_patch(
            Polygon(np.column_stack([corners.real, corners.imag]), color="black", linewidth=0, zorder=3)
        )

    def dimension(
        self, start: complex, end: complex, words: str, feet: tuple[complex, ...], half: bool = False
    ) -> None:
        """Draw a dimension from start to end, with extension lines from its `feet`. A `half` one has only its end."""
        along = (end - start) / abs(end - start)
        size = abs(end - start)
        for foot, place in zip(feet, (end,) if half else (start, end), strict=True):
            if abs(place - foot) > 1:
                self.line(
                    [foot + 0.8 * (place - foot) / abs(place - foot), place + 1.2 * (place - foot) / abs(place - foot)]
                )
        room = 1.45 * len(words)
        arrows = along if size > 3 * _ARROW else -along
        self._arrow(end, arrows)
        if not half:
            self._arrow(start, -arrows)
        # A figure that has no room between the arrows stands before them, clear of longer dimensions.
        first = start
        middle = (start + end) / 2
        if size < room + 2:
            first = start - along * (3 + room)
            middle = start - along * (3 + room / 2)
        self.line([first, end])
        turn = float(np.degrees(np.angle(along)))
        self.text(middle + 0.5j * along, words, ha="center", va="bottom", rotation=turn, rotation_mode="anchor")

    def leader(self, tip: complex, knee: complex, words: str) -> None:
        """The words stand on a shelf at the knee, on its far side."""
        shelf = 0.72 * len(words)
        self.line([[tip, knee - shelf], [knee - shelf, knee + shelf]])
        self._arrow(tip, tip - knee + shelf)
        if tip.imag < knee.imag:
            self.text(knee + 0.5j, words, ha="center", va="bottom")
        else:
            self.text(knee - 0.8j, words, ha="center", va="top")

    def table(self, corner: complex, width: float, heading: str, rows: list[tuple[str, str]]) -> complex:
        """Down from its upper left corner. Returns the lower left one."""
        bottom = corner - 1j * ROW * (len(rows) + 1)
        self.text(corner + 1.5 - 0.55j * ROW, heading, weight="bold", va="center")
        for number, (label, value) in enumerate(rows, 1):
            left = corner - 1j * ROW * number
            self.line([left, left + width])
            self.text(left + 1.5 - 0.55j * ROW, label, va="center")
            self.text(left + width - 1.5 - 0.55j * ROW, value, ha="right", va="center")
        self.box(bottom, corner + width)
        return bottom

    def notes(self, corner: complex, notes: list[str], letters: int) -> None:
        """Up from their lower left corner, in lines of so many letters."""
        lines = [
            textwrap.fill(f"{number}. {note}", letters, subsequent_indent="    ")
            for number, note in enumerate(notes, 1)
        ]
        self.text(corner, "\n".join(lines), 6.5, va="bottom", linespacing=1.4)

    def save(self, path: Path, title: str, creator: str) -> None:
        self._figure.savefig(path, format="pdf", metadata={"Title": title, "Creator": creator, "CreationDate": None})


def size_text(value: float) -> str:
    """Write a size to a micron, with no trailing zeros."""
    return f"{value:.3f}".rstrip("0").rstrip(".")


def polygon(places: Array) -> shapely.Polygon:
    return shapely.Polygon(np.column_stack([places.real, places.imag]))

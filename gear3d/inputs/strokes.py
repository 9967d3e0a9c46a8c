"""The lines and arcs of a drawing, and how they join into outlines. Places are x + iy, in mm, with Y up."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from gear3d.inputs.units import LENGTHS
from gear3d.numerics import Array
from gear3d.tolerances import FLATTENED, JOINED, SAME_SHARE

MOST_STROKES = 50_000
_SAME_PLACE = 4  # decimals of mm


class Stroke(NamedTuple):
    """A line; or, with a sweep in radians, an arc. A positive sweep runs anticlockwise."""

    start: complex
    end: complex
    sweep: float = 0.0

    def reversed(self) -> "Stroke":
        return Stroke(self.end, self.start, -self.sweep)

    @property
    def area(self) -> float:
        """The area that it adds to a loop round the origin."""
        triangle = (np.conj(self.start) * self.end).imag / 2
        if not self.sweep:
            return float(triangle)
        radius = abs(self.end - self.start) / (2 * np.sin(self.sweep / 2))
        return float(triangle + radius**2 * (self.sweep - np.sin(self.sweep)) / 2)

    def points(self) -> Array:
        """Return points (n,) from its start to just short of its end, whose chords lie within `FLATTENED` of it."""
        if not self.sweep:
            return np.array([self.start])
        sag = abs(self.end - self.start) / 2 * np.tan(abs(self.sweep) / 4)
        steps = int(np.sqrt(2 * sag / FLATTENED)) + 1
        turned = np.expm1(1j * self.sweep * np.arange(steps) / steps)
        return self.start + (self.end - self.start) * turned / np.expm1(1j * self.sweep)


@dataclass(frozen=True, eq=False)
class Drawing:
    """All that a file draws."""

    name: str
    strokes: list[Stroke]
    unit: float  # of the file's own coordinates, in mm
    page_middle: complex | None = None  # only an SVG has a page, and its own Y runs down
    in_pixels: bool = False  # an SVG that names no true size
    rounding: float = 0.0  # the last digit of a table, in mm
    marks: tuple[complex, ...] = ()  # a DXF's points, and the crossings of its centre lines

    def own(self, place: complex) -> complex:
        """Return a place in the file's own coordinates."""
        return (place if self.page_middle is None else place.conjugate()) / self.unit

    def at(self, place: complex) -> str:
        """Write a place in the file's own coordinates."""
        own = np.round(self.own(place), 3) + 0j  # with no minus zero
        units = [name for name in ("mm", "cm", "inch") if abs(self.unit / LENGTHS[name] - 1) < SAME_SHARE]
        return " ".join([f"({own.real:.3f}, {own.imag:.3f})", *units])


def through(points: Iterable[complex]) -> list[Stroke]:
    """Return the lines from each point to the next."""
    corners = list(points)
    return list(map(Stroke, corners, corners[1:]))


def points_of(chain: list[Stroke]) -> Array:
    """Return the corners (n,) of a polygon that follows strokes which are joined end to end, less the last end."""
    return np.concatenate([stroke.points() for stroke in chain])


def is_closed(chain: list[Stroke]) -> bool:
    return len(chain) > 1 and abs(chain[-1].end - chain[0].start) <= JOINED


def backward(chain: list[Stroke]) -> list[Stroke]:
    return [stroke.reversed() for stroke in reversed(chain)]


def without_repeats(strokes: list[Stroke]) -> list[Stroke]:
    """Keep one of each line, since some programs export it twice."""
    kept: dict[object, Stroke] = {}
    for stroke in strokes:
        ways = frozenset(tuple(np.round(way, _SAME_PLACE).tolist()) for way in (stroke, stroke.reversed()))
        kept.setdefault(ways, stroke)
    return list(kept.values())


def chains(strokes: list[Stroke]) -> list[list[Stroke]]:
    """Join strokes end to end, in whatever order and direction they were drawn. A chain may be open."""
    both_ways = [way for stroke in strokes for way in (stroke, stroke.reversed())]
    starts = np.array([(stroke.start.real, stroke.start.imag) for stroke in both_ways])
    neighbours = KDTree(starts).query_ball_point(starts, JOINED, return_sorted=True)
    free = set(range(len(strokes)))

    def carry_on(chain: list[Stroke], last: int) -> None:
        """Add strokes after the one numbered `last`, until the chain closes or ends. `last ^ 1` is its reverse."""
        while True:
            end = chain[-1].end
            gaps = {way: abs(both_ways[way].start - end) for way in neighbours[last ^ 1] if way // 2 in free}
            if not gaps or (len(chain) > 1 and abs(end - chain[0].start) <= min(gaps.values())):
                return
            last = min(gaps, key=gaps.__getitem__)
            free.remove(last // 2)
            chain.append(both_ways[last])

    found = []
    for number, stroke in enumerate(strokes):
        if number not in free:
            continue
        free.remove(number)
        chain = [stroke]
        carry_on(chain, 2 * number)
        if not is_closed(chain):
            chain = backward(chain)
            carry_on(chain, 2 * number + 1)
            chain = backward(chain)
        found.append(chain)
    return found

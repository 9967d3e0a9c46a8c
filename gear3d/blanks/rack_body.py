"""The body of a rack: its height, and the row of holes under its teeth. Lengths are mm.

A rack lies along X, with its pitch line on y = 0, its teeth toward +Y, and one flat side on z = 0.
"""

from dataclasses import dataclass

import numpy as np

from gear3d.blanks.blank import Blank
from gear3d.blanks.body import Body, End
from gear3d.blanks.fittings import Fittings
from gear3d.blanks.holes import drill_through
from gear3d.blanks.parallel_body import stack_body
from gear3d.designs.rack import Holes, RackKeys
from gear3d.errors import AtLeast, AtMost, Unsound
from gear3d.numerics import Array
from gear3d.tolerances import SAME_POINT

_USUAL_BACK = 3  # modules of metal behind the root
_LEAST_BACK = 0.1
_LEAST_WALL = 0.1  # of a hole's diameter
_USUAL_WALL = 0.5


@dataclass(frozen=True, eq=False)
class RackBody:
    """Makes a rack's body, from the edges of its teeth."""

    keys: RackKeys
    root: float  # how far its deepest root lies behind the pitch line
    module: float
    inset: float  # the most that a helix brings an end in, from where the holes are measured

    @property
    def height(self) -> float:
        """The distance from the back to the pitch line, given or usual. One that leaves no back is refused."""
        height = self.keys.height or self.root + max(_USUAL_BACK * self.module, self._room_for_holes)
        least = self.root + _LEAST_BACK * self.module
        if height < least - SAME_POINT:
            raise Unsound(
                f"height: {height:g} mm leaves no metal under the root. It runs from the back to the pitch line",
                f"Use {least:.2f} mm or more",
                {"height": AtLeast(self.root + self.module)},
            )
        return height

    @property
    def _room_for_holes(self) -> float:
        """The metal behind the root that leaves the usual wall round the holes."""
        holes = self.keys.holes
        if holes is None:
            return 0.0
        over_centres = (0.5 + _USUAL_WALL) * holes.diameter
        return (holes.from_back or over_centres) + over_centres

    def __call__(self, blank: Blank, toe: End, heel: End) -> Body:
        body = stack_body(blank, toe, heel, Fittings())
        holes = self.keys.holes
        if holes is None:
            return body
        left, right = np.mean([_ends_of_back(toe), _ends_of_back(heel)], axis=0)
        from_back = self._from_back(holes)
        from_end = self._from_end(holes, float(right - left))
        centres = left + from_end + 1j * (from_back - self.height)
        drill_through(body, body.caps, centres, holes.diameter)
        body.figures.update(first_hole=float(from_end[0]), holes_from_back=from_back)
        if holes.count > 1:
            body.figures["hole_spacing"] = float(from_end[1] - from_end[0])
        return body

    def _from_back(self, holes: Holes) -> float:
        """Return how far the holes' centres lie from the back. They must leave a wall there, and at the root."""
        under_root = self.height - self.root
        from_back = holes.from_back or under_root / 2
        least = (0.5 + _LEAST_WALL) * holes.diameter
        if holes.from_back and from_back < least - SAME_POINT:
            raise Unsound(
                f"holes.from_back: {from_back:g} mm leaves too thin a wall at the back, or none",
                f"Use {least:.2f} mm or more",
                {"holes.from_back": AtLeast(holes.diameter)},
            )
        if under_root - from_back < least - SAME_POINT:
            least_height = self.root + (holes.from_back or least) + least
            raise Unsound(
                f"holes: those of {holes.diameter:g} mm leave too thin a wall under the root, or none",
                f"Use smaller ones, or a height of {least_height:.2f} mm or more",
                {"height": AtLeast(self.root + self._room_for_holes)},
            )
        return from_back

    def _from_end(self, holes: Holes, length: float) -> Array:
        """Return how far (count,) the holes' centres lie from the end at -X."""
        gaps = holes.count - 1
        spacing = holes.spacing or length / holes.count
        if holes.first and gaps and not holes.spacing:
            spacing = (length - 2 * holes.first) / gaps
        from_end = (holes.first or (length - gaps * spacing) / 2) + spacing * np.arange(holes.count)

        least_spacing = (1 + _LEAST_WALL) * holes.diameter
        margin = (0.5 + _LEAST_WALL) * holes.diameter + self.inset
        if from_end.min() < margin - SAME_POINT or from_end.max() > length - margin + SAME_POINT:
            raise Unsound(
                f"holes: one leaves too thin a wall at an end of the rack, which is {length:.2f} mm long, or none",
                f"Their centres must lie {margin:.2f} mm or more inside its ends",
                _inside_ends(holes, length, margin),
            )
        if gaps and spacing < least_spacing - SAME_POINT:
            raise Unsound(
                f"holes: at a spacing of {max(spacing, 0):.2f} mm they meet, or leave too thin a wall between them",
                f"They need {least_spacing:.2f} mm or more",
                _further_apart(holes, length),
            )
        return from_end


def _ends_of_back(edge: End) -> tuple[float, float]:
    """Return the least and the greatest x of the back, on one side of a rack."""
    x, y, _ = edge.points.T
    on_back = x[y < y.min() + SAME_POINT]
    return on_back.min(), on_back.max()


def _inside_ends(holes: Holes, length: float, margin: float) -> dict[str, object]:
    """Return the hints that bring a row of holes inside a rack's ends, by a margin."""
    usual_margin = margin + (_USUAL_WALL - _LEAST_WALL) * holes.diameter
    if length < 2 * margin:
        return {"holes.diameter": AtMost(length / 4)}
    if holes.first and not margin <= holes.first <= length - margin:
        return {"holes.first": AtLeast(usual_margin) if length > 2 * usual_margin else length / 2}
    if holes.spacing:
        room = length - margin - (holes.first or margin)
        return {"holes.count": int(room / holes.spacing) + 1}
    return {"holes.count": max(int(length / (2 * usual_margin)), 1)}


def _further_apart(holes: Holes, length: float) -> dict[str, object]:
    """Return the hints that leave the usual wall between holes."""
    usual_spacing = (1 + _USUAL_WALL) * holes.diameter
    if holes.spacing:
        return {"holes.spacing": AtLeast(usual_spacing)}
    return {"holes.count": max(int((length - 2 * (holes.first or 0.0)) / usual_spacing), 1)}

"""Standard keyways, for a bore and for a shaft. Each has a width, and a depth on its own centre line. In mm."""

import numpy as np

from gear3d.blanks.body import CrossHole
from gear3d.designs.body import Keyseat, Step
from gear3d.errors import AtLeast, AtMost, Refusal, Unsound, about
from gear3d.tolerances import ROUNDING

_INCH = 25.4
_OTHERWISE = "Give keyway = { width = ..., depth = ... }"

_SMALLEST_METRIC_BORE = 6
_SMALLEST_INCH_BORE = 5 / 16

# Parallel keys by ISO/R 773 and DIN 6885-1: the largest bore, the key's width, and the keyway's depth in the hub.
_METRIC = (
    (8, 2, 1.0), (10, 3, 1.4), (12, 4, 1.8), (17, 5, 2.3), (22, 6, 2.8), (30, 8, 3.3), (38, 10, 3.3), (44, 12, 3.3),
    (50, 14, 3.8), (58, 16, 4.3), (65, 18, 4.4), (75, 20, 4.9), (85, 22, 5.4), (95, 25, 5.4), (110, 28, 6.4),
    (130, 32, 7.4), (150, 36, 8.4), (170, 40, 9.4), (200, 45, 10.4), (230, 50, 11.4), (260, 56, 12.4),
    (290, 63, 12.4), (330, 70, 14.4), (380, 80, 15.4), (440, 90, 17.4), (500, 100, 19.5),
)  # fmt: skip

# The depth in the shaft, by the key's width, from the same standards.
_IN_SHAFT = {
    2: 1.2, 3: 1.8, 4: 2.5, 5: 3.0, 6: 3.5, 8: 4.0, 10: 5.0, 12: 5.0, 14: 5.5, 16: 6.0, 18: 7.0, 20: 7.5, 22: 9.0,
    25: 9.0, 28: 10.0, 32: 11.0, 36: 12.0, 40: 13.0, 45: 15.0, 50: 17.0, 56: 20.0, 63: 20.0, 70: 22.0,
    80: 25.0, 90: 28.0, 100: 31.0,
}  # fmt: skip
_WIDEST_IN_SHAFT = 0.6  # of its diameter
_DEEPEST_IN_SHAFT = 0.4
_LEAST_END = 0.1  # of the width: the metal beyond each end of a keyway, and the least depth at its sides

# Square keys by ANSI B17.1, in inches: the largest bore, and the key's side.
_SQUARE = (
    (7 / 16, 3 / 32), (9 / 16, 1 / 8), (7 / 8, 3 / 16), (1.25, 1 / 4), (1.375, 5 / 16), (1.75, 3 / 8), (2.25, 1 / 2),
    (2.75, 5 / 8), (3.25, 3 / 4), (3.75, 7 / 8), (4.5, 1.0), (5.5, 1.25), (6.5, 1.5),
)  # fmt: skip
_OVER_SQUARE_KEY = 0.005  # inches


def standard_keyway(bore: float, inch: bool = False) -> tuple[float, float]:
    """Return the keyway's width and depth for a bore, all in mm: by DIN 6885-1, or by ANSI B17.1 if `inch`.

    >>> standard_keyway(20)
    (6.0, 2.8)
    """
    if inch:
        return _inch_keyway(bore / _INCH)
    if not _SMALLEST_METRIC_BORE <= bore <= _METRIC[-1][0]:
        raise Refusal(f"no standard key fits a diameter of {bore:g} mm: DIN 6885 runs from 6 to 500 mm. {_OTHERWISE}")
    return next((float(width), depth) for largest, width, depth in _METRIC if bore <= largest)


def _inch_keyway(bore: float) -> tuple[float, float]:
    """Return the keyway in mm, for a bore in inches. Half of the key stands in the hub, counted at its sides."""
    if not _SMALLEST_INCH_BORE - ROUNDING <= bore <= _SQUARE[-1][0] + ROUNDING:
        raise Refusal(f"no standard inch key fits a diameter of {bore:g} inch. {_OTHERWISE}")
    side = next(side for largest, side in _SQUARE if bore <= largest + ROUNDING)
    chordal_height = (bore - np.sqrt(bore**2 - side**2)) / 2
    return _INCH * side, float(_INCH * (side / 2 - chordal_height + _OVER_SQUARE_KEY))


def _standard_seat(diameter: float, inch: bool) -> Keyseat:
    """Return the keyway in a shaft. An inch key stands half in it, counted at its sides."""
    width, _ = standard_keyway(diameter, inch)
    chordal_height = (diameter - np.sqrt(diameter**2 - width**2)) / 2
    return Keyseat(width=width, depth=float(width / 2 + chordal_height) if inch else _IN_SHAFT[round(width)])


def shaft_keyway(key: str, step: Step, room: float) -> tuple[CrossHole, dict[str, float]]:
    """Mill a closed keyway into a step that has `room` mm of its length. Return it about z = 0, and its figures."""
    key = f"{key}.keyway"
    diameters = (step.diameter, step.end_diameter or step.diameter)
    mean = sum(diameters) / 2
    with about(key):
        seat = step.keyway if isinstance(step.keyway, Keyseat) else _standard_seat(mean, step.keyway == "inch")

    def refuse(name: str, cause: str, limit: float) -> Unsound:
        """A standard size cannot be changed, so the keyway is left out."""
        hints = {f"{key}.{name}": limit} if seat is step.keyway else {key: False}
        return Unsound(f"{key}: {cause}", f"Give a {name} of {limit:.2f} mm, or leave it out", hints)

    if seat.width > _WIDEST_IN_SHAFT * min(diameters):
        raise refuse("width", f"{seat.width:g} mm is too wide for the step", AtMost(mean / 3))
    if seat.depth > _DEEPEST_IN_SHAFT * mean:
        raise refuse("depth", f"{seat.depth:g} mm is too deep for the step", AtMost(mean / 5))
    length = seat.length or max(room - seat.width, seat.width)
    longest = room - 2 * _LEAST_END * seat.width
    if longest < seat.width:
        raise refuse("width", f"a step of {room:g} mm is too short for one {seat.width:g} mm wide", AtMost(room / 2))
    if length > longest:
        raise refuse("length", f"{length:g} mm runs out of its step", AtMost(longest))
    if length < seat.width:
        raise refuse("length", f"{length:g} mm is shorter than it is wide", AtLeast(seat.width))

    floor = mean / 2 - seat.depth
    least_radius = mean / 2 - abs(diameters[0] - diameters[1]) / 2 * length / (2 * step.length)
    side_depth = np.sqrt(least_radius**2 - seat.width**2 / 4) - floor
    if side_depth < _LEAST_END * seat.width:
        enough = AtLeast(seat.depth - side_depth + seat.width / 4)
        raise refuse("depth", f"at {seat.depth:g} mm deep it has no sides", enough)
    hole = CrossHole(0.0, seat.width, floor, max(diameters) / 2 + seat.width, length - seat.width, key)
    return hole, {"width": seat.width, "depth": seat.depth, "length": length}

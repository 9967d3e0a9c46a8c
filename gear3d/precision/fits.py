"""The limits of a hole or a shaft by ISO 286-1, for the usual classes. The tables are in µm."""

import re
from bisect import bisect_left

from gear3d.errors import Refusal
from gear3d.tolerances import ROUNDING

# The greatest size of each range, in mm. A row that is shorter than its ranges ends at 500 mm.
_RANGES = (3, 6, 10, 18, 30, 50, 80, 120, 180, 250, 315, 400, 500, 630, 800, 1000, 1250, 1600, 2000, 2500, 3150)
_FINE_RANGES = (3, 6, 10, 18, 24, 30, 40, 50, 65, 80, 100, 120, 140, 160, 180, 200, 225, 250, 280, 315, 355, 400, 450,
                500)  # fmt: skip
_WIDTHS = {
    3: (2, 2.5, 2.5, 3, 4, 4, 5, 6, 8, 10, 12, 13, 15),  # only for the holes of grade 4
    4: (3, 4, 4, 5, 6, 7, 8, 10, 12, 14, 16, 18, 20, 22, 25, 28, 33, 39, 46, 55, 68),
    5: (4, 5, 6, 8, 9, 11, 13, 15, 18, 20, 23, 25, 27, 32, 36, 40, 47, 55, 65, 78, 96),
    6: (6, 8, 9, 11, 13, 16, 19, 22, 25, 29, 32, 36, 40, 44, 50, 56, 66, 78, 92, 110, 135),
    7: (10, 12, 15, 18, 21, 25, 30, 35, 40, 46, 52, 57, 63, 70, 80, 90, 105, 125, 150, 175, 210),
    8: (14, 18, 22, 27, 33, 39, 46, 54, 63, 72, 81, 89, 97, 110, 125, 140, 165, 195, 230, 280, 330),
    9: (25, 30, 36, 43, 52, 62, 74, 87, 100, 115, 130, 140, 155, 175, 200, 230, 260, 310, 370, 440, 540),
    10: (40, 48, 58, 70, 84, 100, 120, 140, 160, 185, 210, 230, 250, 280, 320, 360, 420, 500, 600, 700, 860),
    11: (60, 75, 90, 110, 130, 160, 190, 220, 250, 290, 320, 360, 400, 440, 500, 560, 660, 780, 920, 1100, 1350),
    12: (100, 120, 150, 180, 210, 250, 300, 350, 400, 460, 520, 570, 630, 700, 800, 900, 1050, 1250, 1500, 1750, 2100),
    13: (140, 180, 220, 270, 330, 390, 460, 540, 630, 720, 810, 890, 970, 1100, 1250, 1400, 1650, 1950, 2300, 2800,
         3300),
}  # fmt: skip
# How far a shaft's nearer limit lies from its nominal size: under it up to h, and over it from k.
_DEVIATIONS = {
    "d": (20, 30, 40, 50, 65, 80, 100, 120, 145, 170, 190, 210, 230, 260, 290, 320, 350, 390, 430, 480, 520),
    "e": (14, 20, 25, 32, 40, 50, 60, 72, 85, 100, 110, 125, 135, 145, 160, 170, 195, 220, 240, 260, 290),
    "f": (6, 10, 13, 16, 20, 25, 30, 36, 43, 50, 56, 62, 68, 76, 80, 86, 98, 110, 120, 130, 145),
    "g": (2, 4, 5, 6, 7, 9, 10, 12, 14, 15, 17, 18, 20, 22, 24, 26, 28, 30, 32, 34, 38),
    "h": (0,) * len(_RANGES),
    "k": (0, 1, 1, 1, 2, 2, 2, 3, 3, 4, 4, 4, 5, 0, 0, 0, 0, 0, 0, 0, 0),
    "m": (2, 4, 6, 7, 8, 9, 11, 13, 15, 17, 20, 21, 23, 26, 30, 34, 40, 48, 58, 68, 76),
    "n": (4, 8, 10, 12, 15, 17, 20, 23, 27, 31, 34, 37, 40, 44, 50, 56, 66, 78, 92, 110, 135),
    "p": (6, 12, 15, 18, 22, 26, 32, 37, 43, 50, 56, 62, 68, 78, 88, 100, 120, 140, 170, 195, 240),
}
_FINE_DEVIATIONS = {
    "c": (60, 70, 80, 95, 110, 110, 120, 130, 140, 150, 170, 180, 200, 210, 230, 240, 260, 280, 300, 330, 360, 400, 440,
          480),
    "r": (10, 15, 19, 23, 28, 28, 34, 34, 41, 43, 51, 54, 63, 65, 68, 77, 80, 84, 94, 98, 108, 114, 126, 132),
    "s": (14, 19, 23, 28, 35, 35, 43, 43, 53, 59, 71, 79, 92, 100, 108, 122, 130, 140, 158, 170, 190, 208, 232, 252),
    "u": (18, 23, 28, 33, 41, 48, 60, 70, 87, 102, 124, 144, 170, 190, 210, 236, 258, 284, 315, 350, 390, 435, 490,
          540),
}  # fmt: skip
# The classes of j and J follow no rule: how far a shaft's lower limit lies under its size, and a hole's upper over it.
_OF_J = {
    "j5": (2, 2, 2, 3, 4, 5, 7, 9, 11, 13, 16, 18, 20),
    "j6": (2, 2, 2, 3, 4, 5, 7, 9, 11, 13, 16, 18, 20),
    "j7": (4, 4, 5, 6, 8, 10, 12, 15, 18, 21, 26, 28, 32),
    "J6": (2, 5, 5, 6, 8, 10, 13, 16, 18, 22, 25, 29, 33),
    "J7": (4, 6, 8, 10, 12, 14, 18, 22, 26, 30, 36, 39, 43),
    "J8": (6, 10, 12, 15, 20, 24, 28, 34, 41, 47, 55, 60, 66),
}
_LETTERS = sorted([*_DEVIATIONS, *_FINE_DEVIATIONS, "j", "js"])
_GRADES = range(4, 14)


def _parts(fit: str) -> tuple[str, int]:
    """Split a class into its letters and its grade. Text of another form has neither."""
    found = re.fullmatch(r"([a-zA-Z]{1,2})([1-9][0-9]?)", fit)
    return (found[1], int(found[2])) if found else ("", 0)


def checked_fit(text: str, of_hole: bool) -> str:
    """Return a tolerance class without its spaces. Raises `ValueError` unless it is a known one, in the right case.

    >>> checked_fit(" H 7", of_hole=True)
    'H7'
    """
    fit = "".join(text.split())
    letters, grade = _parts(fit)
    part, usual, cased = ("a bore", "H7", str.upper) if of_hole else ("a shaft", "k6", str.lower)
    if letters.lower() not in _LETTERS or grade not in _GRADES:
        raise ValueError(
            f"{text!r:.30} is not a known fit for {part}. Give one class of ISO 286, such as {usual}: one of "
            f"{cased(', '.join(_LETTERS))}, and a grade from {_GRADES[0]} to {_GRADES[-1]}"
        )
    if letters != cased(letters):
        case = "capitals" if of_hole else "small letters"
        raise ValueError(f"{fit} is not a fit for {part}, which takes {case}. Write {cased(fit)}, or another class")
    if (letters in ("j", "J") and fit not in _OF_J) or (letters == "K" and grade > 8):
        raise ValueError(f"{fit} is not among the usual classes of ISO 286. Use {cased('js')}{grade}")
    return fit


def _from_row(row: tuple[float, ...], size: float, ranges: tuple[int, ...] = _RANGES) -> float:
    """Look a size up. One at the end of a range belongs to that range."""
    place = bisect_left(ranges, size - ROUNDING)
    if place >= len(row):
        raise Refusal(
            f"this fit is known up to {ranges[len(row) - 1]} mm, and not at {size:g} mm. Use another, or remove it"
        )
    return row[place]


def _hole_upper_deviation(letter: str, grade: int, size: float, of_shaft: float) -> float:
    """Find ES of a hole from K on. It mirrors the shaft's ei, with the standard's corrections from 3 to 500 mm."""
    if not 3 < size - ROUNDING <= 500:
        return -of_shaft
    if (letter, grade) == ("M", 6) and 250 < size - ROUNDING <= 315:
        return -9
    if grade <= (8 if letter in "KMN" else 7):
        return _from_row(_WIDTHS[grade], size) - _from_row(_WIDTHS[grade - 1], size) - of_shaft
    return 0 if letter == "N" else -of_shaft


def _lower_deviation(fit: str, size: float, width: float) -> float:
    """Find how far the lower limit lies over the nominal size, in µm."""
    letters, grade = _parts(fit)
    of_hole = letters.isupper()
    small = letters.lower()
    if small == "js":
        return -width / 2
    if small == "j":
        return _from_row(_OF_J[fit], size) - width if of_hole else -_from_row(_OF_J[fit], size)
    if small in _DEVIATIONS:
        deviation = _from_row(_DEVIATIONS[small], size)
    else:
        deviation = _from_row(_FINE_DEVIATIONS[small], size, _FINE_RANGES)
    if small <= "h":
        return deviation if of_hole else -deviation - width
    if of_hole:
        return _hole_upper_deviation(letters, grade, size, deviation) - width
    return 0 if small == "k" and grade > 7 else deviation


def limits_of(fit: str, size: float) -> list[float]:
    """Return the least and the greatest diameter of a class that `checked_fit` has passed, in mm.

    >>> limits_of("m6", 40)
    [40.009, 40.025]
    """
    width = _from_row(_WIDTHS[_parts(fit)[1]], size)
    lower = _lower_deviation(fit, size, width)
    if size + lower / 1000 <= 0:
        raise Refusal(f"{fit} leaves nothing of {size:g} mm. Use a closer fit")
    return [round(size + deviation / 1000, 9) for deviation in (lower, lower + width)]

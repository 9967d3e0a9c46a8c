"""The proof's own tables of standard keys. They are kept apart from the maker's, so that a slip in either shows."""

import math

from gear3d.tolerances import ROUNDING

# DIN 6885-1, by the key's width: the bore that it serves from (exclusive), and the depth t2 in the hub. In mm.
_DIN_6885 = {
    100: (440, 19.5), 90: (380, 17.4), 80: (330, 15.4), 70: (290, 14.4), 63: (260, 12.4), 56: (230, 12.4),
    50: (200, 11.4), 45: (170, 10.4), 40: (150, 9.4), 36: (130, 8.4), 32: (110, 7.4), 28: (95, 6.4), 25: (85, 5.4),
    22: (75, 5.4), 20: (65, 4.9), 18: (58, 4.4), 16: (50, 4.3), 14: (44, 3.8), 12: (38, 3.3), 10: (30, 3.3),
    8: (22, 3.3), 6: (17, 2.8), 5: (12, 2.3), 4: (10, 1.8), 3: (8, 1.4), 2: (0, 1.0),
}  # fmt: skip

# The depth t1 in the shaft, up to each width.
_DIN_6885_SHAFT = (
    (2, 1.2), (3, 1.8), (4, 2.5), (5, 3), (6, 3.5), (8, 4), (12, 5), (14, 5.5), (16, 6), (18, 7), (20, 7.5), (25, 9),
    (28, 10), (32, 11), (36, 12), (40, 13), (45, 15), (50, 17), (63, 20), (70, 22), (80, 25), (90, 28), (100, 31),
)  # fmt: skip

# ANSI B17.1, by the square key's side: the bore that it serves from (exclusive). Both in 32nds of an inch.
_ANSI_B17_1 = {48: 176, 40: 144, 32: 120, 28: 104, 24: 88, 20: 72, 16: 56, 12: 44, 10: 40, 8: 28, 6: 18, 4: 14, 3: 0}
_THIRTY_SECOND = 25.4 / 32
_OVER_KEY = 0.127  # mm: ANSI's allowance of 0.005 inch


def keyway_for(bore: float, keyway: bool | str) -> tuple[float, float]:
    """The width of the keyway that `keyway = true` or `"inch"` asks for, and its depth beyond the bore; in mm."""
    if keyway != "inch":
        return next((width, depth) for width, (smallest, depth) in _DIN_6885.items() if bore > smallest)
    sides = (side for side, smallest in _ANSI_B17_1.items() if bore / 25.4 > smallest / 32 + ROUNDING)
    width = _THIRTY_SECOND * next(sides)
    # The standard's T runs from the far side of the bore to the keyway's bottom.
    across = (bore + math.sqrt(bore**2 - width**2)) / 2 + width / 2 + _OVER_KEY
    return width, across - bore


def keyseat_for(diameter: float, keyway: bool | str) -> tuple[float, float]:
    """The width of that keyway in a shaft, and its depth under the shaft's diameter; in mm."""
    width, _ = keyway_for(diameter, keyway)
    if keyway != "inch":
        return width, next(depth for widest, depth in _DIN_6885_SHAFT if width <= widest)
    # The standard's S runs from the far side of the shaft to the keyway's bottom.
    return width, diameter - (diameter - width + math.sqrt(diameter**2 - width**2)) / 2

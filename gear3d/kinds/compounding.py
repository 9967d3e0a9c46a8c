"""Makes one part of two gears on one axis."""

from copy import deepcopy
from dataclasses import replace

import numpy as np

from gear3d.blanks.compound import compound_body
from gear3d.kinds.kind import Figures
from gear3d.kinematics.se3 import UPSIDE_DOWN, about_z, translation
from gear3d.numerics import Array
from gear3d.trains.compound_gear import CompoundGear
from gear3d.trains.toothed_part import ToothedPart


def heights_of(gear: ToothedPart) -> Array:
    """Return the z (n,) of a gear's level faces, and of the ends of its teeth."""
    return np.append([cap.z for cap in gear.body.caps], gear.proved.tooth_corners[:, 2] - gear.lift)


def seat_on(lower: ToothedPart, upper: ToothedPart, gap: float, side: int = 1, flipped: bool = False) -> Array:
    """Return the frame (4, 4) in which one gear stands `gap` mm off another, in that one's. See `compound_gear`."""
    way = -1 if flipped else 1
    end = (side * heights_of(lower)).max()
    start = (side * way * heights_of(upper)).min()
    return translation(z=side * (end + gap - start)) @ (UPSIDE_DOWN if flipped else np.eye(4))


def compound_gear(
    name: str,
    lower: ToothedPart,
    upper: ToothedPart,
    *,
    gap: float,
    turn: float = 0.0,
    timing_mark: bool = False,
    side: int = 1,
    flipped: bool = False,
) -> CompoundGear:
    """Join two external gears by a neck, which lies just under the smaller root and lets the cutter run out.

    The upper stands `gap` mm over the lower, and is turned by `turn` radians about the lower's Z. With `side = -1` it
    stands behind the lower instead; if `flipped`, its Z runs against the lower's. The lower's keys are the part's, and
    its bore runs through both. `timing_mark` sinks a dimple into the upper's far face, on the lower's +X.

    A bore that is too large raises `Unsound`, whose message and hint name the bare key `bore`.
    """
    seat = about_z(turn) @ seat_on(lower, upper, gap, side, flipped)
    body = compound_body(lower.body, upper.body, seat, side, max(lower.module, upper.module), timing_mark)
    upper_heights = seat[2, 3] + seat[2, 2] * heights_of(upper)
    heights = np.append(heights_of(lower), upper_heights)
    lift = 0.0 - float(heights.min())
    body = replace(body, lower=replace(body.lower, lift=lift))

    figures: Figures = deepcopy(lower.figures) | {
        "outside_diameter": max(gear.figures["outside_diameter"] for gear in (lower, upper)),
        "length": float(np.ptp(heights)),
        "neck_diameter": 2 * body.neck[0].radius,
        "gap": gap,
        "gears": {gear.name: deepcopy(gear.figures) for gear in (lower, upper)},
    }
    if body.dimple:
        figures["timing_mark"] = {"diameter": 2 * body.dimple.radius, "circle": 2 * abs(body.dimple.centre)}
    return CompoundGear(name, lower.keys, figures, lower, upper, body)

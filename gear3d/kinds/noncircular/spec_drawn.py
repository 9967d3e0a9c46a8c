"""Hold the pinion to a pitch curve that was drawn. The file is read again, and nothing is smoothed."""

from collections.abc import Callable
from pathlib import Path

import numpy as np

from gear3d.checks.spec import Claim, Fault
from gear3d.inputs.drawn_curve import read_drawn_curve
from gear3d.numerics import TAU, Array
from gear3d.tolerances import NUDGE

_STEP = 100 * NUDGE  # radians, for the direction of the curve


def drawn_curve_fault(claim: Claim, pitch_points: Callable[[Array], Array]) -> Fault:
    """Return by how much the pinion's pitch curve lies further from the drawing than the report says, in mm.

    `pitch_points` gives places x + iy (n,) in the pinion's own frame, at times (n,). So a pinion that is mirrored or
    turned is at fault.
    """
    keys = claim.keys
    reported = claim.sections["motion"]["drawn_curve"]
    drawn = read_drawn_curve(Path(keys["motion"]["pitch_curve"]), 25.4 if keys["file_units"] == "inch" else 1.0)
    points = drawn.points * (reported["scale"] if claim.inputs["has_module"] else 1.0)

    t = -np.angle(points) % TAU  # when each should be in mesh
    is_used = t <= np.radians(keys["motion"]["sweep"] or 360)
    t = t[is_used]
    built = pitch_points(t)
    tangents = pitch_points(t + _STEP) - pitch_points(t - _STEP)
    cos_lean = np.abs(np.sin(np.angle(tangents / built)))
    gaps = np.abs(points[is_used] - built) * cos_lean
    return Fault(max(float(gaps.max(initial=0.0)) - reported["departure"], 0.0), "drawn pitch curve")

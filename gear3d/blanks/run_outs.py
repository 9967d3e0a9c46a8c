"""The grooves into which a spline's cutter runs out, where something beside its step stands above its root.

    shoulder |
             |    ________________   major
             |   |                |
             |   |- - - - - - - - |  minor
             '---'                '------  a step under the root needs none
             groove

A groove counts in the length of the splined step. Lengths are mm.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from gear3d.blanks.fittings import Fittings
from gear3d.blanks.splines.splined import Splined
from gear3d.designs.body import Step
from gear3d.errors import AtLeast, Unsound

# In depths of the spline's teeth
_UNDER_ROOT = 0.1
_CLEAR_WIDTH = 2.0
_LEAST_SPLINE = 0.5  # of the step's length: what the grooves must leave


class Groove(NamedTuple):
    """A groove at one end of a step, into which the cutter of some teeth runs out."""

    radius: float
    width: float


def _depth(spline: Splined) -> float:
    return (spline.sizes.major - spline.sizes.minor) / 2


def groove_radius(spline: Splined, shoulder: float, fittings: Fittings) -> float:
    """Return a radius under a spline's root, and under that of a `shoulder`. Its diameter is in tenths."""
    under = max(_UNDER_ROOT * _depth(spline), 2 * fittings.wall)
    return float(np.floor(20 * (min(spline.sizes.minor / 2, shoulder) - under)) / 20)


def _groove(spline: Splined, shoulder: float, fillet: float, fittings: Fittings, least_width: float = 0.0) -> Groove:
    """Make a groove whose floor is clear for the cutter beyond any fillet. That much is in half millimetres."""
    clear_width = float(np.ceil(2 * max(_CLEAR_WIDTH * _depth(spline), least_width)) / 2)
    under_fillet = max(shoulder - fillet, shoulder / 2)  # a larger fillet is refused as too large
    return Groove(groove_radius(spline, under_fillet, fittings), clear_width + fillet)


def run_outs(
    steps: Mapping[str, Step], shoulder: float, fittings: Fittings
) -> dict[str, tuple[Groove | None, Groove | None]]:
    """Return the groove, if any, at the near and the far end of each splined step.

    The first step begins on a face of the radius `shoulder`, with the gear's own teeth beyond it.
    """
    grooves = {}
    row = list(steps.values())
    for (key, step), before, after in zip(steps.items(), [None, *row], [*row[1:], None], strict=False):
        if not (spline := fittings.step_splines.get(key)):
            continue
        highest_clear = spline.sizes.minor - 2 * fittings.wall
        near = far = None
        if before is None:  # the cutter of the gear's teeth may run out there too
            near = _groove(spline, shoulder, step.fillet or 0.0, fittings, fittings.module)
        elif (before.end_diameter or before.diameter) > highest_clear:
            near = _groove(spline, np.inf, step.fillet or 0.0, fittings)
        if after and after.diameter > highest_clear:
            far = _groove(spline, np.inf, after.fillet or 0.0, fittings)
        taken = sum(groove.width for groove in (near, far) if groove)
        if (shortest := taken / (1 - _LEAST_SPLINE)) > step.length:
            raise Unsound(
                f"{key}.length: the run-out of its spline would take {taken:g} mm of {step.length:g} mm",
                f"Use {shortest:g} mm or more, or make the steps beside it smaller than {highest_clear:.2f} mm",
                {f"{key}.length": AtLeast(shortest)},
            )
        grooves[key] = near, far
    return grooves

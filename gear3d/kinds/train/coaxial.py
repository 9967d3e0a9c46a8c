"""Brings a train's output back onto its input's axis.

The stages go out and come back in twos, on one centre distance. If their count is odd, the last three make a triangle.
"""

from collections.abc import Sequence

import numpy as np

from gear3d.designs.train import GearTrain
from gear3d.errors import Refusal
from gear3d.numerics import Array, plan
from gear3d.tolerances import LIMIT

_BACK = 180.0


def _in_twos(count: int) -> int:
    return count - 3 * (count % 2)


def takes_distance(design: GearTrain, number: int) -> bool:
    """Tell whether a stage comes back by the centre distance of the one before."""
    return design.coaxial and number % 2 == 1 and number < _in_twos(len(design.stage))


def directions(distances: Sequence[float]) -> list[float]:
    """Return each stage's `direction`, from their centre distances."""
    turns = [_BACK if number else 0.0 for number in range(len(distances))]
    if len(distances) % 2:
        first, second, third = sides = distances[-3:]
        if 2 * max(sides) > sum(sides) + LIMIT:
            listed = ", ".join(f"{side:g}" for side in sides)
            raise Refusal(f"coaxial: centre distances of {listed} mm make no triangle. Use teeth that are more alike")
        corners = ((first, second, third), (second, third, first))
        cosines = [(opposite**2 - one**2 - other**2) / (2 * one * other) for one, other, opposite in corners]
        turns[-2:] = np.degrees(np.arccos(np.clip(cosines, -1, 1))).tolist()
    return turns


def require_coaxial(output: Array) -> None:
    """Refuse a train whose output's frame (4, 4) is off the Z axis."""
    if (off := abs(plan(output[:3, 3]))) > LIMIT:
        raise Refusal(
            f"coaxial: the output's axis lies {off:.3f} mm from the input's. "
            "Leave out the later stages' direction and centre_distance"
        )

"""The manual's rules for a planetary set, for the proof."""

from collections.abc import Mapping
from typing import Any

from gear3d.checks.keys import Asked, Rules, Within


def rules(asked: Asked, built: Mapping[str, Any]) -> Rules:
    """Yield each key that the layout fills in, and what the pairs and the ratio must be."""
    for name in ("sun", "planet", "ring", "second_planet", "second_ring"):
        if (shift := asked[f"profile.profile_shift.{name}"]) is not None:
            yield f"profile.profile_shift.{name}", Within.near(shift, 0.002)

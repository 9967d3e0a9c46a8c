"""The manual's rules for the defaults of a non-circular pair, for the proof.

The numbers are those of docs/keys.md. They are typed again here, so that a slip in the layout's own is caught.
"""

import re
from collections.abc import Mapping
from typing import Any

from gear3d.checks.keys import SEARCHED, Asked, AsMuchAsFits, Rules, Within
from gear3d.kinds.cylindrical.spec_keys import usual_width

_FLANK_KEYS = {"pressure_angle": 20.0, "addendum_factor": 1.0, "clearance_factor": 0.25, "profile_shift": 0.0}


def rules(asked: Asked, built: Mapping[str, Any]) -> Rules:
    """Yield each key that was left out, with the value or the range that its default must have."""
    module = built["module"]
    clearance = built["profile.clearance_factor"]
    is_even = isinstance(clearance, float) and not asked["profile.module"] and not asked["profile.table"]
    least_clearance = clearance if is_even else 0.0
    parallel_width = usual_width(asked, built, ("pinion", "gear"))
    yield from asked.defaults(
        {
            "face_width": Within(0, 8 * module) if asked["shaft_angle"] else parallel_width,
            "tooth_form": "octoid" if asked["shaft_angle"] else None,
            "profile.edge_radius": AsMuchAsFits(0.3 * module, 0.95 * least_clearance * module),
        }
    )
    for name, usual in _FLANK_KEYS.items():
        is_in_table = asked["profile.table"] and built[f"profile.{name}"] is None
        yield from asked.defaults({f"profile.{name}": None if is_in_table else usual})
    curve = asked["motion.pitch_curve"]
    if curve and asked["module"] and re.fullmatch(rf"[\d.e+-]+\*\({re.escape(curve)}\)", built["motion.pitch_curve"]):
        yield "motion.pitch_curve", SEARCHED  # it was scaled to suit the module

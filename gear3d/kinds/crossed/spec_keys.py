"""The manual's rules for the defaults of crossed helical gears, for the proof."""

import math
from collections.abc import Mapping
from typing import Any

from gear3d.checks.keys import SEARCHED, Asked, Rules, Within
from gear3d.kinds.cylindrical.spec_keys import USUAL_WIDTH, is_involute, profile_rules, shared_shifts
from gear3d.tolerances import SAME_POINT


def rules(asked: Asked, built: Mapping[str, Any]) -> Rules:
    """Yield each key that the layout fills in, with the value or the range that the manual promises."""
    module = built["module"]
    widths = Within(Within.rounded(USUAL_WIDTH * module).least)
    yield from asked.defaults({"helix_angle": asked["shaft_angle"] / 2, "face_width": widths})
    yield from profile_rules(asked, built, min(asked["teeth"]))
    thicknesses = [asked["pinion.tooth_thickness"], asked["gear.tooth_thickness"]]
    if all(thicknesses) or (any(thicknesses) and asked["backlash"] is None):
        yield "backlash", SEARCHED  # it is what those teeth leave
    if is_involute(asked) and asked["centre_distance"]:
        yield "centre_distance", Within.near(asked["centre_distance"], SAME_POINT)
        yield "profile.profile_shift", shared_shifts(asked, sum(built["profile.profile_shift"]))
    elif is_involute(asked):
        yield from asked.defaults({"profile.profile_shift": [0.0, 0.0]})
    # With shifts, the distance is proved by the pair's having its backlash.
    if not is_involute(asked) or not any(built["profile.profile_shift"]):
        helices = (built["helix_angle"], asked["shaft_angle"] - built["helix_angle"])
        diameters = sum(
            count / math.cos(math.radians(helix)) for count, helix in zip(asked["teeth"], helices, strict=True)
        )
        yield "centre_distance", Within.near(module * diameters / 2, SAME_POINT)

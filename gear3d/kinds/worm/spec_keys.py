"""The manual's rules for the defaults of a worm pair, for the proof."""

import math
from collections.abc import Mapping
from typing import Any

from gear3d.checks.keys import Asked, AsMuchAsFits, Rules, Within


def _worm_diameter(asked: Asked, module: float) -> float:
    starts, teeth = asked["teeth"]
    if asked["lead_angle"]:
        return starts * module / math.tan(math.radians(asked["lead_angle"]))
    if asked["worm_diameter"]:
        return asked["worm_diameter"]
    if asked["centre_distance"]:
        return 2 * asked["centre_distance"] - teeth * module
    return module * max(10, math.ceil(starts * math.sqrt(3)))  # the lead angle stays under 30°


def rules(asked: Asked, built: Mapping[str, Any]) -> Rules:
    """Yield each key that the layout fills in, with the value or the range that the manual promises."""
    starts, teeth = asked["teeth"]
    module = built["module"]
    diameter = _worm_diameter(asked, module)
    lead_angle = math.degrees(math.atan(starts * module / diameter))
    # A lead angle that was typed as exactly 15° or 30° may come out on either side of that.
    is_shallow = lead_angle > 15 if round(lead_angle, 6) != 15 else built["addendum_factor"] != 1
    is_steep = lead_angle > 30 if round(lead_angle, 6) != 30 else built["pressure_angle"] != 20
    pressure_angle = 25.0 if is_steep else 20.0
    addendum = built["addendum_factor"] * module
    throat = 2 * (built["centre_distance"] + addendum) - diameter
    yield "worm_diameter", diameter
    yield from asked.defaults(
        {
            "centre_distance": (diameter + teeth * module) / 2,
            "addendum_factor": Within.near(math.cos(math.radians(lead_angle)), 0.005) if is_shallow else 1.0,
            "grinding_diameter": 40 * module if asked["form"] == "ZK" else None,
            "pressure_angle": Within(pressure_angle, 30) if asked["form"] == "ZI" else pressure_angle,
            "edge_radius": AsMuchAsFits(0.3 * module, 0.95 * built["clearance_factor"] * module),
            "gear.outside_diameter": Within(throat - module, math.inf if asked["face_width"] else throat + module),
        }
    )
    has_front_shaft = asked["pinion.front_shaft.length"] or asked["pinion.front_shaft.0.length"]
    if asked["pinion.hub.diameter"] is None and not has_front_shaft:  # the shaft runs on at both ends
        for name in ("diameter", "length", "fit"):
            yield f"pinion.hub.{name}", asked[f"pinion.shaft.{name}"] or asked[f"pinion.shaft.0.{name}"]
    if "pinion.corner_chamfer" not in asked.typed:  # the threads run out
        yield "pinion.corner_chamfer", Within(0, 2 * addendum)

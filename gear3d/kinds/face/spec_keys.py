"""The manual's rules for the defaults of a face gear and its pinion, for the proof."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from gear3d.checks.keys import Asked, AsMuchAsFits, Rules, Within
from gear3d.kinds.cylindrical.spec_keys import is_involute, rack_of, rack_rules

_USUAL_EDGE = 0.2  # modules, as the manual has it
_ALSO_AT_THE_TOP = ("pressure_angle", "addendum_factor", "clearance_factor", "edge_radius", "profile_shift")


def rules(asked: Asked, built: Mapping[str, Any]) -> Rules:
    """Yield each key that the layout fills in, with the value or the range that the manual promises."""
    pinion_teeth = asked["teeth"][0]
    moved = {name: asked[f"profile.{name}"] for name in _ALSO_AT_THE_TOP if asked[f"profile.{name}"] is not None}
    if "profile_shift" in moved:
        moved["profile_shift"] = moved["profile_shift"][0]
    yield from moved.items()
    asked = replace(asked, keys={**asked.keys, **moved, **{f"profile.{name}": None for name in moved}})
    if is_involute(asked):  # the report then has no such table
        yield from ((name, None) for name in asked.keys if name.startswith("profile."))
    else:
        yield from ((f"profile.{name}", None) for name in moved)
        yield from rack_rules(asked, built, pinion_teeth)
        if rack_of(asked) == "involute":  # on one flank
            yield "profile.pressure_angle", asked["pressure_angle"]
    if asked["pinion.face_width"]:
        yield "face_width", asked["pinion.face_width"]
    usual_edge = _USUAL_EDGE * built["module"]
    if is_involute(asked):
        yield from asked.defaults({"shaper_teeth": pinion_teeth + 1, "edge_radius": AsMuchAsFits(usual_edge)})
    else:
        yield from asked.defaults({"shaper_teeth": pinion_teeth, "edge_radius": Within(0, usual_edge)})

"""The manual's rules for the defaults of a cylindrical pair, for the proof."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

from gear3d.checks.keys import SEARCHED, Asked, AsMuchAsFits, Rules, Within
from gear3d.tolerances import SAME_POINT, SAME_SHIFT

# The manual's figures, in modules. They are stated again here, so that a slip in the layout's cannot pass.
USUAL_WIDTH = 8
_USUAL_EDGE = 0.38
_USUAL_CLEARANCE = 0.25

_SOURCES = ("points", "fourier", "pinion_flank", "gear_flank", "line_of_action", "rack_angle")
_MEASURES = ("span.width", "over_pins.size", "over_balls.size", "tooth_thickness")


def _has(asked: Asked, name: str) -> bool:
    """Tell whether a key has a value, or is a table."""
    return asked[name] is not None or any(other.startswith(f"{name}.") for other in asked.keys)


def rack_of(asked: Asked) -> str | None:
    """Return the name or formula of the rack; None where some curve gives it."""
    if any(_has(asked, f"profile.{name}") for name in (*_SOURCES, "rack.along")):
        return None
    return (asked["profile.rack"] or "involute").strip().lower()


def is_involute(asked: Asked) -> bool:
    """Tell whether both flanks are the same involute."""
    return rack_of(asked) == "involute" and not _has(asked, "profile.other_flank")


def rack_rules(asked: Asked, built: Mapping[str, Any], fewest_teeth: int) -> Rules:
    """Yield the rules for the keys that belong to one kind of rack."""
    usual: dict[str | None, dict[str, Any]] = {
        "involute": {"profile.rack": "involute", "profile.pressure_angle": 20.0, "profile.addendum_factor": 1.0},
        "cycloidal": {"profile.rolling_radius": fewest_teeth * built["module"] / 4},
        "roots": {"profile.harmonics": 3},
    }
    return asked.defaults({"profile.addendum_factor": None} | usual.get(rack_of(asked), {}))


def profile_rules(asked: Asked, built: Mapping[str, Any], fewest_teeth: int) -> Rules:
    """Yield the rules for the whole `[profile]` table, but for an involute's shifts."""
    yield from rack_rules(asked, built, fewest_teeth)
    module = built["module"]
    if is_involute(asked):
        # The round must end within the clearance.
        sine = math.sin(math.radians(built["profile.pressure_angle"]))
        usual = min(_USUAL_EDGE, built["profile.clearance_factor"] / (1 - sine)) * module
        yield from asked.defaults(
            {"profile.clearance_factor": _USUAL_CLEARANCE, "profile.edge_radius": AsMuchAsFits(usual)}
        )
        return
    if built["profile.edge_radius"] is None:  # a wave
        yield from asked.defaults({"profile.clearance_factor": (built["backlash"] or 0.0) / (2 * module)})
    else:
        edge_radii = Within(0, _USUAL_EDGE * module)
        yield from asked.defaults({"profile.clearance_factor": _USUAL_CLEARANCE, "profile.edge_radius": edge_radii})
    if shifts := asked["profile.profile_shift"]:  # the gear loses what the pinion gains
        gain = shifts[0] or -shifts[1]
        yield "profile.profile_shift", [gain, -gain]
    else:
        yield "profile.profile_shift", None


def shared_shifts(asked: Asked, total: float) -> list[Any]:
    """Share the sum of shifts that a given centre distance needs: the pinion's is as given, or else half."""
    given = asked["profile.profile_shift"]
    pinion = given[0] if given else total / 2
    gear = given[1] if given and given[1] else total - pinion
    return [Within.near(pinion, SAME_POINT), Within.near(gear, SAME_SHIFT if given and given[1] else SAME_POINT)]


def _module(asked: Asked, counts: dict[str, int], stretch: float) -> Rules:
    """Yield the rule for a missing module: it follows from the gear's tip diameter, or else the pinion's."""
    shifts = dict(zip(("pinion", "gear"), asked["profile.profile_shift"] or (0.0, 0.0), strict=True))
    for name, teeth in counts.items():
        is_ring = asked["internal"] and name == "gear"
        if diameter := asked[f"{name}.tip_diameter" if is_ring else f"{name}.outside_diameter"]:
            addendum = (asked["profile.addendum_factor"] or 1.0) + shifts[name]
            modules = teeth * stretch + (-2 if is_ring else 2) * addendum
            yield from asked.defaults({"module": diameter / modules})


def _involute_mesh(asked: Asked, built: Mapping[str, Any], teeth_sum: int, stretch: float) -> Rules:
    """Shifts and centre distance obey inv αw = inv αt + 2 (x1 + x2) tan αn / (z1 + z2). A ring's z is negative."""
    normal = math.radians(built["profile.pressure_angle"])
    transverse = math.atan(math.tan(normal) * stretch)
    base_distance = abs(teeth_sum) * built["module"] * stretch / 2 * math.cos(transverse)
    working = math.acos(min(base_distance / built["centre_distance"], 1))
    total = (math.tan(working) - working - math.tan(transverse) + transverse) * teeth_sum / (2 * math.tan(normal))
    if asked["centre_distance"]:
        yield "profile.profile_shift", shared_shifts(asked, total)
        return
    yield from asked.defaults({"profile.profile_shift": [0.0, 0.0]})
    # A distance too great for the shifts needs a larger sum of them; in a ring, a smaller one.
    excess = (total - sum(built["profile.profile_shift"])) * built["module"] * math.copysign(1, teeth_sum)
    yield "centre_distance", Within.near(built["centre_distance"] - excess, SAME_POINT)


def usual_width(asked: Asked, built: Mapping[str, Any], members: Iterable[str]) -> float:
    """Return the default face width: the least of the members' own, if each has one."""
    own_widths = [asked[f"{name}.face_width"] for name in members]
    return min(own_widths) if all(own_widths) else USUAL_WIDTH * built["module"]


def rules(asked: Asked, built: Mapping[str, Any]) -> Rules:
    """Yield each key that the layout fills in, with the value or the range that the manual promises."""
    is_single = isinstance(asked["teeth"], int)
    counts = {"gear": asked["teeth"]} if is_single else dict(zip(("pinion", "gear"), asked["teeth"], strict=True))
    stretch = 1 / math.cos(math.radians(asked["helix_angle"]))
    fewest = asked["teeth"] // 2 if is_single and asked["internal"] else min(counts.values())
    yield from _module(asked, counts, stretch)
    yield from asked.defaults({"face_width": usual_width(asked, built, counts)})
    yield from profile_rules(asked, built, fewest)
    if all(asked[f"{name}.edge_radius"] is not None for name in counts) and not asked["rack_teeth"]:
        yield "profile.edge_radius", SEARCHED  # no tool takes it
    measured = [name for name in counts if any(asked[f"{name}.{key}"] for key in _MEASURES)]
    if measured and (len(measured) == len(counts) or asked["backlash"] is None):
        yield "backlash", SEARCHED  # it is what the measured teeth leave
    if is_single:
        yield from asked.defaults({"profile.profile_shift": [0.0, 0.0] if is_involute(asked) else None})
        return
    teeth_sum = counts["pinion"] + (-1 if asked["internal"] else 1) * counts["gear"]
    if is_involute(asked):
        yield from _involute_mesh(asked, built, teeth_sum, stretch)
    else:
        yield "centre_distance", abs(teeth_sum) * built["module"] * stretch / 2

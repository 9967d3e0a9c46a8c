"""A report's figures as the cells of a table, each with its label and its unit."""

from collections.abc import Sequence
from typing import Any

from gear3d.views.units import MILLIMETRES, Units

_UNITLESS = (
    "teeth",
    "span_teeth",
    "hand",
    "undercut",
    "profile_shift",
    "shaper_teeth",
    "contact_ratio",
    "points",
    "outliers",
    "edge_contact",
    "efficiency",
    "efficiency_backwards",
    "can_lock",
    "locking_friction",
    "material",
    "root_safety",
    "contact_safety",
    "greatest_share",
    "friction",
    "turns",
    "grade",
    "ratio",
    "forward",
    "backward",
    "fewest_in_contact",
    "shortening_coefficient",
)
_UNITS = {"transmission_error": "arc s", "sliding": "mm/rad", "sliding_speed": "m/s at 1000 rpm"}
_UNITS |= {"deflection": "arc s", "torque": "N m", "tangential": "N", "radial": "N", "axial": "N"}
_UNITS |= dict.fromkeys(("nominal_root_stress", "root_stress", "contact_stress", "peak_pressure"), "MPa")
_UNITS |= dict.fromkeys(("flank_temperature", "root_temperature"), "°C")
_UNITS |= {"output_backlash": "°", "speed_on_carrier": "rpm", "ratio_error": ""}
# A name that is not listed has the unit of its last word, or else is a length.
_UNITS |= {"angle": "°", "angles": "°", "force": "N", "pressure": "MPa", "speed": "rpm", "factor": ""}

Rows = list[tuple[str, ...]]
Shown = Sequence[Units]
"""The units in which lengths are written. Any second one follows in brackets."""


def units_shown(report: dict[str, Any], with_mm: bool) -> Shown:
    """Return the design's own units; and `with_mm`, those too."""
    return list(dict.fromkeys([Units.of(report), MILLIMETRES] if with_mm else [Units.of(report)]))


def bracketed(texts: Sequence[str], between: str = " ") -> str:
    return texts[0] + "".join(f"{between}({text})" for text in texts[1:])


def _unit(name: str) -> str:
    """Return the unit in which the report has a figure; "" if it has none."""
    last_word = name.rpartition("_")[-1]
    if name in _UNITLESS or last_word in _UNITLESS:
        return ""
    return _UNITS.get(name, _UNITS.get(last_word, "mm"))


def _is_length(name: str) -> bool:
    """Tell whether a figure is in mm, or in mm for each radian."""
    return _unit(name).startswith("mm")


def label_of(name: str, shown: Shown) -> str:
    words = name.replace("_", " ")
    unit = _unit(name)
    if _is_length(name):
        unit = bracketed([unit.replace("mm", units.name) for units in shown])
    return f"{words}, {unit}" if unit else words


def text_of(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list):
        return ", ".join(map(text_of, value)) or "none"
    if isinstance(value, float):
        return f"{round(value, 3) + 0.0:.3f}"  # adding zero turns -0.0 into 0.0
    return str(value)


def cell_of(name: str, value: Any, shown: Shown) -> str:
    """Write a figure. A length may be one number, or its least and its greatest."""
    ends = value if isinstance(value, list | tuple) else [value]
    if _is_length(name) and ends and all(isinstance(end, float) for end in ends):
        return bracketed([units.limits(ends) for units in shown], "\n" if len(ends) > 1 else " ")
    return text_of(value)


def is_table(value: Any) -> bool:
    """Tell whether a value is a table, or a list of them."""
    return isinstance(value, dict) or (isinstance(value, list) and any(isinstance(item, dict) for item in value))


def rows_of(shown: Shown, names: list[str], *columns: dict[str, Any]) -> Rows:
    """A row for each name that is a figure in some column."""
    return [
        (label_of(name, shown), *(cell_of(name, column.get(name), shown) for column in columns))
        for name in names
        if any(name in column and not is_table(column[name]) for column in columns)
    ]

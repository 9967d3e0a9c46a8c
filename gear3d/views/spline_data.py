"""A spline's figures as the rows of a drawing's table."""

from collections.abc import Mapping
from typing import Any

from gear3d.designs.table import INCH
from gear3d.views.units import Units

_GAUGED = ("thickness", "space_width", "over_pins", "between_pins")


def spline_rows(figures: Mapping[str, Any], units: Units) -> list[tuple[str, str]]:
    """Return a label and a value for each figure of a report's `spline`. A size with limits is given as those."""
    rows = [("Spline", figures["designation"]), ("Teeth", str(figures["teeth"]))]
    if module := figures["module"]:
        pitch = round(INCH / module, 3)
        is_ansi = figures["designation"].startswith("ANSI")
        rows.append(("Pitch", f"{pitch:g}/{2 * pitch:g}") if is_ansi else ("Module, mm", f"{module:.5g}"))
        rows.append(("Pressure angle", f"{figures['pressure_angle']:g}°"))
    labels = {
        "pitch_diameter": "Pitch diameter",
        "base_diameter": "Base diameter",
        "major_diameter": "Major diameter",
        "form_diameter": "Form diameter",
        "minor_diameter": "Minor diameter",
        "thickness": "Tooth thickness" if module else "Tooth width",
        "effective_thickness": "Effective thickness",
        "space_width": "Space width",
        "effective_space_width": "Effective space width",
        "pin_diameter": "Pin diameter",
        "over_pins": "Over pins",
        "between_pins": "Between pins",
        "allowance": "Allowance, included",
    }
    for name, label in labels.items():
        if limits := figures.get(f"{name}_limits"):
            rows.append((label, units.limits(limits)))
        elif size := figures.get(name):
            rows.append((f"{label}, nominal" if name in _GAUGED else label, units.length(size)))
    return rows

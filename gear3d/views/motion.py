"""What changes as a non-circular pair turns: its ratio, and its centre distance or pitch angles."""

from typing import Any

import numpy as np

from gear3d.kinematics.assembly import Assembly
from gear3d.kinematics.law import pinion_pitch_angle
from gear3d.numerics import Array
from gear3d.views.chart import Chart, ChartAxis, figure
from gear3d.views.colours import BRASS, INK, STEEL
from gear3d.views.units import Units

_STEPS = 360


def _chart(title: str, unit: str, angles: Array, curves: dict[str, tuple[Array, str]]) -> Chart:
    """Plot curves (n,) against the pinion's angles (n,) in degrees. `curves` has each with its colour, by name."""
    y = ChartAxis.around(unit, [values for values, _ in curves.values()])
    chart = Chart(title, ChartAxis.around("pinion angle, °", angles), y)
    for name, (values, colour) in curves.items():
        chart.line(angles, values, colour, name if len(curves) > 1 else "")
        chart.tell(angles, values, {f"{name}: {{:.3f}}": values, "at {:.1f}°": angles})
    return chart


def motion_plots(report: dict[str, Any], assembly: Assembly) -> str:
    """The SVG of two charts over one cycle, from the law by which the page turns the pair."""
    times = np.linspace(0, assembly.cycle, _STEPS + 1)
    angles = np.degrees(times)
    ratios = np.abs(np.gradient(assembly.law(times), times, edge_order=2))
    ratio = _chart("Ratio", "gear's speed ÷ pinion's", angles, {"ratio": (ratios, INK)})
    if assembly.slide:
        units = Units.of(report)
        distances = units.value(np.abs(assembly.slide(times)))
        return figure(ratio, _chart("Centre distance", units.name, angles, {"centre distance": (distances, INK)}))
    shaft_angle = report["design"]["shaft_angle"]
    pinion = np.degrees(pinion_pitch_angle(ratios, np.radians(shaft_angle)))
    curves = {"pinion": (pinion, BRASS), "gear": (shaft_angle - pinion, STEEL)}
    return figure(ratio, _chart("Pitch angles", "degrees", angles, curves))

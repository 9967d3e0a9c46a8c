"""The plots of a report's `loaded` section."""

from typing import Any

import numpy as np

from gear3d.views.chart import Chart, ChartAxis, figure
from gear3d.views.colours import FAINTEST, INK, PRESSURE, STEEL
from gear3d.views.meshes import Names, wheel_names
from gear3d.views.plots import FlankMap, first_end
from gear3d.views.units import Units


def _pressure_map(loaded: dict[str, Any], names: Names, end: str, units: Units) -> Chart:
    """Shade the flank by its pressure, and mark the peak and the edges that bear. `end` names the toe."""
    along, height = (units.value(np.array(loaded["flank"][name])) for name in ("along", "height"))
    pressure = np.array(loaded["flank"]["pressure"])
    peak = loaded["peak_pressure"] or 1.0
    title = f"The greatest pressure on the {names[loaded['mapped_on']]}'s flank"
    flank = FlankMap(title, along, height, end, units, (ChartAxis("MPa", FAINTEST * peak, peak), PRESSURE), across=1)
    flank.chart.shade(*flank.grid, pressure)
    flank.tell({"{:.4g} MPa": pressure})
    if loaded["edge_points"]:
        edge_along, edge_height = units.value(np.transpose(loaded["edge_points"]))
        flank.chart.dots(edge_along, edge_height, STEEL, "an edge bears here")
    if place := loaded["peak_place"]:
        flank.chart.dots([units.value(place["along"])], [units.value(place["height"])], INK, "peak", size=9)
    return flank.chart


def _curve(title: str, x: list[float], x_label: str, y: Any, y_unit: str, from_zero: bool = True) -> Chart:
    """Plot one curve, with a readout of its points."""
    y_axis = ChartAxis.around(y_unit, [*y, 0.0])._replace(low=0.0) if from_zero else ChartAxis.around(y_unit, y)
    chart = Chart(title, ChartAxis.around(x_label, x), y_axis)
    chart.line(x, y, STEEL)
    x_readout = "at {:.4g}°" if x_label.endswith("°") else f"at {{:.4g}} {x_label}"
    chart.tell(x, y, {f"{{:.4g}} {y_unit}": y, x_readout: x})
    return chart


def _curves(loaded: dict[str, Any], names: Names) -> list[Chart]:
    pinion_angle = f"{names['pinion']} angle, °"
    steps = loaded["with_peaks"]
    angles = steps["pinion_angle"]
    title = f"The {names['gear']}'s angle; negative is behind its law"
    lag = _curve(title, angles, pinion_angle, steps["error_curve"], "arc seconds", from_zero=False)

    torques = loaded["against_torque"]["torque"]
    errors = loaded["against_torque"]["transmission_error"]
    against_torque = _curve("Transmission error against torque, peak to peak", torques, "N m", errors, "arc seconds")
    against_torque.dots(torques, errors, STEEL, size=6)

    percentages = 100 * np.array(loaded["sharing"]["share"])
    share = _curve("One tooth's share of the load", loaded["sharing"]["pinion_angle"], pinion_angle, percentages, "%")
    title = "The greatest pressure, away from the edges"
    pressure = _curve(title, angles, pinion_angle, steps["pressure_curve"], "MPa")
    return [lag, against_torque, share, pressure]


def _pin_curves(pins: dict[str, Any]) -> list[Chart]:
    """Plot what one pin of a cycloidal drive bears as the eccentric passes."""
    angles = "angle from the eccentricity, °"
    force = _curve("The force on one pin", pins["angle"], angles, pins["force"], "N")
    return [force, _curve("The pressure on one pin", pins["angle"], angles, pins["pressure"], "MPa")]


def load_plots(report: dict[str, Any]) -> list[str]:
    """Draw two figures as SVG: the map of the pressure, and the curves through the cycle. Pins have only curves."""
    loaded = report["loaded"]
    if "pins" in loaded:
        return [figure(*_pin_curves(loaded["pins"]))]
    names = wheel_names(report)
    return [figure(_pressure_map(loaded, names, first_end(report), Units.of(report))), figure(*_curves(loaded, names))]

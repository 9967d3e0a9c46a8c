"""A scan on the page: its points on the rebuilt member, and the map of what its flanks have lost."""

from typing import Any

import numpy as np
from scipy.interpolate import griddata

from gear3d.contact.projector import SurfaceProjector
from gear3d.names import Role
from gear3d.numerics import Array
from gear3d.views.chart import Chart, ChartAxis, figure
from gear3d.views.colours import DEPARTURE, shades
from gear3d.views.units import Units

# The dots.
_LIFT = 0.015  # modules: they lie clear of the mesh's chords
_NEAR = 0.25  # modules: further points are not shown
_USUAL_QUANTILE = 0.9  # of the deviations on the flanks,
_HEADROOM = 1.5  # and so many times that has the deepest colour
_LEAST_DOT_SCALE = 0.005  # mm

# The map.
_MAP_ROWS = 25
_MAP_COLUMNS = 61
_MAP_SHADES = 21
_LEAST_MAP_SCALE = 10.0  # µm
_FACE_MARGIN = 0.01  # of the chart's width


def dots(projector: SurfaceProjector, points: Array) -> tuple[Array, float]:
    """Return the viewer's vertices (m, 6), as place and colour, and the deviation in mm that has the deepest colour."""
    module = projector.blank.module
    closest = projector.measure(points)
    is_near = np.abs(closest.distance) < _NEAR * module
    on_flanks = is_near & projector.surface.has_role(Role.FLANK)[closest.piece]
    usual = np.quantile(np.abs(closest.distance[on_flanks]), _USUAL_QUANTILE)
    full_scale = max(float(f"{_HEADROOM * usual:.1g}"), _LEAST_DOT_SCALE)

    deviations = closest.distance[is_near]
    places = points[is_near] + (_LIFT * module - deviations[:, None]) * closest.normal[is_near]
    colours = shades(DEPARTURE, 0.5 + deviations / (2 * full_scale))
    return np.hstack([places, colours]), full_scale


def _wear_chart(name: str, cells: dict[str, list[float]], full_scale: float, units: Units) -> Chart:
    """Map one flank. `full_scale` is in thousandths of the unit."""
    along, height, departures = (units.value(np.array(cells[key])) for key in ("along", "height", "departure"))
    thousandths = 1000 * departures
    chart = Chart(
        f"The {name} flank, against the unworn one",
        ChartAxis.around(f"{units.on_axis} along the face", along, _FACE_MARGIN),
        ChartAxis.around(f"height, {units.name}", height),
        is_map=True,
        scale=(ChartAxis(f"{units.fine}; negative has worn away", -full_scale, full_scale), DEPARTURE),
    )
    x, y = np.meshgrid(
        np.linspace(along.min(), along.max(), _MAP_COLUMNS), np.linspace(height.min(), height.max(), _MAP_ROWS)
    )
    chart.shade(x, y, griddata((along, height), thousandths, (x, y), rescale=True), _MAP_SHADES)
    places = {f"{units.readout(-1)} along": along, f"{units.readout(-1)} high": height}
    chart.tell(along, height, {f"{{:+.{units.places - 2}f}} {units.fine}": thousandths} | places)
    return chart


def wear_plot(wear: dict[str, Any], units: Units) -> str:
    """Draw the report's `scan_wear` as SVG."""
    maps = wear["maps"]
    full_scale = max(_LEAST_MAP_SCALE, *(1000 * np.abs(cells["departure"]).max() for cells in maps.values()))
    return figure(*(_wear_chart(name, cells, units.value(full_scale), units) for name, cells in maps.items()))

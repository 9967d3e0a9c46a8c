"""The table on the drawing of a cycloidal drive's disc or ring, which have no module and no pressure angle."""

from collections.abc import Iterator, Mapping
from typing import Any

from gear3d.views.gear_data import Row
from gear3d.views.units import Units

Figures = Mapping[str, Any]


def _lengths(units: Units, sizes: Mapping[str, float | None]) -> Iterator[Row]:
    return ((label, units.length(size)) for label, size in sizes.items() if size is not None)


def _of_disc(report: Figures, pair: Figures, figures: Figures, units: Units) -> Iterator[Row]:
    yield "Number of lobes", str(figures["teeth"])
    yield "Form", "envelope of the ring's pins"
    yield "On +X, which is up", "a tip" if pair["opposite"] else "a root"
    sizes = {
        "Equidistant, added to the pins' radius": report["cycloid"]["equidistant"],
        "Radial shift of the pins, inward": report["cycloid"]["radial_shift"],
        "Root diameter": figures["root_diameter"],
        "Whole depth": figures["whole_depth"],
    }
    if figures["teeth"] % 2:  # a tip then lies opposite each root
        sizes["From a tip across to a root"] = (figures["tip_diameter"] + figures["root_diameter"]) / 2
    yield from _lengths(units, sizes)


def _of_ring(pair: Figures, figures: Figures, units: Units) -> Iterator[Row]:
    feature = "pocket" if "pocket_diameter" in figures else "pin"
    yield f"Number of {feature}s, equally spaced", str(figures["teeth"])
    yield "On +X, which is up", f"a {feature}"
    sizes = {
        f"Diameter of each {feature}": figures.get("pocket_diameter", pair["pin_diameter"]),
        "Circle through their centres": pair["pin_circle"],
    }
    if feature == "pin":
        sizes["Diameter of the wall between them"] = figures["root_diameter"]
        sizes["Radius of the fillet to it"] = pair["gear"]["fillet_radius"]
    yield from _lengths(units, sizes)


def cycloid_data(report: Figures, pair: Figures, figures: Figures, is_ring: bool) -> dict[str, list[Row]]:
    """Return rows under their headings. `report` is the drive's, `pair` the keys of the part's pair."""
    units = Units.of(report)
    lobes, pins = pair["teeth"]
    sizes = {
        "Diameter of the pins": None if is_ring else pair["pin_diameter"],
        "Circle through their centres": None if is_ring else pair["pin_circle"],
        "Eccentricity": pair["module"] / 2,
        "Backlash": pair["backlash"],
        "Radial clearance": pair["radial_clearance"],
    }
    if is_ring:
        own = {"Ring data": list(_of_ring(pair, figures, units))}
    else:
        own = {"Disc data": list(_of_disc(report, pair, figures, units))}
    mate = f"disc, {lobes} lobes" if is_ring else f"ring, {pins} pins"
    return own | {"In mesh": [("Mate", mate), *_lengths(units, sizes)]}

"""The table of gear data on a member's drawing."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from gear3d.designs.table import INCH
from gear3d.views.sheet import module_label, pitch_angle_ranges, range_text

Row = tuple[str, str]
Figures = dict[str, Any]

_SIZES = {
    "axial_pitch": "Axial pitch",
    "lead": "Lead",
    "profile_shift": "Profile shift, x",
    "pitch_diameter": "Pitch diameter",
    "mean_pitch_radius": "Mean pitch radius",
    "base_diameter": "Base diameter",
    "tip_diameter": "Tip diameter",
    "throat_diameter": "Throat diameter",
    "throat_radius": "Throat radius",
    "root_diameter": "Root diameter",
    "inner_radius": "Inner radius of the teeth",
    "outer_radius": "Outer radius of the teeth",
    "whole_depth": "Whole depth",
    "normal_pitch": "Normal pitch",
    "pitch": "Transverse pitch",
    "height": "Pitch line, from the back",
    "axis_from_back": "Pinion's axis, from the back",
    "length": "Length",
    "face_width": "Face width",
    "cone_distance": "Outer cone distance",
    "addendum": "Outer addendum",
    "dedendum": "Outer dedendum",
    "pitch_angle": "Pitch angle",
    "face_angle": "Face angle",
    "root_angle": "Root angle",
    "back_cone_angle": "Back cone angle",
}


def _shown(name: str, value: float) -> str:
    return f"{round(value, 3) + 0.0:.3f}{'°' if name.endswith('angle') else ''}"


def _rows(labels: dict[str, str], figures: Figures) -> Iterator[Row]:
    return ((label, _shown(name, figures[name])) for name, label in labels.items() if figures.get(name) is not None)


def _tooth_form(design: Figures) -> str:
    """Name the form of the teeth, for the drawing's table."""
    if design["kind"] == "bevel":
        form = f"straight, {design['tooth_form']}" if design["method"] == "straight" else design["method"]
        return form + (", formed gear" if design["formed"] else "")
    if design.get("tooth_form"):
        return design["tooth_form"]
    if design["kind"] == "worm":
        return design["form"]
    if design["kind"] in ("cylindrical", "crossed", "face") and design["profile"]:
        rack = design["profile"]["rack"]
        return (
            rack if isinstance(rack, str) and rack.isalpha() and not design["profile"].get("other_flank") else "special"
        )
    return {"machine-cut": "from machine settings", "measured": "from a scan"}.get(design["kind"], "involute")


def _teeth(report: Figures, figures: Figures, pressure_angles: tuple[float, ...]) -> Iterator[Row]:
    """Yield the rows that define the teeth."""
    design = report["design"]
    on_cone = "pitch_angle" in figures
    worm = report.get("worm")
    section = "Outer transverse" if on_cone else "Axial" if worm else "Normal"
    yield "Number of starts" if "axial_pitch" in figures else "Number of teeth", str(figures["teeth"])
    yield f"{section} {module_label(report)}", f"{design['module']:.5g}"
    yield "Diametral pitch", f"{INCH / design['module']:.5g}"
    yield "Tooth form", "face gear" if "inner_radius" in figures else _tooth_form(design)
    if on_cone and pressure_angles:
        yield (
            "Normal pressure angle",
            " / ".join(dict.fromkeys(f"{np.degrees(a):.1f}°" for a in sorted(pressure_angles))),
        )
    elif other := (design.get("profile") or {}).get("other_flank"):
        for side, angle in (
            ("anticlockwise", design["profile"]["pressure_angle"]),
            ("clockwise", other["pressure_angle"]),
        ):
            yield f"Pinion's {side} flank", f"{angle:g}°" if angle else "special"
    elif isinstance(angle := (design.get("profile") or design).get("pressure_angle"), float):
        yield "Normal pressure angle", f"{angle:g}°"
    hand = figures.get("hand", "none")
    if on_cone and hand != "none":
        yield "Mean spiral angle", f"{figures['mean_spiral_angle']:.2f}°, {hand} hand"
    elif worm:
        yield "Lead angle of the worm", f"{worm['lead_angle']:.3f}°, {hand} hand"
    elif hand != "none":
        yield (
            "Helix angle",
            f"{figures.get('helix_angle', design.get('helix_angle')):.6g}°, "
            + f"{hand} hand"
            + (" below, herringbone" if design.get("herringbone") else ""),
        )
    tools = {
        "rolling_radius": "Rolling radius",
        "cutter_radius": "Cutter radius",
        "grinding_diameter": "Diameter of the worm's grinding cone",
    }
    yield from _rows(tools, design | (design.get("profile") or {}))
    yield from _rows(_SIZES, figures)


def _inspection(figures: Figures, ring: bool) -> Iterator[Row]:
    """Yield the rows that an inspector measures."""
    if span := figures.get("span"):
        yield f"Span over {span['teeth']} {'slots' if ring else 'teeth'}", f"{span['width']:.3f}"
    helical = figures.get("hand", "none") != "none"
    gauges = {
        "over_pins": "3 pins" if helical and figures["teeth"] % 2 else "2 pins",
        "over_balls": "2 balls",
        "over_wires": "3 wires",
    }
    for name, what in gauges.items():
        if (over := figures.get(name)) and (helical or name == "over_pins" or over != figures["over_pins"]):
            yield f"{'Between' if ring else 'Over'} {what} of Ø{over['diameter']:.4g}", f"{over['size']:.3f}"
    place = "Mean normal" if "pitch_angle" in figures or "inner_radius" in figures else "Normal"
    labels = {
        "chordal_thickness": f"{place} chordal thickness",
        "chordal_height": f"{place} chordal height",
        "outer_chordal_thickness": "Outer chordal thickness",
        "outer_chordal_height": "Outer chordal height",
        "top_land": "Narrowest top land",
        "smallest_fillet_radius": "Smallest fillet radius",
    }
    yield from _rows(labels, figures)


def _motion(report: Figures, name: str) -> Iterator[Row]:
    """How a non-circular pair runs: the ranges of what varies."""
    motion = report["motion"]
    yield "Gear's speed ÷ pinion's", range_text(motion["ratio"])
    if angles := pitch_angle_ranges(report):
        yield "Pitch angle", f"{angles[name]}°"
    else:
        yield "Centre distance", range_text(motion["centre_distance"])
    yield from _rows({"backlash": "Backlash at mean radius", "normal_backlash": "Mean normal backlash"}, report)


def _mounting(report: Figures, name: str) -> Iterator[Row]:
    """Yield the rows that say how a member is mounted with its mate."""
    design = report["design"]
    mate = report["members"].get("gear" if name == "pinion" else "pinion")
    if name == "rack" or mate is None:
        return
    yield "Starts of the worm" if "axial_pitch" in mate else "Teeth of the mate", str(mate["teeth"])
    if "axial_pitch" in mate:
        yield from _rows({"worm_diameter": "Its pitch diameter", "hob_oversize": "The hob's oversize"}, design)
    yield from _rows({"mounting_distance": "Mounting distance"}, report["members"][name])
    axes = {key: design[key] for key in ("shaft_angle", "offset") if design.get(key)}
    yield from _rows({"shaft_angle": "Shaft angle", "offset": "Offset"}, axes)
    if "motion" in report:
        yield from _motion(report, name)
    else:
        labels = {"centre_distance": "Centre distance", "backlash": "Backlash", "normal_backlash": "Normal backlash"}
        yield from _rows(labels, report)


def gear_data(report: Figures, name: str, pressure_angles: tuple[float, ...]) -> dict[str, list[Row]]:
    """Rows under their headings. The pressure angles are as built, in radians."""
    design = report["design"]
    figures = report["members"][name]
    parts = {
        "Gear data": list(_teeth(report, figures, pressure_angles)),
        "Inspection": list(_inspection(figures, ring=name == "gear" and bool(design.get("internal")))),
        "In mesh": list(_mounting(report, name)),
    }
    return {heading: rows for heading, rows in parts.items() if rows}

"""A report's figures as tables of text, for the terminal and the page alike."""

from collections.abc import Sequence
from typing import Any

from gear3d.views.units import MILLIMETRES, Units

_BRIEF = (
    "teeth", "hand", "pitch_diameter", "outside_diameter", "root_diameter",
    "inner_radius", "outer_radius", "length", "height", "face_width", "pitch", "pitch_angle",
    "helix_angle", "throat_diameter",
    "mean_spiral_angle", "mean_cone_distance", "mounting_distance", "shoulder_distance",
    "top_land", "span_teeth", "span_width",
    "over_pins_diameter", "over_pins_size", "over_wires_diameter", "over_wires_size",
    "chordal_thickness", "chordal_height", "first_hole", "hole_spacing", "holes_from_back",
    "grade", "span_limits", "over_pins_limits", "chordal_thickness_limits", "bore_limits", "hub_limits",
)  # fmt: skip
_OF_PAIR = ["centre_distance", "backlash", "normal_backlash", "backlash_limits"]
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
)
_UNITS = {"transmission_error": "arc s", "sliding": "mm/rad", "sliding_speed": "m/s at 1000 rpm"}
_UNITS |= {"deflection": "arc s", "torque": "N m", "tangential": "N", "radial": "N", "axial": "N"}
_UNITS |= dict.fromkeys(("nominal_root_stress", "root_stress", "contact_stress", "peak_pressure"), "MPa")
_UNITS |= dict.fromkeys(("flank_temperature", "root_temperature"), "°C")
_RATED = [
    "material",
    "root_stress",
    "root_safety",
    "contact_stress",
    "contact_safety",
    "root_temperature",
    "flank_temperature",
    "wear",
]

# These figures of a non-circular pair vary as it turns, so their labels say which value is given.
_OF_NONCIRCULAR = {
    "outside diameter": "swept diameter",
    "top land": "least top land",
    "backlash": "backlash at mean radius",
    "normal backlash": "mean normal backlash",
    "contact ratio": "mean contact ratio",
    "real backlash": "least real backlash",
    "sliding": "greatest sliding",
    "deflection": "mean deflection",
    "stiffness without bodies": "mean stiffness without bodies",
    "forces on the shafts": "greatest forces on the shafts",
}

_WHEELS = ("pinion", "gear")

Rows = list[tuple[str, ...]]
Shown = Sequence[Units]
"""The units in which lengths are written. Any second one follows in brackets."""


def _units_shown(report: dict[str, Any], with_mm: bool) -> Shown:
    """Return the design's own units; and `with_mm`, those too."""
    return list(dict.fromkeys([Units.of(report), MILLIMETRES] if with_mm else [Units.of(report)]))


def _bracketed(texts: Sequence[str], between: str = " ") -> str:
    return texts[0] + "".join(f"{between}({text})" for text in texts[1:])


def _is_length(name: str) -> bool:
    """Tell whether a figure is in mm, or in mm for each radian."""
    return not name.endswith("angle") and name not in _UNITLESS and _UNITS.get(name, "mm").startswith("mm")


def _label(name: str, shown: Shown) -> str:
    words = name.replace("_", " ")
    if name.endswith("angle"):
        return f"{words}, °"
    if name in _UNITLESS:
        return words
    unit = _UNITS.get(name, "mm")
    if _is_length(name):
        unit = _bracketed([unit.replace("mm", units.name) for units in shown])
    return f"{words}, {unit}"


def _text(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list):
        return ", ".join(value) or "none"
    if isinstance(value, float):
        return f"{round(value, 3) + 0.0:.3f}"  # adding zero turns -0.0 into 0.0
    return str(value)


def _cell(name: str, value: Any, shown: Shown) -> str:
    """Write a figure. A length may be one number, or its least and its greatest."""
    ends = value if isinstance(value, list | tuple) else [value]
    if _is_length(name) and ends and all(isinstance(end, float) for end in ends):
        return _bracketed([units.limits(ends) for units in shown], "\n" if len(ends) > 1 else " ")
    return _text(value)


def _is_table(value: Any) -> bool:
    """Tell whether a value is a table, or a list of them."""
    return isinstance(value, dict) or (isinstance(value, list) and any(isinstance(item, dict) for item in value))


def _rows(shown: Shown, names: list[str], *columns: dict[str, Any]) -> Rows:
    """A row for each name that is a figure in some column."""
    return [
        (_label(name, shown), *(_cell(name, column.get(name), shown) for column in columns))
        for name in names
        if any(name in column and not _is_table(column[name]) for column in columns)
    ]


def _with_gauges(figures: dict[str, Any]) -> dict[str, Any]:
    """Add a figure for each half of a span, and of a size over pins, balls or wires; and the grade."""
    gauges = ("span", "over_pins", "over_balls", "over_wires")
    halves = {f"{gauge}_{name}": value for gauge in gauges for name, value in (figures.get(gauge) or {}).items()}
    grade = {"grade": figures["tolerances"]["grade"]} if "tolerances" in figures else {}
    return {name: value for name, value in figures.items() if name not in gauges} | halves | grade


def _step_limits(figures: dict[str, Any]) -> dict[str, list[float]]:
    """Gather the limits of each step that has a fit. The steps are numbered from 0, as their keys are."""
    return {
        f"{stem}.{number}_limits": step["limits"]
        for stem in ("shaft", "front_shaft")
        for number, step in enumerate(figures.get(stem, ()))
        if "limits" in step
    }


def _spline_gauges(figures: dict[str, Any]) -> dict[str, Any]:
    """Gather each spline's pins, and its size over or between them."""
    owners = {"": figures}
    for stem in ("shaft", "front_shaft"):
        owners |= {f"{stem}.{number}_": step for number, step in enumerate(figures.get(stem, ()))}
    splines = {f"{prefix}spline": owner["spline"] for prefix, owner in owners.items() if "spline" in owner}
    names = ("pin_diameter", "over_pins", "between_pins")
    return {f"{key}_{name}": spline[name] for key, spline in splines.items() for name in names if spline.get(name)}


def _tolerance_tables(members: dict[str, Any], shown: Shown) -> list[Rows]:
    """Return the table of the grades' tolerances, if any member has some."""
    covered = {
        name: figures["tolerances"] for name, figures in members.items() if "FrT" in figures.get("tolerances", ())
    }
    if not covered:
        return []
    first = next(iter(covered.values()))
    rows: Rows = [(f"{first['standard']}, {_bracketed([units.name for units in shown])}", *covered)]
    for symbol in (name for name in first if name not in ("standard", "grade")):
        cells = (_bracketed([units.tolerance(of_one[symbol]) for units in shown]) for of_one in covered.values())
        rows.append((symbol, *cells))
    return [rows]


def range_text(ends: Sequence[float]) -> str:
    """A figure's least and greatest values; or the one, if they read alike."""
    return " to ".join(dict.fromkeys(_text(float(end)) for end in sorted(ends)))


def module_label(report: dict[str, Any]) -> str:
    """Say which module the report has. Each flank of a non-circular pair may have its own, and that is their mean."""
    profile = report["design"]["profile"] if "motion" in report else {}
    return "mean module" if isinstance(profile.get("module"), str) or profile.get("table") else "module"


def pitch_angle_ranges(report: dict[str, Any]) -> dict[str, str]:
    """The pitch angles of a non-circular bevel pair, as text by member; empty for any other pair."""
    if not (pinion := report.get("motion", {}).get("pitch_angle")):
        return {}
    gear = [report["design"]["shaft_angle"] - angle for angle in pinion]
    return {"pinion": range_text(pinion), "gear": range_text(gear)}


def _pair_rows(report: dict[str, Any], shown: Shown) -> Rows:
    figures = {name: value for name, value in report.items() if value is not None}
    rows: Rows = [(f"{module_label(report)}, mm", "", _text(report["design"]["module"]))]
    if shown[0].is_inch:
        pitch = shown[0].size / report["design"]["module"]
        rows.insert(0, (module_label(report).replace("module", "diametral pitch"), "", _text(pitch)))
    if motion := report.get("motion"):
        rows.append(("ratio, gear's speed ÷ pinion's", "", range_text(motion["ratio"])))
        if distances := motion.get("centre_distance"):
            figures["centre_distance"] = distances
    return rows + _rows(shown, _OF_PAIR, {}, figures)


def _relabelled(tables: list[Rows], report: dict[str, Any]) -> list[Rows]:
    """The tables with the labels of a non-circular pair, if the report is of one."""
    if "motion" not in report:
        return tables

    def label(text: str) -> str:
        words, comma, unit = text.partition(",")
        return _OF_NONCIRCULAR.get(words, words) + comma + unit

    return [[(label(row[0]), *row[1:]) for row in rows] for rows in tables]


def _assumed(name: str, value: Any) -> tuple[str, str, str]:
    if value is None:
        return name, "", "no effect"
    return name, *(_text(part) for part in (value if isinstance(value, list) else (None, value)))  # type: ignore[return-value]


def _found(findings: dict[str, Any], wear: dict[str, Any], shown: Shown) -> Rows:
    rows: Rows = [
        (_label(name, shown), _cell(name, size["value"], shown), _cell(name, size["uncertainty"], shown))
        for name, size in findings["sizes"].items()
    ]
    form = wear["form"] and wear["form"] + (", formed" if wear.get("formed") else "")
    return [*rows, ("placed by", findings["back"], ""), ("teeth are", form or "of no known form", "")]


def load_tables(report: dict[str, Any], brief: bool = False) -> list[Rows]:
    """Return the tables of `rating` and `loaded`; none without a load. `brief` is as `sheet` has it."""
    shown = _units_shown(report, with_mm=brief)
    rating = report.get("rating") or {}
    loaded = report.get("loaded")
    tables = []
    if rating.get("method"):
        members = [{name: value for name, value in rating[member].items() if value is not None} for member in _WHEELS]
        tables.append([(rating["method"], *_WHEELS), *_rows(shown, _RATED, *members)])
        tables.append([("assumed of [load]", "", ""), *(_assumed(*item) for item in rating["assumed"].items())])
    if loaded:
        names = ["peak_pressure", "transmission_error", "deflection", "greatest_share", "edge_contact"]
        if loaded["friction"]:  # a 0 would seem to contradict the friction that heats a plastic
            names.append("friction")
        stiffness = ("stiffness without bodies, N mm/rad", "", f"{loaded['stiffness']:.4g}")
        roots = _rows(shown, ["root_stress"], *(loaded[name] for name in _WHEELS))
        tables.append(
            [(f"under {loaded['torque']:.4g} N m", *_WHEELS), *roots, *_rows(shown, names, {}, loaded), stiffness]
        )
        names = ["torque", "tangential", "radial", "axial", "radius", "z", "turns"]
        tables.append([("forces on the shafts", *_WHEELS), *_rows(shown, names, *rating["forces"].values())])
    if rating.get("method") and not brief:
        factors = [(symbol, f"{value:.4g}") for symbol, value in rating["factors"].items() if value is not None]
        tables.append([("factor", "value"), *factors])
    return _relabelled(tables, report)


def sheet(report: dict[str, Any], brief: bool = False) -> list[Rows]:
    """Tables, each with its heading as the first row.

    The `brief` ones are for printing, and give an inch design's lengths in mm too.
    """
    shown = _units_shown(report, with_mm=brief)
    of_bodies = {name: _step_limits(figures) | _spline_gauges(figures) for name, figures in report["members"].items()}
    members = {name: _with_gauges(figures) | of_bodies[name] for name, figures in report["members"].items()}
    for name, angles in pitch_angle_ranges(report).items():
        members[name]["pitch_angle"] = angles
    names = [*_BRIEF, *(name for figures in of_bodies.values() for name in figures)]
    if report["design"].get("internal"):
        names += ["tip_diameter", "over_balls_diameter", "over_balls_size"]
    if not brief:
        names += [name for figures in members.values() for name in figures]
    fine = shown[-1]  # too many places to give both
    checks = [
        (
            name.replace("_", " "),
            f"{fine.value(check['value']):.{2 * fine.places}f}",
            f"{fine.value(check['limit']):.{2 * fine.places}f}".rstrip("0").rstrip("."),
        )
        for name, check in report["checks"].items()
    ]
    tables: list[Rows] = [
        [(report["kind"], *members), *_rows(shown, list(dict.fromkeys(names)), *members.values())],
        [("pair" if "pinion" in members else next(iter(members)), "", ""), *_pair_rows(report, shown)],
        [(f"checks of geometry, {fine.name}", "measured", "limit"), *checks],
        *_tolerance_tables(report["members"], shown),
    ]
    if worm := report.get("worm"):
        tables.insert(2, [("worm drive", "", ""), *_rows(shown, list(worm), {}, worm)])
    if scan := report.get("scan"):
        names = ["points", "outliers", "residual_rms", "residual_max", "furthest_from_data", "wear"]
        tables.append([("scan", *scan), *_rows(shown, names, *scan.values())])
    if findings := report.get("scan_found"):
        tables.append([("found in the scan", "value", "±"), *_found(findings, report["scan_wear"], shown)])
    if contact := report.get("contact"):
        names = ["contact_ratio", "transmission_error", "sliding", "ease_off", "edge_contact"]
        (backlash,) = _rows(shown, ["real_backlash"], {}, {"real_backlash": contact["backlash"]})
        tables.append(
            [("contact", "drive", "coast"), *_rows(shown, names, contact["drive"], contact["coast"]), backlash]
        )
    return _relabelled(tables, report)

"""Fill in the keys of both blanks that a design leaves out, from the survey of its scan."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from gear3d.blanks.blank import Blank, Height, Taper
from gear3d.blanks.pitch import Cone
from gear3d.designs.design import module_of
from gear3d.designs.measured import Measured
from gear3d.designs.table import changed, filled
from gear3d.errors import Refusal
from gear3d.kinds.cone_meshing import shafts_of
from gear3d.kinds.cones import table_of
from gear3d.kinds.kind import Figures
from gear3d.kinds.measured.hypoid import mates_blank
from gear3d.kinds.measured.placing import BackFace, Placement, hand_of
from gear3d.kinematics.se3 import translation
from gear3d.names import GEAR, PairMember
from gear3d.numerics import Array, lerp
from gear3d.scans.frames import lifted
from gear3d.scans.series import point_at, slot_twist
from gear3d.scans.survey import Survey

# In modules. A blank's corners may be turned off, so a typed end of the face may differ from the scan's.
_END_WARNED_OF = 0.25
_END_REFUSED = 1.5
_THINNEST_RIM = 1.0  # a bore that leaves less under the root is not drawn
_UNSEEN_LAND_ERROR = 0.3

_DEPTH_PER_END_ERROR = 0.1  # depths count at the heel, and change by about so much for each mm that it is off
_DECIMALS = 4
_BORE_DECIMALS = 3
_ENDS = np.array([0.0, 1.0])


class FilledDesign(NamedTuple):
    """A design with its scanned member's blank filled in."""

    design: Measured
    figures: Figures  # the report's `scan_found`
    warnings: list[str]


class _ScannedKeys(NamedTuple):
    design: Measured  # with those filled in that it left out
    values: dict[str, float]  # of all of them, as scanned
    warnings: list[str]  # about those that were typed


def _about_cone(surveyed: Blank, cone: Cone, lift: float) -> Blank:
    """Return the same zone as a blank about another cone, in whose frame it stands higher by `lift`."""
    toe, heel = cone.section(lifted(point_at(surveyed, 0.0, _ENDS, 0.5), lift))

    def taper(heights: Height) -> Taper:
        corners = lifted(surveyed.cone.point(0.0, surveyed.section(_ENDS), heights(_ENDS)), lift)
        start, end = cone.section(corners)
        start_height, end_height = cone.height(corners)
        return Taper(*lerp(start_height, end_height, (np.array([toe, heel]) - start) / (end - start)))

    return Blank(cone, float(toe), float(heel), taper(surveyed.tip), taper(surveyed.root), surveyed.module)


def _between(blank: Blank, toe: float, heel: float) -> Blank:
    """Return a blank with other ends, on the same cones."""
    v = (np.array([toe, heel]) - blank.toe) / blank.width
    return replace(blank, toe=toe, heel=heel, tip=Taper(*blank.tip(v)), root=Taper(*blank.root(v)))


def _rounded(**keys: Any) -> dict[str, float]:
    return {name: round(float(value), _DECIMALS) for name, value in keys.items()}


def _depth_keys(blank: Blank) -> dict[str, float]:
    def cone_angle(heights: Height) -> float:
        return np.degrees(blank.cone.angle + np.arctan2(heights(1.0) - heights(0.0), blank.width))

    return _rounded(
        addendum=blank.tip(1.0),
        dedendum=-blank.root(1.0),
        face_angle=cone_angle(blank.tip),
        root_angle=cone_angle(blank.root),
    )


def _pitch_cone_keys(blank: Blank) -> dict[str, float]:
    pitch_angle = np.degrees(blank.cone.angle)
    return _rounded(pitch_angle=pitch_angle, cone_distance=blank.heel, apex=blank.cone.apex, face_width=blank.width)


def _outer_module(blank: Blank, teeth: int) -> float:
    outer_radius, _ = blank.cone.meridian(blank.heel, 0.0)
    return round(2 * float(outer_radius) / teeth, _DECIMALS + 1)


def _typed_cone(table: Any, default: Cone) -> Cone:
    """Return the pitch cone that a hypoid member's table gives, if it gives one."""
    if table.pitch_angle is None and table.apex is None:
        return default
    if table.pitch_angle is None or table.apex is None:
        raise Refusal("a hypoid's pitch_angle and apex go together. Give both, or leave both to the scan")
    return Cone(np.radians(table.pitch_angle), table.apex)


def _to_mate(design: Measured, member: PairMember, survey: Survey) -> Array:
    return shafts_of(design, member, hand_of(survey)).relative(member, 0.0)


def _check_ends(drawn: Blank, scanned: Blank, module: float, values: Figures, name: str) -> list[str]:
    """Warn of a typed module or face width that moves an end of the teeth. Refuse one that the scan contradicts."""
    key = "module"
    distance = abs(drawn.heel - scanned.heel)
    if distance < _END_WARNED_OF * module:
        key = "face_width"
        distance = abs(drawn.toe - scanned.toe)
    problem = f"teeth end {distance:.2f} mm from where the design has them. The scan gives {key} = {values[key]:.4g} mm"
    if distance > _END_REFUSED * module and (key == "module" or drawn.width > scanned.width):
        raise Refusal(f"the {problem}. Use that, or leave it out")
    return [f"The {name}'s {problem}."] if distance > _END_WARNED_OF * module else []


def _cylinder_keys(design: Measured, member: PairMember, survey: Survey, scanned: Blank) -> _ScannedKeys:
    radius = scanned.cone.radius
    tan_helix = slot_twist(survey.truing.flanks) * radius
    module = 2 * radius / design.teeth[member] / np.hypot(1, tan_helix)
    sizes = _rounded(module=module, face_width=scanned.width)
    depths = _rounded(addendum=scanned.tip(0.5), dedendum=-scanned.root(0.5))

    table = filled(table_of(design, member), **depths)
    width = table.face_width or design.face_width or scanned.width
    warnings = _check_ends(replace(scanned, toe=scanned.heel - width), scanned, module, sizes, member.label)
    design = changed(filled(design, **sizes), **{member.label: table})
    return _ScannedKeys(design, {"face_width": sizes["face_width"]} | depths, warnings)


def _cone_keys(
    design: Measured, member: PairMember, survey: Survey, placement: Placement, scanned: Blank
) -> _ScannedKeys:
    table = table_of(design, member)
    module = _outer_module(scanned, design.teeth[member])
    if placement.mate_cone and member is not GEAR:  # a hypoid's module is its gear's
        gear_blank = mates_blank(scanned, placement.mate_cone, _to_mate(design, member, survey), 0.0)
        module = _outer_module(gear_blank, design.teeth[GEAR])
    values = {"module": module, "face_width": round(scanned.width, _DECIMALS)} | _depth_keys(scanned)
    design = filled(design, module=module)

    # What was typed moves the ends.
    heel = scanned.heel * module_of(design) / module
    width = table.face_width or design.face_width
    if design.offset:  # its module sets no size, and its face_width is the gear's
        _check_ends(replace(scanned, heel=heel), scanned, module, values, member.label)
        heel = scanned.heel
        width = width if member is GEAR else table.face_width
    heel = table.cone_distance or heel
    drawn = _between(scanned, heel - width if width else scanned.toe, heel)
    warnings = _check_ends(drawn, scanned, module, values, member.label)

    table = filled(table, **_depth_keys(drawn))
    if design.offset:
        table = filled(table, **_pitch_cone_keys(drawn))
    design = filled(design, face_width=round(drawn.width, _DECIMALS))
    return _ScannedKeys(changed(design, **{member.label: table}), values, warnings)


def _with_bore(table: Any, survey: Survey, blank: Blank) -> Any:
    """Give a member's table the scanned bore, unless it has its own."""
    if table.bore or table.spline or table.bore_shape != "round" or not survey.bore:
        return table
    least_root_radius, _ = blank.cone.meridian(blank.toe, blank.root(0.0))
    if survey.bore.diameter / 2 > least_root_radius - _THINNEST_RIM * blank.module:
        return table
    return changed(table, bore=round(survey.bore.diameter, _BORE_DECIMALS))


def _uncertainties(survey: Survey, placement: Placement, blank: Blank, teeth: int) -> dict[str, float]:
    """Return about two standard deviations of each key. Those of a land that was not seen are only bounds."""
    sin_pitch = np.sin(blank.cone.angle)
    errors = {"face_width": 2 * survey.end_error, "module": 2 * survey.end_error * sin_pitch / teeth}
    of_mounting = 2 * placement.back.error * sin_pitch + _DEPTH_PER_END_ERROR * survey.end_error
    for land, depth_key, angle_key in (
        (survey.lands.root, "dedendum", "root_angle"),
        (survey.lands.tip, "addendum", "face_angle"),
    ):
        of_land = 2 * land.scatter + survey.truing.noise / 2 if land else _UNSEEN_LAND_ERROR * blank.module
        errors[depth_key] = of_land + of_mounting
        errors[angle_key] = np.degrees(2 * of_land / blank.width)
    return errors


def _size(value: float, uncertainty: float) -> dict[str, float]:
    return {"value": float(value), "uncertainty": float(uncertainty)}


def _survey_figures(survey: Survey, back: BackFace, values: dict[str, float], errors: dict[str, float]) -> Figures:
    truing = survey.truing
    sizes = {}
    axis_uncertainty = None
    if survey.axis:
        sizes["teeth"] = _size(survey.axis.teeth, 3 * survey.axis.teeth_error)
        axis_uncertainty = {
            "tilt": 2 * float(np.degrees(truing.errors.tilt)),
            "centre": 2 * truing.errors.centre,
            "flanks": 2 * truing.errors.flanks,
        }
    sizes |= {name: _size(value, errors[name]) for name, value in values.items()}
    sizes["height"] = _size(survey.top - back.z, 2 * (back.error + truing.noise))
    if survey.bore:
        sizes["bore"] = _size(survey.bore.diameter, survey.bore.error)
    return {
        "pose": (translation(z=-back.z) @ survey.frame).tolist(),
        "back": back.source.value,
        "teeth_seen": truing.teeth_seen,
        "teeth_left_out": len(truing.damaged_teeth),
        "axis_uncertainty": axis_uncertainty,
        "bore_off_axis": survey.bore.off_axis if survey.bore else None,
        "sizes": sizes,
    }


def with_scanned_blank(design: Measured, member: PairMember, survey: Survey, placement: Placement) -> FilledDesign:
    """Fill in the scanned member's blank and bore. A key that was typed wins."""
    cone = _typed_cone(table_of(design, member), placement.pitch_cone) if design.offset else placement.pitch_cone
    scanned = _about_cone(survey.blank, cone, placement.lift)
    if design.shaft_angle:
        design, values, warnings = _cone_keys(design, member, survey, placement, scanned)
    else:
        design, values, warnings = _cylinder_keys(design, member, survey, scanned)
    design = changed(design, **{member.label: _with_bore(table_of(design, member), survey, scanned)})
    errors = _uncertainties(survey, placement, scanned, design.teeth[member])
    figures = _survey_figures(survey, placement.back, values, errors)
    return FilledDesign(design, figures, [*placement.warnings, *warnings])


def with_hypoid_mate(design: Measured, member: PairMember, survey: Survey, placement: Placement) -> Measured:
    """Fill in the blank of a hypoid's mate. The scanned member's is filled in already, as is the clearance."""
    assert placement.mate_cone is not None
    table = table_of(design, member)
    mate_table = table_of(design, member.other)
    scanned = _about_cone(survey.blank, Cone(np.radians(table.pitch_angle), table.apex), placement.lift)
    mate_cone = _typed_cone(mate_table, placement.mate_cone)
    mate = mates_blank(scanned, mate_cone, _to_mate(design, member, survey), design.clearance or 0.0)
    heel = mate_table.cone_distance or mate.heel
    mate = _between(mate, heel - mate_table.face_width if mate_table.face_width else mate.toe, heel)
    return changed(design, **{member.other.label: filled(mate_table, **_pitch_cone_keys(mate), **_depth_keys(mate))})

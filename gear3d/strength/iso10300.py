"""ISO 10300:2023, method B1: pitting and root strength of bevel and hypoid gears of metal.

σ_H = Z_M-B Z_LS Z_E √(F_n / (l_bm ρ_rel)) √(K_A K_v K_Hβ K_Hα)
σ_F = Y_Fa Y_Sa Y_ε Y_BS Y_LS F_vmt / (b_v m_mn) K_A K_v K_Fβ K_Fα
"""

from math import prod

import numpy as np

from gear3d.names import GEAR, PINION
from gear3d.numerics import Array
from gear3d.precision.grades import BevelSizes
from gear3d.strength import endurance
from gear3d.strength.duty import Duty, Factors, NoRating, Rating
from gear3d.strength.load_factors import (
    LIGHT_LOAD,
    RelativeDeviations,
    dynamic_factor,
    running_in_allowance,
    transverse_load_factor,
)
from gear3d.strength.root_form import RootForm, VirtualTeeth
from gear3d.strength.virtual_gears import MIDDLE_LINE, BevelPair, VirtualGears

_MOUNTINGS = {"straddled": 1.05, "one overhung": 1.1, "both overhung": 1.25}  # with the pattern checked at light load
_LOAD_SHARING_EXPONENTS = {"low": 3.0, "high": 1.5}  # e_LS, by the profile crowning
_BEVEL_FACTOR = 1.2  # Z_KP
_SINGLE_STIFFNESS = 14  # c', in N/(mm µm)
_MESH_STIFFNESS = 20  # c_γ
_MAIN_RESONANCE = (0.75, 1.25)  # times the resonant speed
_DAMPING_OFFSET = 0.1  # a_rel from which K_v and K_Hα are 1
_LEAST_HYPOID_FACTOR = 0.6
_AS_RACK = 1e6  # teeth: a formed gear's are its cutter's
_STRAIGHT = np.radians(1.0)  # a spiral angle under this counts as none
_CROWN_GEAR = np.radians(89.99)  # pitch angle


def _check_range(gears: VirtualGears, duty: Duty) -> None:
    duty.expects(gears.profile_ratio < 2, f"the virtual profile contact ratio of {gears.profile_ratio:.2f} is over 2")
    duty.expects(gears.total_ratio >= 1, f"the virtual contact ratio of {gears.total_ratio:.2f} is under 1")
    duty.expects(round(np.degrees(gears.helix), 2) <= 45, "the mean of the spiral angles is over 45°")
    duty.expects(round(np.degrees(gears.effective_angle), 2) <= 30, "the effective pressure angle is over 30°")
    duty.expects(
        gears.pair.cones.initial.face_width <= 13 * gears.module, "the face is wider than 13 mean normal modules"
    )


def _load_sharing_factor(gears: VirtualGears, exponent: float) -> float:
    """Find Z_LS: the root of the share of the load on the middle line of contact."""
    lines = gears.contact_lines
    loads = (1 - lines.offsets**exponent) * lines.lengths
    return float(np.sqrt(loads[MIDDLE_LINE] / loads.sum()))


def _lengthwise_curvature_factor(gears: VirtualGears) -> float:
    """Find K_F0. A small cutter keeps the pattern in place under load."""
    cones = gears.pair.cones
    cone_per_cutter = cones.distances[GEAR] / cones.initial.cutter_radius
    spiral_angle = abs(cones.spirals[GEAR])
    if cone_per_cutter <= 1 or spiral_angle < _STRAIGHT:
        return 1.0
    return float(np.clip(0.211 * cone_per_cutter ** (-0.279 / np.log10(np.sin(spiral_angle))) + 0.789, 1.0, 1.15))


def _pitch_tolerance(gears: VirtualGears, duty: Duty) -> float:
    """Find f_pt of the larger member, by ISO 17485."""
    diameter = 2 * gears.pair.cones.radii.max()
    grade = duty.grade
    duty.expects(
        1 <= round(gears.module, 2) <= 50 and diameter <= 2500 and 2 <= grade <= 11,
        "the pitch deviation is extrapolated from ISO 17485, which covers mean normal modules of 1 to 50 mm, "
        "diameters up to 2500 mm and grades of 2 to 11",
    )
    return float(BevelSizes(max(duty.teeth), gears.module, diameter).unrounded(grade)["fptT"])


def _resonance_ratio(gears: VirtualGears, duty: Duty, mesh_stiffness: float) -> float:
    """Find N, the pinion's speed over the resonant one."""
    densities = duty.property_of_each("density") / 1e9  # kg/mm³
    masses = np.pi / 2 * densities * (gears.pair.cones.radii / np.cos(gears.generated_angle)) ** 2
    resonant_speed = 30_000 / (np.pi * duty.teeth[PINION]) * np.sqrt(mesh_stiffness * np.sum(1 / masses))  # rpm
    return (duty.key("speed") or 0.0) / resonant_speed


def _load_factors(gears: VirtualGears, duty: Duty, force: float, z_ls: float) -> Factors:
    """Find K_A, K_v, K_Hβ, K_Fβ, K_Hα and K_Fα under the virtual gears' tangential force."""
    k_a = duty.outer_factor
    line_load = force * k_a / gears.width
    light_load_factor = min(force * k_a / gears.effective_width / LIGHT_LOAD, 1.0)  # C_F
    mesh_stiffness = _MESH_STIFFNESS * light_load_factor
    pitch_deviation = duty.key("pitch_deviation", duty.load.pitch_deviation or _pitch_tolerance(gears, duty))
    speed = duty.pitch_line_speed(2 * gears.pair.cones.radii[PINION])
    effective_deviation = pitch_deviation - running_in_allowance(duty, pitch_deviation, speed)
    # The sliding of a hypoid damps its vibration, and wears its errors away.
    undamped_share = max(1 - gears.relative_offset / _DAMPING_OFFSET, 0.0)

    resonance_ratio = _resonance_ratio(gears, duty, mesh_stiffness)
    per_deflection = _SINGLE_STIFFNESS * light_load_factor * effective_deviation / line_load
    deviations = RelativeDeviations(pitch=per_deflection, form=per_deflection, relief=1.0)
    bevel_k_v = dynamic_factor(duty, resonance_ratio, gears.total_ratio, deviations, _MAIN_RESONANCE)
    k_v = duty.key("dynamic_factor", 1 + (bevel_k_v - 1) * undamped_share)

    k_h_beta = duty.key("face_load_factor", duty.load.face_load_factor or 1.5 * _MOUNTINGS[duty.key("mounting")])
    k_f0 = _lengthwise_curvature_factor(gears)

    relative_deviation = mesh_stiffness * effective_deviation / (line_load * k_v * k_h_beta)
    most = gears.total_ratio / (gears.profile_ratio * z_ls**2)
    bevel_k_h_alpha = transverse_load_factor(gears.total_ratio, relative_deviation, most)
    k_h_alpha = duty.key("transverse_load_factor", 1 + (bevel_k_h_alpha - 1) * undamped_share)
    return {
        "fpt": pitch_deviation,
        "N": resonance_ratio,
        "a_rel": gears.relative_offset,
        **duty.outer_factors,
        "Kv": k_v,
        "KHbeta": k_h_beta,
        "KF0": k_f0,
        "KFbeta": k_h_beta / k_f0,
        "KHalpha": k_h_alpha,
        "KFalpha": k_h_alpha,
    }


def _mid_zone_factor(gears: VirtualGears) -> float:
    """Find Z_M-B, which carries the stress from the pitch point to the point that decides."""
    profile = gears.profile_ratio
    overlap = min(gears.overlap_ratio, 1.0)
    half_pitches = np.array([2 + (profile - 2) * overlap, 2 * profile - 2 + (2 - profile) * overlap])  # F_1 and F_2
    if gears.teeth[PINION] > gears.teeth[GEAR]:
        half_pitches = half_pitches[::-1]
    rolls = gears.tip_rolls - half_pitches * np.pi / gears.teeth
    return float(np.tan(gears.transverse_angle) / np.sqrt(np.prod(rolls)))


def _hypoid_factor(gears: VirtualGears, duty: Duty) -> float:
    """Find Z_Hyp: sliding along the contact lines heats the flanks. Speeds are over the pinion's pitch line speed."""
    pinion_spiral, gear_spiral = gears.pair.cones.spirals
    sliding = abs(np.cos(pinion_spiral) * (np.tan(pinion_spiral) - np.tan(gear_spiral)))
    sum_up_profile = 2 * np.cos(pinion_spiral) * np.sin(gears.generated_angle)
    sum_along_tooth = abs(np.sin(pinion_spiral) + np.tan(gear_spiral) * np.cos(pinion_spiral))
    sum_angle = np.arctan2(sum_up_profile, sum_along_tooth)
    sum_across_line = np.hypot(sum_up_profile, sum_along_tooth) * np.sin(sum_angle + gears.line_angle)
    factor = 1 - 0.3 * (sliding * np.cos(gears.line_angle) / sum_across_line - 0.15)
    duty.expects(
        factor >= _LEAST_HYPOID_FACTOR,
        f"the flanks slide so much that Z_Hyp is held at {_LEAST_HYPOID_FACTOR}, where its formula gives {factor:.2f}",
    )
    return float(np.clip(factor, _LEAST_HYPOID_FACTOR, 1.0))


def _normal_teeth(gears: VirtualGears) -> Array:
    """Find z_vn, the counts of the spur gears in the normal section."""
    return np.where(gears.pair.formed, _AS_RACK, gears.teeth / (np.cos(gears.base_helix) ** 2 * np.cos(gears.helix)))


def _root_form(gears: VirtualGears) -> RootForm:
    """Load each virtual spur gear at its tip. Its chord is the mean of the drive side's and the coast side's."""
    pair = gears.pair
    module = gears.module
    shifts = (pair.addenda - pair.addenda.mean()) / module
    teeth = VirtualTeeth(
        count=_normal_teeth(gears),
        shift=shifts,
        thickening=pair.thicknesses / (2 * module) - np.pi / 4 - shifts * np.tan(pair.pressure_angles.mean()),
        tool_addendum=pair.dedenda / module + shifts,
        edge_radius=pair.edge_radii / module,
    )
    loaded_side = teeth.critical_section(gears.effective_angle)
    other_side = teeth.critical_section(VirtualGears(pair, not gears.coast).effective_angle)
    section = loaded_side._replace(chord=(loaded_side.chord + other_side.chord) / 2)
    tip_diameters = teeth.count + 2 * pair.addenda / module
    return teeth.form(section, tip_diameters, gears.effective_angle, gears.generated_angle)


def _root_contact_ratio_factor(gears: VirtualGears) -> float:
    """Find Y_ε."""
    without_overlap = 0.25 + 0.75 / gears.profile_ratio
    return max(without_overlap - min(gears.overlap_ratio, 1.0) * (without_overlap - 0.625), 0.625)


def _spiral_factor(gears: VirtualGears, line_length: float) -> float:
    """Find Y_BS: a line of contact covers only part of the tooth."""
    if gears.helix < _STRAIGHT:
        return 1.0
    tooth_length = gears.width / np.cos(gears.helix)
    length_per_depth = np.clip(tooth_length / np.mean(gears.pair.addenda + gears.pair.dedenda), 1.0, 12.0)
    a_bs = np.polyval([-0.0182, 0.4736, -0.32], length_per_depth)
    b_bs = np.polyval([-0.0032, 0.0526, 0.712], length_per_depth)
    c_bs = np.polyval([-0.005, 0.085, 0.54], length_per_depth)
    covered_share = line_length * np.cos(gears.base_helix) / gears.width
    return float(a_bs / c_bs * (covered_share - 1.05 * b_bs) ** 2 + 1)


def _geometry_factors(gears: VirtualGears, form: RootForm, exponent: float) -> Factors:
    """List the sizes of the virtual gears and of their roots, for the report."""
    return {
        "dv": gears.diameters,
        "zv": gears.teeth,
        "zvn": np.where(gears.pair.formed, np.nan, _normal_teeth(gears)),
        "beta_v": np.degrees(gears.helix),
        "beta_vb": np.degrees(gears.base_helix),
        "beta_B": np.degrees(gears.line_angle),
        "alpha_vet": np.degrees(gears.transverse_angle),
        "pvet": gears.base_pitch,
        "gva": gears.path_of_contact,
        "bv": gears.width,
        "bv_eff": gears.effective_width,
        "eps_va": gears.profile_ratio,
        "eps_vb": gears.overlap_ratio,
        "eps_vg": gears.total_ratio,
        "lbm": gears.contact_lines.lengths[MIDDLE_LINE],
        "eLS": exponent,
        "rho_t": gears.profile_radius,
        "rho_rel": gears.relative_radius,
        "sFn": form.section.chord * gears.module,
        "rhoF": form.section.fillet_radius * gears.module,
        "hFa": form.bending_arm * gears.module,
        "alpha_Fan": np.degrees(form.load_angle),
        "qs": form.notch_parameter,
    }


def rate(pair: BevelPair, duty: Duty) -> Rating:
    """Find the stresses and strengths of a pair."""
    cones = pair.cones
    if any(material.plastic for material in duty.materials):
        raise NoRating("ISO 10300 is for metals, and VDI 2736 part 2 for parallel axes")
    if cones.angles.max() >= _CROWN_GEAR:
        raise NoRating("ISO 10300 does not cover crown gears or internal bevels")
    gears = VirtualGears(pair, coast=duty.load.side == "coast")
    _check_range(gears, duty)
    tangential_force = duty.torque / cones.radii[PINION]
    virtual_force = tangential_force * np.cos(gears.helix) / np.cos(cones.spirals[PINION])
    normal_force = tangential_force / (np.cos(gears.generated_angle) * np.cos(cones.spirals[PINION]))
    exponent = _LOAD_SHARING_EXPONENTS[duty.key("profile_crowning")]
    z_ls = _load_sharing_factor(gears, exponent)
    k = _load_factors(gears, duty, virtual_force, z_ls)

    line_length = float(gears.contact_lines.lengths[MIDDLE_LINE])
    z = {"ZMB": _mid_zone_factor(gears), "ZLS": z_ls, "ZE": duty.elasticity_factor}
    nominal_contact_stress = prod(z.values()) * np.sqrt(normal_force / (line_length * gears.relative_radius))
    speed = duty.pitch_line_speed(2 * cones.radii[GEAR], GEAR)
    contact_strength, pitting_factors = endurance.contact_strength(duty, gears.relative_radius, speed)
    pitting_factors |= {"ZKP": _BEVEL_FACTOR, "ZHyp": _hypoid_factor(gears, duty)}

    form = _root_form(gears)
    y: Factors = {
        "YFa": form.form_factor,
        "YSa": form.stress_correction_factor,
        "Yeps": _root_contact_ratio_factor(gears),
        "YBS": _spiral_factor(gears, line_length),
        "YLS": z_ls**2,
    }
    nominal_root_stress = virtual_force / (gears.width * gears.module) * prod(y.values())
    root_strength, fatigue_factors = endurance.root_strength(duty, gears.module, form)

    forces = {"Fmt1": tangential_force, "Fvmt": virtual_force, "Fn": normal_force}
    flank_load_factor = duty.outer_factor * k["Kv"] * k["KHbeta"] * k["KHalpha"]
    return Rating(
        method="ISO 10300:2023 method B1",
        nominal_contact_stress=nominal_contact_stress,
        contact_stress=np.full(2, nominal_contact_stress * np.sqrt(flank_load_factor)),
        contact_strength=contact_strength * _BEVEL_FACTOR * pitting_factors["ZHyp"],
        nominal_root_stress=nominal_root_stress,
        root_stress=nominal_root_stress * duty.outer_factor * k["Kv"] * k["KFbeta"] * k["KFalpha"],
        root_strength=root_strength,
        factors=forces | _geometry_factors(gears, form, exponent) | k | z | pitting_factors | y | fatigue_factors,
    )

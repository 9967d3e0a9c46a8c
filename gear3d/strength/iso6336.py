"""ISO 6336:2006, method B: pitting and root strength of involute gears of metal.

σ_H = Z_B,D Z_H Z_E Z_ε Z_β √(F_t (u + 1) / (d_1 b u)) √(K_A K_v K_Hβ K_Hα)
σ_F = Y_F Y_S Y_β Y_DT Y_B F_t / (b m_n) K_A K_v K_Fβ K_Fα
"""

from math import prod

import numpy as np

from gear3d.names import GEAR, PINION
from gear3d.numerics import Array
from gear3d.strength import endurance
from gear3d.strength.duty import Duty, Factors, Rating
from gear3d.strength.involute_pair import InvolutePair
from gear3d.strength.iso6336_loads import load_factors
from gear3d.strength.root_form import RootForm

_COARSEST_DEEP_TOOTH = 4  # grade: Y_DT helps only teeth that are so accurate
_THINNEST_RING = 1.75  # modules of rim
_THINNEST_RIM = 0.5  # depths of a tooth, under external teeth


def _check_range(pair: InvolutePair, duty: Duty) -> None:
    duty.expects(
        1 <= pair.profile_ratio <= 2.5, f"the transverse contact ratio of {pair.profile_ratio:.2f} is not 1 to 2.5"
    )
    duty.expects(15 <= round(np.degrees(pair.pressure_angle), 2) <= 25, "the pressure angle is not 15° to 25°")
    duty.expects(round(np.degrees(pair.helix), 2) <= 30, "the helix angle is over 30°")


def _single_contact_factors(pair: InvolutePair) -> Array:
    """Find Z_B and Z_D, which carry the stress from the pitch point to each member's lowest point of single contact."""
    to_lowest = pair.tip_ratios - max(np.floor(pair.profile_ratio), 1.0)  # in base pitches
    member_rolls = pair.rolls_at(to_lowest)
    mate_rolls = pair.rolls_at(-to_lowest[::-1])[::-1]
    of_spur = np.tan(pair.working_angle) / np.sqrt(member_rolls * mate_rolls)  # M_1 and M_2
    factors = np.maximum(of_spur - min(pair.overlap_ratio, 1.0) * (of_spur - 1), 1.0)
    return np.where(pair.teeth < 0, 1.0, factors)


def _root_form(pair: InvolutePair) -> RootForm:
    """Load each virtual spur gear at its highest point of single contact."""
    teeth = pair.virtual
    angle = pair.pressure_angle
    base_diameters = teeth.count * np.cos(angle)
    tip_rolls = np.sqrt(np.maximum((pair.virtual_tips / base_diameters) ** 2 - 1, 0))
    load_rolls = tip_rolls - 2 * np.pi * max(pair.virtual_profile_ratio - 1, 0.0) / teeth.count
    return teeth.form(teeth.critical_section(angle), base_diameters * np.hypot(1, load_rolls), angle, angle)


def _deep_tooth_factor(pair: InvolutePair, duty: Duty) -> float:
    """Find Y_DT."""
    if duty.grade > _COARSEST_DEEP_TOOTH:
        return 1.0
    return np.clip(2.366 - 0.666 * pair.virtual_profile_ratio, 0.7, 1.0)


def _rim_factors(pair: InvolutePair, duty: Duty) -> Array:
    """Find Y_B. A ring's rim counts in modules, and any other in depths of its teeth."""
    is_ring = pair.teeth < 0
    thicknesses = (pair.roots - pair.rims) / 2
    backup_ratios = np.where(is_ring, thicknesses / pair.module, 2 * thicknesses / (pair.tips - pair.roots))
    least_ratios = np.where(is_ring, _THINNEST_RING, _THINNEST_RIM)
    duty.expects((backup_ratios > least_ratios).all(), "a rim is too thin under its teeth")
    factors = np.where(is_ring, 1.15 * np.log(8.324 / backup_ratios), 1.6 * np.log(2.242 / backup_ratios))
    return np.maximum(factors, 1.0)


def rate(pair: InvolutePair, duty: Duty) -> Rating:
    """Find the stresses and strengths of a pair."""
    _check_range(pair, duty)
    force = 2 * duty.torque / pair.diameters[PINION]
    k = load_factors(pair, duty, force)

    z = {
        "ZH": pair.zone_factor,
        "ZE": duty.elasticity_factor,
        "Zeps": pair.contact_ratio_factor,
        "Zbeta": 1 / np.sqrt(np.cos(pair.helix)),
    }
    nominal_contact_stress = prod(z.values()) * np.sqrt(pair.stribeck_pressure(force))
    z_b_and_d = _single_contact_factors(pair)
    relative_radius = np.tan(pair.working_angle) / 2 / np.sum(1 / pair.bases)
    speed = duty.pitch_line_speed(pair.diameters[PINION])
    contact_strength, pitting_factors = endurance.contact_strength(duty, relative_radius, speed)

    form = _root_form(pair)
    y: Factors = {
        "YF": form.form_factor,
        "YS": form.stress_correction_factor,
        "Ybeta": pair.helix_factor,
        "YDT": _deep_tooth_factor(pair, duty),
        "YB": _rim_factors(pair, duty),
    }
    nominal_root_stress = force / (pair.root_widths * pair.module) * prod(y.values())
    root_strength, fatigue_factors = endurance.root_strength(duty, pair.module, form)

    geometry = {
        "Ft": force,
        "alpha_wt": np.degrees(pair.working_angle),
        "eps_alpha": pair.profile_ratio,
        "eps_beta": pair.overlap_ratio,
        "zn": pair.virtual.count,
        "alpha_Fen": np.degrees(form.load_angle),
        "hF": form.bending_arm * pair.module,
        "sFn": form.section.chord * pair.module,
        "rhoF": form.section.fillet_radius * pair.module,
    }
    single_contact = {"ZB": z_b_and_d[PINION], "ZD": z_b_and_d[GEAR]}
    flank_load_factor = duty.outer_factor * k["Kv"] * k["KHbeta"] * k["KHalpha"]
    return Rating(
        method="ISO 6336:2006 method B",
        nominal_contact_stress=nominal_contact_stress,
        contact_stress=nominal_contact_stress * z_b_and_d * np.sqrt(flank_load_factor),
        contact_strength=contact_strength,
        nominal_root_stress=nominal_root_stress,
        root_stress=nominal_root_stress * duty.outer_factor * k["Kv"] * k["KFbeta"] * k["KFalpha"],
        root_strength=root_strength,
        factors=geometry | k | z | single_contact | pitting_factors | y | fatigue_factors,
    )
